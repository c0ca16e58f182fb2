"""Limit analysis against exact solutions, published values and what must hold of any bound."""

import math
import warnings
from pathlib import Path

import numpy as np
import polars as pl
import pytest

import bearcap as bc
from references import VALUES, reference_ground

FOOTING = bc.Footing(1)
PUBLISHED = Path(__file__).parents[1] / "data" / "published"
CLAY = bc.Soil(bc.Lognormal(20, 0.25, bc.SquaredExponential(1.5)))
GRID = bc.Grid(8, 4, 0.25)


def bracket(ground, footing=FOOTING, gap=0.01):
    result = bc.capacity(footing, ground, method=bc.LimitAnalysis(gap=gap))
    assert 0 <= result.upper - result.lower <= gap * (result.upper + result.lower)
    return result


def holds(result, exact):
    return result.lower <= exact <= result.upper


def prandtl(degrees):
    """Nc and Nq."""
    angle = math.radians(degrees)
    nq = math.exp(math.pi * math.tan(angle)) * math.tan(math.pi / 4 + angle / 2) ** 2
    return (nq - 1) / math.tan(angle), nq


@pytest.mark.parametrize(("base", "gap"), [("rough", 0.002), ("smooth", 0.01)])
def test_uniform_clay(base, gap):
    assert holds(bracket(bc.Soil(1), bc.Footing(1, base=base), gap), 2 + math.pi)


@pytest.mark.parametrize("degrees", [10, 20, 30, 40])
def test_prandtls_factors(degrees):
    nc, nq = prandtl(degrees)
    assert holds(bracket(bc.Soil(1, friction=degrees)), nc)
    assert holds(bracket(bc.Soil(0, friction=degrees, surcharge=1)), nq)


@pytest.mark.parametrize(("base", "factor"), [("rough", 14.754), ("smooth", 7.653)])
def test_martins_self_weight_factor(base, factor):
    sand = bc.Soil(0, friction=30, unit_weight=2)
    assert holds(bracket(sand, bc.Footing(1, base=base), 0.015), factor)


@pytest.mark.parametrize(("table", "base"), [(1, "rough"), (2, "smooth")])
def test_songs_tables(table, base):
    rows = pl.read_csv(PUBLISHED / f"song_2021_table_{table}.csv")
    for row in rows.filter(pl.col("case").is_in([5, 12, 17])).iter_rows(named=True):
        soil = bc.Soil(bc.Linear(row["surface"], row["gradient"]), surcharge=row["surcharge"])
        result = bracket(soil, bc.Footing(row["width"], base=base))
        assert result.pressure == pytest.approx(row["limit_pressure"], rel=0.01, abs=0.05)


def test_no_strength_at_the_surface():
    assert holds(bracket(bc.Soil(bc.Linear(0, 2)), bc.Footing(6), 0.02), 2 * 6 / 4)


@pytest.mark.parametrize("freedom", ["restrained", "sway"])
@pytest.mark.parametrize("name", VALUES)
@pytest.mark.filterwarnings("ignore:the plastic zone reaches")
def test_reference_brackets_overlap(name, freedom):
    gap = 0.01 if name in ("clay_0", "clay_1", "clay_2") else 0.02
    result = bracket(reference_ground(name), bc.Footing(1, sway=freedom == "sway"), gap)
    lower, upper = VALUES[name][freedom]
    assert result.lower <= upper
    assert lower <= result.upper


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.filterwarnings("ignore::bearcap.ModelWarning")
def test_bounds_keep_their_order_on_random_ground(seed):
    random = np.random.default_rng(seed)
    field = bc.Lognormal(20, random.uniform(0.1, 0.5), bc.SquaredExponential(random.uniform(1, 4)))
    friction = bc.Lognormal(15, 0.15, bc.SquaredExponential(2)) if seed % 2 else 0
    soil = bc.Soil(field, friction=friction, unit_weight=18, surcharge=random.uniform(0, 20))
    ground, width = soil.realize(bc.Grid(11.1, 3.9, 0.3), seed=seed), random.uniform(0.7, 1.4)

    def solve(**options):
        return bracket(ground, bc.Footing(width, **options), 0.03)

    held, sway, tilt = solve(), solve(sway=True), solve(tilt=True)
    free, smooth = solve(sway=True, tilt=True), solve(base="smooth")
    pairs = [(sway, held), (tilt, held), (free, sway), (free, tilt), (smooth, sway)]
    assert all(freer.lower <= firmer.upper for freer, firmer in pairs)
    for method in [bc.BrokenLine()] + ([] if seed % 2 else [bc.ExtendedPrandtl(), bc.SlipCircle()]):
        tilts = isinstance(method, bc.SlipCircle)
        footing = bc.Footing(width, sway=tilts, tilt=tilts)
        assert (free if tilts else held).lower <= bc.capacity(footing, ground, method=method).upper


def test_a_free_footing_leans_towards_the_weak_side():
    cohesion = np.repeat([[30.0] * 16 + [10.0] * 16], 16, axis=0)
    free = bc.Footing(1, sway=True, tilt=True)
    right, left = (bracket(bc.Ground(at, cell=0.25), free) for at in (cohesion, cohesion[:, ::-1]))
    assert right.upper < bracket(bc.Ground(cohesion, cell=0.25)).lower
    assert right.pressure == pytest.approx(left.pressure, rel=0.01)
    assert right.mechanism.tilt > 0 > left.mechanism.tilt
    assert right.mechanism.right > -right.mechanism.left


@pytest.mark.parametrize("width", [0.1, 100])
def test_capacity_scales_with_the_problem(width):
    soil = bc.Soil(bc.Linear(5, 10 / width), unit_weight=18, surcharge=1000)
    scaled, unit = bracket(soil, bc.Footing(width)), bracket(bc.Soil(bc.Linear(5, 10)))
    assert scaled.pressure - 1000 == pytest.approx(unit.pressure, rel=0.005)


