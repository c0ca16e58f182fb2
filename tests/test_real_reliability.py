"""Reliability of real footings where each layer is one variable, so that the answer is exact."""

import math
import re

import numpy as np
import pytest
from scipy import optimize, stats

import bearcap as bc
from toolkit import runs_real_reliability as runs
from toolkit import runs_stress

ENDLESS = bc.SquaredExponential(1e6)
QUICK = {"seed": 1, "analyses": 40, "gap": 0.015, "grid": bc.Grid(8, 4, 1, open=True)}
BETAS = [2, 3.1, 3.8]


def lognormal(mean, cov):
    return stats.lognorm(math.sqrt(math.log1p(cov**2)), scale=mean / math.hypot(1, cov))


def clay(mean, cov):
    return bc.Soil(bc.Lognormal(mean, cov, ENDLESS), unit_weight=18)


def holds(result, exact):
    low, high = result.interval
    return low <= exact <= high < 8 * low


@pytest.mark.parametrize("beta", BETAS)
def test_an_embedded_footing_with_a_model_factor(beta):
    footing = bc.Footing(1, depth=1, tension=True, unit_weight=18)
    # Its weight equals the overburden, which leaves Nc su, with Nc from the reference bracket.
    spread = math.hypot(1, 0.25) * math.hypot(1, 0.1)
    load = 6.6 * lognormal(1.1 * 40, math.sqrt(spread**2 - 1)).ppf(stats.norm.sf(beta))
    result = bc.reliability(footing, clay(40, 0.25), load=load, model_factor=(1.1, 0.1), **QUICK)
    assert holds(result, stats.norm.sf(beta))
    shares = dict(result.importance.select("source", "share").rows())
    assert shares["model factor"] == pytest.approx(math.log(1.01) / math.log(spread**2), abs=0.02)


@pytest.mark.parametrize("beta", BETAS)
def test_a_gumbel_push_on_clay_follows_green(beta):
    def greatest_push(strength):
        def spare(h):
            return 1 + math.pi / 2 + math.acos(h) + math.sqrt(1 - h**2) - 200 / (2 * strength)

        h = 1 if spare(1) > 0 else optimize.brentq(spare, 0, 1) if spare(0) > 0 else -10
        return max(2 * strength * h, -10)

    scores = np.linspace(-7, 7, 1401)
    strengths = lognormal(45, 0.2).ppf(stats.norm.cdf(scores))
    greatest = [*map(greatest_push, strengths)]

    def exact(push):
        scale = 0.3 * push * math.sqrt(6) / math.pi
        chances = stats.gumbel_r(push - np.euler_gamma * scale, scale).sf(greatest)
        return np.trapezoid(chances * stats.norm.pdf(scores), scores)

    push = optimize.brentq(lambda at: exact(at) - stats.norm.sf(beta), 1, 60)
    load = [bc.Actions(200), bc.Actions(horizontal=push, scale=bc.GumbelLoad(1, 0.3))]
    result = bc.reliability(
        bc.Footing(2), clay(45, 0.2), load=load, **QUICK | {"gap": 0.01, "analyses": 80}
    )
    assert holds(result, stats.norm.sf(beta))
    assert "likeliest failure" in result.plot().to_json(validate=False)


@pytest.mark.parametrize("beta", BETAS)
def test_two_layers_by_quadrature(beta):
    # Capacity is the crust's strength times a function of the ratio alone.
    ratios = np.geomspace(0.07, 1, 7)
    profiles = [bc.Profile([0, 0.7, 0.7], [1, 1, ratio]) for ratio in ratios]
    factors = [bc.capacity(bc.Footing(1), bc.Soil(profile)).pressure for profile in profiles]
    scores = np.linspace(-6, 6, 601)
    crust, soft = (lognormal(*at).ppf(stats.norm.cdf(scores)) for at in ((60, 0.35), (25, 0.2)))
    capacities = crust * np.interp(np.log(soft[:, None] / crust), np.log(ratios), factors)
    weights = stats.norm.pdf(scores) * 0.02
    load = optimize.brentq(
        lambda at: weights @ (capacities < at) @ weights - stats.norm.sf(beta), 30, 200
    )
    layers = [bc.Layer(0, clay(60, 0.35), name="crust"), bc.Layer(0.7, clay(25, 0.2), name="soft")]
    result = bc.reliability(bc.Footing(1), bc.Strata(layers), load=load, **QUICK | {"analyses": 60})
    assert holds(result, weights @ (capacities < load) @ weights)
    assert len(result.importance) == 2


