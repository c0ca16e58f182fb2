"""The utilisation of every combination, in every limit state, on every design ground."""

import dataclasses
import itertools
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

from bearcap.design.bounds import BearingAnalyses
from bearcap.design.inputs import DesignInputs
from bearcap.design.strength import factored
from bearcap.errors import InputError
from bearcap.limit_states.all_states import LIMIT_STATES, governing_state
from bearcap.limit_states.annex_d import AnnexDCheck, annex_d_check
from bearcap.limit_states.bearing import BEARING, analysed_actions, is_off_the_base
from bearcap.limit_states.combinations import combinations
from bearcap.limit_states.footing_base import Base
from bearcap.limit_states.limit_state import LimitState
from bearcap.limit_states.load_case import LoadCase
from bearcap.limit_states.overturning import OVERTURNING
from bearcap.limit_states.uplift import HEAVES, UPLIFT
from bearcap.methods.task import check_fits

# Where there are more analyses than this, only those that could govern get the gap asked for.
FEW_ANALYSES, LOOSE_GAP = 12, 0.05
# A failure in bearing keeps its mechanism's name only if that is one of these. The others name
# limit states of their own, whose utilisations may be far lower.
BEARING_MODES = ("punching", "slope")


@dataclass(frozen=True)
class Row:
    """One load case, with its utilisations."""

    case: LoadCase

    @cached_property
    def utilisations(self) -> dict[LimitState, float]:
        return {state: state.utilisation(self.case) for state in LIMIT_STATES}

    @property
    def utilisation(self) -> float:
        return max(self.utilisations.values())

    @property
    def min_utilisation(self) -> float:
        """The least that it can truly be, by the upper bound."""
        return max((self.utilisations | {BEARING: BEARING.by_upper_bound(self.case)}).values())

    @property
    def state(self) -> LimitState:
        """The limit state that governs. Ground that fails with no load comes before all."""
        return BEARING if self.case.bounds.reason else governing_state(self.utilisations)

    @property
    def severity(self) -> tuple[float, ...]:
        """It orders rows, also where several are infinite or share the ratio of EQU or UPL."""
        own = OVERTURNING.combination_ratio(self.case)
        return self.utilisation, self.utilisations[self.state], own

    @property
    def mode(self) -> str:
        mechanism = self.case.bounds.mode
        return (
            mechanism if self.state is BEARING and mechanism in BEARING_MODES else self.state.name
        )

    @property
    def reason(self) -> str:
        """Why it fails, where the number alone does not say."""
        heaves = self.state is UPLIFT and UPLIFT.heaves(self.case)
        return HEAVES if heaves else BEARING.reason(self.case)

    @cached_property
    def annex_d_check(self) -> AnnexDCheck | str:
        return annex_d_check(self.case.base, self.case.actions, self.case.bounds.zone_depth)

    @property
    def annex_d(self) -> float | None:
        found = self.annex_d_check
        return (
            None if isinstance(found, str) else self.case.combination.factors.bearing * found.ratio
        )

    @cached_property
    def formula_is_less_safe(self) -> bool:
        """Whether Annex D accepts the multiple of the actions that is proved to fail."""
        base, bounds = self.case.base, self.case.bounds
        held, multiple = base.held[0], bounds.upper or 1.0
        vertical, horizontal, moment = self.case.actions
        failing = (held + multiple * (vertical - held), multiple * horizontal, multiple * moment)
        found = annex_d_check(base, failing, bounds.zone_depth)
        return not isinstance(found, str) and found.ratio < 1 - 1e-9


Posed = tuple[LoadCase, BearingAnalyses]


def checked_rows(
    inputs: DesignInputs, bases: Mapping[str, Base], *, verdict_only: bool = False
) -> list[Row]:
    """The rows on the characteristic grounds, which `bases` has by term.

    Of many rows, those that cannot govern keep a looser bracket. With `verdict_only` all do, unless
    the verdict hangs on them.
    """
    posed = due = _posed(inputs, bases)
    directions = {(on, on.direction(analysed_actions(case))[0]) for case, on in posed}
    if verdict_only or len(directions) > FEW_ANALYSES:
        rows = _solved(posed, posed, max(inputs.gap, LOOSE_GAP))
        proved = max(row.min_utilisation for row in rows)
        in_bearing = max(BEARING.by_upper_bound(row.case) for row in rows)

        def matters(row: Row) -> bool:
            bearing = row.utilisations[BEARING]
            if verdict_only:
                return proved <= 1 < bearing
            return bearing > in_bearing or row.min_utilisation <= 1 < bearing

        due = list(itertools.compress(posed, map(matters, rows)))
    return _with_min_multipliers(posed, _solved(posed, due, inputs.gap))


def _posed(inputs: DesignInputs, bases: Mapping[str, Base]) -> list[Posed]:
    posed = []
    for term, characteristic in bases.items():
        check_fits(inputs.block, characteristic.makeup)
        for factors in inputs.sets:
            base = dataclasses.replace(
                characteristic, makeup=factored(characteristic.makeup, factors)
            )
            analyses = BearingAnalyses(base, inputs.threads)
            for combination in combinations(factors, inputs.all_permanent, inputs.all_variable):
                case = LoadCase(
                    term=term, combination=combination, base=base, equ=inputs.equ, upl=inputs.upl
                )
                posed.append((case, analyses))
    if not posed:
        raise InputError("the actions are all zero, so there is nothing to check")
    return posed


def _solved(posed: Sequence[Posed], due: Sequence[Posed], gap: float) -> list[Row]:
    """All the rows, once those that are `due` have been solved to this gap."""
    for analyses, own in itertools.groupby(due, lambda each: each[1]):
        analyses.solve([analysed_actions(case) for case, _ in own], gap)
    return [
        Row(dataclasses.replace(case, bounds=analyses.bounds(analysed_actions(case))))
        for case, analyses in posed
    ]


def _with_min_multipliers(posed: Sequence[Posed], rows: list[Row]) -> list[Row]:
    """Only a row whose actions are not too great can be too small."""
    for analyses, places in itertools.groupby(range(len(rows)), lambda k: posed[k][1]):
        carried = [
            k
            for k in places
            if rows[k].case.bounds.lower >= 1 and not is_off_the_base(rows[k].case)
        ]
        found = analyses.min_multipliers([analysed_actions(rows[k].case) for k in carried])
        for k, multiplier in zip(carried, found, strict=True):
            rows[k] = Row(dataclasses.replace(rows[k].case, min_multiplier=multiplier))
    return rows
