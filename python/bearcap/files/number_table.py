"""A file that is one table of numbers under a few rows of words."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap.files.numbers import (
    AmbiguousNumberError,
    Cell,
    decimal_marks,
    is_number,
    is_void,
    parse,
)
from bearcap.files.rows import Row, cell_at
from bearcap.files.sheets import read_sheets
from bearcap.files.text import fault
from bearcap.files.units import is_value


@dataclass(frozen=True)
class NumberTable:
    above: list[Row]
    """Titles, headings and units, with all their cells."""
    places: list[int]
    """Where each column of `values` is in the file."""
    lines: list[int]
    values: Array
    """NaN where void."""


def read_numbers(path: Path, decimal: str | None, *, remarks: bool = False) -> NumberTable:
    """With `remarks`, columns that hold no number are passed over, and not refused."""
    sheets = [sheet for sheet in read_sheets(path) if sheet.rows]
    if len(sheets) != 1:
        raise fault(path, None, f"it must have one sheet with data, and has {len(sheets)}")
    sheet = sheets[0]
    rows = [row for row in sheet.rows if row[0] not in sheet.comments]
    for line, cells in rows:
        with_unit = [cell for cell in cells if is_value(cell) and not is_number(cell)]
        if with_unit and all(map(is_value, cells)) and len(cells) > 1:
            raise fault(path, line, f"{with_unit[0]!r} has a unit, which belongs in the heading")
    places = list(range(max((len(cells) for _, cells in rows), default=0)))
    if remarks:
        places = sorted({k for _, cells in rows for k, cell in enumerate(cells) if is_number(cell)})

    def chosen(cells: list[Cell]) -> list[Cell]:
        return [cells[k] for k in places if k < len(cells)]

    first = next((k for k, (_, cells) in enumerate(rows) if _is_numeric(chosen(cells))), None)
    if first is None:
        raise fault(path, None, "it has no rows of numbers")
    for line, cells in rows[:first]:
        labelled = str(cells[0]).endswith((":", "="))
        as_wide = len(chosen(cells)) == len(chosen(rows[first][1]))
        if as_wide and any(map(is_number, cells)) and not labelled:
            raise fault(path, line, "this row mixes numbers and text")
    body = rows[first:]
    width = max(len(cells) for _, cells in body)
    places = [k for k in places if k < width]
    if remarks:
        places = [k for k in places if any(is_number(cell_at(cells, k)) for _, cells in body)]
    marks = decimal_marks(cell for _, cells in body for cell in cells)
    if decimal is not None:
        marks = {check.choice("decimal", decimal, ".,")}
    values = np.full((len(body), len(places)), np.nan)
    for row, (line, cells) in zip(values, body, strict=True):
        if line in sheet.unplaced and remarks and len(cells) > 1:
            raise fault(path, line, "a value is missing, and it cannot be told which")
        try:
            row[:] = [parse(cell_at(cells, k), marks) for k in places]
        except AmbiguousNumberError as error:
            advice = "name the decimal mark, with decimal='.' or decimal=','"
            raise fault(path, line, f"{error}: {advice}") from None
        except ValueError as error:
            raise fault(path, line, str(error)) from None
    above = [row for row in sheet.rows if row[0] < body[0][0]]
    return NumberTable(above, places, [line for line, _ in body], values)


def _is_numeric(cells: list[Cell]) -> bool:
    numbers = sum(map(is_number, cells))
    return numbers > 0 and 2 * numbers > len(cells) - sum(map(is_void, cells))
