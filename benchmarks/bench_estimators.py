"""`reliability` beside each of the two ideas that it joins, with as many analyses for each."""

import math
import warnings
from collections.abc import Callable, Iterator

import numpy as np

import bearcap as bc
from bearcap._checks import Array
from bearcap.model.loads import Load
from bearcap.reliability.cheap_model import PILOT
from bearcap.reliability.design_points import ANALYSES, find_design_points
from bearcap.reliability.sampling import Estimate, Mixture, Sampling
from bearcap.reliability.space import Directions, Model, Points, Space
from benchmarks.measure import Figure

METHOD, DECISIONS, SCREENED = bc.LimitAnalysis(), 400, 1_000_000
BUDGET = ANALYSES + PILOT + DECISIONS
SMOOTH = bc.Soil(bc.Lognormal(20, 0.25, bc.SquaredExponential(1.5)))
ROUGH = bc.Soil(bc.Lognormal(20, 0.5, bc.Markov(1)))
CASES = {
    "held, smooth": (bc.Footing(1), SMOOTH, 51),
    "free, rough": (bc.Footing(1, sway=True, tilt=True), ROUGH, 27),
    "free, 2.5 m wide, smooth": (bc.Footing(2.5, sway=True, tilt=True), SMOOTH, 150),
}


def may_fail(space: Space, directions: Directions, points: Points) -> Array:
    found = space.analyse(directions, points, METHOD, decide=True)
    return np.array([each.lower < space.load.mean for each in found], dtype=float)


def screening_alone(space: Space) -> Estimate:
    """Plain realisations ranked by the extended Prandtl mechanism, in strata that double."""
    model, random = space.model, np.random.default_rng(1)
    study = bc.monte_carlo(
        model.footing, model.soil, n=SCREENED, seed=model.seed, grid=model.grid, progress=False
    )
    ranked = study.table.sort("pressure")["index"].to_numpy()
    strata = np.split(ranked, 32 * 2 ** np.arange(int(math.log2(SCREENED / 32))))
    each = BUDGET // len(strata)
    chosen = np.concatenate([random.choice(stratum, each, replace=False) for stratum in strata])
    unmoved, zeros = Directions(np.zeros((1, 2, *model.grid.shape)), np.zeros(1)), 0.0 * chosen
    outcomes = may_fail(space, unmoved, Points(chosen, 0 * chosen, zeros, zeros)).reshape(-1, each)
    sizes = np.array([len(stratum) for stratum in strata])
    failures = sizes @ outcomes.mean(axis=1)
    within = (sizes * (sizes - each) / each) @ outcomes.var(axis=1, ddof=1)
    return Estimate(failures / SCREENED, math.sqrt(failures + within) / SCREENED)


def design_points_alone(space: Space) -> Estimate:
    """Importance sampling about the design points, with an analysis for every candidate."""
    design = find_design_points(space)
    mixture = Mixture(design.distances, np.full(len(design.distances), 1 / len(design.distances)))
    points = mixture.draw(np.arange(BUDGET - ANALYSES), np.random.default_rng(1))
    no_flows = np.zeros((0, 2, 1 + math.prod(space.model.grid.shape)))
    scores, _ = space.screen(design.directions, points, no_flows)
    terms = mixture.weights(scores) * may_fail(space, design.directions, points)
    return Estimate(terms.mean(), terms.std(ddof=1) / math.sqrt(len(terms)))


def joined(space: Space) -> Estimate:
    estimate = Sampling(space, find_design_points(space)).run(METHOD, DECISIONS).possible
    assert estimate is not None
    return estimate


def figures() -> Iterator[Figure]:
    estimators: list[Callable[[Space], Estimate]] = [screening_alone, design_points_alone, joined]
    for case, (footing, soil, load) in CASES.items():
        model = Model(footing, soil, bc.Grid(8 * footing.width, 4 * footing.width, 0.25), 1, None)
        for estimator in estimators:
            with warnings.catch_warnings(action="ignore", category=bc.ModelWarning):
                value, error = estimator(Space(model, Load(load), None, lambda _: None))
            name = f"{case}, {estimator.__name__.replace('_', ' ')}: the error of {value:.2e}"
            yield Figure(name, 100 * error / value, "%")
