"""The rules of stores of format 1: a closed grid, each row's mean, and a base that takes tension."""

import dataclasses

from bearcap.methods.base import takes_exact_trends
from bearcap.methods.rows import row_doubts
from bearcap.model.default_grid import default_grid, first_default_grid
from bearcap.model.stack import trends
from bearcap.model.strata import stack_of
from bearcap.studies.case import Case, changed
from bearcap.studies.doubts import case_doubts


def under_first_rules(case: Case) -> Case:
    """What the same call meant when the format was 1."""
    footing = dataclasses.replace(case.footing, tension=True)
    if case.grid.open and case.grid == default_grid(case.footing, case.soil):
        grid = first_default_grid(footing, case.soil)
    else:
        grid = case.grid
    return changed(
        Case(footing, case.soil, grid, case.method, case.actions, case.held), by_rows=True
    )


def differences(stored: Case, asked: Case | None) -> list[str]:
    """How a new store would differ: that of the call `asked`, or of the likeliest call."""
    is_exact, footing = takes_exact_trends(stored.method), stored.footing
    found = []
    if is_exact and (not asked.footing.tension if asked else footing.tilt):
        found.append("its base takes tension")
    is_walled = any("walls" in doubt for doubt in case_doubts(stored).messages)
    if is_walled or (
        asked and (asked.grid.shape != stored.grid.shape or (is_exact and asked.grid.open))
    ):
        found.append("its grid is closed, and ends at fixed walls")
    if row_doubts(stored.method, footing, trends(stack_of(stored.soil), stored.grid)):
        found.append("its rows of cells average out the profile")
    return found


def first_rules_warnings(stored: Case, asked: Case | None = None) -> list[str]:
    if not (found := differences(stored, asked)):
        return []
    return [
        f"this store has format 1, and keeps the old rules that it was made with: {'; '.join(found)}. "
        "Its capacities may be too high for the ground described. A new store would be corrected"
    ]
