"""Rows as a file has them, before any is parsed, converted or dropped."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from bearcap.files.numbers import Cell

LENGTHS = ("x", "y", "depth")
MEASUREMENTS = ("qc", "fs", "u2", "su")
QUANTITIES = ("sounding", *LENGTHS, *MEASUREMENTS)


@dataclass(frozen=True)
class Hints:
    """What the user has said of ambiguous files."""

    columns: Mapping[str, str]
    units: Mapping[str, str]
    sheet: str | None
    decimal: str | None
    encoding: str | None


@dataclass
class Column:
    cells: list[Cell]
    unit: str = ""
    void: float | None = None


@dataclass
class Block:
    """Columns are named by QUANTITIES or "area_ratio". A single cell holds for all rows."""

    lines: list[int]
    columns: dict[str, Column]
    marks: set[str] = field(default_factory=lambda: {"."})
    """The decimal marks in use."""
    notes: list[str] = field(default_factory=list)
    sheet: str = ""
    summaries: set[int] = field(default_factory=set)
    """The positions of rows that total or average the others."""

    def use_corrected_resistance(self) -> None:
        """Lets a column "qt" stand in where there is no "qc"."""
        corrected = self.columns.pop("qt", None)
        if corrected and "qc" not in self.columns:
            self.columns |= {"qc": corrected, "area_ratio": Column([1.0])}
            self.notes.append("it has only the corrected qt, which is read as qc with area ratio 1")
