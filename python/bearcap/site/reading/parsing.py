"""From a block's cells to numbers, still in the file's units."""

import re
from dataclasses import dataclass, field

import numpy as np

from bearcap._checks import Array
from bearcap.errors import InputError
from bearcap.files.numbers import AmbiguousNumberError, Cell, decimal_marks, is_number, parse
from bearcap.files.units import Unit, known_unit, split_value
from bearcap.site.reading.block import DEPTHS, FACTS, INCLINATIONS, NUMBERS, Block, Column
from bearcap.site.reading.hints import Hints
from bearcap.site.reading.log import Log

# Loggers' marks for "no value". -999 is beyond any suction, and 9999 may be a true reading.
VOIDS = (
    *(-999.0, -999.25, -999.9, -999.99, -999.999, -9999.0, -9999.9, -9999.99, -9999.999),
    *(-32768.0, -99999.0, -999999.0, 99999.0, 999999.0),
)
# These mark a void only in a reading, since a level or a depth can have them.
VOID_READINGS = (-9.999, -8.888, -7.777, -9.9999, -99.99, -99.999, -888.8, -777.7, -8888.0, -7777.0)
_LIMIT = re.compile(r"[<>≤≥]=?\s*[\d.,]+.*|[\d.,]+\s*\+")
_INTERVAL = re.compile(r"(\d[\d.,]*)\s*(?:-|–|to)\s*(\d[\d.,]*)")


@dataclass
class Parsed:
    """A block on its way to m and kPa. Arrays have NaN where a value is void."""

    block: Block
    hints: Hints
    log: Log
    raw: dict[str, Array] = field(default_factory=dict)
    values: dict[str, Array] = field(default_factory=dict)
    """Those converted so far."""
    units: dict[str, Unit] = field(default_factory=dict)
    only_qt: bool = False


def parse_block(block: Block, hints: Hints, log: Log) -> Parsed:
    parsed = Parsed(block, hints, log)
    for quantity, heading in hints.columns.items():
        if not heading and quantity in block.columns:
            del block.columns[quantity]
            log.note(f"{quantity} is not read, as asked")
    for quantity in NUMBERS:
        if column := block.columns.get(quantity):
            numbers = _Parser(parsed, quantity, column).numbers()
            if not np.isnan(numbers).all():
                parsed.raw[quantity] = np.resize(numbers, len(block.lines))
    if "qt" in parsed.raw and "qc" not in parsed.raw:
        parsed.raw["qc"], parsed.only_qt = parsed.raw.pop("qt"), True
        block.columns["qc"] = block.columns.pop("qt")
    return parsed


class _Parser:
    def __init__(self, parsed: Parsed, quantity: str, column: Column) -> None:
        self.quantity, self.column = quantity, column
        self.block, self.hints, self.log = parsed.block, parsed.hints, parsed.log
        shown = decimal_marks(column.cells) or self.block.marks
        decimal = self.hints.own.decimal or (len(shown) != 1 and self.hints.shared.decimal)
        self.marks = {decimal} if decimal else shown
        self.cell_units: dict[int, Unit] = {}

    def line(self, row: int) -> int | None:
        per_row = len(self.column.cells) == len(self.block.lines)
        return self.block.lines[row] if per_row else None

    def numbers(self) -> Array:
        cells = self.column.cells
        numbers = np.array([self._number(row, cell) for row, cell in enumerate(cells)], float)
        void = np.isin(numbers, VOIDS) | np.isinf(numbers)
        if self.quantity not in (*DEPTHS, *FACTS):
            void |= np.isin(numbers, VOID_READINGS)
        if self.column.void is not None:
            void |= np.isclose(numbers, self.column.void, rtol=1e-6, atol=0)
        numbers[void] = np.nan
        # A column that is void throughout was not measured, and a lean is no reading.
        if self.quantity not in (*INCLINATIONS, *FACTS) and not np.isnan(numbers).all():
            for row in np.flatnonzero(void).tolist():
                self._leave_empty(row, "is void")
        return self._in_one_unit(numbers) * self.column.factor

    def _number(self, row: int, cell: Cell) -> float | None:
        try:
            number = parse(cell, self.marks)
        except AmbiguousNumberError as error:
            raise self._ambiguity(row, error) from None
        except ValueError as error:
            return self._unusual(row, str(cell).strip(), str(error))
        if number is None and str(cell or "").strip():
            self._leave_empty(row, "is void")
        return number

    def _unusual(self, row: int, text: str, error: str) -> float | None:
        number, unit = split_value(text)
        interval = _INTERVAL.fullmatch(number) if self.quantity == "depth" else None
        if interval and all(map(is_number, interval.groups())):
            reason = f"depth {text!r} is a range, whose top is taken"
            self.log.record(self.line(row), "changed", reason)
            return self._number(row, interval[1])
        if unit and is_number(number):
            self.cell_units[row] = unit
            return self._number(row, number)
        is_word = not any(map(str.isdigit, text))
        if self.quantity == "su" and _LIMIT.fullmatch(text):
            self._leave_empty(row, "is a limit and no reading")
        elif self._dispensable() or (self.quantity == "su" and (is_word or self.block.free_text)):
            self._leave_empty(row, "is not a number")
        else:
            raise self.log.fault(self.line(row), f"for {self.quantity}, {error}")
        return None

    def _dispensable(self) -> bool:
        stand_ins = {"qt": "qc", "length": "depth", "level": "depth"}
        has_stand_in = stand_ins.get(self.quantity) in self.block.columns
        return has_stand_in or self.quantity in (*FACTS, *INCLINATIONS)

    def _ambiguity(self, row: int, error: ValueError) -> InputError:
        point, comma = (self.hints.setting("decimal", mark) for mark in ".,")
        advice = f"If the decimal mark is a point, give {point}. If it is a comma, give {comma}"
        return self.log.fault(self.line(row), f"for {self.quantity}, {error}. {advice}")

    def _leave_empty(self, row: int, why: str) -> None:
        text = str(self.column.cells[row]).strip()[:40]
        reason = f"{self.quantity} {text!r} {why}, so is left empty"
        self.log.record(self.line(row), "changed", reason)

    def _in_one_unit(self, numbers: Array) -> Array:
        """Where cells carry units of their own."""
        if not self.cell_units:
            return numbers
        common = known_unit(self.column.unit)
        if common is None or common.name == "-":
            for row in np.flatnonzero(~np.isnan(numbers)).tolist():
                if row not in self.cell_units:
                    cause = f"this {self.quantity} has no unit, where others in its column have one"
                    raise self.log.fault(self.line(row), cause)
            common = next(iter(self.cell_units.values()))
            self.column.unit = f"{common.name} asl" if common.above_datum else common.name
        for row, unit in self.cell_units.items():
            if unit.kind != common.kind:
                cause = f"for {self.quantity}, {unit.name} is no unit like {common.name}"
                raise self.log.fault(self.line(row), cause)
            numbers[row] *= unit.scale / common.scale
        return numbers
