"""`read_profile`: a property against depth, from a table of two columns."""

from os import PathLike
from pathlib import Path

import numpy as np

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap.errors import InputError, WarningText, warn
from bearcap.files.headings import Heading, read_heading, unit_after_name
from bearcap.files.number_table import NumberTable, read_numbers
from bearcap.files.rows import as_text, cell_at
from bearcap.files.text import fault
from bearcap.files.titles import declared_units, title_unit
from bearcap.files.units import Unit, known_unit
from bearcap.model.profiles import Profile

DEPTHS = ("depth", "z", "length", "level")
VALUE_KINDS = ("pressure", "weight", "angle")
# Loggers' marks for "no value", besides any negative number.
VOIDS = (9999.0, 9999.9, 9999.99, 99999.0, 999999.0, 999.999)
# What soil can have, in m, kPa, kN/m³ and degrees. The greatest value is held against these.
USUAL = {"length": (0, 500), "pressure": (0.5, 100_000), "weight": (5, 35), "angle": (0, 90)}
UNIT_WEIGHTS = ("gamma", "γ", "unitweight", "bulkunitweight", "density", "bulkdensity", "rho")


def read_profile(path: str | PathLike[str], *, decimal: str | None = None) -> Profile:
    """Two columns, depth and value, in m and kPa unless the headings say otherwise.

    A unit weight is converted to kN/m³, and an angle to degrees.
    """
    file = check.path("path", path)
    table = read_numbers(file, decimal, remarks=True)
    if (count := table.values.shape[1]) != 2:
        raise fault(file, table.lines[0], f"a profile has 2 columns, and this has {count}")
    headings, columns = [_heading(table, place) for place in table.places], list(table.values.T)
    if _is_depth(headings[1]) and not _is_depth(headings[0]):
        headings, columns = headings[::-1], columns[::-1]
    _check_meaning(file, headings, columns[0])
    depth_unit, value_unit = _units(file, table, headings)

    depths, values = columns
    void = np.isnan(depths + values) | (depths <= -999) | np.isin(values, VOIDS)
    void |= (values <= -99) | np.isin(values, (-9.999, -8.888, -7.777, -9.99))
    if void.any():
        dropped = ", ".join(map(str, np.array(table.lines)[void]))
        warn(
            WarningText(
                f"{file}: dropped lines {dropped}, which are void",
                "void-rows",
                "Check that the profile may run straight across the dropped lines, or fill them "
                "in.",
            )
        )
    depths = depths[~void] * depth_unit.scale
    values = values[~void] * (value_unit.scale if value_unit else 1)
    if depths.size and depths.max() <= 0 > depths.min():
        warn(
            WarningText(
                f"{file}: its negative depths are taken as below the surface",
                "negative-depths",
                "Check that these are depths below the surface. If they are levels, convert them "
                "to depths.",
            )
        )
        depths = abs(depths)
    _warn_of_size(file, "depths", depths, "length")
    _warn_of_size(file, "values", values, value_unit.kind if value_unit else _kind(headings[1]))
    try:
        return Profile(*_downwards(depths, values))
    except InputError as error:
        raise fault(file, None, str(error)) from None


def _heading(table: NumberTable, place: int) -> Heading:
    """From the two rows above the numbers, of which either may hold the unit."""
    rows = [cells for _, cells in table.above if len(cells) > 1][-2:]
    texts = [text for cells in rows if (text := as_text(cell_at(cells, place))).strip("-()[] ")]
    units = [text for text in texts if known_unit(text) or text.startswith(("(", "["))]
    names = [text for text in texts if text not in units]
    if len(names) == 2 and read_heading(names[0]).quantity and not read_heading(names[1]).quantity:
        joined = read_heading(" ".join(names))
        # Under a whole heading stands its unit, though it is none that we know.
        if not joined.quantity and not joined.unit:
            names, units = names[:1], names[1:]
    name = read_heading(" ".join(names))
    if not name.quantity and names:
        name = read_heading(names[-1])
    unit = units[-1] if units else name.unit or unit_after_name(" ".join(names))
    return Heading(name.words, unit, name.quantity)


def _is_depth(heading: Heading) -> bool:
    unit = known_unit(heading.unit)
    named = heading.quantity in DEPTHS or "depth" in heading.name
    return named or (unit is not None and unit.kind == "length")


def _check_meaning(file: Path, headings: list[Heading], depths: Array) -> None:
    depth, value = headings
    unit = known_unit(depth.unit)
    falling = len(depths) > 1 and (np.diff(depths) <= 0).all() and depths[-1] > 0
    named_level = depth.quantity.endswith("level") or (unit is not None and unit.above_datum)
    if named_level or (depth.quantity == "z" and falling):
        cause = "its heights seem to be levels. Give depths below the surface, headed 'depth'"
        raise fault(file, None, cause)
    if value.quantity.startswith("other") or "remoulded" in value.name:
        warn(
            WarningText(
                f"{file}: its values are headed as remoulded, residual or otherwise derived",
                "derived-strength",
                "Check that this is the strength to design on. If not, give a file of the intact "
                "strength.",
            )
        )


def _units(file: Path, table: NumberTable, headings: list[Heading]) -> tuple[Unit, Unit | None]:
    """A value with no unit at all is taken as it stands."""
    declared = list(declared_units(table.above))
    depth_text = headings[0].unit or title_unit(declared, "depth", ["length"])
    value_text = headings[1].unit or title_unit(declared, headings[1].quantity, VALUE_KINDS)
    depth, value = known_unit(depth_text or "m"), known_unit(value_text)
    line = table.above[-1][0] if table.above else None
    if depth is None or depth.kind != "length":
        raise fault(file, line, f"the unit {depth_text!r} is not known as a length")
    if value_text and (value is None or value.kind not in VALUE_KINDS):
        cause = f"the unit {value_text!r} is not known as a stress, a unit weight or an angle"
        raise fault(file, line, cause)
    is_angle = headings[1].name.startswith(("phi", "φ", "friction"))
    if (depth.imperial and not value and not is_angle) or (
        value and value.imperial and not depth_text
    ):
        raise fault(file, line, "one column is in imperial units, so the other needs its unit too")
    return depth, value


def _kind(heading: Heading) -> str:
    if heading.name in UNIT_WEIGHTS:
        return "weight"
    return "pressure" if heading.quantity == "su" else ""


def _warn_of_size(file: Path, name: str, values: Array, kind: str) -> None:
    if kind in USUAL and values.size and values.max() > 0:
        least, greatest = USUAL[kind]
        if not least <= values.max() <= greatest:
            warn(
                WarningText(
                    f"{file}: its {name} reach {values.max():g}, unlike soil. Is their unit right?",
                    "suspect-file-unit",
                    "Check the unit against the original record, and state it in the file's "
                    "heading.",
                )
            )


def _downwards(depths: Array, values: Array) -> tuple[list[float], list[float]]:
    steps = np.diff(depths)
    if (steps > 0).any() and (steps < 0).any() and len(set(depths)) <= len(depths) / 2:
        raise InputError("its depths start again, so it seems to hold more than one profile")
    # A file that runs upwards has each step's two values the other way round as well.
    order = np.argsort(depths, kind="stable") if (steps > 0).any() else slice(None, None, -1)
    return depths[order].tolist(), values[order].tolist()
