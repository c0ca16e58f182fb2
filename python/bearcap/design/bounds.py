"""Limit analysis of design actions: bounds on their multiplier, and proof that they are carried."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from bearcap import _core
from bearcap.errors import InputError
from bearcap.limit_states.footing_base import Base
from bearcap.limit_states.load_case import Bounds
from bearcap.methods.diagnosis import DEEPLY_UNSTABLE, FEW_ELEMENTS, ROUGH_GAP, check_slope_stands
from bearcap.methods.questions import Growing, Question, ask, floating, triple
from bearcap.methods.task import check_sand_stands
from bearcap.model.actions import Triple

# Beside a slope at its own limit no mesh closes a bracket, and this one is given up.
SLOPE_ELEMENTS = 8000
# Heave is measured only if this fraction of the design actions is not shown to be carried.
NEAR_HEAVE = 0.8


@dataclass(eq=False)
class BearingAnalyses:
    """The limit analyses on one design ground. Actions in one direction share an analysis."""

    base: Base
    threads: int | None
    _found: dict[Triple, Bounds] = field(default_factory=dict)
    _reached: dict[Triple, float] = field(default_factory=dict)

    @cached_property
    def collapse(self) -> str:
        """Why the ground fails with no load on it, if it is not shown to stand."""
        try:
            check_sand_stands(self.base.makeup)
            check_slope_stands(self.base.footing, self.base.makeup, must_be_shown=True)
        except InputError as error:
            return str(error)
        return ""

    def direction(self, actions: Triple) -> tuple[Triple, float]:
        """Of the part that grows, and its size."""
        live = np.subtract(actions, self.base.held)
        size = float(np.linalg.norm(live / [1, 1, self.base.footing.width]))
        # Level ground with no cells is its own mirror image.
        if not (self.base.makeup.slope or self.base.makeup.grid) and tuple(live[1:]) < (0, 0):
            live *= [1, -1, -1]
        return triple((live / (size or 1)).round(12)), size

    def solve(self, several: Iterable[Triple], gap: float) -> None:
        """Those that are not known to this gap yet."""
        directions = dict.fromkeys(self.direction(actions)[0] for actions in several)
        due = [at for at in directions if any(at) and self._reached.get(at, 1.0) > gap]
        if not due or self.collapse:
            return
        max_elements = SLOPE_ELEMENTS if self.base.makeup.slope else Question.max_elements
        questions = [
            Question(loads=Growing(direction, self.base.held), gap=gap, max_elements=max_elements)
            for direction in due
        ]
        answers = ask(self.base.footing, self.base.makeup, questions, self.threads)
        for direction, found in zip(due, answers, strict=True):
            self._found[direction] = self._bounds_of(found)
            self._reached[direction] = min(gap, self._found[direction].gap)

    def _bounds_of(self, found: _core.limit_analysis.Summary) -> Bounds:
        mode = _core.limit_analysis.MODES[found["mode"]]
        reason = DEEPLY_UNSTABLE if found["deeply_unstable"] else ""
        if found["carries_nothing"]:
            return Bounds(0.0, 0.0, mode, reason=reason)
        at_wall = found["at_limit"] and not self.base.makeup.open
        return Bounds(
            max(found["lower"], 0.0), found["upper"], mode, found["depth"], reason, at_wall
        )

    def bounds(self, actions: Triple) -> Bounds:
        direction, size = self.direction(actions)
        if self.collapse:
            return Bounds(0.0, 0.0, "slope", reason=self.collapse)
        if not size:
            return Bounds()
        found = self._found[direction]
        return found._replace(lower=found.lower / size, upper=found.upper / size)

    def min_multipliers(self, several: Sequence[Triple]) -> list[float]:
        """For each, the least multiplier that is proved to be carried, or 0 if that is far under 1.

        Too little can fail as well, as when the soil under a light footing heaves. What is carried
        is convex, so the very actions are carried if both a smaller and a greater multiple are.
        """
        footing, makeup = self.base.footing, self.base.makeup
        if not makeup.slope and np.array_equal(self.base.held, floating(footing, makeup)):
            return [0.0] * len(several)

        def look(actions: Triple, start: float, decide: float | None) -> Question:
            """Back from `start` times the actions, so that the value is `start` less m."""
            live = np.subtract(actions, self.base.held)
            return Question(
                loads=Growing(triple(-live), triple(self.base.held + start * live)),
                gap=ROUGH_GAP / 3,
                max_elements=FEW_ELEMENTS,
                decide=decide,
                expects_more=True,
            )

        questions = [look(actions, 2.0, 2 - NEAR_HEAVE) for actions in several]
        found = [2 - each["lower"] for each in ask(footing, makeup, questions, self.threads)]
        near = [k for k, multiplier in enumerate(found) if multiplier > NEAR_HEAVE]
        # A closer look must start from a multiple that is carried.
        starts = [min(max(found[k], 2.0), self.bounds(several[k]).lower) for k in near]
        questions = [look(several[k], start, None) for k, start in zip(near, starts, strict=True)]
        answers = ask(footing, makeup, questions, self.threads)
        for k, start, answer in zip(near, starts, answers, strict=True):
            found[k] = min(found[k], start - answer["lower"])
        return [multiplier if multiplier > NEAR_HEAVE else 0.0 for multiplier in found]
