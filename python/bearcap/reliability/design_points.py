"""The likeliest ways to fail, by Hasofer-Lind and Rackwitz-Fiessler steps.

Each search follows the margin of one probe's flow, whose shearing gives the gradient.
"""

from dataclasses import dataclass

import numpy as np

from bearcap._checks import Array
from bearcap.errors import SolverError
from bearcap.methods.questions import Question
from bearcap.reliability.flows import Flow
from bearcap.reliability.probes import Probe, probes_for
from bearcap.reliability.slope_search import slope_points
from bearcap.reliability.space import FARTHEST, Directions, Points, Probed, Space

STEPS = 6
COARSE = Question(gap=0.05, max_elements=4000)
# A way to fail that is this much further than the nearest has a thousandth of its chance, or less.
IRRELEVANT = 3.0
# A search ends once a step changes its distance by less than this, and hardly turns it.
SETTLED, ALIGNED = 0.05, 0.99
# How three searches lean at first: not at all, to the left and to the right. Mirror images are
# separate ways to fail, and on a conditioned field they are not equally likely.
LEANINGS = (0.0, -0.8, 0.8)
# A search for a failure in one layer starts with that layer this much weaker than its mean.
WEAKENED = 3.5
SCORE_STEP = 0.05
ANALYSES = 1 + STEPS * len(LEANINGS)


@dataclass(frozen=True)
class DesignPoints:
    """Near each, the margin is about slope · (distance − z)."""

    directions: Directions
    distances: Array
    slopes: Array
    probes: list[Probe]
    found: list[Probed]
    """The last analysis of each."""
    flows: list[Flow]
    """Those of ways to fail that are too unlikely to sample."""

    @property
    def starts(self) -> list[bytes | None]:
        return [each.start for each in self.found]

    def margins(self, scores: Array) -> Array:
        """For z (points, directions), by whichever way to fail is nearest."""
        margins: Array = (self.slopes * (self.distances - scores)).min(axis=1)
        return margins


def find_design_points(space: Space) -> DesignPoints:
    directions, distances, probes = _first_guesses(space)
    slopes, count = np.zeros(len(probes)), len(probes)
    found: list[Probed] = [Probed(None, 0.0, "", None, None)] * count
    active = np.arange(count)
    for _ in range(STEPS):
        own, at = directions.take(active), distances[active].clip(-FARTHEST, FARTHEST)
        latest, rises = _linearise(space, own, at, [probes[k] for k in active])
        steepest, slopes[active] = space.normalised(rises)
        agreement = space.covariances(own.joined(steepest)).diagonal(len(active))
        reached = np.array([each.margin for each in latest]) / slopes[active] + at * agreement
        # Half steps, since the failure may jump between mechanisms from one step to the next.
        halfway, _ = space.normalised(
            Directions(own.soil + steepest.soil, own.load + steepest.load)
        )
        is_settled = (abs(reached.clip(-FARTHEST, FARTHEST) - at) < SETTLED) & (agreement > ALIGNED)
        directions.soil[active], directions.load[active], distances[active] = *halfway, reached
        for k, each in zip(active, latest, strict=True):
            found[k] = each
        active = np.intersect1d(active[~is_settled], _distinct(space, directions, distances))
        if not active.size:
            break
    for point in slope_points(space):
        directions = directions.joined(point.direction)
        distances, slopes = np.append(distances, point.distance), np.append(slopes, point.slope)
        probes, found = [*probes, Probe.TOGETHER], [*found, point.found]
    kept = _distinct(space, directions, distances)
    others = [each.flow for k, each in enumerate(found) if each.flow and k not in kept]
    return DesignPoints(
        directions.take(kept),
        distances[kept],
        slopes[kept],
        [probes[k] for k in kept],
        [found[k] for k in kept],
        others,
    )


def _first_guesses(space: Space) -> tuple[Directions, Array, list[Probe]]:
    """From the mean: by each probe, leaning to each side, and with each layer weakened."""
    probes = [Probe.TOGETHER, *probes_for(space.demand, space.at_rest)]
    found, rises = _linearise(
        space, space.no_directions(len(probes)), np.zeros(len(probes)), probes
    )
    margins = np.array([each.margin for each in found])
    if space.sources and not space.has_slope and not space.demand.shapes[:, 1:].any():
        sides = np.tanh(2 * space.model.grid.x / space.model.footing.width)
        for leaning in LEANINGS[1:]:
            rises = rises.joined(Directions(rises.soil[:1] * (1 + leaning * sides), rises.load[:1]))
            probes, margins = [*probes, Probe.TOGETHER], np.append(margins, margins[0])
    directions, slopes = space.normalised(rises)
    distances = margins / slopes
    layers = sorted({source.index for source in space.sources})
    for layer in layers if len(space.model.stack.sheets) > 1 else []:
        weakened = space.no_directions(1)
        for k, source in enumerate(space.sources):
            weakened.soil[0, k] = -float(source.index == layer) * _near_the_footing(
                space, source.sheet.top
            )
        directions = directions.joined(space.normalised(weakened)[0])
        probes, distances = [*probes, Probe.TOGETHER], np.append(distances, WEAKENED)
    return directions, distances, probes


def _near_the_footing(space: Space, top: float) -> Array:
    """Weights that fade away from where the footing's load reaches a layer."""
    grid, footing = space.model.grid, space.model.footing
    top = min(max(top, footing.depth), grid.depth)
    size = footing.width + top - footing.depth
    weights: Array = np.exp(-((grid.x / size) ** 2) - (2 * (grid.z[:, None] - top) / size) ** 2)
    return weights


def _distinct(space: Space, directions: Directions, distances: Array) -> list[int]:
    """The searches that matter, nearest first, without those that repeat a nearer one."""
    agreements, kept = space.covariances(directions), list[int]()
    for k in np.argsort(distances).tolist():
        is_near = distances[k] < max(distances.min(), 0) + IRRELEVANT
        if not kept or (is_near and (agreements[k, kept] < ALIGNED).all()):
            kept.append(k)
    return kept


def _linearise(
    space: Space, directions: Directions, distances: Array, probes: list[Probe]
) -> tuple[list[Probed], Directions]:
    """The analysis at a distance along each direction, and minus its margin's gradient."""
    points = Points.along(directions, distances)
    found = space.probe(directions, points, probes, COARSE, wants_start=True)
    rises = space.no_directions(len(found))
    steps = SCORE_STEP * np.eye(len(space.demand.labels))
    for k, (each, scores) in enumerate(
        zip(found, space.load_scores(directions, points), strict=True)
    ):
        if each.flow is None:
            raise SolverError(f"the search for the likeliest failure stopped: {each.cause}")
        less, more = (each.flow.margin(space.demand.at(scores + sign * steps)) for sign in (-1, 1))
        rises.soil[k], rises.load[k] = -each.flow.gradient(), (less - more) / (2 * SCORE_STEP)
    return found, rises
