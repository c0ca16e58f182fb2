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
from bearcap.reliability.analyses import Analyses
from bearcap.reliability.demand import Demand
from bearcap.reliability.estimate import CRITICAL
from bearcap.reliability.exploration import Exploration
from bearcap.reliability.mixture import Mixture
from bearcap.reliability.options import ON_CLAY
from bearcap.reliability.random_ground import assess_random_ground
from bearcap.reliability.space import Points, RandomGround, Space
from benchmarks.measure import Figure

SCREENED, GAP = 1_000_000, 0.01
BUDGET = ON_CLAY.pilots + ON_CLAY.analyses
SMOOTH = bc.Soil(bc.Lognormal(20, 0.25, bc.SquaredExponential(1.5)))
ROUGH = bc.Soil(bc.Lognormal(20, 0.5, bc.Markov(1)))
CASES = {
    "held, smooth": (bc.Footing(1), SMOOTH, 51),
    "free, rough": (bc.Footing(1, sway=True, tilt=True), ROUGH, 27),
    "free, 2.5 m wide, smooth": (bc.Footing(2.5, sway=True, tilt=True), SMOOTH, 150),
}


def may_fail(analyses: Analyses, directions: Array, points: Points) -> Array:
    found = analyses.decide(
        directions, points, Question(gap=GAP), np.zeros(len(points.indices), bool)
    )
    return np.array([each.may_fail for each in found], dtype=float)


def screening_alone(analyses: Analyses, soil: bc.Soil) -> tuple[float, float]:
    """Plain realisations ranked by the extended Prandtl mechanism, in strata that double."""
    model, random = analyses.space.ground, np.random.default_rng(1)
    study = bc.monte_carlo(
        model.footing, soil, n=SCREENED, seed=model.seed, grid=model.grid, progress=False
    )
    ranked = study.table.sort("pressure")["index"].to_numpy()
    strata = np.split(ranked, 32 * 2 ** np.arange(int(math.log2(SCREENED / 32))))
    each = BUDGET // len(strata)
    chosen = np.concatenate([random.choice(stratum, each, replace=False) for stratum in strata])
    points = Points(chosen, 0 * chosen, 0.0 * chosen, np.zeros((len(chosen), 0)))
    outcomes = may_fail(analyses, analyses.space.zero_directions(1), points).reshape(-1, each)
    sizes = np.array([len(stratum) for stratum in strata])
    failures = sizes @ outcomes.mean(axis=1)
    within = (sizes * (sizes - each) / each) @ outcomes.var(axis=1, ddof=1)
    return failures / SCREENED, math.sqrt(failures + within) / SCREENED


def design_points_alone(analyses: Analyses) -> tuple[float, float]:
    """Importance sampling about the design points, with an analysis for every candidate."""
    exploration = Exploration(analyses)
    exploration.run()
    design = exploration.design
    mixture = Mixture.about(design.ground_distances, design.action_scores)
    points = mixture.draw(np.arange(BUDGET), np.random.default_rng(1))
    projections = analyses.space.projections(design.directions, points)
    weights = mixture.weights(projections, points.action_scores)
    terms = weights * may_fail(analyses, design.directions, points)
    return terms.mean(), terms.std(ddof=1) / math.sqrt(len(terms))


def joined(analyses: Analyses) -> tuple[float, float]:
    _, value, high = assess_random_ground(analyses, ON_CLAY._replace(gap=GAP)).possible
    return value, value * math.log(high / value) / CRITICAL


def figures() -> Iterator[Figure]:
    for case, (footing, soil, load) in CASES.items():
        grid = bc.Grid(8 * footing.width, 4 * footing.width, 0.25)
        space = Space(RandomGround(footing, stack_of(soil), grid, 1, None), Demand(load))
        estimators: dict[str, Callable[[Analyses], tuple[float, float]]] = {
            "screening alone": partial(screening_alone, soil=soil),
            "design points alone": design_points_alone,
            "joined": joined,
        }
        for way, estimator in estimators.items():
            with warnings.catch_warnings(action="ignore", category=bc.ModelWarning):
                value, error = estimator(Analyses(space))
            yield Figure(f"{case}, {way}: the error of {value:.2e}", 100 * error / value, "%")
