"""The likeliest ways to fail, by Hasofer-Lind and Rackwitz-Fiessler steps.

The margin is ln(capacity / load), and the upper bound's shearing gives its gradient.
"""

from dataclasses import dataclass

import numpy as np

from bearcap._checks import Array
from bearcap.errors import SolverError
from bearcap.methods.limit_analysis import LimitAnalysis
from bearcap.reliability.space import Directions, Points, Space

STEPS = 8
COARSE = LimitAnalysis(gap=0.04, max_elements=4000)
# Φ(−8) is 6e-16, and no model of soil means anything out there.
FARTHEST = 8.0
# How the three searches lean at first: not at all, to the left and to the right. Mirror images are
# separate ways to fail, and on a conditioned field they are not equally likely.
LEANINGS = np.array([0.0, -0.8, 0.8])
ANALYSES = 1 + STEPS * len(LEANINGS)


@dataclass(frozen=True)
class DesignPoints:
    """Near each, the margin is about slope · (distance − z)."""

    directions: Directions
    distances: Array
    slopes: Array

    def margins(self, scores: Array) -> Array:
        """For z (points, directions), by whichever way to fail is nearest."""
        margins: Array = (self.slopes * (self.distances - scores)).min(axis=1)
        return margins


def find_design_points(space: Space) -> DesignPoints:
    grid, count = space.model.grid, len(LEANINGS)
    directions = Directions(np.zeros((1, 2, *grid.shape)), np.zeros(1))
    margins, rises = _linearise(space, directions, np.zeros(1))
    leaning = 1 + LEANINGS[:, None, None, None] * np.tanh(2 * grid.x / space.model.footing.width)
    directions, slopes = _normalised(
        space, Directions(rises.soil * leaning, rises.load.repeat(count))
    )
    distances = margins / slopes
    for _ in range(STEPS):
        at = distances.clip(-FARTHEST, FARTHEST)
        margins, rises = _linearise(space, directions, at)
        steepest, slopes = _normalised(space, rises)
        # Half steps, since the failure may jump between mechanisms from one step to the next.
        pairs = Directions(
            *(np.concatenate(pair) for pair in zip(directions, steepest, strict=True))
        )
        agreement = space.covariances(pairs).diagonal(count)
        distances = margins / slopes + at * agreement
        halfway = Directions(directions.soil + steepest.soil, directions.load + steepest.load)
        directions, _ = _normalised(space, halfway)
    return DesignPoints(directions, distances, slopes)


def _linearise(space: Space, directions: Directions, distances: Array) -> tuple[Array, Directions]:
    """The margin at a distance along each direction, and minus its gradient."""
    count = len(distances)
    points = Points(np.full(count, -1), np.arange(count), distances, np.zeros(count))
    found = space.analyse(directions, points, COARSE)
    if unsolved := [
        each.cause or "the soil carries nothing" for each in found if each.flow is None
    ]:
        raise SolverError(f"the search for the likeliest failure stopped: {unsolved[0]}")
    capacities = [(each.lower + each.upper) / 2 for each in found]
    gradients = np.array([each.gradient for each in found])
    loads = [
        np.log(space.loads(directions, points._replace(load_scores=np.full(count, offset))))
        for offset in (-0.05, 0, 0.05)
    ]
    return np.log(capacities) - loads[1], Directions(-gradients, (loads[2] - loads[0]) / 0.1)


def _normalised(space: Space, directions: Directions) -> tuple[Directions, Array]:
    lengths = np.sqrt(space.covariances(directions).diagonal().clip(min=1e-24))
    return Directions(
        directions.soil / lengths[:, None, None, None], directions.load / lengths
    ), lengths
