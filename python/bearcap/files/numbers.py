"""Numbers written with a decimal point or a decimal comma, and never read by guessing."""

import re
from collections.abc import Iterable

Cell = str | float | None

LONGEST_NUMBER = 64
VOIDS = {
    "#div/0!",
    "#value!",
    "#ref!",
    "#num!",
    "#name?",
    "#null!",
    "-nan",
    "---",
    "",
    "-",
    "--",
    "—",
    "–",
    "na",
    "n/a",
    "n.a.",
    "#n/a",
    "nan",
    "null",
    "none",
    "nd",
    "?",
}
_PLAIN = {0x2212: "-"} | {wide: chr(wide - 0xFEE0) for wide in range(0xFF0B, 0xFF1A)}
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d{1,2}|[eE][+-]0\d\d)?", re.ASCII)
_SPACES = re.compile(r"(?<=\d)[ \u00a0\u202f\u2009'’](?=\d{3}(?!\d))")
# The same text is a whole number in thousands, or has three decimals.
_EITHER = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
# Most cells are of this form, which needs no tidying.
_PLAIN_NUMBER = re.compile(r"-?\d{1,30}(\.\d{1,30})?", re.ASCII)


class AmbiguousNumberError(ValueError):
    """Its mark may be the decimal one, or may group thousands."""


def _tidied(text: str) -> str:
    text = text.strip().lstrip("'").translate(_PLAIN)
    return _SPACES.sub("", text)


def _read(text: str, decimal: str) -> float | None:
    if len(text) > LONGEST_NUMBER:
        return None
    thousands = "." if decimal == "," else ","
    if thousands in text:
        if not re.fullmatch(rf"[+-]?[1-9]\d{{0,2}}([{thousands}]\d{{3}})+([{decimal}]\d*)?", text):
            return None
        text = text.replace(thousands, "")
    text = text.replace(",", ".")
    return float(text) if _NUMBER.fullmatch(text) else None


def is_number(cell: Cell) -> bool:
    if not isinstance(cell, str):
        return cell is not None
    if _PLAIN_NUMBER.fullmatch(cell):
        return True
    return any(_read(_tidied(cell), decimal) is not None for decimal in ".,")


def is_void(cell: Cell) -> bool:
    return cell is None or (isinstance(cell, str) and cell.strip().lower() in VOIDS)


def decimal_marks(cells: Iterable[Cell]) -> set[str]:
    """The marks that some cell can only mean as its decimal one."""
    marks: set[str] = set()
    for cell in cells:
        if not isinstance(cell, str) or ("," not in cell and "." in marks):
            continue
        if not _EITHER.fullmatch(text := _tidied(cell)):
            marks.update(mark for mark in ".," if mark in text and _read(text, mark) is not None)
    return marks


def parse(cell: Cell, marks: set[str]) -> float | None:
    """A cell's number, or None if it is void. `marks` are the decimal marks known to be in use.

    Raises:
        ValueError: It is no number, or could be either of two.
    """
    if not isinstance(cell, str):
        return cell
    if "," not in marks and _PLAIN_NUMBER.fullmatch(cell):
        return float(cell)
    text = _tidied(cell)
    if text.lower() in VOIDS:
        return None
    if _EITHER.fullmatch(text):
        if len(marks) > 1 or (not marks and "," in text):
            raise AmbiguousNumberError(f"{cell!r} is ambiguous")
        return _read(text, min(marks, default="."))
    for decimal in ".,":
        if (value := _read(text, decimal)) is not None:
            return value
    raise ValueError(f"{cell[:40]!r} is not a number")
