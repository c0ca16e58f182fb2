"""The slip circle, against published optima and a brute-force search."""

import numpy as np
import pytest
from scipy.optimize import brentq

import bearcap as bc
import plain_circle
from companion.data import published
from references import VALUES, reference_ground

FREE = bc.Footing(1, sway=True, tilt=True)
CLAYS = [name for name in VALUES if name.startswith("clay")]
PROFILES = [
    bc.Bilinear(30, 20, 15, 0.4),
    bc.Profile([0.5, 0.5], [50, 10]),
    bc.Profile([0.3, 0.3], [10, 50]),
    bc.Profile([0.93, 0.93, 0.98, 0.98], [20, 0.1, 0.1, 60]),
]


def solve(ground, footing=FREE, **settings):
    return bc.capacity(footing, ground, method=bc.SlipCircle(**settings))


def test_uniform_clay_gives_felleniuss_circle():
    half_angle = brentq(lambda angle: np.tan(angle) - 2 * angle, 1, 1.5)
    result = solve(bc.Soil(20, unit_weight=18, surcharge=7), bc.Footing(3))
    assert result.factor == pytest.approx(4 * half_angle / np.sin(half_angle) ** 2, rel=1e-10)
    assert result.mechanism.angle == pytest.approx(np.degrees(2 * half_angle), rel=1e-5)
    ends = result.mechanism.lines()[0][[0, -1]]
    assert ends == pytest.approx(np.array([[-1.5, 0], [4.5, 0]]), abs=1e-4)


@pytest.mark.parametrize(("k", "factor"), [(0, 5.520), (0.3, 6.189), (1.2, 7.927), (2.4, 9.976)])
@pytest.mark.parametrize("width", [1e-3, 10, 1e4])
@pytest.mark.filterwarnings("ignore:.* but looks like")
def test_raymonds_circle(k, factor, width):
    result = solve(bc.Soil(bc.Linear(30, 30 * k / width)), bc.Footing(width))
    assert result.factor == pytest.approx(factor, abs=5e-4)


def test_with_no_strength_at_the_surface_the_circle_flattens():
    # For a half chord a the pressure tends to 2 λ a³ / (3 B (a − B/2)), least at a = 3B/4.
    assert solve(bc.Soil(bc.Linear(0, 8))).pressure == pytest.approx(9, rel=1e-5)


def test_reddy_and_srinivasans_row():
    ratios = 1 / np.array([2, 1.8, 1.6, 1.4, 1.2, 1, 0.8])
    ours = [solve(bc.Soil(1), anisotropy=ratio).factor for ratio in ratios]
    printed = published("al_shamrani_2015_table_2")["reddy_srinivasan"].to_list()
    assert ours == pytest.approx(printed, abs=5e-4)


@pytest.mark.parametrize("anisotropy", [1, 0.6])
@pytest.mark.parametrize("case", CLAYS + PROFILES, ids=str)
def test_against_quadrature_and_brute_force(case, anisotropy):
    ground = reference_ground(case) if case in CLAYS else bc.Soil(case)
    result = solve(ground, anisotropy=anisotropy)
    (x, z), radius = result.mechanism.centre, result.mechanism.radius
    summed = plain_circle.pressures(ground, 1, x, -z, radius, anisotropy=anisotropy, points=200_000)
    assert result.pressure == pytest.approx(summed, rel=2e-5)
    assert np.sqrt(radius**2 - z**2) >= abs(x) + 0.5 - 1e-9
    found = plain_circle.brute_force(ground, 1, half_width=4, depth=3, anisotropy=anisotropy)
    assert found * 0.99 < result.pressure < found * 1.001


@pytest.mark.parametrize("anisotropy", [1, 1.7])
def test_a_mirror_image_fails_the_other_way_and_rows_are_layers(anisotropy):
    ground = reference_ground("clay_1")
    mirrored = bc.Ground(ground.cohesion[:, ::-1], cell=0.25)
    one, other = (solve(each, anisotropy=anisotropy) for each in (ground, mirrored))
    assert one.pressure == pytest.approx(other.pressure, rel=1e-9)
    assert one.mechanism.centre[0] == pytest.approx(-other.mechanism.centre[0])
    layers = bc.Soil(PROFILES[1])
    rows = layers.realize(bc.Grid(12, 4, 0.25), seed=1)
    on_rows, on_layers = (solve(each, anisotropy=anisotropy) for each in (rows, layers))
    assert on_rows.pressure == pytest.approx(on_layers.pressure, rel=1e-5)


def test_it_is_a_bound_only_where_the_mechanism_is_admissible():
    clay = bc.Soil(20)
    assert solve(clay).upper == solve(clay).pressure
    assert solve(clay).lower is None
    for footing in (bc.Footing(1), bc.Footing(1, sway=True), bc.Footing(1, tilt=True)):
        assert solve(clay, footing).upper is None
        assert "no bound" in repr(solve(clay, footing))
    assert solve(clay, anisotropy=0.7).upper is None
    assert solve(clay, anisotropy=0.7, psi=45).upper is not None


@pytest.mark.parametrize("name", ["clay_1", "clay_6"])
def test_the_bound_lies_above_the_lower_bound_of_limit_analysis(name):
    ground = reference_ground(name)
    lower = bc.capacity(FREE, ground, method=bc.LimitAnalysis(gap=0.02)).lower
    assert lower < solve(ground).upper < 1.2 * lower


@pytest.mark.parametrize("footing", [FREE, bc.Footing(1)], ids=str)
def test_a_study_repeats_the_single_solves(footing):
    clay = bc.Soil(bc.Lognormal(20, 0.25, bc.SquaredExponential(1.5)), surcharge=5)
    method = bc.SlipCircle(anisotropy=0.8, psi=45)
    options = {"n": 6, "seed": 3, "grid": bc.Grid(12, 4, 0.25), "progress": False}
    study = bc.monte_carlo(footing, clay, method=method, **options)
    for row in study.table.iter_rows(named=True):
        ground = clay.realize(options["grid"], seed=3, index=row["index"])
        single = bc.capacity(footing, ground, method=method)
        assert (row["pressure"], row["upper"]) == (single.pressure, single.upper)
        assert row["radius"] == single.mechanism.radius


@pytest.mark.parametrize(
    ("ground", "settings"),
    [
        (bc.Ground(np.ones((8, 8)), cell=0.25), {}),
        (bc.Ground(np.ones((1, 40)), cell=0.25), {}),
        (bc.Ground(np.ones((1, 1)), cell=1.001), {}),
        (bc.Soil(1), {"reach": 0.5}),
        (bc.Soil(bc.Profile([1, 1], [10, 0])), {}),
    ],
)
def test_a_cramped_circle_warns(ground, settings):
    with pytest.warns(bc.ModelWarning, match="edge of the grid or of the search range"):
        assert np.isfinite(solve(ground, **settings).pressure)


def test_soil_with_no_strength_carries_the_surcharge():
    result = solve(bc.Soil(0, surcharge=4))
    assert result.pressure == 4


def test_it_is_drawn():
    assert "slip circle" in solve(bc.Soil(20)).plot().to_dict()["title"]


def test_refusals():
    with pytest.raises(bc.InputError, match="LimitAnalysis"):
        solve(bc.Soil(20, friction=5))
    with pytest.raises(bc.InputError, match="no slip circle fits"):
        solve(bc.Ground(np.ones((1, 20_000)), cell=1e-4))
    for name, value in [("anisotropy", 0), ("psi", 90), ("reach", float("inf"))]:
        with pytest.raises(bc.InputError, match=name):
            bc.SlipCircle(**{name: value})
