"""The one list of limit states, which the verdict, the width, β and the report all read."""

import math
from collections.abc import Mapping

from bearcap.limit_states.bearing import BEARING
from bearcap.limit_states.limit_state import LimitState, Rule
from bearcap.limit_states.overturning import OVERTURNING
from bearcap.limit_states.sliding import SLIDING
from bearcap.limit_states.uplift import UPLIFT

LIMIT_STATES: tuple[LimitState, ...] = (BEARING, SLIDING, OVERTURNING, UPLIFT)
RULES: tuple[Rule, ...] = (UPLIFT, OVERTURNING, SLIDING)
"""Those that need no limit analysis. Each failure brings the later ones with it."""


def governing_state(utilisations: Mapping[LimitState, float]) -> LimitState:
    """The limit state with the greatest utilisation. Of equal ones, that which is the cause."""
    greatest = max(utilisations.values())
    # A footing that lifts, tips or slides has no resistance left in the states that follow.
    enough = 1.0 if math.isinf(greatest) else greatest * (1 - 1e-9)
    return next((state for state in RULES if utilisations[state] >= enough > 0), BEARING)
