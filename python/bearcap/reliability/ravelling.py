"""A face of sand with no cohesion ravels wherever one cell is looser than the slope is steep.

That is as many ways to fail as the face has cells, and needs no analysis. So its probability is
found here, and the sampling leaves out every ground that ravels.
"""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bearcap._checks import Array
from bearcap.model.makeup import WATER, Makeup, factor_edges, factor_indices, layer_values
from bearcap.model.slope import Face, face_of
from bearcap.model.stack import trends
from bearcap.reliability.demand import MAX_DISTANCE
from bearcap.reliability.estimate import Estimate
from bearcap.reliability.mixture import Mixture
from bearcap.reliability.space import MEAN, Points, Space, correlations

SAMPLES = 20_000
# Each cell's direction is an array over the whole grid, and together they must fit in memory.
MAX_VALUES = 5e7
# A cell that ravels unless it is this many standard deviations stronger always does.
SURE = -3.0
# A random property's number, and the row and the column of its factors.
Cell = tuple[int, int, int]


@dataclass(frozen=True)
class Ravelling:
    """The face ravels if any direction's z passes its distance."""

    space: Space
    directions: Array
    distances: Array
    is_complete: bool
    """If not, the face has too many cells, and an even share of them stands for it."""

    @classmethod
    def of(cls, space: Space) -> Ravelling | None:
        """None if no cell can ravel."""
        limits = _least_factors(space)
        max_cells = int(MAX_VALUES / max(space.zero_directions(1).size, 1))
        cells = list(limits)[:: max(math.ceil(len(limits) / max_cells), 1)]
        if not cells:
            return None
        loosened = space.zero_directions(len(cells))
        for k, (source, row, column) in enumerate(cells):
            loosened[k, source, row, column - 1] = -1
        directions = space.normalised(loosened).weights
        distances = _distances(space, directions, {cell: limits[cell] for cell in cells})
        near = np.flatnonzero(distances < MAX_DISTANCE)
        if not near.size:
            return None
        return cls(space, directions[near], distances[near], len(cells) == len(limits))

    @property
    def shares(self) -> Array:
        """Each cell's chance, over their sum."""
        from scipy.special import ndtr

        chances: Array = ndtr(-self.distances)
        return chances / float(chances.sum())

    def probability(self) -> Estimate:
        """The probability that any cell ravels.

        Each sample makes one cell ravel, and counts for one over the number that then do. The mean
        of that, times the sum of the cells' probabilities, is that of their union.
        """
        from scipy.special import ndtr, ndtri

        random = np.random.default_rng([self.space.ground.seed, 0x726176])
        covariances = correlations(self.directions, self.space.normalised(self.directions).shifts)
        chances = ndtr(-self.distances)
        scores = random.multivariate_normal(
            np.zeros(len(chances)), covariances, SAMPLES, check_valid="ignore", method="eigh"
        )
        made = random.choice(len(chances), SAMPLES, p=self.shares)
        beyond = -ndtri(chances[made] * (1 - random.random(SAMPLES)))
        scores += covariances[made] * (beyond - scores[np.arange(SAMPLES), made])[:, None]
        counted = chances.sum() / (scores > self.distances).sum(axis=1).clip(min=1)
        return Estimate.with_error(float(counted.mean()), float(counted.std()) / math.sqrt(SAMPLES))

    def joined_to(
        self, directions: Array, centres: Mixture, fraction: float
    ) -> tuple[Array, Mixture]:
        """Other centres of failure with the cells' own, which take this fraction of the whole."""
        no_actions = np.zeros((len(self.distances), centres.action_scores.shape[1]))
        joined = Mixture(
            np.append(centres.ground_distances, self.distances),
            np.vstack([centres.action_scores, no_actions]),
            np.append((1 - fraction) * centres.fractions, fraction * self.shares),
        )
        return np.concatenate([directions, self.directions]), joined

    def stands(self, directions: Array, points: Points) -> NDArray[np.bool_]:
        """Whether the face stands at each point."""
        scores = self.space.projections(np.concatenate([directions, self.directions]), points)
        of_face = scores[:, len(directions) :]
        return np.asarray((of_face < self.distances).all(axis=1))


def _least_factors(space: Space) -> dict[Cell, float]:
    """For each cell of cohesionless sand on the face, the factor on its friction that it needs."""
    grid = space.ground.grid
    if (face := face_of(space.ground.stack.slope, space.ground.footing.width)) is None:
        return {}
    makeup, limits = trends(space.ground.stack, grid), dict[Cell, float]()
    x, z = _along(face, makeup)
    is_in_grid = (x < grid.width / 2) & (z < grid.depth)
    for k, source in enumerate(space.properties):
        band = makeup.bands[source.index]
        is_loose = is_in_grid & (band.top < z) & (z < source.sheet.bottom)
        is_loose &= layer_values(band.cohesion.layers, z) == 0
        if source.quantity != "friction" or not is_loose.any():
            continue
        is_wet = z[is_loose] > (math.inf if makeup.water_table is None else makeup.water_table)
        needed = band.reduction.friction_needed(_least_friction(face, band.unit_weight, is_wet))
        factors = needed / layer_values(band.friction.layers, z[is_loose])
        rows, columns = factor_indices(band, grid, x[is_loose], z[is_loose])
        for row, column, factor in zip(rows, columns, factors, strict=True):
            limits[k, row, column] = max(factor, limits.get((k, row, column), 0.0))
    return limits


def _along(face: Face, makeup: Makeup) -> tuple[Array, Array]:
    """The x and z of the middle of each stretch of the face that lies in one cell and one soil."""
    assert makeup.grid is not None
    run, grid = face.toe - face.crest, makeup.grid
    levels = [band.top for band in makeup.bands] + [makeup.water_table or 0.0, 0.0, face.height]
    sides = (grid.x + grid.cell / 2 - face.crest) * face.height / run if run else np.empty(0)
    depths = np.concatenate([levels, factor_edges(makeup, grid), sides])
    cuts = np.unique(depths.clip(0, face.height))
    z = (cuts[:-1] + cuts[1:])[np.diff(cuts) > 1e-9 * grid.cell] / 2
    return face.crest + run * z / face.height, z


def _least_friction(face: Face, unit_weight: float, is_wet: NDArray[np.bool_]) -> Array:
    """An endless slope at β stands if tan β ≤ (1 − ru / cos² β) tan φ, where ru = u / γz."""
    angle = math.atan2(face.height, face.toe - face.crest)
    ratio = is_wet * WATER / unit_weight if unit_weight else np.zeros(len(is_wet))
    least: Array = np.degrees(np.arctan2(math.tan(angle), 1 - ratio / math.cos(angle) ** 2))
    return least


def _distances(space: Space, directions: Array, limits: dict[Cell, float]) -> Array:
    """How far along its direction each cell's factor falls to its limit."""
    from scipy.optimize import brentq

    shifted = space.ground.shifted(directions)

    def spare(distance: float, k: int, cell: Cell) -> float:
        factors = shifted.realize((MEAN, k, distance))["factors"]
        return float(factors[cell[0]][cell[1:]]) - limits[cell]

    def distance(k: int, cell: Cell) -> float:
        if spare(MAX_DISTANCE, k, cell) > 0:
            return math.inf
        start = 0.0 if spare(0.0, k, cell) > 0 else SURE
        if spare(start, k, cell) <= 0:
            return -MAX_DISTANCE
        return float(brentq(spare, start, MAX_DISTANCE, args=(k, cell), xtol=1e-4))

    return np.array([distance(k, cell) for k, cell in enumerate(limits)])
