"""Settles each column's unit, from the file, the user or custom, and converts to m and kPa."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from bearcap._checks import Array
from bearcap.errors import InputError, WarningText
from bearcap.files.units import Unit, head_of_water, known_unit, units_of
from bearcap.site.reading import plausibility
from bearcap.site.reading.block import DEPTHS, INCLINATIONS, PRESSURES
from bearcap.site.reading.hints import HINTED
from bearcap.site.reading.parsing import Parsed

# Each is checked against those before it. One hint serves all the quantities of a family.
FAMILIES = (
    DEPTHS,
    *((name,) for name in (*PRESSURES, "x", "y", "ground_level", "water_depth", "predrilled")),
    INCLINATIONS,
    ("area_ratio",),
)
HEIGHTS = ("ground_level", "water_depth", "predrilled")
USUAL_UNITS = {"x": "m", "y": "m", "su": "kPa"} | dict.fromkeys(DEPTHS, "m")
USUAL_LENGTHS = ("m", "ft", "cm")
USUAL_PRESSURES = ("MPa", "kPa", "tsf", "psf", "psi", "bar", "kg/cm2")
OFFERED_UNITS = dict.fromkeys(PRESSURES, USUAL_PRESSURES) | {
    "u2": (*USUAL_PRESSURES, "m of water", "ft of water")
}
# Rounding to this many decimals gives MPa and kPa the same digits.
DECIMALS = 9


@dataclass(frozen=True)
class Measure:
    """One column of one block."""

    parsed: Parsed
    quantity: str

    @property
    def stated(self) -> str:
        text = self.parsed.block.columns[self.quantity].unit
        return text if text.strip(" -–—()[]") else ""

    @property
    def key(self) -> str:
        """Its name in hints."""
        if self.quantity == "qc" and self.parsed.only_qt:
            return "qt"
        return "depth" if self.quantity == "length" else self.quantity

    def hint(self, units: dict[str, str]) -> str:
        fallback = "depth" if self.quantity in DEPTHS else self.quantity
        return units.get(self.key) or units.get(fallback, "")

    def unit(self, text: str) -> Unit | None:
        """The unit, if it is one that this quantity can have."""
        unit = known_unit(text)
        if unit and self.quantity == "u2" and unit.kind == "length":
            return head_of_water(unit)
        return unit if unit and unit.kind == self.kind else None

    @property
    def kind(self) -> str:
        if self.quantity in INCLINATIONS:
            return "angle"
        return "pressure" if self.quantity in PRESSURES else "length"

    def scaled(self, unit: Unit) -> Array:
        raw = self.parsed.raw[self.quantity]
        void = plausibility.voids(self.quantity, raw, unit.scale)
        return np.where(void, np.nan, raw * unit.scale).round(DECIMALS)

    def fits(self, text: str) -> bool:
        if (unit := self.unit(text)) is None:
            return False
        values = self.scaled(unit)
        if plausibility.beyond_soil(self.quantity, values).any():
            return False
        return not plausibility.objection(self.quantity, values, self.parsed.values)

    def refusal(self, line: int | None, cause: str) -> InputError:
        """With the units that the values allow, of which none is pressed on the user."""
        names = [
            name for name in OFFERED_UNITS.get(self.quantity, USUAL_LENGTHS) if self.fits(name)
        ]
        allowed = f" The values would allow {', '.join(names)}." if names else ""
        hints = self.parsed.hints
        advice = f"Name the unit, as in {hints.advice('units', self.key)}"
        if self.quantity in ("fs", "u2"):
            advice += f", or leave the column out with {hints.advice('columns', self.key, '')}"
        stop = "" if cause.endswith("?") else "."
        return self.parsed.log.fault(line, f"{cause}{stop}{allowed} {advice}")


def convert(blocks: list[Parsed]) -> None:
    """Fills each block's `values`. All files go together, since a hint may be for any of them."""
    for family in FAMILIES:
        measures = [Measure(each, name) for each in blocks for name in family if name in each.raw]
        by_hint: dict[tuple[str | None, str], list[Measure]] = defaultdict(list)
        for measure in measures:
            hints = measure.parsed.hints
            own = measure.hint(hints.own.units)
            scope = (hints.label, own) if own else (None, measure.hint(hints.shared.units))
            by_hint[scope].append(measure)
        for (_, hint), covered in by_hint.items():
            for measure, obeyed in zip(covered, _takers(hint, covered), strict=True):
                _convert(measure, hint if obeyed else "")


