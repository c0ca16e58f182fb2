"""Finite-element limit analysis: a strict lower and upper bound for any ground."""

from __future__ import annotations

import math
from dataclasses import KW_ONLY, dataclass, replace

import polars as pl

from bearcap import _checks as check
from bearcap import _core
from bearcap._progress import closing_bracket
from bearcap.errors import WarningText
from bearcap.methods.base import PLAIN, Method, Rows, Solution, batch_table, share_warning
from bearcap.methods.collapse import collapse_field
from bearcap.methods.diagnosis import (
    check_slope_stands,
    floating_warnings,
    has_no_capacity,
    refusal,
    too_little_warnings,
    weightless_slope_warnings,
)
from bearcap.methods.lifted_shear import (
    capped_if_lower,
    lifted_shear_warning,
    may_rely_on_lifted_shear,
)
from bearcap.methods.questions import Growing, Question, ask
from bearcap.methods.task import Task
from bearcap.methods.walls import OPEN_THE_GRID, may_hide_a_failure, wall_warnings
from bearcap.model.actions import unscaled
from bearcap.model.makeup import Makeup, core_ground
from bearcap.model.strata import makeup_of

# Beyond this, one factorisation outlasts the second within which Ctrl-C must act.
MOST_ELEMENTS = 40_000
AT_LIMIT = WarningText(
    "the plastic zone reaches the fixed sides or base of the grid, which raise both bounds. "
    "Open or enlarge the grid, unless they are real",
    "failure-at-walls",
    OPEN_THE_GRID,
)
WIDE = WarningText(
    "refinement ended before the gap that was asked for, at the element limit or after solves "
    "that failed their check. Both bounds hold; to narrow them, raise max_elements in "
    "LimitAnalysis",
    "wide-gap",
    "The lower bound is still safe, and only more cautious than was asked for. To narrow the gap, "
    "raise max_elements of LimitAnalysis.",
)
COLLAPSES = WarningText(
    "no capacity was proved, since the ground fails under its own weight, or under the held "
    "actions, or under any multiple of the others; or nearly. They count as carrying nothing",
    "no-capacity",
    "Check the slope by itself, and the footing under the held actions alone. No footing is safe "
    "on ground that fails without it.",
)
# Bounds this close differ by rounding alone, as on soil that carries nothing.
NEGLIGIBLE = 1e-9
FLOW_COLUMNS = ("depth", "left", "right", "sway", "tilt", "elements", "steps", "at_limit")


