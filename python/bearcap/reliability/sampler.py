"""The training of the surrogate, and the sample that gives the estimate.

Pilot analyses of realisations near failure train the surrogate. Each pilot's mechanism joins it,
and may become a design point. While pilots contradict it, more follow.

The estimate then comes from a fresh sample, in which no pilot takes part. If that sample finds a
way to fail that was not known, it becomes training too, and another fresh sample is drawn.
"""

from __future__ import annotations

import math

import numpy as np

from bearcap.errors import SolverError
from bearcap.methods.questions import Question
from bearcap.reliability.assessment import Effort
from bearcap.reliability.exploration import Exploration
from bearcap.reliability.mechanisms import Mechanism
from bearcap.reliability.mixture import Mixture
from bearcap.reliability.ravelling import Ravelling
from bearcap.reliability.sample import CONTRADICTION, Candidates, Sample
from bearcap.reliability.space import Points
from bearcap.reliability.surrogate import Surrogate

# The candidates have about this many cells in all, and their number is within these limits.
CANDIDATE_CELLS, CANDIDATES = 4e7, (3000, 40_000)
# Those that only steer, and are not counted, are this many times fewer.
FEWER_TO_STEER = 7
# The pilots go in this many rounds, and in up to that many if they contradict the surrogate.
PILOT_ROUNDS, MAX_PILOT_ROUNDS = 2, 4
# Pilots are taken within this many standard errors of failure.
MAX_PILOT_SCORE = 6.0
# A collapse at a greater load multiplier than this says nothing of the errors that matter.
MAX_PILOT_MULTIPLIER = 1.5
MAX_SAMPLES = 3
# Where the surrogate expects no failure at all, this many analyses are enough to confirm it.
CONFIRMING_ANALYSES = 24


class Sampler:
    """Trains the surrogate, and draws the sample."""

    def __init__(
        self, exploration: Exploration, ravelling: Ravelling | None, effort: Effort
    ) -> None:
        self._exploration, self._ravelling, self._effort = exploration, ravelling, effort
        self._space = space = exploration.space
        self._random = np.random.default_rng([space.ground.seed, 0x72656C])
        self._count = int(
            np.clip(CANDIDATE_CELLS / math.prod(space.ground.grid.shape), *CANDIDATES)
        )
        self._drawn = 0
        self._pilots: list[Mechanism] = []

    def run(self) -> Sample:
        self._train(PILOT_ROUNDS)
        sample = self._sample()
        for _ in range(MAX_SAMPLES - 1):
            if not (contradictions := sample.large_contradictions()).size:
                break
            self._analyse_pilots(sample.candidates.points.take(contradictions))
            self._train(1)
            sample = self._sample()
        return sample

    def _train(self, min_rounds: int) -> None:
        count = math.ceil(self._effort.pilots / PILOT_ROUNDS)
        for rounds in range(1, MAX_PILOT_ROUNDS + 1):
            surrogate, candidates = self._steering_candidates()
            if not candidates.has_events:
                return
            chosen, _ = candidates.choose(count, self._random, MAX_PILOT_SCORE)
            errors = surrogate.errors(self._analyse_pilots(candidates.points.take(chosen)))
            if rounds >= min_rounds and not (errors > CONTRADICTION).any():
                return

    def _analyse_pilots(self, points: Points) -> list[Mechanism]:
        """Learn the points' mechanisms, and give those that were near failure."""
        exploration = self._exploration
        directions, starts = exploration.design.directions, exploration.starts()
        solved = exploration.solve(directions, points, self._effort.pilot_gap, starts)
        if sum(each.mechanism is None for each in solved) > max(len(solved) / 2, 2):
            causes = "; ".join(sorted({each.verdict.cause or "" for each in solved} - {""}))
            raise SolverError(f"most analyses near failure gave no answer: {causes}")
        exploration.learn(each.mechanism for each in solved)
        exploration.refine()
        near = [each for each in solved if each.multiplier < MAX_PILOT_MULTIPLIER]
        pilots = [each.mechanism for each in near if each.mechanism]
        self._pilots += pilots
        return pilots

    def _sample(self) -> Sample:
        exploration, effort = self._exploration, self._effort
        surrogate, steering = self._steering_candidates()
        candidates = self._draw(surrogate, steering.centres(), self._count)
        count = effort.analyses
        if not candidates.has_events:
            count = min(count, CONFIRMING_ANALYSES)
        chosen, inclusion = candidates.choose(count, self._random)
        gap = effort.gap or candidates.enough_gap()
        verdicts = exploration.analyses.decide(
            exploration.design.directions,
            candidates.points.take(chosen),
            Question(gap=gap, degree=exploration.degree),
            look_safe=candidates.prediction.scores[chosen] > 0,
            starts=exploration.starts(),
        )
        return Sample(candidates, chosen, inclusion, gap, verdicts)

    def _steering_candidates(self) -> tuple[Surrogate, Candidates]:
        """The surrogate as it now stands, and a few candidates about the design points."""
        design, search = self._exploration.design, self._exploration.search
        surrogate = Surrogate(self._space, search, self._pilots, self._effort.pilot_gap)
        mixture = Mixture.about(design.ground_distances, design.action_scores)
        return surrogate, self._draw(surrogate, mixture, self._count // FEWER_TO_STEER)

    def _draw(self, surrogate: Surrogate, mixture: Mixture, count: int) -> Candidates:
        """Candidates from realisations that have not been drawn before."""
        design = self._exploration.design
        points = mixture.draw(self._drawn + np.arange(count), self._random)
        self._drawn += count
        prediction = surrogate.predict(design.directions, points)
        weights = mixture.weights(prediction.projections, points.action_scores)
        if self._ravelling:
            weights = weights * self._ravelling.stands(design.directions, points)
        return Candidates(mixture, points, prediction, weights, design.of_failure)
