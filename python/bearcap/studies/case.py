"""Everything but the seed that a study's rows depend on."""

import copy
import dataclasses
from dataclasses import dataclass

from bearcap import _checks as check
from bearcap.methods.base import Method, check_treats, checked_method, untreated
from bearcap.methods.broken_line import BrokenLine
from bearcap.methods.extended_prandtl import ExtendedPrandtl
from bearcap.methods.limit_analysis import LimitAnalysis
from bearcap.methods.task import ActionsGiven, Task, check_setting, checked_task
from bearcap.model.actions import Actions
from bearcap.model.default_grid import default_grid
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.stack import Stack, kept_to_the_grid
from bearcap.model.strata import Model, checked_model, stack_of

# Where no mechanism treats a case, its studies take limit analysis at this gap.
LOOSE_GAP = 0.05


@dataclass(frozen=True, init=False)
class Case:
    """A footing on a `Soil` or a `Strata`, with the grid, the method and any actions of a study.

    The grid is `default_grid(footing, soil)` unless given. The method is the fastest that treats
    the case: `ExtendedPrandtl()` on clay, `BrokenLine()` where there is friction, and otherwise
    `LimitAnalysis(gap=0.05)`.
    """

    footing: Footing
    soil: Model
    grid: Grid
    method: Method
    actions: Actions | None
    held: Actions | None
    # Each row of cells takes its profile's mean, as in stores of format 1.
    _by_rows: bool = dataclasses.field(default=False, init=False, repr=False)
    # No layer has rows of its own, as in stores of format 2.
    _on_the_grid: bool = dataclasses.field(default=False, init=False, repr=False)

    def __init__(
        self,
        footing: Footing,
        soil: Model,
        grid: Grid | None = None,
        method: Method | None = None,
        actions: ActionsGiven = None,
        held: ActionsGiven = None,
    ) -> None:
        check.instance("footing", footing, Footing)
        task = checked_task(footing, checked_model("soil", soil), actions, held)
        grid = default_grid(footing, soil) if grid is None else check.instance("grid", grid, Grid)
        method = _fastest(task) if method is None else checked_method(method)
        check_treats(method, task)
        check_setting(footing, soil, grid)
        check.settle(self, footing=task.footing, soil=soil, grid=grid, method=method)
        check.settle(self, actions=task.actions, held=task.held)


def _fastest(task: Task) -> Method:
    mechanism = BrokenLine() if task.ground.has_friction else ExtendedPrandtl()
    return LimitAnalysis(LOOSE_GAP) if untreated(mechanism, task) else mechanism


def task_of(case: Case) -> Task:
    return Task(case.footing, case.soil, case.actions, case.held)


def case_stack(case: Case) -> Stack:
    stack = dataclasses.replace(stack_of(case.soil), by_rows=case._by_rows)
    return kept_to_the_grid(stack) if case._on_the_grid else stack


def is_by_rows(case: Case) -> bool:
    return case._by_rows


def keeps_to_the_grid(case: Case) -> bool:
    return case._on_the_grid


def changed(
    case: Case,
    *,
    by_rows: bool | None = None,
    on_the_grid: bool | None = None,
    method: Method | None = None,
) -> Case:
    other = copy.copy(case)
    changes = {"_by_rows": by_rows, "_on_the_grid": on_the_grid, "method": method}
    check.settle(other, **{name: value for name, value in changes.items() if value is not None})
    return other
