"""A grid of strengths, or a profile, from a CSV or xlsx file."""

from os import PathLike
from pathlib import Path

import numpy as np

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap.errors import InputError, warn
from bearcap.files.headings import KILOPASCALS, METRES, plain_unit, split_heading
from bearcap.files.numbers import decimal_marks, is_number, parse
from bearcap.files.sheets import Row, read_sheets
from bearcap.files.text import fault
from bearcap.model.profiles import Profile

# Units of a profile's values that are bearcap's own.
UNCHANGED = {"", "°", "deg", "degrees", "kn/m3"}


def read_grid(path: str | PathLike[str], *, decimal: str | None = None) -> Array:
    """A rectangle of numbers for a `Ground`, in kPa or degrees, its first row at the surface.

    Rows of text above it are passed over. It must have no coordinates or row labels.
    """
    file = check.path("path", path)
    _, lines, values = _numbers(file, decimal)
    if (missing := np.isnan(values) | (values < 0)).any():
        row, column = np.argwhere(missing)[0]
        raise fault(file, lines[row], f"cell {column + 1} is empty, void or negative")
    if values.shape[1] > 2 and np.array_equal(values[0], np.arange(values.shape[1])):
        raise fault(file, lines[0], "this row numbers the columns. Save the grid without it")
    return values


def read_profile(path: str | PathLike[str], *, decimal: str | None = None) -> Profile:
    """Two columns, depth and value, in m and kPa unless the headings say otherwise."""
    file = check.path("path", path)
    headings, lines, values = _numbers(file, decimal, labelled=True)
    if values.shape[1] != 2:
        raise fault(file, lines[0], f"a profile has 2 columns, and this has {values.shape[1]}")
    names, units = ["", ""], ["", ""]
    for _, cells in [row for row in headings if len(row[1]) == 2][-2:]:
        for column, cell in enumerate(cells):
            name, unit = split_heading(cell)
            if plain_unit(cell) in METRES | KILOPASCALS:
                name, unit = "", plain_unit(cell)
            names[column], units[column] = name or names[column], unit or units[column]
    if "depth" in names[1] or units[1] in METRES:
        values, units = values[:, ::-1], units[::-1]
    scales = METRES.get(units[0] or "m"), 1 if units[1] in UNCHANGED else KILOPASCALS.get(units[1])
    if None in scales:
        raise fault(file, headings[-1][0], f"the unit {units[scales.index(None)]!r} is not known")
    void = np.isnan(values).any(axis=1) | (values[:, 1] <= -99)
    if void.any():
        warn(f"{file}: dropped lines {', '.join(map(str, np.array(lines)[void]))}, which are void")
    depths, strengths = (values[~void] * np.array(scales)).T
    if depths.size and depths.max() <= 0 > depths.min():
        warn(f"{file}: its negative depths are taken as below the surface")
        depths = abs(depths)
    # A file that runs upwards has each step's two values the other way round as well.
    order = (
        np.argsort(depths, kind="stable") if (np.diff(depths) > 0).any() else slice(None, None, -1)
    )
    try:
        return Profile(depths[order], strengths[order])
    except InputError as error:
        raise fault(file, None, str(error)) from None


def _numbers(
    path: Path, decimal: str | None, *, labelled: bool = False
) -> tuple[list[Row], list[int], Array]:
    """The rows above the numbers, and then the numbers' lines and values, NaN where void."""
    sheets = [sheet for sheet in read_sheets(path) if sheet.rows]
    if len(sheets) != 1:
        raise fault(path, None, f"it must have one sheet with data, and has {len(sheets)}")
    rows = sheets[0].rows
    if labelled:
        # Columns of remarks go. A grid keeps them, to refuse them, since it would lose its centre.
        used = sorted({k for _, cells in rows for k, cell in enumerate(cells) if is_number(cell)})
        rows = [(line, [cells[k] for k in used if k < len(cells)]) for line, cells in rows]
    numeric = (
        k for k, (_, cells) in enumerate(rows) if 2 * sum(map(is_number, cells)) > len(cells)
    )
    first = next(numeric, None)
    if first is None:
        raise fault(path, None, "it has no rows of numbers")
    for line, cells in rows[:first]:
        if len(cells) == len(rows[first][1]) and any(map(is_number, cells)):
            raise fault(path, line, "this row mixes numbers and text")
    marks = decimal_marks(cell for _, cells in rows[first:] for cell in cells)
    if decimal is not None:
        marks = {check.choice("decimal", decimal, ".,")}
    values = np.full((len(rows) - first, max(len(cells) for _, cells in rows[first:])), np.nan)
    for row, (line, cells) in zip(values, rows[first:], strict=True):
        try:
            row[: len(cells)] = [parse(cell, marks) for cell in cells]
        except ValueError as error:
            raise fault(path, line, str(error)) from None
    return rows[:first], [line for line, _ in rows[first:]], values
