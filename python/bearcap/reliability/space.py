"""The Gaussian scores behind a soil and its load, and limit analyses at shifted points of them.

A *direction* is a set of weights a on the scores g and one on the load's score u, scaled so that
z = a·(g − mean) + a_u·u is standard normal. Moving the scores by t·(C·a, a_u), with C their
covariance, moves z by t, and the density by the factor exp(t·z − t²/2). No generator needs to show
its own normals for that, so it serves them all, conditioned or not.
"""

import math
from collections.abc import Callable
from contextlib import closing
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bearcap import _checks as check
from bearcap import _core
from bearcap._checks import Array
from bearcap.methods.limit_analysis import LimitAnalysis
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.loads import Load
from bearcap.model.soil import Soil, core_sampler
from bearcap.studies.executors import Executor, results_in_order

Integers = NDArray[np.int64]

MOST_CELLS = 1_000_000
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

    def listed(self) -> list[tuple[int, int, float]]:
        return list(zip(*(column.tolist() for column in self[:3]), strict=True))


class Analysis(NamedTuple):
    """Of one point. A solve that failed has a `cause`, and the bounds 0 and infinity."""

    lower: float
    """In kN/m."""
    upper: float
    at_wall: bool
    cause: str | None
    gradient: Array | None
    """Of ln(capacity) in the scores, (2, nz, nx). An analysis that decides a load has none."""
    flow: Array | None
    """The upper bound's, in the form that `Space.screen` takes."""


@dataclass(frozen=True)
class Model:
    """What a worker needs, beside directions and indices."""

    footing: Footing
    soil: Soil
    grid: Grid
    seed: int
    threads: int | None

    def __post_init__(self) -> None:
        if math.prod(self.grid.shape) > MOST_CELLS:
            allowed = f"of at most {MOST_CELLS:,} cells, for its flows to fit in memory"
            raise check.refusal("grid", str(self.grid), allowed)

    def shifted(self, directions: Array) -> _core.reliability.Shifted:
        sampler = core_sampler(self.soil, self.grid)
        return _core.reliability.Shifted(sampler, self.seed, directions, self.threads)

    def analyse(
        self,
        directions: Array,
        points: Points,
        method: LimitAnalysis,
        loads: Array | None,
        progress: Callable[[int], object] | None = None,
    ) -> list[Analysis]:
        """With `loads`, each analysis stops as soon as its bracket excludes its load."""
        width = self.footing.width
        pressures = [None] * len(points.indices) if loads is None else (loads / width).tolist()
        found = self.shifted(directions).analyse(
            points.listed(), self.footing, method, pressures, progress
        )
        return [
            Analysis(width * lower, width * upper, at_wall, cause, *(slopes or (None, None)))
            for (lower, upper, at_wall), slopes, cause in found
        ]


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

    def screen(self, directions: Directions, points: Points, flows: Array) -> tuple[Array, Array]:
        """Each point's z in each direction, and its capacity by each flow, in kN/m."""
        scores, pressures = self.model.shifted(directions.soil).screen(points.listed(), flows)
        of_load = np.outer(self._load_scores(directions, points), directions.load)
        return scores + of_load, self.model.footing.width * pressures

    def analyse(
        self, directions: Directions, points: Points, method: LimitAnalysis, *, decide: bool = False
    ) -> list[Analysis]:
        """With `decide`, only until each bracket excludes its point's load."""
        loads, before = self.loads(directions, points), self.analyses

        def task(part: slice) -> tuple[Model, Array, Points, LimitAnalysis, Array | None]:
            aims = loads[part] if decide else None
            return self.model, directions.soil, points.take(part), method, aims

        if self._executor is None:
            found = Model.analyse(*task(slice(None)), lambda done: self._progress(before + done))
        else:
            found, starts = [], range(0, len(loads), TASK_SIZE)
            tasks = (task(slice(start, start + TASK_SIZE)) for start in starts)
            with closing(results_in_order(self._executor, Model.analyse, tasks)) as solved:
                for part in solved:
                    found += part
                    self._progress(before + len(found))
        self.analyses += len(found)
        self._progress(self.analyses)
        return found
