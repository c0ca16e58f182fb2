"""The closed forms for isotropic soil, and how all formulas treat their arguments."""

import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy.integrate import quad

import bearcap as bc
from bearcap import formulas
from companion.data import published

TABLES = [("rough", "song_2021_table_1"), ("smooth", "song_2021_table_2")]


@pytest.mark.parametrize(("base", "name"), TABLES)
def test_song_tables_to_the_printed_digit(base, name):
    table = published(name)
    inputs = table.select("width", "surface", "gradient").to_numpy().T
    ratio = formulas.gradient_ratio(*inputs)
    assert_allclose(ratio, table["gradient_ratio"])
    pressure = formulas.linear_capacity(*inputs, base=base, surcharge=table["surcharge"])
    assert_allclose(pressure, table["formula_pressure"], rtol=0, atol=0.05)
    depth = formulas.slip_depth(*inputs, base=base)
    assert_allclose(depth, table["formula_depth"], rtol=0, atol=0.005)
    # 0.72500 is printed as 0.72.
    alpha = formulas.depth_coefficient(ratio, base=base)
    assert_allclose(alpha, table["formula_alpha"], rtol=0, atol=0.00501)
    # The deviation is printed to 0.1%, and came from a limit analysis that is printed to 0.1 kPa.
    limit = table["limit_pressure"].to_numpy()
    deviation = 100 * (pressure / limit - 1)
    slack = 0.05 + 100 * pressure * (1 / (limit - 0.05) - 1 / limit)
    assert (abs(deviation - table["deviation_percent"].to_numpy()) <= slack).all()
    assert abs(deviation).max() < 4


@pytest.mark.parametrize("base", ["rough", "smooth"])
def test_the_capacity_is_equation_5(base):
    width, surface, gradient = 6, np.geomspace(0.2, 500, 30), 4
    beta = formulas.shape_coefficient(gradient * width / surface, base=base)
    depth = formulas.slip_depth(width, surface, gradient, base=base)
    expected = (surface + 0.5 * beta * gradient * depth) * (2 + np.pi) + 7
    ours = formulas.linear_capacity(width, surface, gradient, base=base, surcharge=7)
    assert_allclose(ours, expected, rtol=1e-13)


@pytest.mark.parametrize("base", ["rough", "smooth"])
def test_both_limits_are_exact_and_continuous(base):
    def capacity(surface, gradient):
        return formulas.linear_capacity(6, surface, gradient, base=base, surcharge=5)

    assert capacity(10, [0, 1e-300, 1e-12]) == pytest.approx([10 * (2 + np.pi) + 5] * 3)
    assert capacity(0, 2) == capacity(-0.0, 2) == pytest.approx(2 * 6 / 4 + 5)
    assert capacity(0, 0) == 5
    with pytest.warns(bc.ModelWarning, match="gradient_ratio is 1.2e"):
        assert capacity(1e-20, 2) == pytest.approx(capacity(0, 2))
    assert list(formulas.depth_coefficient([0, np.inf], base=base)) == [1, 0]
    assert list(formulas.shape_coefficient([0, np.inf], base=base)) == [1, np.inf]


def test_the_undrained_strength_is_the_radius_of_a_circle_that_touches_the_envelope():
    stress, angle = np.array([0, 40, 200]), np.radians(18)
    radius = formulas.undrained_strength(
        cu_cohesion=12, cu_friction=18, consolidation_stress=stress
    )
    assert_allclose(radius, 12 * np.cos(angle) + (stress + radius) * np.sin(angle))


def test_the_papers_gradient_needs_k0_of_0_65():
    tests = {"cu_cohesion": 10, "cu_friction": 15}
    profile = formulas.undrained_profile(
        **tests, effective_unit_weight=10, earth_pressure_coefficient=0.65
    )
    assert profile.gradient == pytest.approx(2.88, abs=0.005)
    at_4_m = formulas.undrained_strength(**tests, consolidation_stress=1.65 * 40 / 2)
    assert bc.Linear(*profile)(4) == pytest.approx(at_4_m)


def test_prandtl_and_reissner():
    angles = [0, 10, 20, 30, 40]
    assert_allclose(formulas.prandtl_nc(angles), [5.14, 8.34, 14.83, 30.14, 75.31], atol=0.005)
    assert_allclose(formulas.reissner_nq(angles), [1, 2.47, 6.40, 18.40, 64.20], atol=0.005)
    assert_allclose(formulas.prandtl_nc([0, 1e-320, 1e-12]), 2 + np.pi, rtol=1e-12)


def test_the_corrected_semicircle():
    assert formulas.semicircle_capacity(10, 30, 1, 1, 2) == pytest.approx(204.968, abs=5e-4)


