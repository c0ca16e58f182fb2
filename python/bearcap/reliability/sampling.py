"""The failure probability from each bound, by importance sampling in two phases.

Tens of thousands of candidates are drawn about the design points, and a cheap model gives each a
chance π of failing. Limit analysis then decides a sample of them, taken with known probabilities q
and mostly where the cheap model is unsure. With w the likelihood ratio and I the outcome,

    p = (Σ_all w·π + Σ_sample w·(I − π) / q) / candidates.

This is the difference estimator (Särndal et al. 1992, §6.3). It is unbiased whatever π is, since
every q is above zero and π is fixed before the candidates are drawn. A poor π only widens the
interval.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bearcap._checks import Array
from bearcap.methods.questions import Question
from bearcap.model.makeup import Integers
from bearcap.reliability.cheap_model import CheapModel
from bearcap.reliability.design_points import DesignPoints
from bearcap.reliability.ravelling import Ravelling
from bearcap.reliability.space import FARTHEST, Points, Space, Verdict

# Each direction is sampled nearer and farther as well, in case its distance is wrong.
OFFSETS, OFFSET_SHARES = np.array([-1.0, 0.0, 0.7]), np.array([0.2, 0.6, 0.2])
# Candidates that are not moved at all keep every likelihood ratio under 1 / this.
UNMOVED = 0.03
# A sure candidate's q, where a doubtful one's is about 0.8.
FLOOR = 0.02
CANDIDATE_CELLS, CANDIDATES = 4e7, (3000, 40_000)
# Under this the event is reported as a limit.
RESOLVED = 1e-12
PILOT_ELEMENTS = 4000
# Where the face may ravel, pilots are picked from this many times as many.
SPARE_PILOTS = 20


class Estimate(NamedTuple):
    value: float
    error: float


@dataclass(frozen=True)
class Outcome:
    """Of the rarer of failure and survival, with no estimates if that is too rare to find."""

    of_failure: bool
    possible: Estimate | None
    certain: Estimate | None
    verdicts: list[Verdict]
    shares: Array
    """Each design direction's share of the event."""
    of_ground: float = 0.0
    """The probability that the ground fails with no load on it."""


class Effort(NamedTuple):
    gap: float
    analyses: int
    pilots: int
    pilot_gap: float


@dataclass(frozen=True)
class Mixture:
    """A share of the candidates for each direction, moved by about its distance."""

    distances: Array
    shares: Array

    def _components(self) -> tuple[Integers, Array, Array]:
        count = len(self.distances)
        distances = self.distances[:, None] + np.copysign(1, self.distances)[:, None] * OFFSETS
        shares = (1 - UNMOVED) * np.outer(self.shares, OFFSET_SHARES)
        directions = np.arange(count).repeat(len(OFFSETS))
        return np.append(directions, 0), np.append(distances, 0), np.append(shares, UNMOVED)

    def draw(self, indices: Integers, loads: int, random: np.random.Generator) -> Points:
        directions, distances, shares = self._components()
        chosen = random.choice(len(shares), len(indices), p=shares)
        return Points(
            indices,
            directions[chosen],
            distances[chosen],
            random.standard_normal((len(indices), loads)),
        )

    def weights(self, scores: Array) -> Array:
        """The true density over the mixture's, for z (points, directions)."""
        directions, distances, shares = self._components()
        weights: Array = 1 / (np.exp(distances * scores[:, directions] - distances**2 / 2) @ shares)
        return weights


