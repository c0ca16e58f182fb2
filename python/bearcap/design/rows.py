"""The utilisation of every combination on every design ground."""

import dataclasses
import itertools
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from bearcap.design.base import Base
from bearcap.design.bounds import Analyses, Bounds
from bearcap.design.brief import Brief
from bearcap.design.combinations import Combination, combinations
from bearcap.design.hand import HandCheck, hand_check
from bearcap.design.strength import factored
from bearcap.errors import InputError
from bearcap.methods.task import check_fits
from bearcap.model.actions import Triple
from bearcap.model.makeup import Makeup

# Where there are more analyses than this, only those that could govern get the gap asked for.
FEW_ANALYSES, LOOSE_GAP = 12, 0.05
TOO_LITTLE = "the load is too small to hold the ground down, which heaves under the base"
FLOATS = "the water's uplift exceeds the design V, so the footing floats"


@dataclass(frozen=True)
class Row:
    term: str
    combination: Combination
    base: Base
    """On the design ground."""
    bounds: Bounds
    least_multiplier: float = 0.0

    @property
    def label(self) -> str:
        heading = ", ".join(filter(None, [self.combination.factors.name, self.term]))
        return f"{heading}: {self.combination}"

    @property
    def actions(self) -> Triple:
        return self.combination.actions

    @property
    def bearing(self) -> float:
        """The factor on the resistance, over the lower bound of the multiplier."""
        return _ratio(self.combination.factors.bearing, self.bounds.lower)

    @property
    def sliding_resistance(self) -> float:
        return self.base.sliding_resistance(self.actions, self.combination.factors.sliding)

    @property
    def sliding(self) -> float:
        return _ratio(abs(self.actions[1]), self.sliding_resistance)

    @property
    def floats(self) -> bool:
        """Limit analysis of undrained soil does not see water that gets under the base."""
        can_float = not (self.base.is_drained or self.base.footing.tension)
        return can_float and self.actions[0] < self.base.uplift > 0

    @property
    def lifting(self) -> float:
        """Over 1 where there is too little load, and otherwise 0."""
        if self.floats:
            return _ratio(self.base.uplift, self.actions[0])
        return self.least_multiplier if self.least_multiplier > 1 else 0.0

    @property
    def utilisation(self) -> float:
        return max(self.bearing, self.sliding, self.lifting)

    @property
    def least_utilisation(self) -> float:
        """By the upper bound."""
        by_flow = _ratio(self.combination.factors.bearing, self.bounds.upper)
        return max(by_flow, self.sliding, self.lifting)

    @property
    def mode(self) -> str:
        if self.bounds.reason:
            return self.bounds.mode
        if self.lifting == self.utilisation:
            return "uplift"
        if math.isfinite(self.utilisation):
            return "sliding" if self.sliding >= self.bearing else self.bounds.mode
        if self.actions[0] <= self.base.held[0]:
            return "uplift" if self.actions[0] < self.base.held[0] else "sliding"
        if not self.base.effective_width(self.actions):
            return "overturning"
        return "sliding" if self.sliding > 1 else self.bounds.mode

    @property
    def reason(self) -> str:
        """Where the number alone does not say why it fails."""
        if self.lifting:
            return FLOATS if self.floats else TOO_LITTLE
        if not self.bounds.lower:
            return self.bounds.reason or "no multiple of these actions is shown to be carried"
        return ""

    @cached_property
    def hand(self) -> HandCheck | str:
        return hand_check(self.base, self.actions, self.bounds.zone_depth)

    @property
    def annex_d(self) -> float | None:
        hand = self.hand
        return None if isinstance(hand, str) else self.combination.factors.bearing * hand.share

    @cached_property
    def formula_is_less_safe(self) -> bool:
        """Whether it accepts the multiple of these actions that the upper bound proves to fail."""
        held, multiple = self.base.held[0], self.bounds.upper or 1.0
        vertical, horizontal, moment = self.actions
        failing = (held + multiple * (vertical - held), multiple * horizontal, multiple * moment)
        hand = hand_check(self.base, failing, self.bounds.zone_depth)
        return not isinstance(hand, str) and hand.share < 1 - 1e-9


def _ratio(demand: float, resistance: float) -> float:
    if not demand:
        return 0.0
    return demand / resistance if resistance > 0 else math.inf


Posed = tuple[str, Combination, Analyses]


def checked_rows(
    brief: Brief, grounds: Mapping[str, Makeup], *, verdict_only: bool = False
) -> list[Row]:
    """`grounds` are the characteristic ones, by term.

    Of many rows, those that cannot govern keep a looser bracket. With `verdict_only` all do, unless
    the verdict hangs on them.
    """
    posed = due = _posed(brief, grounds)
    directions = {(on, on.direction(each.actions)[0]) for _, each, on in posed}
    if verdict_only or len(directions) > FEW_ANALYSES:
        _solve(posed, max(brief.gap, LOOSE_GAP))
        rows = _rows(posed)
        proved = max(row.least_utilisation for row in rows)
        if verdict_only:
            matters = [proved <= 1 < row.bearing for row in rows]
        else:
            matters = [
                row.bearing > proved or row.least_utilisation <= 1 < row.bearing for row in rows
            ]
        due = list(itertools.compress(posed, matters))
    _solve(due, brief.gap)
    return _with_least_multipliers(posed, _rows(posed))


def _posed(brief: Brief, grounds: Mapping[str, Makeup]) -> list[Posed]:
    posed = []
    for term, makeup in grounds.items():
        check_fits(brief.block, makeup)
        for factors in brief.sets:
            on = Analyses(Base(brief.block, factored(makeup, factors)), brief.threads)
            own = combinations(factors, brief.all_permanent, brief.all_variable)
            posed += [(term, combination, on) for combination in own]
    if not posed:
        raise InputError("the actions are all zero, so there is nothing to check")
    return posed


def _rows(posed: Sequence[Posed]) -> list[Row]:
    return [Row(term, each, on.base, on.bounds(each.actions)) for term, each, on in posed]


def _solve(posed: Sequence[Posed], gap: float) -> None:
    for on, own in itertools.groupby(posed, lambda each: each[2]):
        on.solve([combination.actions for _, combination, _ in own], gap)


def _with_least_multipliers(posed: Sequence[Posed], rows: list[Row]) -> list[Row]:
    """Only a row whose actions are not too great can be too small."""
    for on, places in itertools.groupby(range(len(rows)), lambda k: posed[k][2]):
        carried = [k for k in places if rows[k].bounds.lower >= 1]
        leasts = on.least_multipliers([rows[k].actions for k in carried])
        for k, least in zip(carried, leasts, strict=True):
            rows[k] = dataclasses.replace(rows[k], least_multiplier=least)
    return rows
