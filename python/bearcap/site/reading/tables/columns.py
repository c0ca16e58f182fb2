"""Which column is which, by its heading and then by its values."""

import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from bearcap._checks import Array
from bearcap.errors import InputError
from bearcap.files.headings import plain_name, read_heading
from bearcap.files.numbers import Cell, is_number, is_void, parse
from bearcap.files.rows import Row, as_text, cell_at
from bearcap.files.units import head_of_water, known_unit
from bearcap.site.reading.block import FACTS, PRESSURES
from bearcap.site.reading.hints import Hints
from bearcap.site.reading.log import Log

WAYS_DOWN = ("depth", "z", "length", "level")
# "Tip" and "Cone" are of this rank, and mean qc only beside a sleeve friction.
NEEDS_COMPANY = 2
GRADING = re.compile(r"d[1356]0|cc|cz|fines|gravel|uniformity.*|.*curvature|passing.*|copper|zn|pb")
# Two columns of one quantity agree to this share, or to their rounding, in m or kPa.
AGREEMENT = 0.02
# In m. A column z that starts further from zero than this is of levels.
DEEPEST_START = 30
# Beside x and y it more often is.
DEEPEST_MAPPED_START = 5
NEAR_SURFACE = 0.11


def candidates(headings: list[Cell], wanted: Mapping[str, str]) -> dict[str, list[int]]:
    """The columns that each quantity could be in, the surest first."""
    ranked: dict[str, list[tuple[float, int]]] = defaultdict(list)
    for place, cell in enumerate(headings):
        heading = read_heading(cell)
        # A label with its value beside it is a setting, and heads no column.
        if heading.quantity and not is_number(cell_at(headings, place + 1)):
            ranked[heading.quantity].append((heading.rank, place))
    if "fs" not in ranked and "qc" in ranked:
        ranked["qc"] = [pair for pair in ranked["qc"] if pair[0] < NEEDS_COMPANY]
    found = {name: [place for _, place in sorted(pairs)] for name, pairs in ranked.items()}
    for quantity, places in named_places(headings, wanted, bool(found)).items():
        found = {name: [k for k in own if k not in places] for name, own in found.items()}
        found[quantity] = places
    return {name: places for name, places in found.items() if places and wanted.get(name) != ""}


def named_places(
    headings: list[Cell], wanted: Mapping[str, str], by_number: bool = True
) -> dict[str, list[int]]:
    """Where the headings are that the user named."""
    named = {}
    for quantity, text in wanted.items():
        places = range(len(headings))
        whole = [k for k in places if text and plain_name(headings[k]) == plain_name(text)]
        ways = (
            [k for k in whole if headings[k] == text],
            [k for k in places if by_number and text == f"#{k + 1}"],
            [k for k in whole if plain_name(text)],
            # The rows under a heading have been added to it in brackets.
            [k for k in places if text and as_text(headings[k]).startswith(f"{text} [")],
            [k for k in places if plain_name(text) == (read_heading(headings[k]).name or None)],
        )
        if found := next(filter(None, ways), None):
            named[quantity] = found
    return named


def names_a_table(headings: list[Cell], wanted: Mapping[str, str]) -> bool:
    found = candidates(headings, wanted).keys()
    return bool(found & set(WAYS_DOWN)) and bool(found & {"qc", "qt", "su", "other su"})


def rough_numbers(cells: list[Cell]) -> Array:
    """Good enough to judge a column by. NaN for all that is no number."""

    def number(cell: Cell) -> float | None:
        cell = cell.replace(",", ".") if isinstance(cell, str) and "." not in cell else cell
        return parse(cell, {"."}) if is_number(cell) else None

    numbers = np.array([number(cell) for cell in cells], float)
    return np.where(np.isfinite(numbers), numbers, np.nan)


