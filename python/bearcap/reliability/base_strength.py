"""The strength across a footing's base, where the soil there is random.

Sliding depends on one row of cells alone. Their few scores are drawn from their own covariance,
which is far cheaper than to draw whole grounds.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from bearcap._checks import Array
from bearcap.limit_states.footing_base import ACROSS, Base
from bearcap.model.makeup import Integers, factor_indices
from bearcap.model.stack import trends
from bearcap.reliability.space import MEAN, Space, correlations

# Each cell's factor is tabulated at these scores.
NODES = np.linspace(-9, 9, 25)


@dataclass(frozen=True, eq=False)
class BaseStrength:
    """su or φ′ across the base, as a function of independent standard normal scores.

    Attributes:
        directions: The unit direction that weakens each cell under the base.
        loadings: (cells, scores): each cell's z for each independent score.
        log_strengths: (cells, nodes): each cell's strength at each z of `NODES`.
        cells: The cell that holds each point of `ACROSS`.
    """

    directions: Array
    loadings: Array
    log_strengths: Array
    cells: Integers

    @classmethod
    def of(cls, space: Space) -> BaseStrength | None:
        """None if the strength that resists sliding is not random."""
        model, grid = space.ground, space.ground.grid
        base = Base(model.footing, trends(model.stack, grid))
        wanted = base.band.top, "friction" if base.is_drained else "cohesion"
        is_it = [
            (source.sheet.top, source.quantity) == wanted
            and bool(source.field.cov or source.field.mean_cov)
            for source in space.properties
        ]
        if not any(is_it):
            return None
        rows, columns = factor_indices(
            base.band, grid, space.width * ACROSS, np.array([base.depth])
        )
        row = min(rows[0], grid.shape[0] - 1)
        columns, cells = np.unique((columns - 1).clip(0, grid.shape[1] - 1), return_inverse=True)
        own = np.arange(len(columns))
        picks = space.zero_directions(len(columns))
        picks[own, is_it.index(True), row, columns] = 1

        unit = space.normalised(-picks)
        variances, axes = np.linalg.eigh(correlations(unit.weights, unit.shifts))
        is_kept = variances >= min(1e-6, variances[-1])
        shifts = [(MEAN, cell, node) for cell in own.tolist() for node in NODES.tolist()]
        _, sums = space.screen(unit.weights, shifts, picks)
        factors = sums.sum(axis=2).reshape(len(own), len(NODES), len(own))[own, :, own]
        strengths = base.strengths[base.is_drained][0] * factors
        loadings = axes[:, is_kept] * np.sqrt(variances[is_kept].clip(min=0))
        return cls(unit.weights, loadings, np.log(strengths.clip(min=1e-300)), cells)

    @property
    def count(self) -> int:
        """The number of independent scores."""
        return int(self.loadings.shape[1])

    def at(self, scores: Array) -> Array:
        """The strengths (points, across the base) at the scores (points, count)."""
        by_cell = [
            np.interp(z, NODES, table)
            for z, table in zip(self.loadings @ scores.T, self.log_strengths, strict=True)
        ]
        strengths: Array = np.exp(by_cell).T[:, self.cells]
        return strengths

    def weakening(self, weights: Array) -> Array:
        """The unit scores that most weaken the base, for each set of weights across it."""
        scores = weights @ self.loadings[self.cells]
        unit: Array = scores / np.linalg.norm(scores, axis=1, keepdims=True).clip(min=1e-300)
        return unit

    def direction_of(self, scores: Array) -> Array:
        """The direction of the whole ground that has these scores, which are (points, count)."""
        weights = scores @ np.linalg.pinv(self.loadings)
        directions: Array = np.tensordot(weights, self.directions, 1)
        return directions
