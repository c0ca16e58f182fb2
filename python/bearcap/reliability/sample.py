"""A two-phase sample of random ground: the candidates, and those that limit analysis decided."""

from __future__ import annotations

import math
from dataclasses import dataclass

import numpy as np

from bearcap._checks import Array
from bearcap.limit_states.collapse import Verdict
from bearcap.model.makeup import Integers
from bearcap.reliability.estimate import FAR_UNDER_THE_LIMIT, LIMIT, Estimate
from bearcap.reliability.mechanisms import UPPER_BOUND_ERROR
from bearcap.reliability.mixture import Mixture
from bearcap.reliability.space import Points
from bearcap.reliability.surrogate import Prediction
from bearcap.reliability.two_phase import choose, difference_estimate

# A failure contradicts the surrogate if it was thought safe by this many standard errors.
CONTRADICTION = 3.0
# Contradictions are large if they add this fraction to the estimate.
LARGE_CONTRADICTION = 0.75
# By default, the gap is one that would put the two bounds' probabilities this ratio apart.
GAP_RATIO, GAPS = 1.9, (0.01, 0.03)
# A bracket usually ends at this fraction of the gap that was asked for.
GAP_REACHED = 0.75


@dataclass(frozen=True, eq=False)
class Candidates:
    """Points from the importance sampling density, with the surrogate's prediction for each.

    Attributes:
        weights: The likelihood ratios. A ground whose face ravels has none: it is counted apart.
        of_failure: Whether failure is the rarer event, which is the one that is estimated.
    """

    mixture: Mixture
    points: Points
    prediction: Prediction
    weights: Array
    of_failure: bool

    def chances(self, capacity_change: float = 0.0) -> Array:
        """Each one's chance of the rarer event, with the capacity changed by a fraction."""
        from scipy.special import ndtr

        scores = self.prediction.scores + capacity_change * self.prediction.gap_effects
        chances: Array = ndtr(-scores if self.of_failure else scores)
        return chances

    @property
    def predicted(self) -> float:
        """The probability of the rarer event, by the surrogate alone."""
        return float(np.mean(self.weights * self.chances()))

    @property
    def has_events(self) -> bool:
        return self.predicted > FAR_UNDER_THE_LIMIT

    def centres(self) -> Mixture:
        """The mixture, moved to the centres of the rarer event."""
        if not self.has_events:
            return self.mixture
        masses = self.weights * self.chances()
        return self.mixture.updated(self.prediction.projections, self.points.action_scores, masses)

    def choose(
        self, count: int, random: np.random.Generator, max_score: float = math.inf
    ) -> tuple[Integers, Array]:
        """Choose some to analyse, and give their inclusion probabilities."""
        # The likelihood ratio at a centre is about exp(−β²/2).
        typical = math.exp(-(self.mixture.distances.min() ** 2) / 2)
        if self.has_events:
            typical = float(np.average(self.weights, weights=self.weights * self.chances()))
        scores = self.prediction.scores
        return choose(scores, self.weights * (abs(scores) < max_score), typical, count, random)

    def enough_gap(self) -> float:
        """The default gap. The more slowly the probability changes with the capacity, the wider."""
        step = GAPS[1]
        margins = self.prediction.safety_margins * (1 if self.of_failure else -1)
        more, fewer = (self.weights @ (margins < limit) for limit in (step, -step))
        if fewer == more:
            return GAPS[1]
        if not fewer:
            return GAPS[0]
        return float(np.clip(step * math.log(GAP_RATIO) / math.log(more / fewer), *GAPS))


@dataclass(frozen=True, eq=False)
class Sample:
    """Candidates, of which limit analysis has decided the `chosen` ones to a `gap`."""

    candidates: Candidates
    chosen: Integers
    inclusion: Array
    gap: float
    verdicts: list[Verdict]

    def probabilities(self) -> tuple[Estimate, Estimate]:
        """Those of the rarer event: by the lower bound, and by the upper."""
        candidates, bracket = self.candidates, 2 * GAP_REACHED * self.gap

        def estimate(failures: list[bool], capacity_change: float) -> Estimate:
            events = np.array(failures, bool) == candidates.of_failure
            chances = candidates.chances(capacity_change)
            return difference_estimate(
                candidates.weights, chances, self.chosen, self.inclusion, events.astype(float)
            )

        return (
            estimate([each.may_fail for each in self.verdicts], (UPPER_BOUND_ERROR - 1) * bracket),
            estimate([each.fails for each in self.verdicts], UPPER_BOUND_ERROR * bracket),
        )

    @property
    def _leverage(self) -> Array:
        """The probability that each chosen candidate stands for."""
        weights = self.candidates.weights
        leverage: Array = weights[self.chosen] / self.inclusion / len(weights)
        return leverage

    def ground_failure(self) -> float:
        """The probability that the slope is proved to fall with no load on it."""
        return float(self._leverage @ [each.ground_fails for each in self.verdicts])

    def large_contradictions(self) -> Integers:
        """The proved failures that the surrogate thought safe, if they sway the estimate."""
        candidates = self.candidates
        fails = np.array([each.fails for each in self.verdicts], bool) & candidates.of_failure
        contradicts = fails & (candidates.prediction.scores[self.chosen] > CONTRADICTION)
        added = self._leverage @ contradicts
        is_large = added > LARGE_CONTRADICTION * max(candidates.predicted, LIMIT)
        return self.chosen[contradicts & is_large]
