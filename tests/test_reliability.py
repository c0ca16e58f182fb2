import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from scipy import stats

import bearcap as bc
from bearcap.methods.questions import Question
from bearcap.model.strata import stack_of
from bearcap.reliability import two_phase
from bearcap.reliability.analyses import Analyses
from bearcap.reliability.demand import Demand
from bearcap.reliability.mechanisms import Library
from bearcap.reliability.mixture import Mixture
from bearcap.reliability.space import MEAN, RandomGround, Space

FOOTING, GRID = bc.Footing(1), bc.Grid(8, 4, 0.5)
# With so large a θ the soil is one lognormal variable, and so is the capacity.
UNIFORM = bc.Soil(bc.Lognormal(20, 0.25, bc.SquaredExponential(1e7)))
VARIANCE = math.log1p(0.25**2)
MEDIAN = 20 * (2 + math.pi) * math.exp(-VARIANCE / 2)
QUICK = {"seed": 1, "grid": GRID, "analyses": 60}


def load_at(beta):
    return MEDIAN * math.exp(-beta * math.sqrt(VARIANCE))


def assert_holds(result, exact, ratio=3):
    low, high = result.interval
    assert low <= exact <= high
    assert low <= result.from_upper_bound <= result.probability <= high < ratio * low


@pytest.mark.parametrize("beta", [2, 3.1, 3.8, 4.7])
def test_one_lognormal_variable(beta):
    result = bc.reliability(FOOTING, UNIFORM, load=load_at(beta), **QUICK)
    assert_holds(result, stats.norm.sf(beta))
    assert result.beta == pytest.approx(beta, abs=0.15)
    assert result.analyses < 140


def test_a_random_load_and_an_executor():
    spread = math.log1p(0.3**2)
    beta = (math.log(MEDIAN / 30) + spread / 2) / math.sqrt(VARIANCE + spread)
    result = bc.reliability(FOOTING, UNIFORM, load=bc.LognormalLoad(30, 0.3), **QUICK)
    assert_holds(result, stats.norm.sf(beta))
    same_load = stats.lognorm(math.sqrt(spread), scale=30 * math.exp(-spread / 2))
    with ThreadPoolExecutor(2) as pool:
        again = bc.reliability(FOOTING, UNIFORM, load=same_load, executor=pool, **QUICK)
    assert again.interval == pytest.approx(result.interval, rel=1e-6)


@pytest.mark.parametrize(
    "load", [bc.NormalLoad(50, 0.2), bc.LognormalLoad(50, 0.2), bc.GumbelLoad(50, 0.2)]
)
def test_loads_have_their_moments(load):
    assert (load._distribution().mean(), load._distribution().std()) == pytest.approx((50, 10))


def test_a_random_friction_angle():
    """Weightless and uniform, so the capacity is c·Nc(φ)."""
    angle = bc.Lognormal(15, 0.2, bc.SquaredExponential(1e7))
    spread = math.sqrt(math.log1p(0.2**2))
    critical = math.radians(15 * math.exp(-(spread**2) / 2 - 3 * spread))
    nq = math.exp(math.pi * math.tan(critical)) * math.tan(math.pi / 4 + critical / 2) ** 2
    load = 20 * (nq - 1) / math.tan(critical)
    result = bc.reliability(FOOTING, bc.Soil(20, friction=angle), load=load, **QUICK)
    assert_holds(result, stats.norm.sf(3), ratio=8)


def test_extreme_loads_get_a_clear_answer():
    never = bc.reliability(FOOTING, UNIFORM, load=1e-3, **QUICK)
    assert (never.is_limit, never.interval) == (True, (0, 1e-9))
    assert "under 1e-09" in repr(never)
    always = bc.reliability(FOOTING, UNIFORM, load=1e6, **QUICK)
    assert (always.is_limit, always.probability) == (True, 1)
    assert "over 1 − 1e-09" in repr(always)
    mostly = bc.reliability(FOOTING, UNIFORM, load=load_at(-2), **QUICK)
    assert 0.96 < mostly.interval[0] <= stats.norm.cdf(2) <= mostly.interval[1] < 0.99


@pytest.mark.parametrize("soil", [bc.Soil(20), bc.Soil(bc.Lognormal(20, 0, bc.Markov(1)))])
def test_a_soil_with_no_randomness(soil):
    assert bc.reliability(FOOTING, soil, load=90, seed=1).interval == (0, 0)
    assert bc.reliability(FOOTING, soil, load=110, seed=1).beta == -math.inf
    with pytest.warns(bc.ModelWarning, match="between the bounds"):
        assert bc.reliability(FOOTING, soil, load=102.83, seed=1).interval == (0, 1)
    result = bc.reliability(FOOTING, soil, load=bc.NormalLoad(80, 0.1), seed=1)
    assert_holds(result, stats.norm(80, 8).sf(20 * (2 + math.pi)))