@pytest.mark.parametrize("transition", [0, 0.5, 3.9, 4, 9])
def test_the_semicircle_against_quadrature(transition):
    profile = bc.Bilinear(30, 3, 5, transition)
    kink = np.arcsin(min(transition / 4, 1))
    quarter, _ = quad(lambda angle: profile(4 * np.sin(angle)), 0, np.pi / 2, points=[kink])
    ours = formulas.semicircle_capacity(4, 30, 3, 5, transition, surcharge=9)
    assert ours == pytest.approx(4 * quarter + 9)


def test_representative_depths_and_conservatism():
    rules = ["third", "semicircle", "width"]
    depths = [formulas.representative_depth(6, rule=rule) for rule in rules]
    assert depths == pytest.approx([2, 12 / np.pi, 6])
    # The second is where a linear profile has its mean over the semicircle.
    mean = formulas.semicircle_capacity(6, 30, 0, 2, 0) / (2 * np.pi)
    assert bc.Linear(30, 2)(depths[1]) == pytest.approx(mean)
    equivalent = formulas.equivalent_capacity([3, 6], bc.Bilinear(30, 4, 2, 1.5))
    assert_allclose(equivalent / (2 + np.pi), [26, 25])
    assert_allclose(formulas.factor_of_conservatism(0.9 * equivalent, equivalent), 0.9)


def test_numbers_give_a_float_and_arrays_broadcast():
    assert type(formulas.linear_capacity(2, 10, 1)) is float
    table = formulas.linear_capacity([[1], [2]], [10, 20, 30], 1)
    assert table.shape == (2, 3)
    assert table[1, 2] == formulas.linear_capacity(2, 30, 1)


def strength(cu_friction):
    return formulas.undrained_strength(
        cu_cohesion=5, cu_friction=cu_friction, consolidation_stress=50
    )


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: formulas.slip_depth(10, [1, 0.01], 2), "gradient_ratio is 2000"),
        (lambda: formulas.shape_coefficient(121), "0 to 120"),
        (lambda: strength(35), "cu_friction"),
        (lambda: formulas.prandtl_nc(89), "friction"),
        (lambda: formulas.hill_factor(0.4), "anisotropy is 0.4"),
        (lambda: formulas.davis_christian_factor([1, 3]), "anisotropy is 3"),
        (lambda: formulas.modified_hill_factor(1.5, psi=45), "psi"),
        (lambda: formulas.equivalent_capacity(10, bc.Linear(2, 1)), "twofold"),
    ],
)
def test_arguments_out_of_range_warn_at_the_callers_line(call, message):
    with pytest.warns(bc.ModelWarning, match=message) as caught:
        assert np.isfinite(call()).all()
    assert [warning.filename for warning in caught] == [__file__]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: formulas.linear_capacity(0, 10, 1), "width"),
        (lambda: formulas.linear_capacity(1, 10, [1, -1]), "gradient must be .* got -1"),
        (lambda: formulas.linear_capacity(1, [10, np.nan], 1), r"surface\[1\]"),
        (lambda: formulas.linear_capacity(1, "10", 1), "surface"),
        (lambda: formulas.linear_capacity(1, 10, 1, base="Rough"), "base"),
        (lambda: formulas.linear_capacity([1, 2], [1, 2, 3], 1), r"width \(2,\), surface \(3,\)"),
        (lambda: formulas.depth_coefficient([np.inf, -1]), "gradient_ratio"),
        (lambda: formulas.depth_coefficient(-np.inf), "gradient_ratio"),
        (lambda: formulas.depth_coefficient("inf"), "gradient_ratio"),
        (lambda: formulas.depth_coefficient(None), "gradient_ratio"),
        (lambda: formulas.depth_coefficient([[1], [1, 2]]), "gradient_ratio"),
        (lambda: strength(90), "cu_friction"),
        (lambda: formulas.reissner_nq(-1), "friction"),
        (lambda: formulas.hill_factor(0), "anisotropy"),
        (lambda: formulas.translational_factor(1, psi=90), "psi"),
        (lambda: formulas.modified_hill_angle(1, psi=30, solution="eq28"), "only for psi=34"),
        (lambda: formulas.modified_hill_mechanism(1, [1, 2]), "anisotropy"),
        (lambda: formulas.davis_christian_factor(1, diagonal=0), "diagonal"),
        (lambda: formulas.semicircle_capacity(1, 10, [1, 6], 1, 2), "decrease must be at most"),
        (lambda: formulas.representative_depth(1, rule="half"), "rule"),
        (lambda: formulas.equivalent_capacity(9, bc.Linear(2, -1)), "negative"),
        (lambda: formulas.factor_of_conservatism(1, 0), "equivalent_pressure"),
    ],
)
def test_impossible_arguments_are_refused(call, message):
    with pytest.raises(bc.InputError, match=message):
        call()
