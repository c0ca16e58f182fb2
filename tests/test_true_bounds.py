"""The bounds hold for the ground that was described: not for its grid, its rows or a glued base."""

import dataclasses
import math

import numpy as np
import pytest

import bearcap as bc
from toolkit import runs_open_ground, runs_stress

ROUGH = bc.LimitAnalysis(gap=0.02)
CRUST = bc.Profile([0, 2.5, 2.5], [100, 100, 5])
SEAM = bc.Profile([0, 0.8, 0.8, 0.85, 0.85], [60, 60, 6, 6, 60])


def nearly(mean, **options):
    return bc.Lognormal(mean, 0.001, bc.Markov(50, 10), **options)


def on_its_grid(footing, soil, method=ROUGH):
    ground = soil.realize(bc.default_grid(footing, soil), seed=1)
    return bc.capacity(footing, ground, method=method)


def overlaps(result, low, high):
    """A COV of 0.001 may move a capacity by a few thousandths."""
    return result.lower <= 1.004 * high and low <= 1.004 * result.upper


def test_a_thick_crust_is_punched():
    result = on_its_grid(bc.Footing(1), bc.Soil(nearly(CRUST)))
    assert overlaps(result, 411.06, 412.7)
    assert result.mode == "punching"
    assert result.mechanism.depth > 10


def test_the_site_wide_factor_reaches_beyond_the_grid():
    soil = bc.Soil(nearly(CRUST, mean_cov=0.2))
    ground = soil.realize(bc.Grid(8, 4, 0.5, open=True), seed=3)
    factor = ground.cohesion[0].mean() / 100
    assert abs(factor - 1) > 0.05
    assert overlaps(bc.capacity(bc.Footing(1), ground, method=ROUGH), 411 * factor, 413 * factor)


def test_a_thick_crust_has_its_true_reliability():
    soil, grid = bc.Soil(nearly(CRUST, mean_cov=0.2)), bc.Grid(8, 4, 0.5, open=True)
    result = bc.reliability(bc.Footing(1), soil, load=250, seed=1, grid=grid, gap=0.03, analyses=30)
    deviation = math.sqrt(math.log(1.04))
    least, greatest = result.beta_interval
    assert least < (math.log(412 / 250) - deviation**2 / 2) / deviation < greatest < 2.8


@pytest.mark.parametrize(("strength", "low", "high"), [(5, 580, 608), (10, 817.6, 822)])
def test_clay_under_a_deep_fill_is_not_dropped(strength, low, high):
    depths = [0, 3, 3]
    cohesion, friction = bc.Profile(depths, [0, 0, strength]), bc.Profile(depths, [35, 35, 0])
    soil = bc.Soil(nearly(cohesion), friction=friction, unit_weight=18, surcharge=18)
    result = on_its_grid(bc.Footing(0.6), soil)
    assert result.ground.grid.depth > 3
    assert overlaps(result, low, high)


def test_a_seam_is_not_averaged_away():
    assert overlaps(on_its_grid(bc.Footing(2), bc.Soil(nearly(SEAM))), 236.96, 237.6)


def test_strength_that_rises_from_nothing():
    assert overlaps(on_its_grid(bc.Footing(10), bc.Soil(nearly(bc.Linear(0, 1.5)))), 3.75, 3.75)


@pytest.mark.parametrize("method", [bc.ExtendedPrandtl(), bc.SlipCircle(), bc.FiniteElement()])
def test_methods_on_rows_warn_and_claim_no_bound(method):
    footing = bc.Footing(2, sway=True, tilt=True)
    with pytest.warns(bc.ModelWarning, match="average out the profile"):
        assert on_its_grid(footing, bc.Soil(SEAM), method).upper is None


