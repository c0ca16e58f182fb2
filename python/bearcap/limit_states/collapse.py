"""Physical collapse: no stress field in the ground can carry the actions.

It includes bearing failure, punching, sliding, overturning, lifting and the fall of a slope, since
limit analysis finds whichever comes first. No rule of a design code enters it.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

from bearcap import _core
from bearcap._checks import Array
from bearcap.methods.diagnosis import DEEPLY_UNSTABLE
from bearcap.methods.questions import Growing, carrying, floating
from bearcap.model.footing import Footing
from bearcap.model.makeup import Makeup


class Verdict(NamedTuple):
    """What limit analysis proved about one set of actions on one ground."""

    may_fail: bool = False
    """No stress field was found that carries them."""
    fails: bool = False
    """A mechanism proves that they are not carried."""
    ground_fails: bool = False
    """The slope falls with no load on it."""
    at_wall: bool = False
    """The plastic zone reaches a fixed side or the base of the grid."""
    cause: str | None = None
    """Why an analysis gave no answer, if one did not."""


@dataclass(frozen=True, eq=False)
class Collapse:
    """The questions that decide whether a footing collapses under given actions.

    Attributes:
        at_rest: The actions under which the base presses as the soil that it replaced did.
        has_slope: Level ground always carries `at_rest`, but ground beside a slope may not.
        is_free: If not, the load is vertical and the footing keeps its own restraints.
    """

    at_rest: Array
    has_slope: bool
    is_free: bool

    @classmethod
    def of(cls, footing: Footing, ground: Makeup, *, is_free: bool) -> Collapse:
        return cls(floating(footing, ground), ground.slope is not None, is_free)

    def load_paths(self, actions: Array) -> list[Growing]:
        """Straight load paths, each of which reaches the actions at a load multiplier of 1."""
        return carrying(actions, self.at_rest, has_slope=self.has_slope, is_free=self.is_free)


def verdict_of(answers: Sequence[_core.limit_analysis.Summary | str]) -> Verdict:
    """The verdict from the answer on each load path. A text is why an analysis failed."""
    solved = [answer for answer in answers if not isinstance(answer, str)]
    causes = [answer for answer in answers if isinstance(answer, str)]
    causes += [DEEPLY_UNSTABLE for answer in solved if answer["deeply_unstable"]]
    fails = any(answer["upper"] < 1 for answer in solved)
    return Verdict(
        may_fail=bool(causes) or not all(answer["lower"] >= 1 for answer in solved),
        fails=fails,
        ground_fails=any(each["carries_nothing"] and each["slope_work"] > 0 for each in solved),
        at_wall=any(answer["at_limit"] for answer in solved),
        cause=causes[0] if causes and not fails else None,
    )