def test_a_load_that_is_dangerous_because_it_is_small():
    sand = bc.Soil(0, friction=35, unit_weight=19, surcharge=20)
    load = [bc.Actions(100, scale=bc.NormalLoad(1, 0.15)), bc.Actions(horizontal=-20)]
    result = bc.reliability(bc.Footing(2, base=0.5), sand, load=load, seed=1, analyses=40, gap=0.03)
    least = 20 / (0.5 * math.tan(math.radians(35)))
    assert holds(result, stats.norm(100, 15).cdf(least))
    assert result.mode == "sliding"


def test_fixed_actions_on_fixed_ground_get_a_verdict():
    wet = bc.Strata([bc.Layer(0, bc.Soil(0, friction=32, unit_weight=19))], water_table=0)
    verdicts = [
        bc.reliability(bc.Footing(2, depth=2), wet, load=bc.Actions(vertical), seed=1).probability
        for vertical in (20, 200, 20_000)
    ]
    assert verdicts == [1, 0, 1]


def test_no_width_stops_sliding_on_sand():
    sand = bc.Soil(0, friction=30, unit_weight=19)
    with pytest.raises(bc.InputError, match=r"no width will do.*slides"):
        bc.required_width(sand, load=bc.Actions(100, 70), beta=3, seed=1)


def test_a_layer_draws_by_its_name_and_alone_as_its_soil():
    soil, grid = bc.Soil(bc.Lognormal(20, 0.3, bc.Markov(4, 1))), bc.Grid(4, 3, 0.25, open=True)

    def cells(*layers):
        return bc.Strata(layers).realize(grid, seed=5).cohesion

    assert np.array_equal(
        cells(bc.Layer(0, soil, name="clay")), soil.realize(grid, seed=5).cohesion
    )
    cover = bc.Layer(0, bc.Soil(50))
    two = cells(cover, bc.Layer(1.1, soil, name="clay"))
    three = cells(cover, bc.Layer(0.3, soil), bc.Layer(0.6, soil, name="clay"))
    assert np.array_equal(two[5:], three[5:])


def test_a_cut_that_fails_far_from_the_footing_is_counted():
    layers = [bc.Layer(0, clay(26, 0.2)), bc.Layer(3, bc.Soil(500, unit_weight=20))]
    site = bc.Strata(layers, slope=bc.Slope(90, 3, 12))
    with pytest.warns(bc.ModelWarning, match="fails under its own weight"):
        result = bc.reliability(bc.Footing(1), site, load=20, **QUICK | {"analyses": 20})
    # A vertical cut stands up to γH = 3.78 su (Martin 2011).
    assert holds(result, lognormal(26, 0.2).cdf(18 * 3 / 3.776))
    assert result.mode == "slope"
    assert result.ground_failure > 0.5 * result.from_upper_bound


