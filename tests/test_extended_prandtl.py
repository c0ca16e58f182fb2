import functools
import math
import warnings

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import bearcap as bc
from plain_prandtl import PlainSearch
from references import VALUES, reference_ground

pytestmark = pytest.mark.filterwarnings("ignore:.*touches the edge")

FOOTING, METHOD = bc.Footing(1), bc.ExtendedPrandtl()
COARSE = bc.ExtendedPrandtl(step=0.1)
GRID = bc.Grid(8, 4, 0.25)
PAPER = bc.Soil(bc.Lognormal(20, 0.25, bc.SquaredExponential(1.5)))
ROUGH = bc.Soil(bc.Lognormal(20, 0.8, bc.Markov(0.6)))
seeded = settings(derandomize=True, database=None, deadline=None, max_examples=25)


@functools.cache
def plain_search():
    return PlainSearch(GRID.shape, GRID.cell)


def pressure(cohesion, footing=FOOTING):
    return bc.capacity(footing, bc.Ground(cohesion, cell=0.25), method=COARSE).pressure


@pytest.mark.parametrize(
    ("width", "cell"), [(1, 0.5), (1, 0.25), (1, 0.125), (1.37, 0.4), (0.1, 1)]
)
def test_uniform_clay_gives_prandtl(width, cell):
    soil = bc.Soil(20, surcharge=7, unit_weight=18)
    for ground in (soil, soil.realize(bc.Grid(8, 4, cell), seed=0)):
        result = bc.capacity(bc.Footing(width), ground, method=METHOD)
        assert result.factor == pytest.approx(2 + math.pi, abs=1e-9)
        assert result.load == pytest.approx(width * (20 * (2 + math.pi) + 7))
        assert (result.lower, result.upper, result.warnings) == (None, result.pressure, ())
        assert result.mechanism.points["C"] == pytest.approx((0, width / 2))
        assert list(result.mechanism.angles.values()) == pytest.approx([90, 90, 45, 45])


@seeded
@given(st.floats(-0.6, 0.6), st.floats(0.01, 1.2), st.floats(0, 1), st.floats(0, 1))
def test_any_mechanism_matches_equation_36(x, z, left, right):
    ground, runs = bc.Ground(np.full((14, 35), 3), cell=0.3), np.array([0.6 + x, 0.6 - x])
    alphas = np.array([left, right]).round(3)
    exits = np.hypot(runs, z) / np.cos(alphas)
    result = METHOD.evaluate(
        bc.Footing(1.2), ground, tip=(x, z), left_exit=exits[0], right_exit=exits[1]
    )
    fans = math.pi - np.arctan2(z, runs) - alphas
    assert result.load == pytest.approx(3 * (2 * z + runs @ (2 * fans + np.tan(alphas))), rel=1e-10)
    assert np.radians(list(result.mechanism.angles.values())[:2]) == pytest.approx(fans)


@pytest.mark.parametrize("name", ["clay_0", "clay_1", "clay_2", "clay_6"])
def test_reference_fields(name):
    ground = reference_ground(name)
    upper = bc.capacity(FOOTING, ground, method=METHOD).upper
    assert upper == pytest.approx(VALUES[name]["extended_prandtl"], rel=5e-4)
    assert upper == pytest.approx(plain_search().pressures(ground.cohesion[None])[0], rel=1e-9)


with warnings.catch_warnings(action="ignore", category=bc.ModelWarning):
    WILD = bc.Lognormal(1e-6, 5, bc.Markov(0.5))


@pytest.mark.parametrize(
    "field",
    [
        PAPER.cohesion,
        ROUGH.cohesion,
        bc.Lognormal(20, 0.002, bc.SquaredExponential(3)),
        WILD,
        bc.Lognormal(bc.Profile([0, 0.5, 0.5], [100, 100, 1]), 0.1, bc.Markov(1)),
        bc.Lognormal(bc.Linear(0, 10), 0.3, bc.Markov(10, 0.5)),
    ],
)
@pytest.mark.filterwarnings("ignore:rows of cells", "ignore:the grid's fixed walls hide")
@pytest.mark.filterwarnings("ignore:.* but looks like")
def test_the_screen_never_loses_the_minimum(field):
    study = bc.monte_carlo(FOOTING, bc.Soil(field), grid=GRID, n=150, seed=1)
    expected = plain_search().pressures(field.sample(GRID, n=150, seed=1))
    assert study.table["pressure"].to_numpy() == pytest.approx(expected, rel=1e-8, abs=0)


@pytest.mark.parametrize(
    ("width", "grid"), [(0.93, bc.Grid(8.2, 2.4, 0.2)), (1, bc.Grid(8.5, 2.5, 1 / 16))]
)
def test_a_widened_range_and_edges_off_the_cells(width, grid):
    plain = PlainSearch(
        grid.shape, grid.cell, width=width, step=0.25, tip_width=2, depth=1.5, reach=3.5
    )
    method = bc.ExtendedPrandtl(step=0.25, tip_width=2, tip_depth=1.5, reach=3.5)
    study = bc.monte_carlo(bc.Footing(width), ROUGH, grid=grid, method=method, n=200, seed=2)
    expected = plain.pressures(ROUGH.cohesion.sample(grid, n=200, seed=2))
    assert study.table["pressure"].to_numpy() == pytest.approx(expected, rel=1e-7)
    farthest = study.table["tip_x"].abs().arg_max()
    assert study.realization(farthest).pressure == pytest.approx(expected[farthest], rel=1e-7)


