"""Importance sampling of an event that is cheap to test."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bearcap._checks import Array
from bearcap.reliability.design_points import dominating_points
from bearcap.reliability.estimate import NEVER, Estimate
from bearcap.reliability.mixture import Mixture
from bearcap.reliability.space import MEAN

Event = Callable[[Array], NDArray[np.bool_]]
"""Whether each of some points is in the event, from its standard normal scores."""

# The centres of the density are tuned on a sample of this size, which is not counted.
TUNING_SAMPLE = 4000


@dataclass(frozen=True, eq=False)
class EventSample:
    """A sample about the rarer of an event and its complement.

    Attributes:
        weights: The likelihood ratios.
        masses: Those of the points that are in the rarer event, and 0 for the others.
    """

    scores: Array
    weights: Array
    masses: Array
    mixture: Mixture
    is_complement: bool

    def probability(self) -> Estimate:
        """That of the event itself."""
        error = float(self.masses.std() / np.sqrt(len(self.masses)))
        estimate = Estimate.with_error(float(self.masses.mean()), error) if error else NEVER
        return estimate.complement() if self.is_complement else estimate

    def centres(self) -> Mixture:
        """The density, moved to the centres of the rarer event."""
        return self.mixture.updated(np.zeros((len(self.masses), 1)), self.scores, self.masses)


def sample_event(event: Event, search_scores: Array, count: int, seed: int) -> EventSample:
    """Sample about an event's design points, which are looked for among the `search_scores`.

    The first of those must be the origin.
    """
    is_in = event(search_scores)
    is_complement = bool(is_in[0])
    distances = np.where(is_in != is_complement, 0.0, np.inf)[None]
    _, points = dominating_points(distances, search_scores, lambda _: np.ones(1))
    points = points if points.size else np.array([0])
    random = np.random.default_rng([seed, 0x657674, count])

    def drawn(mixture: Mixture, size: int) -> EventSample:
        scores = mixture.draw(np.full(size, MEAN), random).action_scores
        weights = mixture.weights(np.zeros((size, 1)), scores)
        masses = weights * (event(scores) != is_complement)
        return EventSample(scores, weights, masses, mixture, is_complement)

    sample = drawn(Mixture.about(np.zeros(len(points)), search_scores[points]), TUNING_SAMPLE)
    return sample if count <= TUNING_SAMPLE else drawn(sample.centres(), count)