@pytest.mark.parametrize(
    ("water_table", "angle"), [(None, 27), (1.0, 13.5)], ids=["dry", "seeping"]
)
def test_a_face_of_sand_ravels_in_any_of_its_cells(water_table, angle):
    field, grid = bc.Bounded(20, 48, 35, 0.08, bc.Markov(5, 1)), bc.Grid(28, 3, 0.5, open=True)
    layers = [bc.Layer(0, bc.Soil(0, friction=field, unit_weight=20))]
    site = bc.Strata(layers, slope=bc.Slope(angle, 2, 2.1), water_table=water_table)
    with pytest.raises(bc.InputError, match=r"no width will do.*about (\S+), .*ravels") as refused:
        bc.required_width(site, load=50, beta=4.5, seed=1, grid=grid)

    # An endless slope, with the water at its surface where it is wet.
    z, tangent = np.linspace(0.001, 1.999, 2000), math.tan(math.radians(angle))
    columns = ((0.5 + 2.1 + z / tangent + 14) / 0.5).astype(int)
    on_face = field.sample(grid, n=20_000, seed=2)[:, (z / 0.5).astype(int)[::10], columns[::10]]
    wet = z[::10] > (water_table or math.inf)
    effective = 1 - wet * 9.81 / 20 * (1 + tangent**2)
    counted = (np.tan(np.radians(on_face)) * effective < tangent).any(axis=1).mean()
    beta = float(re.search(r"about (\S+),", str(refused.value))[1])
    assert beta == pytest.approx(stats.norm.isf(counted), abs=0.15)


def test_ravelling_is_counted_and_given_apart():
    """With one variable, all but what ravels is safe under so light a load."""
    field = bc.Bounded(20, 48, 35, 0.08, ENDLESS)
    site = bc.Strata(
        [bc.Layer(0, bc.Soil(0, friction=field, unit_weight=19))], slope=bc.Slope(29, 1, 2)
    )
    grid = bc.Grid(12, 4, 1, open=True)
    with pytest.warns(bc.ModelWarning, match="mere ravelling"):
        result = bc.reliability(
            bc.Footing(1), site, load=5, seed=1, analyses=20, gap=0.05, grid=grid
        )
    exact = (field.sample(bc.Grid(1, 1, 1), n=400_000, seed=1) < 29).mean()
    assert result.ravelling == pytest.approx(exact, rel=0.05)
    assert result.interval[0] <= 1.05 * exact
    assert result.ravelling <= result.ground_failure <= result.probability
    assert result.mode == "slope"


@pytest.mark.parametrize("case", runs.CASES)
def test_stored_intervals_cover_brute_force(case):
    brute, estimates = (at.table().filter(case=case) for at in (runs.BRUTE_FORCE, runs.ESTIMATES))
    assert (len(brute), len(estimates)) == (runs.REALISATIONS[case], 20)
    middle = (brute["may_fail"].mean() + brute["fails"].mean()) / 2
    assert 0.01 < middle < 0.03
    assert ((estimates["low"] <= middle) & (middle <= estimates["high"])).sum() >= 18
    # The mean of the estimates is unbiased, so each side's lies on that side, within both errors.
    error = math.hypot(math.sqrt(middle / len(brute)), estimates["safe"].std() / math.sqrt(20))
    assert estimates["safe"].mean() > brute["fails"].mean() - 2 * error
    assert estimates["unsafe"].mean() < brute["may_fail"].mean() + 2 * error


def test_a_fresh_estimate_covers_the_stored_brute_force():
    brute = runs.BRUTE_FORCE.table().filter(case="slope")
    fresh = runs.estimate("slope", seed=21, threads=None).row(0, named=True)
    assert fresh["low"] <= (brute["may_fail"].mean() + brute["fails"].mean()) / 2 <= fresh["high"]
    for name, case in runs.CASES.items():
        stored = runs.BRUTE_FORCE.table().filter(case=name)
        assert runs.verdict(case, stored.filter("fails")["index"][0])[0]
        assert not runs.verdict(case, stored.filter(may_fail=False)["index"][0])[1]


def test_two_thousand_stored_random_sites_have_no_crash_and_few_failed_solves():
    table = runs_stress.SITES.table()
    assert len(table) == 2000
    solved = table.filter(table["status"].is_in(["ok", "collapses"]))
    assert (solved["lower"] <= solved["upper"]).all()
    assert len(table) - len(solved) - table["status"].str.starts_with("refused").sum() < 2
