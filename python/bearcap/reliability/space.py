"""The standard normal space of a footing's ground and actions.

The ground is a function of correlated Gaussian scores g, one for each cell and random property.
A *direction* is a set of weights a on them, scaled so that z = a·(g − mean) is standard normal.
With C the covariance of g, a shift of g by t·C·a raises z by t. It multiplies the density by
exp(t·z − t²/2). This holds for every generator of fields, conditioned or not.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from bearcap import _checks as check
from bearcap import _core
from bearcap._checks import Array
from bearcap.limit_states.collapse import Collapse
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.ground import Ground
from bearcap.model.makeup import Integers
from bearcap.model.realization import core_sampler, ground_of
from bearcap.model.stack import Source, Stack, sources, trends
from bearcap.reliability.demand import Demand

Shift = tuple[int, int, float]
"""A realisation's index, the number of a direction, and a distance along it."""
MEAN = -1
"""The index of the ground whose scores are all at their mean."""

MAX_CELLS = 1_000_000


class Points(NamedTuple):
    """Points of the space. Each is a realisation shifted along a direction, with its actions."""

    indices: Integers
    directions: Integers
    distances: Array
    action_scores: Array
    """(points, the demand's labels)"""

    @classmethod
    def from_mean(cls, distances: Array, action_scores: Array) -> Points:
        """The mean ground, shifted along each direction in turn."""
        count = len(distances)
        return cls(np.full(count, MEAN), np.arange(count), distances, action_scores)

    def take(self, chosen: Integers | slice) -> Points:
        return Points(*(column[chosen] for column in self))  # type: ignore[arg-type]

    def shifts(self) -> list[Shift]:
        return list(zip(*(column.tolist() for column in self[:3]), strict=True))


@dataclass(frozen=True)
class RandomGround:
    """A footing on a model of the ground: all that a worker needs to draw its realisations."""

    footing: Footing
    stack: Stack
    grid: Grid
    seed: int
    threads: int | None

    def __post_init__(self) -> None:
        if math.prod(self.grid.shape) > MAX_CELLS:
            allowed = f"of at most {MAX_CELLS:,} cells, for its mechanisms to fit in memory"
            raise check.refusal("grid", str(self.grid), allowed)

    def shifted(self, directions: Array) -> _core.reliability.Shifted:
        """The core's sampler for directions of shape (directions, properties, nz, nx)."""
        sampler = core_sampler(self.stack, self.grid, self.footing.width)
        return _core.reliability.Shifted(sampler, self.seed, directions, self.threads)


class UnitDirections(NamedTuple):
    weights: Array
    """a, of shape (directions, properties, nz, nx)."""
    shifts: Array
    """C·a. Its dot product with another direction's weights is their correlation."""
    lengths: Array
    """The standard deviation of a·g before a was scaled."""


@dataclass(frozen=True, eq=False)
class Space:
    """The random ground and the random actions of one problem."""

    ground: RandomGround
    demand: Demand

    @property
    def width(self) -> float:
        return self.ground.footing.width

    @cached_property
    def properties(self) -> list[Source]:
        """The random properties of the ground."""
        return list(sources(self.ground.stack))

    @cached_property
    def collapse(self) -> Collapse:
        mean_ground = trends(self.ground.stack, self.ground.grid)
        return Collapse.of(self.ground.footing, mean_ground, is_free=self.demand.is_free)

    @cached_property
    def search_scores(self) -> Array:
        """See `Demand.search_points`."""
        return self.demand.search_points(self.width)

    @cached_property
    def search_actions(self) -> Array:
        return self.demand.at(self.search_scores)

    @cached_property
    def search_distances(self) -> Array:
        distances: Array = np.linalg.norm(self.search_scores, axis=1)
        return distances

    def zero_directions(self, count: int) -> Array:
        return np.zeros((count, len(self.properties), *self.ground.grid.shape))

    def normalised(self, directions: Array) -> UnitDirections:
        """A direction along which nothing varies becomes zero."""
        shifts = self.ground.shifted(directions).shifts()
        lengths = np.sqrt(np.sum(directions * shifts, axis=(1, 2, 3)).clip(min=0))
        divisors = np.where(lengths > 1e-9, lengths, np.inf)[:, None, None, None]
        return UnitDirections(directions / divisors, shifts / divisors, lengths)

    def realisation(self, directions: Array, shift: Shift) -> Ground:
        drawn = self.ground.shifted(directions).realize(shift)
        return ground_of(self.ground.stack, self.ground.grid, drawn)

    def screen(self, directions: Array, shifts: list[Shift], weights: Array) -> tuple[Array, Array]:
        """Each ground's z in each direction, and its sums of factors under each set of weights.

        `weights` is (sets, properties, nz, nx). The sums are (grounds, sets, 2): over the random
        cohesions, and over the random friction angles.
        """
        flat = weights.reshape(*weights.shape[:2], math.prod(self.ground.grid.shape))
        found = self.ground.shifted(directions).screen(shifts, flat)
        return found["projections"], found["products"]

    def projections(self, directions: Array, points: Points) -> Array:
        """Each point's z in each direction."""
        return self.screen(directions, points.shifts(), self.zero_directions(1))[0]


def correlations(weights: Array, shifts: Array) -> Array:
    """The correlation of each of some unit directions with each of some others."""
    products: Array = np.tensordot(weights, shifts, axes=([1, 2, 3], [1, 2, 3]))
    return products
