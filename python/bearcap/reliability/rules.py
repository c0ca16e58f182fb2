"""The probability of failing a design code's rule, such as sliding. It needs no limit analysis."""

import numpy as np
from numpy.typing import NDArray

from bearcap._checks import Array
from bearcap.limit_states.footing_base import ACROSS, Base
from bearcap.limit_states.limit_state import Rule
from bearcap.methods.questions import Growing, triple
from bearcap.model.stack import trends
from bearcap.reliability.assessment import Assessment, LikeliestFailure
from bearcap.reliability.base_strength import BaseStrength
from bearcap.reliability.demand import MAX_DISTANCE, SEARCH_POINTS
from bearcap.reliability.events import sample_event
from bearcap.reliability.importance import importance
from bearcap.reliability.mixture import Mixture
from bearcap.reliability.space import MEAN, Space

SAMPLE = 40_000


def assess_rule(space: Space, rule: Rule, strength: BaseStrength | None) -> Assessment:
    """`strength` is that of the base, if the rule depends on it and it is random."""
    model, count = space.ground, len(space.demand.labels)
    base = Base(model.footing, trends(model.stack, model.grid))

    def fails(scores: Array) -> NDArray[np.bool_]:
        strengths = strength.at(scores[:, count:]) if strength else None
        return rule.fails(base, space.demand.at(scores[:, :count]), strengths)

    search_scores = _with_weakening(space, strength) if strength else space.search_scores
    size = SAMPLE if search_scores.size else 1
    sample = sample_event(fails, search_scores, size, model.seed)

    found = sample.centres()
    of_actions, of_base = np.split(found.action_scores, [count], axis=1)
    directions = space.zero_directions(len(found.fractions))
    if strength:
        directions = space.normalised(strength.direction_of(of_base)).weights
    centres = Mixture(np.linalg.norm(of_base, axis=1), of_actions, found.fractions)
    likeliest = int(centres.fractions.argmax())
    actions, at_rest = space.demand.at(of_actions[[likeliest]])[0], space.collapse.at_rest
    shift = MEAN, likeliest, float(centres.ground_distances[likeliest])
    return Assessment(
        possible=sample.probability(),
        certain=sample.probability(),
        likeliest=LikeliestFailure(
            space.realisation(directions, shift),
            triple(actions),
            Growing(triple(actions - at_rest), triple(at_rest)),
            rule.name,
            base.depth,
        ),
        importance=importance(space, directions, centres),
    )


def _with_weakening(space: Space, strength: BaseStrength) -> Array:
    """Search points in which a stretch of the base, at one of its edges, is weakened too."""
    random = np.random.default_rng(0)
    senses = random.choice([-1, 1], (SEARCH_POINTS, 1))
    stretches = senses * ACROSS > random.uniform(-0.8, 0.45, (SEARCH_POINTS, 1))
    distances = np.linspace(0, MAX_DISTANCE, SEARCH_POINTS)[:, None]
    of_base = distances * strength.weakening(stretches.astype(float))
    if not space.demand.labels:
        # The base may have to be stronger than its mean, to survive.
        return np.array(of_base * random.choice([-1, 1], (SEARCH_POINTS, 1)))
    angles = random.uniform(-np.pi / 2, np.pi / 2, (SEARCH_POINTS, 1))
    return np.hstack([np.cos(angles) * space.search_scores, np.sin(angles) * of_base])
