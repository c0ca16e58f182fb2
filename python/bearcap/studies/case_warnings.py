"""Warnings that a study's capacities may not be those of the ground that was described.

Each is judged once, on the ground at its mean, and only where a cheap screen finds cause.
"""

import functools
from typing import NamedTuple

from bearcap.errors import SolverError, WarningText
from bearcap.methods.base import takes_exact_trends
from bearcap.methods.diagnosis import too_little_warnings, weightless_slope_warnings
from bearcap.methods.lifted_shear import lifted_shear_warnings
from bearcap.methods.limit_analysis import LimitAnalysis, question_of
from bearcap.methods.questions import Growing, ask
from bearcap.methods.rows import averaging_warnings
from bearcap.methods.walls import boxed_warnings, may_hide_a_failure
from bearcap.model.realization import realization_warnings
from bearcap.model.stack import trends
from bearcap.model.weak_layers import punching_reach
from bearcap.studies.case import Case, case_stack, changed, is_by_rows, task_of
from bearcap.studies.second_format import second_rules_warnings

ROUGH = LimitAnalysis(gap=0.05)
UNSAFE_MECHANISM = WarningText(
    "the footing may punch into weaker soil below, which this method cannot follow, so its "
    "capacities may be far too high. Use study.bracket(), or LimitAnalysis()",
    "punching-not-followed",
    "Design on the study's bracket, and not on its own capacities. Or run it with LimitAnalysis "
    "as the method.",
)


class CaseWarnings(NamedTuple):
    messages: tuple[WarningText, ...]
    claims_bounds: bool


@functools.lru_cache(maxsize=64)
def case_warnings(case: Case) -> CaseWarnings:
    stack, footing, task = case_stack(changed(case, by_rows=False)), case.footing, task_of(case)
    makeup, is_exact = trends(stack, case.grid), takes_exact_trends(case.method)
    messages = second_rules_warnings(case) + realization_warnings(stack, case.grid)
    messages += weightless_slope_warnings(makeup)
    of_rows = (
        []
        if is_exact and not is_by_rows(case)
        else averaging_warnings(case.method, footing, makeup)
    )
    question = question_of(ROUGH, task)
    if not case.grid.open and may_hide_a_failure(footing, makeup):
        assert isinstance(question.loads, Growing | None)
        messages += boxed_warnings(footing, makeup, question.loads)
    elif not is_exact and punching_reach(footing, makeup):
        messages.append(UNSAFE_MECHANISM)
    if case.actions and (lower := ask(footing, makeup, [question])[0]["lower"]) > 0:
        assert isinstance(question.loads, Growing)
        warnings = too_little_warnings(task, makeup, lower)
        warnings += lifted_shear_warnings(footing, makeup, question.loads)
        messages += [warning.prefixed("on the mean ground, ") for warning in warnings]
    return CaseWarnings((*messages, *of_rows), claims_bounds=not of_rows or is_by_rows(case))


def mean_failure_depth(case: Case) -> float:
    """How deep the mean ground fails, in m, by limit analysis, which also finds punching."""
    makeup = trends(case_stack(case), case.grid)
    try:
        return ask(case.footing, makeup, [question_of(ROUGH, task_of(case))])[0]["depth"]
    except SolverError:
        # The grid is meant to hold the failure, so its depth is a cautious answer.
        return case.grid.depth