@pytest.mark.parametrize("at_centre", [True, False])
def test_likelihood_ratios_are_right_for_correlated_conditioned_fields(at_centre):
    """Shifted draws, weighted, must give a standard normal's tail."""
    field = bc.Lognormal(20, 0.2, bc.Markov(2, 1), mean_cov=0.1)
    measured = field.condition(
        x=0.25 if at_centre else 0.4, z=[0.25, 1.25], values=[15, 24], noise=0.05
    )
    soil = bc.Soil(field, friction=measured, cross_correlation=-0.6)
    ground = RandomGround(FOOTING, stack_of(soil), GRID, 1, None)
    space, random = Space(ground, Demand(bc.NormalLoad(50, 0.1))), np.random.default_rng(1)
    directions = space.normalised(random.normal(0.1, 1, (2, 2, *GRID.shape))).weights
    mixture = Mixture.about(np.array([2.4, 2.5]), np.array([[1.8], [0.0]]))
    points = mixture.draw(np.arange(40_000), random)
    z = space.projections(directions, points)
    scores = np.column_stack([0.8 * z[:, 0] + 0.6 * points.action_scores[:, 0], z[:, 1]])
    tails = mixture.weights(z, points.action_scores) @ (scores > 3) / len(scores)
    assert tails == pytest.approx(stats.norm.sf(3), rel=0.06)
    at_mean, _ = space.screen(directions, [(MEAN, 0, 0.0)], space.zero_directions(1))
    assert abs(at_mean).max() < 1e-9


def test_a_mechanism_bounds_other_clays_from_above_and_closely():
    """On clay any mechanism bounds any ground, but for how its shear is shared among the cells."""
    footing, grid = bc.Footing(1, sway=True, tilt=True), bc.Grid(8, 4, 0.25)
    soil = bc.Soil(bc.Lognormal(20, 0.25, bc.SquaredExponential(1.5)), surcharge=10)
    space = Space(RandomGround(footing, stack_of(soil), grid, 1, None), Demand(50))
    analyses, unshifted = Analyses(space), space.zero_directions(1)
    shifts = [(index, 0, 0.0) for index in range(16)]
    question = Question(loads=analyses.path(space.collapse.at_rest, space.demand.mean), gap=0.02)
    found = [each.mechanism for each in analyses.solve(unshifted, shifts[:12], [question] * 12)]
    library = Library(space, found + [each.mirrored() for each in found], is_corrected=False)
    _, products = space.screen(unshifted, shifts, library.gradients)
    # A mechanism's capacity is the load at which its margin is 0.
    loads = np.arange(50, 200, 0.1)
    margins = [library.margins(products, np.array([[load, 0, 0]])) for load in loads]
    estimates = loads[np.argmax(np.array(margins) < 0, axis=0)]
    method = bc.LimitAnalysis(gap=0.02)
    table = bc.monte_carlo(footing, soil, n=16, seed=1, grid=grid, method=method).table
    assert estimates[:12].diagonal() == pytest.approx(table["upper"][:12].to_numpy(), rel=0.01)
    ratios = estimates[12:].min(axis=1) / table["lower"][12:].to_numpy()
    assert 1 < ratios.min() <= ratios.max() < 1.1


def test_a_quick_check_against_brute_force_on_variable_soil():
    footing = bc.Footing(1, sway=True, tilt=True)
    soil = bc.Soil(bc.Lognormal(20, 0.3, bc.Markov(2)))
    method = bc.LimitAnalysis(gap=0.04)
    counted = bc.monte_carlo(footing, soil, n=400, seed=7, grid=GRID, method=method)
    low, high = counted.failure_probability(70).interval
    result = bc.reliability(footing, soil, load=70, **QUICK)
    assert low < result.from_upper_bound <= result.probability < high < 3 * low


@pytest.mark.parametrize("error", [0.05, 3])
def test_the_estimate_is_unbiased_however_poor_the_surrogate(error):
    random = np.random.default_rng(2)
    scores = random.normal(2, 1, 3000)
    weights, events = np.exp(2 - 2 * scores), (scores > 2).astype(float)
    # This surrogate is both noisy and far too sure of itself.
    margins = 2.1 - scores + error * random.normal(size=3000)
    chances = stats.norm.cdf(-margins / 0.05)
    estimates = []
    for _ in range(1500):
        chosen, inclusion = two_phase.choose(margins / 0.05, weights, 0.1, 100, random)
        found = two_phase.difference_estimate(weights, chances, chosen, inclusion, events[chosen])
        estimates.append(found.value)
    assert np.mean(estimates) == pytest.approx(
        np.mean(weights * events), abs=4 * stats.sem(estimates)
    )


def test_required_width_on_one_lognormal_variable():
    design = bc.required_width(
        UNIFORM, load=150, beta=3.8, seed=1, analyses=60, grid=bc.Grid(32, 16, 2)
    )
    exact = 150 / load_at(3.8)
    assert exact <= design.width < 1.08 * exact
    assert design.reliability.beta_interval[0] >= 3.8
    assert design.reliability.footing == bc.Footing(design.width, sway=True, tilt=True)
    assert design.factor_of_safety == pytest.approx(design.width * 20 * (2 + math.pi) / 150, 0.01)
    assert len(design.plot().to_dict()["hconcat"]) == 2


def test_refusals():
    for options in ({"load": -1}, {"load": "60"}, {"analyses": 3}, {"seed": None}):
        with pytest.raises(bc.InputError, match=next(iter(options))):
            bc.reliability(FOOTING, UNIFORM, **{"load": 60, "seed": 1} | options)
    with pytest.raises(bc.InputError, match="at most 1,000,000 cells"):
        bc.reliability(FOOTING, UNIFORM, load=60, seed=1, grid=bc.Grid(20, 10, 0.01))
    with pytest.raises(bc.InputError, match="beta"):
        bc.required_width(UNIFORM, load=60, beta=9, seed=1)
    with pytest.raises(bc.InputError, match="no footing up to 200 m"):
        bc.required_width(bc.Soil(1), load=1e5, beta=3, seed=1)