@dataclass(frozen=True)
class LimitAnalysis(Method):
    """A strict lower and a strict upper bound, on a mesh that is refined until they are close.

    Args:
        gap: Refinement ends when (upper − lower) / (upper + lower) is at most this, both with
            and without the surcharge, or of the multiplier if there is one. The midpoint is then
            within this share of the truth.
        max_elements: Refinement also ends at a mesh of about this size, with a wider bracket
            and a warning. Half of a symmetric case is analysed, and that half is counted.
    """

    gap: float = 0.01
    _: KW_ONLY
    max_elements: int = 20_000

    _title = "limit analysis"
    _takes_exact_trends = True
    _treats = PLAIN | {
        *("actions", "footing.depth", "soil.anisotropy", "soil.dilation"),
        *("strata.water_table", "strata.slope", "strata.unit_weights"),
    }

    def __post_init__(self) -> None:
        most = check.integer("max_elements", self.max_elements, at_least=100, at_most=MOST_ELEMENTS)
        gap = check.number("gap", self.gap, at_least=1e-5, below=1)
        check.settle(self, gap=gap, max_elements=most)

    def _solve(self, task: Task) -> Solution:
        footing, makeup, question = task.footing, makeup_of(task.ground), question_of(self, task)
        check_slope_stands(footing, makeup)
        with closing_bracket("" if task.actions else " kPa") as progress:
            ground = core_ground(makeup, footing.width)
            answer = _core.limit_analysis.solve(footing, ground, question, progress)
        found = answer["summary"]
        if has_no_capacity(task, makeup, found):
            raise refusal(task, makeup, found)
        lower, upper = found["lower"], found["upper"]
        if found["carries_nothing"] and not footing.tension:
            # A bonded base carries no less, and on a fluid its bound is exact.
            (bonded,) = ask(replace(footing, tension=True), makeup, [question])
            upper = max(lower, min(upper, bonded["upper"]))
        gap = (upper - lower) / (upper + lower) if upper - lower > NEGLIGIBLE else 0.0
        warnings = [WIDE.prefixed(f"the gap is {gap:.2%}: ")] if gap > self.gap else []
        warnings += _wall_warnings(task, makeup, question, found)
        warnings += floating_warnings(task, makeup)
        warnings += weightless_slope_warnings(makeup)
        field = collapse_field(answer, footing.width, gap)
        multiplier = capped = None
        if task.actions:
            warnings += too_little_warnings(task, makeup, lower)
            assert isinstance(question.loads, Growing)
            if field.lifted and may_rely_on_lifted_shear(footing, makeup, question.loads):
                capped = capped_if_lower(footing, makeup, question, lower)
                warnings += [lifted_shear_warning(capped)] if capped else []
            multiplier = (lower, upper)
            loads = (task.held_vertical + each * task.actions.vertical for each in multiplier)
            lower, upper = sorted(load / footing.width for load in loads)
        return Solution(
            pressure=(lower + upper) / 2,
            lower=lower,
            upper=upper,
            multiplier=multiplier,
            capped_multiplier=capped,
            mechanism=field,
            warnings=tuple(warnings),
        )

    def _solve_batch(self, task: Task, batch: _core.Batch) -> Rows:
        return _core.limit_analysis.solve_batch(task.footing, batch, question_of(self, task))

    def _tabulate(self, task: Task, rows: Rows) -> pl.DataFrame:
        lower, upper = pl.col("lower"), pl.col("upper")
        carries_nothing = pl.col("carries_nothing")
        modes = dict(enumerate(_core.limit_analysis.MODES))
        table = batch_table(rows).with_columns(
            lower.clip(0, math.inf),
            upper.clip(0, math.inf),
            pl.col("mode").replace_strict(modes, return_dtype=pl.String),
            collapses=(lower < 0) | (carries_nothing & (task.actions is not None)),
        )
        gap = (
            pl.when(carries_nothing | (upper - lower <= NEGLIGIBLE))
            .then(0.0)
            .otherwise((upper - lower) / (upper + lower))
        )
        table = table.select(lower, upper, *FLOW_COLUMNS, "status", "mode", "collapses", gap=gap)
        if task.actions:
            per_width, growing = 1 / task.footing.width, task.actions.vertical
            ends = [(task.held_vertical + bound * growing) * per_width for bound in (lower, upper)]
            table = table.with_columns(
                multiplier_lower=lower,
                multiplier_upper=upper,
                # Where the held actions collapse the footing, not even they are carried.
                lower=pl.when("collapses")
                .then(pl.min_horizontal(0.0, *ends))
                .otherwise(pl.min_horizontal(ends)),
                upper=pl.max_horizontal(ends),
            )
        table = table.with_columns(pressure=(lower + upper) / 2, wide=pl.col("gap") > self.gap)
        # Programs may take the older columns by position.
        later = [name for name in table.columns if name.startswith(("mode", "collapses", "multi"))]
        return table.select(pl.exclude(later), *later)

    def _study_warnings(self, task: Task, table: pl.DataFrame) -> list[WarningText]:
        warnings = share_warning(table["at_limit"], AT_LIMIT)
        warnings += share_warning(table["wide"], WIDE, tolerated=0)
        # A store may have rows from before this column.
        if "collapses" in table:
            warnings += share_warning(table["collapses"], COLLAPSES, tolerated=0)
        return warnings


def question_of(method: LimitAnalysis, task: Task) -> Question:
    loads = None
    if task.actions:
        loads = Growing(unscaled(task.actions), unscaled(task.held))
    return Question(loads=loads, gap=method.gap, max_elements=method.max_elements)


def _wall_warnings(
    task: Task, makeup: Makeup, question: Question, found: _core.limit_analysis.Summary
) -> list[WarningText]:
    if makeup.open:
        return []
    warnings = [AT_LIMIT] if found["at_limit"] else []
    if not warnings and may_hide_a_failure(task.footing, makeup):
        return wall_warnings(task.footing, makeup, question, found["lower"])
    return warnings
