"""Ways to push a footing from its actions, each of which finds a different kind of failure."""

import enum

import numpy as np

from bearcap._checks import Array
from bearcap.methods.questions import Growing, carrying, triple
from bearcap.reliability.demand import Demand

# Actions are looked at this many standard deviations out, to see which way they can go.
FAR = 6.0


class Probe(enum.Enum):
    """The value is the part of the actions that grows, and its sign."""

    TOGETHER = None
    SLIDE_RIGHT = (1, 1)
    SLIDE_LEFT = (1, -1)
    TURN_RIGHT = (2, 1)
    TURN_LEFT = (2, -1)
    LIFT = (0, -1)

    def loads(self, actions: Array, at_rest: Array, width: float, *, is_free: bool) -> Growing:
        if self.value is None:
            return carrying(actions, at_rest, has_slope=False, is_free=is_free)[0]
        part, sign = self.value
        lengths = np.array([1.0, 1.0, width])
        live, held = np.zeros(3), actions.copy()
        live[part] = sign * lengths[part] * max(np.linalg.norm(actions / lengths), at_rest[0])
        # From well behind, so that the value is positive even where the actions fail.
        held[part] = max(actions[0], at_rest[0]) - live[0] if part == 0 else -0.1 * live[part]
        return Growing(triple(live), triple(held), is_free or part > 0)


def probes_for(demand: Demand, at_rest: Array) -> list[Probe]:
    """Besides `TOGETHER`."""
    reached = demand.extremes(FAR) - at_rest
    turns = [probe for probe in Probe if probe.value is not None]
    return [
        each
        for each in turns
        if each.value and (each.value[1] * reached[:, each.value[0]] > 0).any()
    ]
