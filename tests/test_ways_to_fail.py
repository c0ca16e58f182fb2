"""`reliability` must find every way to fail, whether or not anyone has thought of it."""

import math

import numpy as np
import pytest
from scipy import optimize, stats

import bearcap as bc
import drawn_reliability as drawn
from bearcap.reliability import exploration, sampler
from bearcap.reliability.hull import distances_outside

A, WIND = bc.Actions, drawn.gumbel(0.7, 0.35)
BURIED = bc.Footing(1.5, depth=0.8, unit_weight=24)
SUCTION = [A(60), A(-55, scale=WIND)]
LIFTS = WIND.sf((60 + 1.5 * 0.8 * 24) / 55)
CLAY, SAND = bc.Soil(60, unit_weight=19), bc.Soil(0, friction=32, unit_weight=19)
RANDOM_CLAY = bc.Soil(bc.Lognormal(60, 0.3, bc.Markov(20, 1)), unit_weight=19)
QUICK = {"seed": 1, "analyses": 20, "gap": 0.03}
SMALL_GRID = bc.Grid(12, 6, 0.5, open=True)


@pytest.mark.parametrize("soil", [CLAY, SAND, RANDOM_CLAY], ids=["clay", "sand", "random clay"])
def test_wind_suction_lifts_a_light_footing(soil):
    result = bc.reliability(BURIED, soil, load=SUCTION, grid=SMALL_GRID, **QUICK)
    low, high = result.interval
    assert low <= LIFTS <= high < 1.5 * low
    assert (result.mode, result.is_limit, result.warnings) == ("uplift", False, ())
    assert result.importance["source"][0] == "actions 2"


def test_the_width_that_holds_wind_suction_down():
    design = bc.required_width(CLAY, load=SUCTION, beta=3.8, seed=1, depth=0.8, unit_weight=24)
    exact = (55 * WIND.isf(stats.norm.sf(3.8)) - 60) / (0.8 * 24)
    assert exact == pytest.approx(3.78, abs=0.005)
    assert exact <= design.width <= 1.02 * exact


def test_suction_with_a_push_and_a_moment_is_no_error():
    result = bc.reliability(BURIED, CLAY, load=[A(60), A(-55, 5, 4, scale=WIND)], seed=1)
    assert LIFTS <= result.interval[1] < 1.2 * result.interval[0]


@pytest.mark.parametrize("cov", [0, 0.2], ids=["fixed", "random"])
def test_a_moment_that_can_reverse_fails_in_both_senses(cov):
    """On rock, the footing tips when the resultant leaves the base."""
    scale, rock = stats.norm(0.05, 1), bc.Soil(bc.Lognormal(3000, cov, drawn.ENDLESS))
    load = [A(100), A(0, 0, 30, scale=scale)]
    result = bc.reliability(bc.Footing(2), rock, load=load, grid=SMALL_GRID, **QUICK)
    one_sense, both = scale.sf(100 / 30), scale.sf(100 / 30) + scale.cdf(-100 / 30)
    assert 1.3 * one_sense < result.interval[0]
    assert both <= result.interval[1] < 2 * both


def test_either_of_two_opposed_winds_slides_it():
    east, west = drawn.gumbel(1, 0.3), drawn.lognormal(1, 0.4)
    load = [A(100), A(0, 40, scale=east), A(0, -30, scale=west)]
    result = bc.reliability(bc.Footing(2), bc.Soil(40), load=load, seed=1)
    scores = np.linspace(-7, 7, 1401)
    against = 30 * drawn.quantiles(west, scores)
    slides = east.sf((80 + against) / 40) + east.cdf((against - 80) / 40)
    exact = np.trapezoid(slides * stats.norm.pdf(scores), scores)
    assert result.interval[0] <= exact <= result.interval[1] < 1.3 * exact


def test_an_action_that_is_rarely_there_at_all():
    load = [A(100), A(0, 90, scale=stats.bernoulli(1e-4))]
    low, high = bc.reliability(bc.Footing(2), bc.Soil(40), load=load, seed=1).interval
    assert low <= 1e-4 <= high < 1.1 * low


def test_too_small_a_load_lets_a_surcharge_heave_the_footing():
    load, soil = drawn.lognormal(100, 0.2), bc.Soil(15, surcharge=140)
    result = bc.reliability(bc.Footing(1), soil, load=load, seed=1)
    exact = load.cdf(140 - 15 * (2 + math.pi)) + load.sf(140 + 15 * (2 + math.pi))
    assert result.interval[0] <= exact <= result.interval[1]


