"""The importance sampling density: a mixture of unit normals about the design points."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from bearcap._checks import Array
from bearcap.model.makeup import Integers
from bearcap.reliability.space import Points

# Each centre is sampled nearer and further as well, in case its distance is wrong.
OFFSETS, OFFSET_FRACTIONS = np.array([-1.0, 0.0, 0.7]), np.array([0.2, 0.6, 0.2])
# This fraction is not shifted at all, which keeps every likelihood ratio under its inverse.
UNSHIFTED = 0.03
# This fraction is spread evenly over the centres, so that none is starved.
EVEN = 0.25
# In an update, a centre's old position counts as this many candidates.
INERTIA = 5.0


@dataclass(frozen=True, eq=False)
class Mixture:
    """A normal density about each centre.

    Attributes:
        ground_distances: How far each centre lies along its own direction of the ground.
        action_scores: (centres, the demand's labels).
        fractions: The part of the event that each centre is thought to hold.
    """

    ground_distances: Array
    action_scores: Array
    fractions: Array

    @classmethod
    def about(cls, ground_distances: Array, action_scores: Array) -> Mixture:
        """With each design point's fraction in proportion to its first-order probability."""
        from scipy.special import ndtr

        chances = ndtr(-np.hypot(ground_distances, np.linalg.norm(action_scores, axis=1)))
        return cls(ground_distances, action_scores, chances / chances.sum())

    @property
    def distances(self) -> Array:
        distances: Array = np.hypot(
            self.ground_distances, np.linalg.norm(self.action_scores, axis=1)
        )
        return distances

    def _components(self) -> tuple[Integers, Array, Array]:
        """Each normal's centre, the factor on that centre's position, and its probability."""
        count = len(self.fractions)
        factors = 1 + OFFSETS / self.distances.clip(min=1)[:, None]
        fractions = (1 - EVEN) * self.fractions + EVEN / count
        chances = (1 - UNSHIFTED) * np.outer(fractions, OFFSET_FRACTIONS)
        centres = np.arange(count).repeat(len(OFFSETS))
        return np.append(centres, 0), np.append(factors, 0), np.append(chances, UNSHIFTED)

    def draw(self, indices: Integers, random: np.random.Generator) -> Points:
        """A point for each of these realisations of the ground."""
        centres, factors, chances = self._components()
        chosen = random.choice(len(chances), len(indices), p=chances)
        centre, factor = centres[chosen], factors[chosen]
        scores = random.standard_normal((len(indices), self.action_scores.shape[1]))
        scores += factor[:, None] * self.action_scores[centre]
        return Points(indices, centre, factor * self.ground_distances[centre], scores)

    def _densities(self, projections: Array, action_scores: Array) -> Array:
        """Each normal's part of the density, over the true density: exp(y·x − |y|²/2) about y."""
        centres, factors, chances = self._components()
        products = projections * self.ground_distances + action_scores @ self.action_scores.T
        exponents = factors * products[:, centres] - (factors * self.distances[centres]) ** 2 / 2
        densities: Array = chances * np.exp(exponents)
        return densities

    def weights(self, projections: Array, action_scores: Array) -> Array:
        """The likelihood ratios of points, from their z in each centre's direction."""
        weights: Array = 1 / self._densities(projections, action_scores).sum(axis=1)
        return weights

    def updated(self, projections: Array, action_scores: Array, masses: Array) -> Mixture:
        """Centred on an event, by one step of the cross-entropy method (Rubinstein & Kroese 2004).

        `masses` are the points' likelihood ratios times their chances of being in the event.
        """
        if not masses.any():
            return self
        masses = masses / masses.max()
        by_normal = self._densities(projections, action_scores)[:, :-1]
        by_centre = by_normal.reshape(len(masses), -1, len(OFFSETS)).sum(axis=2)
        owned = masses[:, None] * by_centre / by_centre.sum(axis=1, keepdims=True).clip(min=1e-300)
        inertia = INERTIA * np.sum(masses**2) / masses.sum()
        totals = owned.sum(axis=0) + inertia
        distances = (owned * projections).sum(axis=0) + inertia * self.ground_distances
        scores = owned.T @ action_scores + inertia * self.action_scores
        fractions = owned.sum(axis=0) / owned.sum()
        return Mixture(distances / totals, scores / totals[:, None], fractions)