def _takers(hint: str, covered: list[Measure]) -> list[bool]:
    """A hint goes to the columns that need one. Only a lone file's sound unit is overruled."""
    if not hint:
        return [False] * len(covered)
    needy = [not each.fits(each.stated) for each in covered]
    stated = {each.unit(each.stated) for each in covered}
    one_file = len({each.parsed.log.path for each in covered}) == 1
    if not any(needy) and one_file and len(stated) == 1:
        return [True] * len(covered)
    unused = not any(needy) and covered[0].unit(hint) not in stated
    for each, takes in zip(covered, needy, strict=True):
        if not takes and each.unit(each.stated) != each.unit(hint):
            kept = f"{each.key} stays in {each.stated}, as the file says, and is not read as {hint}"
            if unused:
                advice = each.parsed.hints.advice("units", each.key, hint)
                each.parsed.log.warn(
                    WarningText(
                        f"{kept}. To overrule one file, give {advice}",
                        "unit-not-applied",
                        "Check which unit is right. If the file is wrong, give the unit for that "
                        "file alone.",
                    )
                )
            else:
                each.parsed.log.note(kept)
    return needy


def _convert(measure: Measure, hint: str) -> None:
    parsed, quantity = measure.parsed, measure.quantity
    if quantity == "area_ratio":
        ratios = parsed.raw[quantity]
        in_per_cent = (ratios >= 30) & (ratios <= 100)
        parsed.values[quantity] = np.where(in_per_cent, ratios / 100, ratios)
        return
    if (unit := _unit(measure, hint)) is None:
        return
    raw, values = parsed.raw[quantity], measure.scaled(unit)
    lines = parsed.block.lines
    if (beyond := plausibility.beyond_soil(quantity, values)).any():
        row = int(beyond.argmax())
        cause = f"{measure.key} {raw[row]:g} is beyond any soil. Is it void, or is its unit wrong?"
        raise measure.refusal(lines[row], cause)
    if objection := plausibility.objection(quantity, values, parsed.values):
        # A user who repeats the file's own unit has looked, and gets a warning later.
        repeated = measure.unit(measure.hint(parsed.hints.own.units))
        if not unit == repeated == measure.unit(measure.stated):
            raise measure.refusal(None, objection)
    for row in np.flatnonzero(np.isnan(values) & ~np.isnan(raw)).tolist():
        reason = f"{measure.key} '{raw[row]:g}' is void, so is left empty"
        parsed.log.record(lines[row], "changed", reason)
    parsed.values[quantity], parsed.units[quantity] = values, unit


def _unit(measure: Measure, hint: str) -> Unit | None:
    """None for a column that can be done without, and whose unit is in doubt."""
    parsed, key = measure.parsed, measure.key
    text = hint or measure.stated or _default(measure)
    unit = measure.unit(text)
    if unit and hint and measure.stated and measure.unit(measure.stated) != unit:
        reason = f"{key} is read as {hint}, where the file says {measure.stated}"
        parsed.log.record(None, "changed", reason)
    if unit:
        return unit
    known = known_unit(text)
    if key in ("x", "y") and known and known.kind == "angle":
        parsed.log.note("x and y are in degrees, so are no position in metres, and are left out")
    elif _is_dispensable(measure) and not hint:
        why = f"its unit {text!r} is not known" if text else "it has no unit"
        advice = f". Give it with {parsed.hints.advice('units', key)}" if key in HINTED else ""
        parsed.log.note(f"{measure.quantity} is left out, since {why}{advice}")
    else:
        names = ", ".join(each.name for each in units_of(measure.kind))
        raise measure.refusal(None, f"the unit {text!r} of {key} is not one of {names}")
    return None


def _is_dispensable(measure: Measure) -> bool:
    if measure.quantity in ("length", "level"):
        return "depth" in measure.parsed.raw
    optional = measure.parsed.block.columns[measure.quantity].optional
    return optional or measure.quantity in (*HEIGHTS, *INCLINATIONS, "qt")


def _default(measure: Measure) -> str:
    """The unit of a column that states none, where custom leaves no doubt."""
    parsed, quantity = measure.parsed, measure.quantity
    stated = [known_unit(column.unit) for column in parsed.block.columns.values()]
    imperial = any(unit and unit.imperial for unit in (*stated, *parsed.units.values()))
    if quantity in INCLINATIONS:
        return "deg"
    if quantity == "qt":
        return parsed.units["qc"].name
    if _is_dispensable(measure):
        depth = next((parsed.units[name] for name in DEPTHS if name in parsed.units), None)
        if measure.kind != "length" or depth is None or depth.name != ("ft" if imperial else "m"):
            return ""
        unit = depth.name
    elif quantity not in USUAL_UNITS:
        raise measure.refusal(None, f"the unit of {measure.key} is ambiguous: the file gives none")
    else:
        unit, raw = USUAL_UNITS[quantity], parsed.raw[quantity]
        against = plausibility.objection_to_default(quantity, raw, "qc" in parsed.raw)
        if imperial and quantity not in ("x", "y"):
            against = "other columns are imperial"
        if against:
            cause = f"the unit of {measure.key} is ambiguous: the file gives none, and {against}"
            raise measure.refusal(None, cause)
        if quantity == "su" and plausibility.median(raw) > plausibility.USUAL_SU[1]:
            parsed.log.warn(
                plausibility.unit_warning(
                    "su has no unit, and is very large for kPa. Is it in psf?"
                )
            )
    parsed.log.record(None, "assumed", f"{measure.key} has no unit, and is taken as {unit}")
    return unit
