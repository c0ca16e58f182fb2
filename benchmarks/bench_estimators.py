"""`reliability` beside each of the two ideas that it joins, with as many analyses for each."""

import math
import warnings
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

import bearcap as bc
from bearcap._checks import Array
from bearcap.methods.questions import Question
from bearcap.model.strata import stack_of
from bearcap.reliability.demand import Demand
from bearcap.reliability.design_points import ANALYSES, find_design_points
from bearcap.reliability.probability import ON_CLAY
from bearcap.reliability.sampling import Estimate, Mixture, Sampling
from bearcap.reliability.space import Directions, Model, Points, Space
from benchmarks.measure import Figure

SCREENED = 1_000_000
BUDGET = ANALYSES + ON_CLAY.pilots + ON_CLAY.analyses
SMOOTH = bc.Soil(bc.Lognormal(20, 0.25, bc.SquaredExponential(1.5)))
ROUGH = bc.Soil(bc.Lognormal(20, 0.5, bc.Markov(1)))
CASES = {
    "held, smooth": (bc.Footing(1), SMOOTH, 51),
    "free, rough": (bc.Footing(1, sway=True, tilt=True), ROUGH, 27),
    "free, 2.5 m wide, smooth": (bc.Footing(2.5, sway=True, tilt=True), SMOOTH, 150),
}


def may_fail(space: Space, directions: Directions, points: Points) -> Array:
    look_safe = np.zeros(len(points.indices), bool)
    found = space.decide(directions, points, Question(gap=ON_CLAY.gap), look_safe)
    return np.array([each.may_fail for each in found], dtype=float)


def screening_alone(space: Space, soil: bc.Soil) -> Estimate:
    """Plain realisations ranked by the extended Prandtl mechanism, in strata that double."""
    model, random = space.model, np.random.default_rng(1)
    study = bc.monte_carlo(
        model.footing, soil, n=SCREENED, seed=model.seed, grid=model.grid, progress=False
    )
    ranked = study.table.sort("pressure")["index"].to_numpy()
    strata = np.split(ranked, 32 * 2 ** np.arange(int(math.log2(SCREENED / 32))))
    each = BUDGET // len(strata)
    chosen = np.concatenate([random.choice(stratum, each, replace=False) for stratum in strata])
    points = Points(chosen, 0 * chosen, 0.0 * chosen, np.zeros((len(chosen), 0)))
    outcomes = may_fail(space, space.no_directions(1), points).reshape(-1, each)
    sizes = np.array([len(stratum) for stratum in strata])
    failures = sizes @ outcomes.mean(axis=1)
    within = (sizes * (sizes - each) / each) @ outcomes.var(axis=1, ddof=1)
    return Estimate(failures / SCREENED, math.sqrt(failures + within) / SCREENED)


def design_points_alone(space: Space) -> Estimate:
    """Importance sampling about the design points, with an analysis for every candidate."""
    design = find_design_points(space)
    mixture = Mixture(design.distances, np.full(len(design.distances), 1 / len(design.distances)))
    points = mixture.draw(np.arange(BUDGET - ANALYSES), 0, np.random.default_rng(1))
    library = space.library([each.flow for each in design.found if each.flow])
    scores, _ = space.screen(design.directions, points, library)
    terms = mixture.weights(scores) * may_fail(space, design.directions, points)
    return Estimate(terms.mean(), terms.std(ddof=1) / math.sqrt(len(terms)))


def joined(space: Space) -> Estimate:
    estimate = Sampling(space, find_design_points(space), None).run(ON_CLAY).possible
    assert estimate is not None
    return estimate


def figures() -> Iterator[Figure]:
    for case, (footing, soil, load) in CASES.items():
        grid = bc.Grid(8 * footing.width, 4 * footing.width, 0.25)
        model = Model(footing, stack_of(soil), grid, 1, None)
        estimators: dict[str, Callable[[Space], Estimate]] = {
            "screening alone": partial(screening_alone, soil=soil),
            "design points alone": design_points_alone,
            "joined": joined,
        }
        for way, estimator in estimators.items():
            with warnings.catch_warnings(action="ignore", category=bc.ModelWarning):
                value, error = estimator(Space(model, Demand(load), None, lambda _: None))
            yield Figure(f"{case}, {way}: the error of {value:.2e}", 100 * error / value, "%")
