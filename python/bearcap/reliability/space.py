"""The Gaussian scores behind a soil and its load, and limit analyses at shifted points of them.

A *direction* is a set of weights a on the scores g and one on the load's score u, scaled so that
z = a·(g − mean) + a_u·u is standard normal. Moving the scores by t·(C·a, a_u), with C their
covariance, moves z by t, and the density by the factor exp(t·z − t²/2). No generator needs to show
its own normals for that, so it serves them all, conditioned or not.
"""

from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bearcap import _core
from bearcap._checks import Array
from bearcap.errors import InputError
from bearcap.methods.extended_prandtl import ExtendedPrandtl
from bearcap.methods.limit_analysis import LimitAnalysis
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.loads import Load
from bearcap.model.soil import Soil
from bearcap.studies.executors import Executor, results_in_order

Integers = NDArray[np.int64]

# Ranking needs no fine lattice.
SCREEN = ExtendedPrandtl(step=0.05)
MOST_SCREENED_CELLS = 150_000
TASK_SIZE = 4


class Directions(NamedTuple):
    soil: Array
    """(directions, 2, nz, nx), on the scores of cohesion and friction."""
    load: Array


class Points(NamedTuple):
    """Each is a realisation, or the mean where its index is −1, moved along a direction."""

    indices: Integers
    directions: Integers
    distances: Array
    load_scores: Array

    def take(self, chosen: Integers | slice) -> "Points":
        return Points(
            self.indices[chosen],
            self.directions[chosen],
            self.distances[chosen],
            self.load_scores[chosen],
        )


class Brackets(NamedTuple):
    """In kN/m. A solve that failed has the bounds 0 and infinity."""

    lower: Array
    upper: Array
    at_wall: NDArray[np.bool_]
    causes: list[str]


@dataclass(frozen=True)
class Model:
    """What a worker needs, beside directions and indices."""

    footing: Footing
    soil: Soil
    grid: Grid
    seed: int
    threads: int | None

    def shifted(self, directions: Array) -> _core.reliability.Shifted:
        sampler = self.soil._sampler(self.grid)
        return _core.reliability.Shifted(sampler, self.seed, directions, self.threads)

    def brackets(
        self,
        directions: Array,
        points: Points,
        method: LimitAnalysis,
        loads: Array | None,
        progress: Callable[[int], object] | None = None,
    ) -> Brackets:
        """With `loads`, each analysis stops as soon as its bracket excludes its load."""
        width = self.footing.width
        pressures = [None] * len(points.indices) if loads is None else (loads / width).tolist()
        rows, causes = self.shifted(directions).brackets(
            _listed(points), self.footing, method, pressures, progress
        )
        return Brackets(width * rows[:, 0], width * rows[:, 1], rows[:, 2] > 0, causes)


class Space:
    def __init__(
        self, model: Model, load: Load, executor: Executor | None, progress: Callable[[int], object]
    ) -> None:
        self.model, self.load, self._executor, self._progress = model, load, executor, progress
        self.analyses = 0

    def loads(self, directions: Directions, points: Points) -> Array:
        return self.load.at(self._load_scores(directions, points))

    def _load_scores(self, directions: Directions, points: Points) -> Array:
        scores: Array = points.load_scores + points.distances * directions.load[points.directions]
        return scores

    def covariances(self, directions: Directions) -> Array:
        """Of the directions' z with each other."""
        return self.model.shifted(directions.soil).covariances() + np.outer(
            directions.load, directions.load
        )

    def screen(self, directions: Directions, points: Points) -> tuple[Array, Array | None]:
        """Each point's z in each direction; and on clay its capacity by a mechanism, in kN/m."""
        model = self.model
        shifted, listed = model.shifted(directions.soil), _listed(points)
        scores = shifted.projections(listed) + np.outer(
            self._load_scores(directions, points), directions.load
        )
        if model.soil.has_friction or directions.soil[0, 0].size > MOST_SCREENED_CELLS:
            return scores, None
        try:
            search = SCREEN._repeated_search(model.footing, model.grid._cells, model.threads)
        except InputError:
            # The mechanism does not fit this grid, and the estimate is unbiased without it.
            return scores, None
        return scores, model.footing.width * shifted.prandtl_pressures(listed, search)

    def gradients(
        self, directions: Directions, points: Points, method: LimitAnalysis
    ) -> tuple[Array, Array]:
        """Capacities in kN/m, and the gradients of their logarithms, (points, 2, nz, nx)."""
        model = self.model
        shifted = model.shifted(directions.soil)
        pressures, gradients = shifted.gradients(_listed(points), model.footing, method)
        self._count(len(pressures))
        return model.footing.width * pressures, gradients

    def brackets(
        self, directions: Directions, points: Points, method: LimitAnalysis, *, decide: bool
    ) -> Brackets:
        loads = self.loads(directions, points) if decide else None
        if self._executor is None:
            found = self.model.brackets(
                directions.soil,
                points,
                method,
                loads,
                lambda done: self._progress(self.analyses + done),
            )
            self._count(len(points.indices))
            return found
        parts = (
            slice(start, start + TASK_SIZE) for start in range(0, len(points.indices), TASK_SIZE)
        )
        tasks = (
            (
                self.model,
                directions.soil,
                points.take(part),
                method,
                None if loads is None else loads[part],
            )
            for part in parts
        )
        results = []
        with closing(results_in_order(self._executor, Model.brackets, tasks)) as solved:
            for result in solved:
                results.append(result)
                self._count(len(result.lower))
        lower, upper, at_wall, causes = zip(*results, strict=True)
        return Brackets(
            np.concatenate(lower),
            np.concatenate(upper),
            np.concatenate(at_wall),
            [cause for each in causes for cause in each],
        )

    def _count(self, analyses: int) -> None:
        self.analyses += analyses
        self._progress(self.analyses)


def _listed(points: Points) -> list[tuple[int, int, float]]:
    return list(
        zip(
            points.indices.tolist(),
            points.directions.tolist(),
            points.distances.tolist(),
            strict=True,
        )
    )