def test_many_small_actions_add_up():
    load = [A(100), *[A(0, 6, scale=stats.norm(0, 1))] * 12]
    result = bc.reliability(bc.Footing(2), bc.Soil(40), load=load, seed=1)
    exact = 2 * stats.norm.sf(80 / (6 * math.sqrt(12)))
    assert result.interval[0] <= exact <= result.interval[1] < 1.5 * exact


def test_each_of_many_rare_accidents_is_counted():
    load = [A(80), *[A(200, scale=stats.bernoulli(1e-7))] * 30]
    low, high = bc.reliability(bc.Footing(2), bc.Soil(20), load=load, seed=1).interval
    assert 0.99 * low <= 3e-6 <= 1.01 * high < 1.1 * low


def test_a_huge_and_rare_action_hides_no_ordinary_one():
    load = [A(135, scale=stats.norm(1, 0.1)), A(1e5, scale=stats.bernoulli(2e-9))]
    low, high = bc.reliability(bc.Footing(2), bc.Soil(20), load=load, seed=1).interval
    assert low <= 2e-9 + stats.norm(135, 13.5).sf(40 * (2 + math.pi)) <= high


def test_a_footing_on_the_surface_of_random_clay_lifts_with_no_resistance():
    clay, wind = bc.Soil(bc.Lognormal(20, 0.2, drawn.ENDLESS)), drawn.gumbel(1, 0.3)
    given = {"load": [A(60), A(-20, scale=wind)], "grid": SMALL_GRID, **QUICK}
    low, high = bc.reliability(bc.Footing(2), clay, **given).interval
    assert low <= wind.sf(3) <= high < 2 * low
    # No width gets β over the 3.7 of lifting, but that is enough here.
    assert bc.required_width(clay, beta=3.55, **given).width < 1.5
    with pytest.raises(bc.InputError, match=r"stops rising at about 3\.7, short of 3\.9.*lifted"):
        bc.required_width(clay, beta=3.9, **given)


def test_a_plain_load_that_may_be_negative_warns():
    with pytest.warns(bc.ModelWarning, match=r"negative with a probability of 0\.0062"):
        bc.reliability(bc.Footing(2), bc.Soil(20), load=bc.NormalLoad(40, 0.4), seed=1)


def test_the_required_width_lies_in_a_narrow_window_between_overload_and_heave():
    soil = bc.Soil(5, surcharge=200)
    design = bc.required_width(soil, load=bc.NormalLoad(300, 0.02), beta=3.8, seed=1)
    exact = 300 * (1 + 3.8 * 0.02) / (200 + 5 * (2 + math.pi))
    assert exact <= design.width <= 1.02 * exact


def test_a_grid_that_is_too_small_for_the_width_is_named():
    load = [A(20), A(0, 100, scale=bc.GumbelLoad(1, 0.2))]
    with pytest.raises(bc.InputError, match="the most that the grid holds"):
        bc.required_width(bc.Soil(20), load=load, beta=3.8, grid=bc.Grid(8, 4, 1, True), **QUICK)


def test_a_limit_is_confirmed_by_limit_analyses(monkeypatch):
    """A surrogate that sees no failure anywhere must not get its way."""
    given = {"grid": SMALL_GRID, "load": 100, **QUICK}
    soil = bc.Soil(bc.Lognormal(40, 0.25, drawn.ENDLESS))
    exact = drawn.lognormal(40, 0.25).cdf(100 / (2 + math.pi))
    scores = sampler.Surrogate._scores
    monkeypatch.setattr(sampler.Surrogate, "_scores", lambda *given: scores(*given) + 1000)
    with pytest.warns(bc.ModelWarning) as caught:
        result = bc.reliability(bc.Footing(1), soil, **given)
    assert not result.is_limit
    assert result.interval[1] > exact
    assert "surrogate-contradicted" in {each.message.code for each in caught}


def test_a_way_to_fail_that_the_search_missed_is_learnt_from_the_sample(monkeypatch):
    """The search is blinded to the soft layer, which governs only when it is weak."""
    monkeypatch.setattr(exploration.Exploration, "run", exploration.Exploration.refine)
    crust, soft = (bc.Soil(bc.Lognormal(*given, drawn.ENDLESS)) for given in ((40, 0.1), (70, 0.8)))
    ground = bc.Strata([bc.Layer(0, crust), bc.Layer(1, soft)])
    given = {"load": 158, "grid": SMALL_GRID, "seed": 1, "analyses": 60, "gap": 0.03}
    result = bc.reliability(bc.Footing(1), ground, **given)

    def spare(strength):
        profile = bc.Profile([0, 1, 1], [40, 40, strength])
        return bc.capacity(bc.Footing(1), bc.Soil(profile)).pressure - 158

    by_punching = drawn.lognormal(70, 0.8).cdf(optimize.brentq(spare, 5, 40, xtol=0.2))
    assert by_punching > 2 * drawn.lognormal(40, 0.1).cdf(158 / (2 + math.pi))
    assert result.interval[1] > by_punching > result.interval[1] / 4
    assert result.importance["source"][0].startswith("cohesion of layer 2")


