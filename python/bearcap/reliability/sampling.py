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

from bearcap._checks import Array
from bearcap.errors import SolverError
from bearcap.methods.limit_analysis import LimitAnalysis
from bearcap.reliability.design_points import FARTHEST, DesignPoints
from bearcap.reliability.space import Brackets, Integers, Points, Space

PILOT = 32
PILOT_METHOD = LimitAnalysis(gap=0.03, max_elements=4000)
# The cheap model's error in the margin is taken as this much worse than the pilot shows.
CAUTION, LEAST_ERROR = 1.3, 0.015
# Each direction is sampled nearer and farther as well, in case its distance is wrong.
OFFSETS, OFFSET_SHARES = np.array([-1.0, 0.0, 0.7]), np.array([0.2, 0.6, 0.2])
# Candidates that are not moved at all keep every likelihood ratio under 1 / this.
UNMOVED = 0.03
# The share of a sure candidate's q beside a doubtful one's 0.5.
FLOOR = 0.02
CANDIDATE_CELLS, CANDIDATES = 4e7, (3000, 40_000)
# Under this the event is reported as a limit.
RESOLVED = 1e-12


class Estimate(NamedTuple):
    value: float
    error: float


@dataclass(frozen=True)
class Outcome:
    """Of the rarer of failure and survival, with no estimates if that is too rare to find."""

    of_failure: bool
    possible: Estimate | None
    certain: Estimate | None
    brackets: Brackets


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

    def draw(self, indices: Integers, random: np.random.Generator) -> Points:
        directions, distances, shares = self._components()
        chosen = random.choice(len(shares), len(indices), p=shares)
        return Points(
            indices, directions[chosen], distances[chosen], random.standard_normal(len(indices))
        )

    def weights(self, scores: Array) -> Array:
        """The true density over the mixture's, for z (points, directions)."""
        directions, distances, shares = self._components()
        weights: Array = 1 / (np.exp(distances * scores[:, directions] - distances**2 / 2) @ shares)
        return weights


class Sampling:
    def __init__(self, space: Space, design: DesignPoints) -> None:
        self.space, self.design, self.drawn = space, design, 0
        self.random = np.random.default_rng([space.model.seed, 0x72656C])
        rows, columns = space.model.grid.shape
        self.candidates = int(np.clip(CANDIDATE_CELLS / (rows * columns), *CANDIDATES))

    def run(self, method: LimitAnalysis, analyses: int) -> Outcome:
        count = len(self.design.distances)
        mixture = Mixture(
            self.design.distances.clip(-FARTHEST, FARTHEST), np.full(count, 1 / count)
        )
        coefficients, error, pilot = self._calibrate(mixture)
        of_failure = bool(
            self._chances(
                self._draw(Mixture(np.zeros(count), mixture.shares), 500)[2] @ coefficients,
                error,
                True,
            ).mean()
            < 0.5
        )
        for _ in range(2):
            # The cross-entropy update (Rubinstein & Kroese 2004), on the cheap model alone.
            _, scores, features = self._draw(mixture, self.candidates // 4)
            masses = mixture.weights(scores) * self._chances(
                features @ coefficients, error, of_failure
            )
            if masses.mean() < RESOLVED:
                return Outcome(of_failure, None, None, pilot)
            mixture = self._recentred(scores, masses, of_failure)

        points, scores, features = self._draw(mixture, self.candidates)
        margins, weights = features @ coefficients, mixture.weights(scores)
        chances = self._chances(margins, error, of_failure)
        chosen, inclusion = choose(margins, weights, chances, analyses, self.random)
        sample = points.take(chosen)
        brackets = self.space.brackets(self.design.directions, sample, method, decide=True)
        loads = self.space.loads(self.design.directions, sample)
        may_fail, fails = brackets.lower < loads, brackets.upper < loads
        events = (may_fail, fails) if of_failure else (~fails, ~may_fail)
        possible, certain = (
            difference_estimate(weights, chances, chosen, inclusion, event.astype(float))
            for event in events
        )
        return Outcome(of_failure, possible, certain, brackets)

    def _draw(self, mixture: Mixture, count: int) -> tuple[Points, Array, Array]:
        """Fresh candidates, their z, and what the cheap model knows of them."""
        points = mixture.draw(np.arange(self.drawn, self.drawn + count), self.random)
        self.drawn += count
        scores, mechanism = self.space.screen(self.design.directions, points)
        features = [np.ones(count), self.design.margins(scores)]
        if mechanism is not None:
            loads = self.space.loads(self.design.directions, points)
            features.append(np.log(mechanism.clip(min=1e-300) / loads) - features[1])
        return points, scores, np.column_stack(features)

    def _calibrate(self, mixture: Mixture) -> tuple[Array, float, Brackets]:
        """The cheap model: a regression of a few analyses' margins. They serve nothing else."""
        points, _, features = self._draw(mixture, PILOT)
        brackets = self.space.brackets(self.design.directions, points, PILOT_METHOD, decide=False)
        solved = np.isfinite(brackets.upper) & (brackets.upper > 0)
        if solved.sum() < PILOT / 2:
            raise SolverError(
                f"most analyses near failure gave no answer: {'; '.join(set(brackets.causes))}"
            )
        loads = self.space.loads(self.design.directions, points)
        margins = np.log((brackets.lower + brackets.upper)[solved] / 2 / loads[solved])
        # A slight pull towards the linearised margin settles what the pilot cannot tell apart.
        known, prior = features[solved], np.eye(features.shape[1])[1]
        ridge = np.diag([1e-9, 1e-3, 1e-3][: len(prior)])
        coefficients = prior + np.linalg.solve(
            known.T @ known + ridge, known.T @ (margins - known @ prior)
        )
        error = math.sqrt(
            np.sum((margins - known @ coefficients) ** 2) / (len(margins) - len(prior))
        )
        return coefficients, max(CAUTION * error, LEAST_ERROR), brackets

    @staticmethod
    def _chances(margins: Array, error: float, of_failure: bool) -> Array:
        from scipy.special import ndtr

        chances: Array = ndtr((-margins if of_failure else margins) / error)
        return chances

    def _recentred(self, scores: Array, masses: Array, of_failure: bool) -> Mixture:
        """Each direction takes the events that lie farthest along it."""
        owners = (scores if of_failure else -scores).argmax(axis=1)
        owned = masses[:, None] * (owners[:, None] == np.arange(scores.shape[1]))
        # With a little of the others' events, so that a direction which owns none stays sensible.
        blended = owned + 0.01 * masses[:, None]
        distances = (blended * scores).sum(axis=0) / blended.sum(axis=0)
        return Mixture(distances, 0.7 * owned.sum(axis=0) / masses.sum() + 0.3 / scores.shape[1])


def choose(
    margins: Array, weights: Array, chances: Array, count: int, random: np.random.Generator
) -> tuple[Integers, Array]:
    """Systematic sampling in order of margin, which stratifies. Gives the q of those chosen."""
    doubts = np.sqrt(chances * (1 - chances))
    # Safe candidates have weights far above any failure's, and would take the whole sample.
    typical = np.average(weights, weights=weights * chances + 1e-300)
    sizes = weights * doubts + FLOOR * np.minimum(weights, 3 * typical)
    inclusion = np.zeros(len(sizes))
    for _ in range(20):
        open_ = inclusion < 1
        inclusion[open_] = np.minimum(
            sizes[open_] * (count - (~open_).sum()) / sizes[open_].sum(), 1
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