def test_the_papers_case():
    """12,000 independently computed realisations gave 5.01 and 0.81."""
    factors = bc.monte_carlo(FOOTING, PAPER, grid=GRID, n=12_000, seed=1).table["factor"]
    error = 0.81 * math.sqrt(2 / 12_000)
    assert factors.mean() == pytest.approx(5.01, abs=3 * error)
    assert factors.std() == pytest.approx(0.81, abs=3 * error)


@seeded
@given(st.integers(0, 1000), st.floats(1e-3, 1e3), st.floats(0.3, 2))
@pytest.mark.filterwarnings("ignore:.* but looks like")
def test_scaling_and_mirroring(seed, scale, width):
    cohesion, footing = ROUGH.realize(GRID, seed=seed).cohesion, bc.Footing(width)
    original = pressure(cohesion, footing)
    assert pressure(scale * cohesion, footing) == pytest.approx(scale * original, rel=1e-12)
    assert pressure(cohesion[:, ::-1], footing) == pytest.approx(original, rel=1e-12)


@seeded
@given(st.integers(0, 1000), st.integers(0, 3), st.integers(10, 21), st.floats(0, 1))
def test_weakening_a_cell_never_raises_capacity(seed, row, column, share):
    cohesion = ROUGH.realize(GRID, seed=seed).cohesion.copy()
    original = pressure(cohesion)
    cohesion[row, column] *= share
    assert pressure(cohesion) <= original * (1 + 1e-12)


@seeded
@given(st.integers(0, 2**64 - 1), st.integers(1, 700), st.integers(1, 3))
@example(seed=31, n=1, threads=1)
def test_threads_and_n_never_change_a_realisation(seed, n, threads):
    run = functools.partial(bc.monte_carlo, FOOTING, PAPER, grid=GRID, method=COARSE, seed=seed)
    assert run(n=n, threads=threads).table.equals(run(n=700).table.head(n))


def test_the_cells_add_up_to_the_eight_terms():
    ground = ROUGH.realize(GRID, seed=4)
    result = bc.capacity(bc.Footing(1.1), ground, method=METHOD)
    mechanism = result.mechanism
    assert list(mechanism.dissipation) == ["AC", "BC", "ACD", "CD", "BCF", "CF", "DE", "FG"]
    assert sum(mechanism.dissipation.values()) == pytest.approx(result.load)
    for name, term in mechanism.dissipation.items():
        cells = mechanism.cells.filter(part=name)
        assert (
            ground.cohesion[cells["row"], cells["column"]] == cells["cohesion"].to_numpy()
        ).all()
        angle = math.radians(mechanism.angles["theta3" if {*name} & {*"ADE"} else "theta4"])
        speed = math.sin(angle) if name in ("AC", "BC") else math.cos(angle)
        assert speed * cells["cohesion"].dot(cells["length"]) == pytest.approx(term)
    a, c, d, e = (np.array(mechanism.points[name]) for name in "ACDE")
    assert (d - a) @ (e - d) == pytest.approx(0, abs=1e-12)
    assert np.hypot(*(d - a)) == pytest.approx(np.hypot(*(c - a)))


@pytest.mark.parametrize(
    "profile", [bc.Linear(2, 20), bc.Bilinear(30, 40, 10, 0.4), bc.Profile([0.3, 0.3], [40, 25])]
)
def test_profiles_need_no_grid(profile):
    soil = bc.Soil(profile)
    on_cells = bc.capacity(FOOTING, soil.realize(bc.Grid(8, 1.5, 0.005), seed=0), method=COARSE)
    assert bc.capacity(FOOTING, soil, method=COARSE).pressure == pytest.approx(
        on_cells.pressure, 5e-4
    )


@pytest.mark.filterwarnings("error")
def test_doubts_and_refusals():
    crust = bc.Soil(bc.Profile([1.2, 1.2], [100, 1]))
    with pytest.warns(bc.ModelWarning, match="search range"):
        bc.capacity(FOOTING, crust, method=COARSE)
    with pytest.warns(bc.ModelWarning, match="edge of the grid"):
        bc.capacity(FOOTING, bc.Ground(np.ones((4, 10)), cell=0.25), method=COARSE)
    with pytest.raises(bc.InputError, match="fits the grid"):
        bc.capacity(FOOTING, bc.Ground(np.ones((1, 10)), cell=0.25), method=COARSE)
    with pytest.raises(bc.InputError, match="BrokenLine"):
        bc.capacity(FOOTING, bc.Soil(20, friction=1), method=METHOD)
    with pytest.raises(bc.InputError, match="too many"):
        bc.ExtendedPrandtl(step=0.0005)
    evaluate = functools.partial(METHOD.evaluate, FOOTING, PAPER.realize(GRID, seed=0), left_exit=2)
    for tip, right_exit, cause in [
        ((0, 0.5), 0.6, "at least the fan's radius"),
        ((0, 0.5), 3.6, "leaves the grid"),
        ((1, 0.5), 2, "at most"),
        ((0, 0), 1, "z above 0"),
    ]:
        with pytest.raises(bc.InputError, match=cause):
            evaluate(tip=tip, right_exit=right_exit)