def test_actions_that_no_analysis_reached_count_as_failures(monkeypatch):
    monkeypatch.setattr(exploration, "MEAN_ANALYSES", 0)
    monkeypatch.setattr(exploration, "WEAKENED_ANALYSES", 0)
    with pytest.warns(bc.ModelWarning) as caught:
        result = bc.reliability(BURIED, RANDOM_CLAY, load=SUCTION, grid=SMALL_GRID, **QUICK)
    assert "incomplete-coverage" in {each.message.code for each in caught}
    assert result.interval[1] >= LIFTS


def test_a_result_on_sand_tells_of_the_scatter_of_load_tests():
    given = {"load": bc.GumbelLoad(60, 0.3), "seed": 1, "gap": 0.05}
    assert "COV near 0.25" in " ".join(str(bc.reliability(BURIED, SAND, **given)).split())
    with_factor = bc.reliability(BURIED, SAND, model_factor=(1, 0.25), **given)
    assert "Load tests" not in str(with_factor) + str(bc.reliability(BURIED, CLAY, **given))


def test_random_sand_over_random_clay_has_a_narrow_interval():
    sand = bc.Soil(0, friction=bc.Bounded(26, 42, 33, 0.06, bc.Markov(8, 0.8)), unit_weight=19)
    strength = bc.Lognormal(bc.Linear(40, 2), 0.3, bc.Markov(20, 1), mean_cov=0.1)
    layers = [bc.Layer(0, sand), bc.Layer(2, bc.Soil(strength, unit_weight=17))]
    load = [A(380, 25, 20), A(0, 12, 30, scale=bc.GumbelLoad(1, 0.3))]
    ground = bc.Strata(layers, water_table=1.2)
    low, high = bc.reliability(bc.Footing(2.4, depth=0.8), ground, load=load, seed=1).interval
    assert high <= 3 * low


@pytest.mark.parametrize("dimensions", [0, 1, 2, 3])
def test_a_hull_holds_just_the_convex_combinations_of_its_vertices(dimensions):
    random = np.random.default_rng(dimensions)
    axes = random.normal(size=(dimensions, 3)) * [1000, 1, 0.1]
    vertices = 500 + random.normal(size=(9, dimensions)) @ axes
    points = 500 + random.normal(size=(60, dimensions)) @ axes
    points[::6] += random.normal(size=(10, 3))
    system = np.vstack([vertices.T - 500, np.ones(9)])
    is_inside = [optimize.nnls(system, [*point - 500, 1])[1] < 1e-8 for point in points]
    assert (distances_outside(vertices, points) == 0).tolist() == is_inside
    assert any(is_inside)


@pytest.mark.filterwarnings("ignore::bearcap.ModelWarning")
class TestSeededSearches:
    def test_the_interval_reaches_the_failures_that_statics_makes_certain(self, searched):
        ratios = []
        for index in searched(150, [0, 3, 4, 5, 6, 7]):
            problem = drawn.statics_problem(index)
            high = problem.solve(index, **drawn.COARSE).interval[1]
            ratios.append(high / problem.probability if problem.probability else math.inf)
        assert min(ratios) >= 0.5
        assert np.mean(np.array(ratios) >= 1) >= 0.97

    def test_the_interval_holds_greens_exact_answer(self, searched):
        holds = []
        for index in searched(50, range(4)):
            problem = drawn.green_problem(index)
            low, high = problem.solve(index, **drawn.COARSE).interval
            holds.append(low <= problem.probability <= high)
        assert np.mean(holds) >= 0.92

    def test_layered_sites_have_narrow_intervals(self, searched):
        ratios = []
        for index in searched(10, [2]):
            result = drawn.layered_problem(index).solve(index)
            assert 3 <= result.beta <= 4.5
            assert result.interval[0] > 0
            ratios.append(result.interval[1] / result.interval[0])
        assert np.mean(np.array(ratios) <= 4) >= 0.9