class Sampling:
    """Of the grounds that do not ravel: any other has no weight."""

    def __init__(self, space: Space, design: DesignPoints, ravelling: Ravelling | None) -> None:
        self.space, self.design, self.ravelling, self.drawn = space, design, ravelling, 0
        self.random = np.random.default_rng([space.model.seed, 0x72656C])
        rows, columns = space.model.grid.shape
        self.candidates = int(np.clip(CANDIDATE_CELLS / (rows * columns), *CANDIDATES))

    def run(self, effort: Effort) -> Outcome:
        space, directions, count = self.space, self.design.directions, len(self.design.distances)
        shares = np.full(count, 1 / count)
        mixture = Mixture(self.design.distances.clip(-FARTHEST, FARTHEST), shares)
        points, starts = self._pilots(mixture, effort.pilots), self.design.starts
        probes = [self.design.probes[direction] for direction in points.directions]
        question = Question(gap=effort.pilot_gap, max_elements=PILOT_ELEMENTS)
        pilot = space.probe(directions, points, probes, question, starts)
        cheap = CheapModel.fitted(space, self.design, points, pilot, effort.gap)
        margins, _ = cheap.margins(self._draw(Mixture(np.zeros(count), shares), 500))
        of_failure = bool(cheap.chances(margins, of_failure=True).mean() < 0.5)
        for _ in range(2):
            # The cross-entropy update (Rubinstein & Kroese 2004), on the cheap model alone.
            points = self._draw(mixture, self.candidates // 4)
            margins, scores = cheap.margins(points)
            weights = mixture.weights(scores) * self._stands(points)
            masses = weights * cheap.chances(margins, of_failure=of_failure)
            if masses.mean() < RESOLVED:
                return Outcome(of_failure, None, None, [], np.eye(count)[0])
            mixture = self._recentred(scores, masses, of_failure)

        points = self._draw(mixture, self.candidates)
        margins, scores = cheap.margins(points)
        weights = mixture.weights(scores) * self._stands(points)
        chances = cheap.chances(margins, of_failure=of_failure)
        chosen, inclusion = choose(margins, weights, chances, effort.analyses, self.random)
        question = Question(gap=effort.gap)
        found = space.decide(directions, points.take(chosen), question, margins[chosen] > 0, starts)
        may_fail, fails, ground_fails = np.array([each[:3] for each in found], bool).T
        events = (may_fail, fails) if of_failure else (~fails, ~may_fail)
        possible, certain = (
            difference_estimate(weights, chances, chosen, inclusion, event.astype(float))
            for event in events
        )
        owned = _owned(scores, weights * chances, of_failure).sum(axis=0)
        of_ground = float(np.sum(ground_fails * weights[chosen] / inclusion) / len(weights))
        return Outcome(of_failure, possible, certain, found, owned / (owned.sum() or 1), of_ground)

    def _stands(self, points: Points) -> NDArray[np.bool_]:
        if self.ravelling is None:
            return np.ones(len(points.indices), bool)
        return self.ravelling.spares(self.design.directions, points)

    def _pilots(self, mixture: Mixture, count: int) -> Points:
        """A face that ravels has no margin to learn from."""
        points = self._draw(mixture, count * (SPARE_PILOTS if self.ravelling else 1))
        return points.take(np.argsort(~self._stands(points), kind="stable")[:count])

    def _draw(self, mixture: Mixture, count: int) -> Points:
        """Candidates that have not been drawn before."""
        self.drawn += count
        return mixture.draw(
            np.arange(self.drawn - count, self.drawn), len(self.space.demand.labels), self.random
        )

    def _recentred(self, scores: Array, masses: Array, of_failure: bool) -> Mixture:
        owned = _owned(scores, masses, of_failure)
        # With a little of the others' events, so that a direction which owns none stays sensible.
        blended = owned + 0.01 * masses[:, None]
        distances = (blended * scores).sum(axis=0) / blended.sum(axis=0)
        return Mixture(distances, 0.7 * owned.sum(axis=0) / masses.sum() + 0.3 / scores.shape[1])


def _owned(scores: Array, masses: Array, of_failure: bool) -> Array:
    """(points, directions): each direction takes the events that lie farthest along it."""
    owners = (scores if of_failure else -scores).argmax(axis=1)
    owned: Array = masses[:, None] * (owners[:, None] == np.arange(scores.shape[1]))
    return owned


def choose(
    margins: Array, weights: Array, chances: Array, count: int, random: np.random.Generator
) -> tuple[Integers, Array]:
    """Systematic sampling in order of margin, which stratifies. Gives the q of those chosen."""
    doubts = np.sqrt(chances * (1 - chances))
    # Safe candidates have weights far above any failure's, and would take the whole sample.
    typical = np.average(weights, weights=weights * chances + 1e-300)
    # The cheap model's errors have heavier tails than its chances say.
    distrust = FLOOR + 0.4 * doubts**0.4
    sizes = weights * doubts + distrust * np.minimum(weights, 3 * typical)
    inclusion = np.zeros(len(sizes))
    for _ in range(20):
        open_ = inclusion < 1
        inclusion[open_] = np.minimum(
            sizes[open_] * (count - (~open_).sum()) / (sizes[open_].sum() or 1), 1
        )
    order = np.argsort(margins)
    marks = np.floor(np.append(0, np.cumsum(inclusion[order])) + random.random())
    chosen = order[np.diff(marks) > 0]
    return chosen, inclusion[chosen]


def difference_estimate(
    weights: Array, chances: Array, chosen: Integers, inclusion: Array, events: Array
) -> Estimate:
    count, predicted = len(weights), weights * chances
    leverage = weights[chosen] / inclusion / count
    corrections = leverage * (events - chances[chosen])
    value = float(predicted.mean() + corrections.sum())
    # The candidates are a sample too. Σ (1 − q)·y² ignores the stratification, so it errs high.
    squares = np.mean(weights * predicted) + np.sum(weights[chosen] * corrections)
    first_phase = max(float(squares) - value**2, 0) / count
    second_phase = float(np.sum((1 - inclusion) * corrections**2))
    # One more miss than was seen, so that a sample with none does not claim certainty.
    unseen = float(np.median(leverage)) ** 2
    return Estimate(value, math.sqrt(first_phase + second_phase + unseen))