def test_the_base_takes_no_tension_unless_told():
    cohesion = np.where(bc.Grid(16, 6, 0.25).x > 0.5, 1000, 20) * np.ones((24, 1))
    ground, free = bc.Ground(cohesion, cell=0.25), bc.Footing(2, sway=True, tilt=True)
    lifting = bc.capacity(free, ground, method=ROUGH)
    # A free body that turns about the strong soil's edge, on Prandtl's pressure.
    assert lifting.lower < 138
    assert lifting.mechanism.contact["pressure"].min() > -1e-6
    assert lifting.mechanism.lifted[-1][1] == pytest.approx(1)
    assert bc.capacity(dataclasses.replace(free, tension=True), ground, method=ROUGH).upper > 212


def test_friction_that_fades_to_nothing():
    def bracket(end):
        depths = [1.1 - end, 1.1 + end]
        soil = bc.Soil(
            bc.Profile(depths, [0, 25]), friction=bc.Profile(depths, [34, 0]), unit_weight=18
        )
        return bc.capacity(bc.Footing(2), soil, method=ROUGH)

    step, fading = bracket(0), bracket(0.1)
    assert fading.mechanism.gap <= 0.02
    assert fading.pressure == pytest.approx(step.pressure, rel=0.04)


def test_a_study_on_a_crust_warns_and_its_bracket_is_safe():
    crust = bc.Profile([0, 1.5, 1.5], [100, 100, 10])
    footing, soil = bc.Footing(1), bc.Soil(nearly(crust))
    with pytest.warns(bc.ModelWarning, match="may punch"):
        study = bc.monte_carlo(footing, soil, n=200, seed=1, grid=bc.Grid(8, 4, 0.5, open=True))
    with pytest.warns(bc.ModelWarning, match=r"study\.bracket\(\)"):
        assert study.characteristic_value() > 500
    with pytest.warns(bc.ModelWarning, match="reliability"):
        study.failure_probability(300)
    exact, found = bc.capacity(footing, bc.Soil(crust)), study.bracket(analyses=20, gap=0.03)
    for low, high in (found.characteristic, found.mean):
        assert 0.9 * exact.lower < low <= exact.upper
        assert exact.lower <= high < 1.1 * exact.upper
    assert found.excess == pytest.approx(514 / exact.pressure - 1, abs=0.05)


@pytest.mark.parametrize("error", [0.01, 0.1, 0.4])
def test_a_bracket_covers_the_truth_however_poor_the_mechanism(error):
    from bearcap.studies import bracket

    covered, spread = np.zeros(2), math.hypot(0.15, error)
    truths = (100 * math.exp(spread**2 / 2), 100 * math.exp(-1.6449 * spread))
    for seed in range(100):
        seen, unseen = np.random.default_rng(seed).standard_normal((2, 1000))
        values, true = 130 * np.exp(0.15 * seen), 100 * np.exp(0.15 * seen + error * unseen)
        chosen, chances = bracket.choose(values, 100, seed)
        found = bracket.estimate(values, chosen, chances, true[chosen], true[chosen])
        pairs = zip((found.mean, found.characteristic), truths, strict=True)
        covered += [low <= truth <= high for (low, high), truth in pairs]
    # A true 95% falls under 89 in 100 about once in 200 tries.
    assert (covered >= 89).all()


def test_walls_that_hide_a_failure_warn():
    ground = bc.Soil(CRUST).realize(bc.Grid(8, 4, 0.5), seed=1)
    with pytest.warns(bc.ModelWarning, match="walls hide a larger failure"):
        assert bc.capacity(bc.Footing(1), ground, method=ROUGH).lower > 490


def test_a_users_cells_go_on_as_their_edges():
    cohesion = np.repeat([[100.0], [100], [100], [100], [100], [5]], 6, axis=1)
    result = bc.capacity(bc.Footing(1), bc.Ground(cohesion, cell=0.5, open=True), method=ROUGH)
    assert overlaps(result, 411.06, 412.7)


def test_a_changed_realisation_keeps_its_exact_trend():
    ground = bc.Soil(SEAM).realize(bc.Grid(16, 8, 0.5, open=True), seed=1)
    loaded = bc.capacity(bc.Footing(2), dataclasses.replace(ground, surcharge=10), method=ROUGH)
    assert overlaps(loaded, 246.96, 247.6)


