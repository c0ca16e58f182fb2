"""Al-Shamrani & Moghal's closed forms, against their tables and a sum over slip lines."""

from itertools import pairwise

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad
from scipy.optimize import minimize

from bearcap import formulas
from companion.data import published

CASES = [(0.5, 30), (0.5, 40), (0.8, 34), (1, 34), (1.3, 37), (2, 30)]
RECIPROCALS = 1 / np.array([2, 1.8, 1.6, 1.4, 1.2, 1, 0.8])


def test_table_1():
    table = published("al_shamrani_2015_table_1")
    k = table["anisotropy"]
    assert_allclose(formulas.hill_factor(k), table["hill"], rtol=0, atol=5e-4)
    assert_allclose(formulas.translational_factor(k), table["translational"], rtol=0, atol=5e-4)
    # The paper calls its values truncated, and most are rounded, so allow one in the last digit.
    assert_allclose(formulas.modified_hill_factor(k), table["modified_hill"], rtol=0, atol=1e-3)
    approximate = formulas.modified_hill_factor(k, solution="eq26")
    misprinted = (k == 1.2).to_numpy()
    assert abs(approximate - table["modified_hill_eq26"].to_numpy())[~misprinted].max() < 1e-3
    assert approximate[misprinted] == pytest.approx(5.6545, abs=5e-5)


def test_table_2():
    table = published("al_shamrani_2015_table_2")
    assert_allclose(RECIPROCALS, table["anisotropy"], rtol=0, atol=5e-4)
    assert_allclose(formulas.hill_factor(RECIPROCALS), table["hill"], rtol=0, atol=5e-4)
    # This row was read off a graph.
    ours = formulas.davis_christian_factor(RECIPROCALS)
    assert_allclose(ours, table["davis_christian"], rtol=0.004)


def dissipation(outline, k, psi):
    """Nc of rigid triangles that share the edge of a footing of width 1, over `outline`."""

    def on_line(start, end, jump):
        across, down = end - start
        inclination = np.pi / 2 - np.arctan(down / across) - np.radians(psi) if across else 0
        strength = k + (1 - k) * np.cos(inclination) ** 2
        return strength * np.hypot(across, down) * np.linalg.norm(jump)

    def on_ray(point, jump):
        # A ray slips the other way round, so its stress lies on the other side of it.
        return on_line(edge * [-1, 1], point * [-1, 1], jump)

    edge = np.array([0.5, 0.0])
    velocity = outline[1] / outline[1, 1]
    total = on_line(outline[0], outline[1], velocity)
    velocities = [velocity]
    for start, end in pairwise(outline[1:]):
        speed, _ = np.linalg.solve(np.column_stack([end - start, start - edge]), velocity)
        jump, velocity = speed * (end - start) - velocity, speed * (end - start)
        total += on_ray(start, jump) + on_line(start, end, velocity)
        velocities.append(velocity)
    return 2 * total, np.array(velocities)


def fan_outline(alpha, beta, blocks):
    radius, turns = np.sin(beta) / 2, np.linspace(beta, -alpha, blocks + 1)
    arc = np.column_stack([0.5 - radius * np.sin(turns), radius * np.cos(turns)])
    return np.vstack([[0, 0], arc, [0.5 + radius / np.sin(alpha), 0]])


def fan_factor(angles, k, psi):
    """Extrapolated to infinitely many blocks. An odd number leaves no ray exactly vertical."""
    coarse, fine = (dissipation(fan_outline(*angles, blocks), k, psi)[0] for blocks in (15, 45))
    return fine + (fine - coarse) / 8


def least(function, start):
    return minimize(function, start, method="BFGS", jac="3-point", options={"gtol": 1e-7})


