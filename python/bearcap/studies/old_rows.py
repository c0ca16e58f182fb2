"""What can be checked of rows in stores of formats 1 and 2, which have no checksums."""

import numpy as np
import polars as pl

from bearcap.methods.base import SOLVED, tabulate
from bearcap.studies.batches import SHARED_COLUMNS, solve_rows
from bearcap.studies.case import Case, task_of

SHARED_TYPES = (pl.Int64(), *[pl.Float64()] * 5, pl.String())
# The factors of one file differ from a fixed share of the net pressure by rounding alone.
ROUNDING = 1e-14
ROWS_SOLVED_AGAIN = 3
# A later release may search a little better, but another ground differs by far more.
SOLVER_CHANGE = 0.02


def contradiction(table: pl.DataFrame, case: Case) -> str | None:
    """The shared columns repeat one another, so damage to one of them shows."""
    shared = list(zip(SHARED_COLUMNS, SHARED_TYPES, strict=True))
    if list(table.schema.items())[: len(shared)] != shared:
        return "its columns are not a study's"
    pressure, load, factor, lower, upper, status = (pl.col(name) for name in SHARED_COLUMNS[1:])
    share = factor / (pressure - case.soil.surcharge)
    usual_share = share.filter(share.is_finite()).median()
    has_failed = status.str.starts_with("failed: ") & pressure.is_null()
    is_wrong = {
        "load": load.ne_missing(pressure * case.footing.width),
        "factor": (factor.is_null() != pressure.is_null())
        | (share.is_finite() & ((share - usual_share).abs() > ROUNDING * usual_share.abs())),
        "bounds": pressure != (lower.fill_null(upper) + upper) / 2,
        "status": ~((status == SOLVED) | has_failed).fill_null(False),
    }
    first_rows = table.select(
        pl.col("index").filter(wrong).first().alias(name) for name, wrong in is_wrong.items()
    )
    for name, row in first_rows.row(0, named=True).items():
        if row is not None:
            return f"the pressure of row {row:,} does not agree with its {name}"
    return None


def redrawn_row(rows: pl.LazyFrame, case: Case, seed: int, threads: int | None) -> str | None:
    """Such a store keeps no ground, so its first rows are solved again to show a change."""
    stored = rows.head(ROWS_SOLVED_AGAIN).collect()
    solved = solve_rows(case, seed, np.arange(len(stored)), threads)
    (least, most), (new_least, new_most) = (
        _ends(table) for table in (stored, tabulate(case.method, task_of(case), solved))
    )
    apart = np.maximum(least - new_most, new_least - most)
    for row in np.flatnonzero(apart > SOLVER_CHANGE * np.abs(most)):
        return f"row {row} was {most[row]:.4g}, and is {new_most[row]:.4g} when solved again"
    return None


def _ends(table: pl.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    """The bracket, or the pressure twice. A failed row has NaN, which differs from nothing."""
    if "multiplier_lower" in table:
        return table["multiplier_lower"].to_numpy(), table["multiplier_upper"].to_numpy()
    if "lower" in table and table["lower"].count():
        return table["lower"].to_numpy(), table["upper"].to_numpy()
    return table["pressure"].to_numpy(), table["pressure"].to_numpy()