def test_a_trend_that_cannot_go_on_is_held_level_and_said_so():
    footing, soil = bc.Footing(1), bc.Soil(bc.Linear(20, -1))
    with pytest.warns(bc.ModelWarning, match="held level"):
        result = on_its_grid(footing, soil)
    levelled = bc.capacity(footing, bc.Soil(bc.Profile([0, 4], [20, 16])), method=ROUGH)
    assert overlaps(result, levelled.lower, levelled.upper)


def test_the_safe_number_comes_first():
    result = bc.capacity(bc.Footing(2), bc.Soil(10), method=ROUGH)
    assert result.safe_load == 2 * result.lower
    assert repr(result).splitlines()[1].split() == ["lower", "bound", f"{result.lower:.5g}", "kPa"]
    assert bc.capacity(bc.Footing(2), bc.Soil(10), method=bc.ExtendedPrandtl()).safe_load is None


def test_a_method_refuses_a_field_that_it_has_not_heard_of():
    @dataclasses.dataclass(frozen=True)
    class Skirted(bc.Footing):
        skirt: float = 0.0

    for method in (bc.LimitAnalysis(), bc.ExtendedPrandtl(), bc.FiniteElement()):
        with pytest.raises(bc.InputError, match="skirt"):
            bc.capacity(Skirted(1, skirt=0.3), bc.Soil(10), method=method)


def violations(rows):
    highest = np.maximum(rows["lower"], rows["lower_on_grid"])
    return int(np.sum(~(highest <= 1.004 * np.minimum(rows["upper"], rows["upper_on_grid"]))))


@pytest.mark.parametrize("index", range(2000, 2012))
def test_a_profile_on_its_default_grid_overlaps_its_half_space(index):
    exact, on_grid = runs_stress.profile_pair(index, 0.03)
    assert max(exact["reached"], on_grid["reached"]) <= 0.03
    assert not violations(exact | {f"{name}_on_grid": at for name, at in on_grid.items()})


def test_a_thousand_stored_profiles_overlap_and_none_is_silently_wide():
    table = runs_stress.PROFILES.table()
    assert len(table) == 1000
    assert violations({column.name: column.to_numpy() for column in table}) == 0
    for ending in ("", "_on_grid"):
        assert ((table[f"reached{ending}"] <= 0.03) | table[f"warned{ending}"]).all()


def test_a_thousand_stored_random_grounds_all_solve():
    table = runs_stress.GROUNDS.table()
    assert len(table) == 1000
    assert (table["status"] == "ok").all()
    assert (table["reached"] <= 0.03).all()


@pytest.mark.parametrize("soil", runs_open_ground.SOILS)
def test_the_stored_probability_is_the_same_on_a_grid_three_times_as_large(soil):
    usual, large = runs_open_ground.GRIDS.table().filter(soil=soil).sort("times").to_dicts()
    # Each safe estimate against the other, by their own sampling errors.
    margin = math.hypot(*(math.log(row["high"] / row["safe"]) for row in (usual, large)))
    assert abs(math.log(usual["safe"] / large["safe"])) <= margin


@pytest.mark.parametrize("soil", runs_open_ground.SOILS)
def test_the_stored_bracket_covers_brute_force(soil):
    (found,) = runs_open_ground.BRACKETS.table().filter(soil=soil).to_dicts()
    lower, upper = runs_open_ground.BRUTE_FORCE.table().filter(soil=soil)["lower", "upper"]
    for name, statistic in (
        ("mean", np.mean),
        ("characteristic", lambda at: np.quantile(at, 0.05)),
    ):
        low, high = found[name]
        # Brute force is a bracket too, of 3% on each side.
        assert max(low, statistic(lower.to_numpy())) <= min(high, statistic(upper.to_numpy()))
