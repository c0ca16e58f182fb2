"""The probability of failure on ground that is not random. It needs no surrogate.

A few limit analyses bracket the set of safe actions between two polyhedra (see `coverage`). The
chance that the actions lie outside each is then found by importance sampling, with no more solves.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bearcap._checks import Array
from bearcap.errors import SolverError
from bearcap.methods.questions import Question, triple
from bearcap.reliability import warning_texts
from bearcap.reliability.analyses import Analyses
from bearcap.reliability.assessment import Assessment, Effort, LikeliestFailure
from bearcap.reliability.coverage import Coverage
from bearcap.reliability.design_points import LIMIT_DISTANCE, dominating_points, relevant_distance
from bearcap.reliability.estimate import NEVER, Estimate
from bearcap.reliability.importance import importance
from bearcap.reliability.mixture import Mixture
from bearcap.reliability.space import MEAN, Space

Event = Callable[[Array], NDArray[np.bool_]]
"""Whether each of some actions (points, 3) is in the event."""

DEFAULT_GAP = 0.01
STEERING_SAMPLE, FINAL_SAMPLE = 4000, 100_000
# Analysis ends once the suspect actions are this small a part of all that are not proved safe.
SUSPECT_FRACTION = 0.03


@dataclass(frozen=True, eq=False)
class EventSample:
    """An importance sample of the actions, about the rarer of an event and its complement."""

    scores: Array
    actions: Array
    masses: Array
    """The likelihood ratio of each point that is in the rarer event, and 0 for the others."""
    mixture: Mixture
    is_complement: bool

    def probability(self) -> Estimate:
        """That of the event itself."""
        error = float(self.masses.std() / np.sqrt(len(self.masses)))
        estimate = Estimate.with_error(float(self.masses.mean()), error) if error else NEVER
        return estimate.complement() if self.is_complement else estimate

    def centres(self) -> Mixture:
        no_ground = np.zeros((len(self.masses), len(self.mixture.fractions)))
        return self.mixture.updated(no_ground, self.scores, self.masses)


def sample_event(space: Space, event: Event, count: int, stream: int) -> EventSample:
    """Sample the actions about the design points of an event."""
    is_in = event(space.search_actions)
    # The first search point is the origin.
    is_complement = bool(is_in[0])
    distances = np.where(is_in != is_complement, 0.0, np.inf)[None]
    _, points = dominating_points(distances, space.search_scores, lambda _: np.ones(1))
    points = points if points.size else np.array([0])
    mixture = Mixture.about(np.zeros(len(points)), space.search_scores[points])
    random = np.random.default_rng([space.ground.seed, 0x666978, stream])
    scores = mixture.draw(np.full(count, MEAN), random).action_scores
    actions = space.demand.at(scores)
    weights = mixture.weights(np.zeros((count, len(points))), scores)
    masses = weights * (event(actions) != is_complement)
    return EventSample(scores, actions, masses, mixture, is_complement)


def assess_fixed_ground(analyses: Analyses, effort: Effort) -> Assessment:
    space = analyses.space
    coverage = Coverage(
        analyses,
        space.zero_directions(1)[0],
        0.0,
        gap=effort.gap or DEFAULT_GAP,
        max_elements=Question.max_elements,
    )
    if not coverage.mechanisms:
        raise SolverError(f"the ground could not be analysed: {coverage.causes[0]}")

    def may_fail(actions: Array) -> NDArray[np.bool_]:
        return ~coverage.is_proved_safe(actions)

    def fails(actions: Array) -> NDArray[np.bool_]:
        return coverage.least_margins(actions) < 0

    while analyses.count < effort.analyses and (targets := _next_targets(space, coverage)):
        coverage.analyse(targets)

    # Both samples take one stream, so that their errors are alike.
    possible, certain = (sample_event(space, each, FINAL_SAMPLE, 0) for each in (may_fail, fails))
    centres = (certain if certain.masses.any() else possible).centres()
    warnings = []
    if coverage.causes:
        count = len(coverage.causes)
        warnings.append(warning_texts.failed_analyses(count, analyses.count, coverage.causes[0]))
    return Assessment(
        possible=possible.probability(),
        certain=certain.probability(),
        likeliest=_likeliest(analyses, coverage, centres),
        importance=importance(space, space.zero_directions(len(centres.fractions)), centres),
        warnings=tuple(warnings),
    )


def _next_targets(space: Space, coverage: Coverage) -> list[Array]:
    """The actions whose analysis should narrow the interval most. None if it is narrow enough."""
    distances = space.search_distances
    is_suspect = coverage.is_suspect(space.search_actions)
    is_near_failure = ~is_suspect & ~coverage.is_proved_safe(space.search_actions)
    beta = distances[is_near_failure].min(initial=LIMIT_DISTANCE)
    # While suspect actions are much likelier than any failure, the extreme ones go first.
    if distances[is_suspect].min(initial=np.inf) < beta - 1:
        reach = min(relevant_distance(beta), LIMIT_DISTANCE)
        if targets := coverage.next_targets(space.search_actions[distances <= reach]):
            return targets
    sample = sample_event(space, lambda at: ~coverage.is_proved_safe(at), STEERING_SAMPLE, 1)
    weights = sample.mixture.weights(np.zeros((STEERING_SAMPLE, 1)), sample.scores)
    rarer = max(float(sample.masses.sum()), STEERING_SAMPLE * 1e-10)
    if weights @ coverage.is_suspect(sample.actions) <= SUSPECT_FRACTION * rarer:
        return []
    return coverage.next_targets(sample.actions, np.sqrt(weights))


def _likeliest(analyses: Analyses, coverage: Coverage, centres: Mixture) -> LikeliestFailure:
    space = analyses.space
    actions = space.demand.at(centres.action_scores[[centres.fractions.argmax()]])
    # The mirror images follow the mechanisms themselves, and fail in the same modes.
    governing = int(coverage.margins(actions).argmin()) % len(coverage.mechanisms)
    mechanism = coverage.mechanisms[governing]
    return LikeliestFailure(
        ground=space.realisation(space.zero_directions(1), (MEAN, 0, 0.0)),
        actions=triple(actions[0]),
        path=analyses.path(coverage.origin, actions[0]),
        mode=mechanism.mode,
        depth=mechanism.depth,
    )
