"""The rules of stores of format 1: a closed grid, row means, and a base that takes tension."""

import dataclasses
import re

from bearcap.errors import WarningText
from bearcap.methods.base import takes_exact_trends
from bearcap.methods.rows import averaging_warnings
from bearcap.methods.walls import is_about_walls
from bearcap.model.default_grid import default_grid, first_default_grid
from bearcap.model.grid import Grid, default_for
from bearcap.model.stack import trends
from bearcap.model.strata import stack_of
from bearcap.studies.case import Case, changed, is_by_rows
from bearcap.studies.case_warnings import case_warnings

# In a repr: the arguments that came with format 2, at their defaults.
LATER_DEFAULTS = re.compile(
    r", depth=0\.0, sides='smooth', tension=False, unit_weight=0\.0|, open=False|, dip=0\.0(?!\d)"
    r"|, anisotropy=None|, actions=None, held=None"
)
BOUNDED_MEAN_COV = re.compile(r"(Bounded\(.*?generator='\w+'), mean_cov=0\.0(?!\d)")


def under_first_rules(case: Case) -> Case:
    """What the same call meant when the format was 1."""
    footing = dataclasses.replace(case.footing, tension=True)
    grid = first_grid(case.grid)
    return changed(
        Case(footing, case.soil, grid, case.method, case.actions, case.held), by_rows=True
    )


def first_grid(grid: Grid) -> Grid:
    """A default grid was closed, and so was any that was made from one."""
    if not grid.open or (given := default_for(grid)) is None:
        return grid
    if grid == default_grid(*given):
        return first_default_grid(*given)
    return Grid(grid.width, grid.depth, grid.cell)


def first_repr(value: object) -> str:
    """What named the folder of a sweep's value."""
    text, grid = repr(value), value.grid if isinstance(value, Case) else value
    if isinstance(grid, Grid):
        text = text.replace(repr(grid), repr(first_grid(grid)))
    return BOUNDED_MEAN_COV.sub(r"\1", LATER_DEFAULTS.sub("", text))


def differences(stored: Case, asked: Case | None) -> list[str]:
    """How a new store would differ: that of the call `asked`, or of the likeliest call."""
    is_exact, footing = takes_exact_trends(stored.method), stored.footing
    found = []
    if is_exact and (not asked.footing.tension if asked else footing.tilt):
        found.append("its base takes tension")
    is_walled = any(map(is_about_walls, case_warnings(stored).messages))
    if is_walled or (
        asked and (asked.grid.shape != stored.grid.shape or (is_exact and asked.grid.open))
    ):
        found.append("its grid is closed, and ends at fixed walls")
    if averaging_warnings(stored.method, footing, trends(stack_of(stored.soil), stored.grid)):
        found.append("its rows of cells average out the profile")
    return found


def first_rules_warnings(stored: Case, asked: Case | None = None) -> list[WarningText]:
    if not is_by_rows(stored) or not (found := differences(stored, asked)):
        return []
    return [
        WarningText(
            "this store keeps the old rules of format 1, which it was made with: "
            f"{'; '.join(found)}. Its capacities may be too high for the ground described. A new "
            "store would be corrected",
            "old-store-rules",
            "Run the study again in a new store, and design on that one.",
        )
    ]