@pytest.mark.parametrize(("k", "psi"), CASES)
def test_the_hill_mechanisms_against_a_sum_over_lines(k, psi):
    best = least(lambda angles: fan_factor(angles, k, psi), [0.7, 0.9])
    assert formulas.modified_hill_factor(k, psi=psi) == pytest.approx(best.fun, rel=2e-6)
    assert_allclose(np.degrees(best.x), formulas.modified_hill_angle(k, psi=psi), atol=2e-3)
    assert formulas.hill_factor(k) == pytest.approx(fan_factor([np.pi / 4] * 2, k, psi), rel=2e-6)
    mechanism = formulas.modified_hill_mechanism(3, k, psi=psi)
    outline = fan_outline(*best.x, 15)
    corners = [mechanism.points[name] for name in "ACDE"]
    assert_allclose(corners, 3 * outline[[0, 1, -2, -1]], atol=2e-4)
    blocks = [mechanism.velocities[name] for name in ("ABC", "BDE")]
    assert_allclose(blocks, dissipation(outline, k, psi)[1][[0, -1]], atol=2e-4)
    assert mechanism.depth == pytest.approx(1.5 * np.sin(best.x[1]), abs=1e-4)


@pytest.mark.parametrize(("k", "psi"), CASES)
def test_the_translational_mechanism_against_a_sum_over_lines(k, psi):
    def outline(depth, reach):
        return np.array([[0, 0], [0.25, depth], [0.5 + reach / 2, depth], [0.5 + reach, 0]])

    best = least(lambda shape: dissipation(outline(*shape), k, psi)[0], [0.3, 0.7])
    assert formulas.translational_factor(k, psi=psi) == pytest.approx(best.fun, rel=1e-10)
    assert_allclose(best.x, [formulas.translational_depth(k, psi=psi), 0.5], atol=1e-6)
    mechanism = formulas.translational_mechanism(3, k, psi=psi)
    assert_allclose(mechanism.lines()[0], 3 * outline(*best.x), atol=1e-5)
    velocities = dissipation(outline(*best.x), k, psi)[1]
    assert_allclose(list(mechanism.velocities.values())[1:], velocities, atol=1e-5)


def test_the_hodograph_of_hills_mechanism_is_a_quarter_circle():
    *rays, jumps = formulas.hill_mechanism(2).hodograph_lines()
    assert_allclose([ray[1] for ray in rays], [(0, 1), (1, 1), (1, -1)])
    assert_allclose(np.hypot(*jumps[1:].T), np.sqrt(2))


def test_the_three_solutions_for_the_wedge_angle():
    k = np.linspace(0.5, 2, 30)
    twice = 2 * np.radians(formulas.modified_hill_angle(k))
    difference = (1 - k) * np.cos(np.radians(68))
    assert_allclose(np.sin(twice) * np.tan(twice), (1 + k - difference) / difference)
    for solution, tangent in [
        ("eq26", (1 + k - difference) / difference),
        ("eq28", (5 + 11 * k) / (3 * (1 - k))),
    ]:
        angles = formulas.modified_hill_angle(k, solution=solution)
        assert_allclose(np.tan(np.radians(2 * angles)), tangent)
        assert_allclose(angles, np.degrees(twice / 2), atol=0.1)
        assert formulas.modified_hill_angle(1, solution=solution) == 45
        factors = formulas.modified_hill_factor(k, solution=solution)
        assert_allclose(factors, formulas.modified_hill_factor(k), rtol=2e-5)


@pytest.mark.parametrize(("k", "diagonal"), [(0.5, 0.6), (1, 1), (2, 1.5)])
def test_davis_and_christian_is_a_diameter_and_half_the_perimeter_of_the_ellipse(k, diagonal):
    a = (1 + k) / 2
    b = a * diagonal / np.sqrt(k)
    half_perimeter, _ = quad(lambda t: np.hypot(a * np.sin(t), b * np.cos(t)), 0, np.pi)
    ours = formulas.davis_christian_factor(k, diagonal=diagonal)
    assert ours == pytest.approx(2 * a + half_perimeter)


def test_directional_strength():
    assert_allclose(formulas.directional_strength(20, 0.6, [0, 45, 90, 180]), [20, 16, 12, 20])
    assert formulas.ellipse_ratio(0.64) == pytest.approx(0.82 / 0.8)
