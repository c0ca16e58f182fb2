"""The rule of stores of format 2: a thin layer has no rows of its own."""

from bearcap.errors import InputError, WarningText
from bearcap.model.default_grid import default_grid, second_default_grid
from bearcap.model.grid import default_for
from bearcap.model.stack import own_row_height
from bearcap.model.strata import Strata, stack_of
from bearcap.studies.case import Case, changed, keeps_to_the_grid


def as_stored_in_second_format(case: Case) -> Case:
    """It is marked only where the rule makes a difference."""
    if not isinstance(case.soil, Strata):
        return case
    return changed(case, on_the_grid=_has_old_default_grid(case) or _would_have_own_rows(case))


def under_second_rules(case: Case) -> Case:
    """What the same call meant when the format was 2."""
    given = default_for(case.grid)
    if given and case.grid == default_grid(*given):
        grid = second_default_grid(*given)
        case = Case(case.footing, case.soil, grid, case.method, case.actions, case.held)
    return changed(case, on_the_grid=True)


def second_rules_warnings(case: Case) -> list[WarningText]:
    if not (keeps_to_the_grid(case) and _would_have_own_rows(case)):
        return []
    return [
        WarningText(
            "this store keeps the old rules of format 2, which it was made with: a thin layer is "
            "drawn in the grid's rows, which are too coarse for it. A new store would give it "
            "finer ones",
            "old-store-rules",
            "Run the study again in a new store, and design on that one.",
        )
    ]


def _has_old_default_grid(case: Case) -> bool:
    model = case.footing, case.soil
    try:
        return case.grid == second_default_grid(*model) != default_grid(*model)
    except InputError:
        # A trend may hold on the user's own grid, and turn negative within the default one.
        return False


def _would_have_own_rows(case: Case) -> bool:
    return any(own_row_height(sheet, case.grid) for sheet in stack_of(case.soil).sheets)