@pytest.mark.parametrize("strengths", [(100, 1), (1, 100)])
def test_layers_a_hundred_times_apart(strengths):
    top, bottom = strengths
    result = bracket(bc.Soil(bc.Profile([0, 0.25, 0.25], [top, top, bottom])))
    assert 2 + math.pi < result.lower < result.upper < 100 * (2 + math.pi)


def test_cells_and_profiles_agree_on_sand_over_clay():
    depths = [0, 0.6, 0.6]
    soil = bc.Soil(
        bc.Profile(depths, [1, 1, 20]), friction=bc.Profile(depths, [32, 32, 0]), unit_weight=18
    )
    layered = bracket(soil, gap=0.03)
    cells = bracket(soil.realize(bc.Grid(10.2, 4, 0.2), seed=0), gap=0.03)
    assert max(layered.lower, cells.lower) <= min(layered.upper, cells.upper)


@pytest.mark.parametrize(
    "soil",
    [bc.Soil(0, surcharge=3), bc.Soil(0, friction=30), bc.Soil(bc.Profile([0, 1, 1], [0, 0, 9]))],
)
def test_soil_without_strength_carries_only_the_surcharge(soil):
    result = bc.capacity(FOOTING, soil)
    assert (result.lower, result.upper) == pytest.approx((soil.surcharge,) * 2, abs=1e-9)


def test_the_flow_is_prandtls():
    result = bracket(bc.Soil(10, surcharge=5), bc.Footing(2), 0.005)
    flow = result.mechanism
    # The mesh spreads Prandtl's slip lines into bands, and the zone holds the whole of them.
    assert 1 < flow.depth / math.sqrt(2) < 1.4
    assert 1 < flow.extent / 6 < 1.4
    areas = np.abs(np.linalg.det(flow.triangles[:, 1:] - flow.triangles[:, :1])) / 2
    assert flow.dissipation @ areas == pytest.approx(2 * (result.upper - 5), rel=1e-4)
    # Clay keeps its volume, so the heave beside the footing equals what the footing displaces.
    x = np.linspace(1.005, 5.995, 500)
    assert flow.velocity_at(-x, 0)[:, 1].sum() * 0.01 == pytest.approx(-1, rel=0.02)
    assert flow.velocity_at([0, 1e4], 0.1) == pytest.approx(np.array([[0, 1], [0, 0]]), abs=0.02)


def test_a_wall_in_the_plastic_zone_warns():
    with pytest.warns(bc.ModelWarning, match="reaches the fixed sides or base"):
        result = bc.capacity(FOOTING, bc.Ground(np.ones((1, 32)), cell=0.25))
    assert result.lower > 2 + math.pi


def test_the_element_limit_gives_a_wider_bracket_and_a_warning():
    with pytest.warns(bc.ModelWarning, match="raise max_elements"):
        result = bc.capacity(
            FOOTING, bc.Soil(1), method=bc.LimitAnalysis(gap=1e-4, max_elements=300)
        )
    assert holds(result, 2 + math.pi)
    assert result.mechanism.gap > 1e-4


def test_locked_soil_has_no_upper_bound():
    locked = bc.Ground(np.ones((2, 5)), friction=50, cell=0.25)
    with pytest.raises(bc.SolverError, match="can lock"):
        bc.capacity(FOOTING, locked, method=bc.LimitAnalysis(max_elements=100))


@pytest.mark.parametrize(
    "options",
    [{"gap": 0}, {"gap": 1}, {"gap": math.nan}, {"max_elements": 5}, {"max_elements": 1e9}],
)
def test_bad_settings_are_refused(options):
    with pytest.raises(bc.InputError, match=next(iter(options))):
        bc.LimitAnalysis(**options)


def test_a_study_repeats_single_solves_on_any_threads():
    method = bc.LimitAnalysis(gap=0.03)
    one, two = (
        bc.monte_carlo(
            FOOTING, CLAY, n=4, seed=3, grid=GRID, method=method, threads=threads, progress=False
        ).table
        for threads in (1, 2)
    )
    assert one.equals(two)
    single = bc.capacity(FOOTING, CLAY.realize(GRID, seed=3, index=2), method=method)
    assert one.select("lower", "upper", "pressure").row(2) == (
        single.lower,
        single.upper,
        single.pressure,
    )


def test_very_rough_clay_always_solves():
    soil = bc.Soil(bc.Lognormal(20, 0.75, bc.Markov(1)))
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", bc.ModelWarning)
        table = bc.monte_carlo(
            FOOTING, soil, n=4, seed=1, grid=GRID, method=bc.LimitAnalysis(gap=0.04), progress=False
        ).table
    assert (table["status"] == "ok").all()
    assert not table["wide"].any()


@pytest.mark.parametrize("view", ["dissipation", "velocity", "mesh"])
def test_plots_take_an_overlay(view):
    ground = reference_ground("clay_0")
    result = bracket(ground, gap=0.05)
    overlay = bc.capacity(FOOTING, ground, method=bc.ExtendedPrandtl())
    plain, overlaid = result.plot(view=view), result.plot(view=view, overlay=overlay)
    assert len(overlaid.layer) == len(plain.layer) + 1
    assert f"{overlay.pressure:.4g} kPa" in overlaid.to_json(validate=False)


@pytest.mark.parametrize("name", ["view", "overlay"])
def test_bad_plot_options_are_refused(name):
    result = bracket(bc.Soil(1), gap=0.1)
    for value in ("stress", result):
        with pytest.raises(bc.InputError, match=name):
            result.plot(**{name: value})
