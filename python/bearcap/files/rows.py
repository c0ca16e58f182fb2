"""Rows of cells, whichever kind of file they came from."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from bearcap.files.numbers import Cell

Row = tuple[int, list[Cell]]
"""A line's number and its cells, without the empty ones at its end."""


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty. Text has no `name`."""

    name: str
    rows: list[Row]
    delimiter: str = ""
    unplaced: set[int] = field(default_factory=set)
    """Lines of spaced text that lack a value, where it cannot be told which."""
    comments: set[int] = field(default_factory=set)
    """Lines that began with "# ". They may hold headings or units, but never readings."""


def trimmed(cells: Iterable[Cell]) -> list[Cell]:
    kept = [(cell.strip() or None) if isinstance(cell, str) else cell for cell in cells]
    while kept and kept[-1] is None:
        kept.pop()
    return kept


def cell_at(cells: list[Cell], place: int) -> Cell:
    return cells[place] if place < len(cells) else None


def as_text(cell: Cell) -> str:
    return f"{cell:.15g}" if isinstance(cell, float) else (cell or "").strip()