@dataclass
class Choice:
    """Picks one column for each quantity. `ambiguities` gets an error for each unclear one."""

    headings: list[Cell]
    rows: list[Row]
    line: int
    hints: Hints
    log: Log

    def __post_init__(self) -> None:
        self.named = named_places(self.headings, self.hints.columns)
        self.ambiguities: list[InputError] = []

    def cells(self, place: int) -> list[Cell]:
        return [cells[place] if place < len(cells) else None for _, cells in self.rows]

    def places(self) -> dict[str, int]:
        found = candidates(self.headings, self.hints.columns)
        self._check_cu(found)
        chosen = {}
        for quantity, places in found.items():
            if quantity.startswith("other") or quantity in ("u1", "degrees"):
                continue
            if (place := self._one_of(quantity, places, found)) is not None:
                chosen[quantity] = place
        # A heading that says qt is corrected already, whatever it is named as.
        if "qc" in chosen and read_heading(self.headings[chosen["qc"]]).quantity == "qt":
            chosen["qt"] = chosen.pop("qc")
        if not chosen.keys() & {"qc", "qt"}:
            vague = read_heading(self.headings[chosen["length"]]).rank if "length" in chosen else 0
            for name in ("fs", "u2", "inclination", *(["length"] if vague else [])):
                if name not in self.named:
                    chosen.pop(name, None)
        # "Est." is more often an estimate than an easting.
        alone = "x" in chosen and "y" not in chosen and "x" not in self.named
        if alone and read_heading(self.headings[chosen["x"]]).name in ("est", "este", "ost", "ita"):
            del chosen["x"]
        if "length" not in chosen:
            chosen.pop("inclination", None)
        if "z" in chosen:
            place = chosen.pop("z")
            chosen.setdefault(self._meaning_of_z(place, chosen), place)
        if "other su" in found and not chosen.keys() & {"qc", "qt", "su"}:
            heading = as_text(self.headings[found["other su"][0]])
            advice = self.hints.advice("columns", "su")
            cause = (
                f"{heading!r} is ambiguous: it is remoulded, residual or derived, and so not read"
            )
            self._note_ambiguity(
                f"{cause}. Name the column of the ground's own strength, as in {advice}"
            )
        return chosen

    def _note_ambiguity(self, cause: str) -> None:
        self.ambiguities.append(self.log.fault(self.line, cause))

    def _one_of(self, quantity: str, places: list[int], found: dict[str, list[int]]) -> int | None:
        filled = [k for k in places if not all(is_void(cell_at(row[1], k)) for row in self.rows)]
        if quantity not in self.named:
            # U2 [-] and Qt [-] are normalised, and Qt [kN] is a force.
            fitting = [k for k in filled if not self._is_of_another_kind(quantity, k)]
            needed = quantity in ("qc", "su", "depth")
            filled = fitting or (filled if needed else [])
            ranks = [read_heading(self.headings[k]).rank for k in filled]
            filled = [k for k, rank in zip(filled, ranks, strict=True) if rank == ranks[0]]
        if len(filled) < 2:
            return next(iter(filled), None)
        if quantity in ("sounding", "test", "unit", "push"):
            return filled[-1]
        if agreeing := self._agreeing(quantity, filled):
            return agreeing[0]
        if quantity in (*FACTS[2:], "level", "z", "inclination", "length") and "depth" in found:
            return None
        if quantity == "qt" and "qc" in found:
            return next((k for k in filled if as_text(self.headings[k]).startswith("q")), None)
        options = ", ".join(f"#{k + 1} {as_text(self.headings[k])!r}" for k in filled)
        key = "depth" if quantity in ("z", "length") else quantity
        advice = self.hints.advice("columns", key)
        self._note_ambiguity(
            f"the column for {key} is ambiguous among {options}. Name one by its heading or as "
            f"'#{filled[0] + 1}', as in {advice}"
        )
        return filled[0]

    def _is_of_another_kind(self, quantity: str, place: int) -> bool:
        unit = known_unit(read_heading(self.headings[place]).unit)
        if unit is None or quantity not in PRESSURES:
            return False
        return unit.kind != "pressure" and not (quantity == "u2" and unit.kind == "length")

    def _agreeing(self, quantity: str, places: list[int]) -> list[int]:
        """Columns that say the same, as depth does in m and in ft, with the metric first."""
        if quantity == "su" and len({read_heading(self.headings[k]).name for k in places}) > 1:
            return []
        scaled, imperial = [], {}
        for place in places:
            unit = known_unit(read_heading(self.headings[place]).unit)
            if unit and quantity == "u2" and unit.kind == "length":
                unit = head_of_water(unit)
            scaled.append(rough_numbers(self.cells(place)) * (unit.scale if unit else 1))
            imperial[place] = unit is None or unit.imperial
        close = np.isclose(scaled[1:], scaled[0], rtol=AGREEMENT, atol=AGREEMENT, equal_nan=True)
        return sorted(places, key=imperial.__getitem__) if close.mean() > 0.9 else []

    def _check_cu(self, found: dict[str, list[int]]) -> None:
        """Cu is also the uniformity coefficient, and copper."""
        if "su" in self.named or "su" not in found:
            return
        for place in found["su"]:
            heading = read_heading(self.headings[place])
            unit = known_unit(heading.unit)
            if heading.name != "cu" or (unit and unit.kind == "pressure"):
                continue
            graded = any(GRADING.fullmatch(read_heading(cell).name) for cell in self.headings)
            others = [as_text(self.headings[k]) for k in found["su"] if k != place]
            if graded or unit or others:
                advice = self.hints.advice("columns", "su", others[0] if len(others) == 1 else None)
                cause = "'Cu' with no unit of stress is ambiguous: it may be the uniformity"
                self._note_ambiguity(
                    f"{cause} coefficient. Name the column of strengths, as in {advice}"
                )

    def _meaning_of_z(self, place: int, chosen: dict[str, int]) -> str:
        """z is a depth if it grows from near the surface, and otherwise a level."""
        values = rough_numbers(self.cells(place))
        values = values[~np.isnan(values)]
        if "depth" in chosen or "length" in chosen:
            return "level"
        if not values.size:
            return "depth"
        steps = np.diff(values)
        falls = (steps < 0).sum() > (steps > 0).sum()
        nearest = abs(values).min()
        mapped = "x" in chosen or "ground_level" in chosen
        if nearest > (DEEPEST_MAPPED_START if mapped else DEEPEST_START):
            return "level"
        if values.max() <= 0:
            return "level" if mapped and nearest > NEAR_SURFACE else "depth"
        return "level" if falls or values.min() < -NEAR_SURFACE else "depth"
