"""The probability of failure on ground that is not random. It needs no surrogate.

A few limit analyses bracket the set of safe actions between two polyhedra (see `coverage`). The
chance that the actions lie outside each is then found by importance sampling, with no more solves.
"""

import numpy as np
from numpy.typing import NDArray

from bearcap._checks import Array
from bearcap.errors import SolverError
from bearcap.methods.questions import Question, triple
from bearcap.reliability import warning_texts
from bearcap.reliability.analyses import Analyses
from bearcap.reliability.assessment import Assessment, Effort, LikeliestFailure
from bearcap.reliability.coverage import Coverage
from bearcap.reliability.design_points import LIMIT_DISTANCE, relevant_distance
from bearcap.reliability.estimate import LIMIT
from bearcap.reliability.events import Event, sample_event
from bearcap.reliability.importance import importance
from bearcap.reliability.mixture import Mixture
from bearcap.reliability.space import MEAN, Space

DEFAULT_GAP = 0.01
STEERING_SAMPLE, FINAL_SAMPLE = 4000, 100_000
# Analysis ends once the suspect actions are this small a part of all that are not proved safe.
SUSPECT_FRACTION = 0.03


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

    def fails(scores: Array) -> NDArray[np.bool_]:
        return coverage.least_margins(space.demand.at(scores)) < 0

    while analyses.count < effort.analyses and (targets := _next_targets(space, coverage)):
        coverage.analyse(targets)

    # Both samples take the same random numbers, so that their errors are alike.
    possible, certain = (
        sample_event(event, space.search_scores, FINAL_SAMPLE, space.ground.seed)
        for event in (_may_fail(space, coverage), fails)
    )
    centres = (certain if certain.masses.any() else possible).centres()
    warnings = warning_texts.of_verdicts(coverage.verdicts)
    # The first analysis starts from no load, so it shows whether a slope falls by itself.
    ground_failure = float(coverage.verdicts[0].ground_fails)
    if ground_failure:
        warnings.append(warning_texts.ground_failure(ground_failure))
    return Assessment(
        possible=possible.probability(),
        certain=certain.probability(),
        likeliest=_likeliest(analyses, coverage, centres),
        importance=importance(space, space.zero_directions(len(centres.fractions)), centres),
        warnings=tuple(warnings),
        ground_failure=ground_failure,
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
    event, seed = _may_fail(space, coverage), space.ground.seed
    sample = sample_event(event, space.search_scores, STEERING_SAMPLE, seed)
    actions, rarer = space.demand.at(sample.scores), max(sample.masses.mean(), LIMIT / 10)
    if np.mean(sample.weights * coverage.is_suspect(actions)) <= SUSPECT_FRACTION * rarer:
        return []
    return coverage.next_targets(actions, np.sqrt(sample.weights))


def _may_fail(space: Space, coverage: Coverage) -> Event:
    return lambda scores: ~coverage.is_proved_safe(space.demand.at(scores))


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
