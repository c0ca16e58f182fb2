"""`read_grid`: a rectangle of strengths or friction angles."""

from os import PathLike
from pathlib import Path

import numpy as np

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap.errors import WarningText, warn
from bearcap.files.headings import read_heading
from bearcap.files.number_table import NumberTable, read_numbers
from bearcap.files.numbers import is_number
from bearcap.files.rows import cell_at
from bearcap.files.text import fault
from bearcap.files.titles import declared_units
from bearcap.files.units import known_unit

COORDINATES = ("x", "y", "z", "depth", "length", "level")
COUNTERS = ("row", "index", "i", "j", "col", "column", "no", "nr", "id", "unnamed0", "zx", "depthx")
# Loggers' marks for "no value", besides any negative number.
VOIDS = (9999.0, 99999.0, 999999.0, 999.999, 9999.99)
# An even run of numbers that starts this far below the rest is of coordinates, not of strengths.
COORDINATE_SHARE = 0.25
# In kPa or degrees. A grid with nothing above it was probably saved in MPa or in radians.
LEAST_USUAL = 1.0


def read_grid(path: str | PathLike[str], *, decimal: str | None = None) -> Array:
    """A rectangle of numbers for a `Ground`, in kPa or degrees, its first row at the surface.

    Rows of text above it may give another unit. It must have no coordinates or row labels.
    """
    file = check.path("path", path)
    table = read_numbers(file, decimal)
    values, lines = table.values, table.lines
    _refuse_named_coordinates(file, table)
    if (missing := np.isnan(values) | (values < 0) | np.isin(values, VOIDS)).any():
        row, column = np.argwhere(missing)[0]
        raise fault(file, lines[row], f"cell {column + 1} is empty, void or negative")
    numbered = values.shape[1] > 2 and np.array_equal(values[0], np.arange(values.shape[1]))
    if numbered or _starts_with_coordinates(values.T):
        cause = "this row numbers the columns, or gives their x. Save the grid without it"
        raise fault(file, lines[0], cause)
    if _starts_with_coordinates(values):
        cause = "its first column counts the rows, or gives their depths. Save the grid without it"
        raise fault(file, None, cause)
    if _is_list_of_points(values):
        cause = "its first two columns are x and z. Save one row for each depth, of values alone"
        raise fault(file, None, cause)
    converted: Array = values * _scale(file, table)
    if 0 < converted.max() < LEAST_USUAL:
        warn(
            WarningText(
                f"{file}: no value exceeds {converted.max():g}. Is it in MPa, and not in kPa?",
                "suspect-file-unit",
                "Check the unit against the original record, and state it in the file's heading.",
            )
        )
    return converted


def _refuse_named_coordinates(file: Path, table: NumberTable) -> None:
    width = table.values.shape[1]
    for line, cells in table.above:
        if len(cells) != width or width == 1:
            continue
        headings = [read_heading(cell) for cell in cells]
        named = [
            str(cell)
            for cell, heading in zip(cells, headings, strict=True)
            if heading.quantity in COORDINATES or (heading.name in COUNTERS and cell == cells[0])
        ]
        counts_rows = np.array_equal(table.values[:, 0], np.arange(len(table.values)))
        if cell_at(cells, 0) is None and counts_rows:
            named = ["the first"]
        # Columns headed "x=0.5", "x=1.5" are all of values.
        if 0 < len(named) < width:
            cause = (
                f"a grid has no columns of coordinates or labels, and this has {', '.join(named)}"
            )
            raise fault(file, line, f"{cause}. Save one row for each depth, of values alone")


def _starts_with_coordinates(values: Array) -> bool:
    """Whether the first column rises evenly from near zero, unlike the columns beside it."""
    if values.shape[0] < 2 or values.shape[1] < 2:
        return False
    first, rest = values[:, 0], values[:, 1:]
    steps = np.diff(first)
    even = steps[0] > 0 and np.allclose(steps, steps[0], rtol=0.02)
    from_zero = np.isclose(first[0] / (steps[0] or 1), [0, 0.5, 1], atol=0.02).any()
    counts = even and (from_zero or len(first) > 3)
    return bool(counts and first[0] < COORDINATE_SHARE * np.median(rest[0]))


def _is_list_of_points(values: Array) -> bool:
    """Whether the first two columns hold each pair of some x and some z just once."""
    if values.shape[1] not in (3, 4):
        return False
    across, down = (len(set(column)) for column in values.T[:2])
    pairs = len(np.unique(values[:, :2], axis=0))
    return min(across, down) > 1 and across * down == pairs == len(values)


def _scale(file: Path, table: NumberTable) -> float:
    units = {
        unit for _, unit in declared_units(table.above) if unit.kind not in ("length", "weight")
    }
    for line, cells in table.above:
        for cell in cells:
            heading = read_heading(cell)
            unit = known_unit(heading.unit)
            if unit and unit.kind in ("pressure", "angle"):
                units.add(unit)
            elif heading.quantity == "su" and heading.unit and not is_number(heading.unit):
                raise fault(file, line, f"the unit {heading.unit!r} is not known as a stress")
    for unit in units:
        if unit.kind not in ("pressure", "angle"):
            raise fault(file, None, f"the unit {unit.name!r} is not known as a stress")
    if len({unit.scale for unit in units}) > 1:
        names = " and ".join(sorted(unit.name for unit in units))
        raise fault(file, None, f"its titles name {names}. Keep only the unit of the grid")
    return units.pop().scale if units else 1
