"""The probability of failure on random ground.

`exploration` finds the ways to fail, and `sampler` samples about them. The ravelling of a slope's
face of sand is counted apart, since it needs no analysis.
"""

from bearcap.errors import WarningText
from bearcap.methods.questions import triple
from bearcap.reliability import warning_texts
from bearcap.reliability.analyses import Analyses
from bearcap.reliability.assessment import Assessment, Effort, LikeliestFailure
from bearcap.reliability.estimate import LIMIT, NEVER, Estimate
from bearcap.reliability.exploration import Exploration
from bearcap.reliability.importance import importance
from bearcap.reliability.ravelling import Ravelling
from bearcap.reliability.sampler import Sampler
from bearcap.reliability.space import MEAN

# Ravelling gets a warning where it is this fraction of the probability.
NOTABLE = 0.01


def assess_random_ground(analyses: Analyses, effort: Effort) -> Assessment:
    exploration = Exploration(analyses)
    exploration.run()
    return assess_explored(exploration, effort)


def assess_explored(exploration: Exploration, effort: Effort) -> Assessment:
    """Sample about the ways to fail that an exploration has found."""
    from scipy.special import ndtr

    space = exploration.space
    ravelling = Ravelling.of(space)
    sample = Sampler(exploration, ravelling, effort).run()

    possible, certain = sample.probabilities()
    ravels = ravelling.probability() if ravelling else NEVER
    if sample.candidates.of_failure:
        # The sample left out the grounds that ravel. They are failures, and no survivals.
        possible, certain = possible.plus(ravels), certain.plus(ravels)
    else:
        possible, certain = possible.complement(), certain.complement()

    warnings: list[WarningText] = warning_texts.of_verdicts(sample.verdicts)
    if ground_failure := sample.ground_failure():
        warnings.append(warning_texts.ground_failure(ground_failure))
    if ravelling and ravels.value > max(LIMIT, NOTABLE * possible.value):
        warnings.append(warning_texts.ravelling(ravels.value, space.ground.grid.cell))
        warnings += [] if ravelling.is_complete else [warning_texts.TOO_MANY_TO_RAVEL]
    if sample.large_contradictions().size:
        warnings.append(warning_texts.SURROGATE_CONTRADICTED)
    uncovered = float(ndtr(-exploration.uncovered))
    if uncovered > max(LIMIT, possible.high) / 2:
        warnings.append(warning_texts.incomplete_coverage(uncovered, exploration.causes))
        possible = possible.plus(Estimate(0.0, 0.0, uncovered))

    directions, centres = exploration.design.directions, sample.candidates.centres()
    likeliest = _likeliest(exploration, int(centres.fractions.argmax()))
    if ravelling:
        fraction = ravels.value / max(possible.value, ravels.value, LIMIT)
        likeliest = likeliest._replace(mode="slope") if fraction > 0.5 else likeliest
        directions, centres = ravelling.joined_to(directions, centres, fraction)
    return Assessment(
        possible=possible,
        certain=certain,
        likeliest=likeliest,
        importance=importance(space, directions, centres),
        warnings=tuple(warnings),
        ground_failure=ground_failure + ravels.value,
        ravelling=ravels.value,
    )


def _likeliest(exploration: Exploration, number: int) -> LikeliestFailure:
    space, design = exploration.space, exploration.design
    (actions,) = space.demand.at(design.action_scores[[number]])
    shift = (MEAN, number, float(design.ground_distances[number]))
    return LikeliestFailure(
        ground=space.realisation(design.directions, shift),
        actions=triple(actions),
        path=exploration.analyses.path(exploration.origin, actions),
        mode=design.mechanisms[number].mode,
        depth=design.mechanisms[number].depth,
    )
