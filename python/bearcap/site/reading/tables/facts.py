"""What the titles of a table say of its sounding."""

import re
from collections.abc import Iterator

from bearcap.files.headings import read_heading
from bearcap.files.numbers import Cell, is_number, is_void
from bearcap.files.rows import Row, as_text, cell_at
from bearcap.files.units import is_value
from bearcap.site.reading.block import FACTS, Column

# In a title, a height is that of the ground.
SYNONYMS = {"level": "ground_level", "z": "ground_level"}
NAMING_LABELS = ("id", "testid", "testno", "testname", "testnumber")
VOID_LABELS = re.compile(r"(null|void|nodata|missing|dummy)(data)?(value)?s?")
LONGEST_TITLE = 300
LONGEST_NAME = 40
_IN_ONE_CELL = re.compile(r"([^\W\d][^:=;]{0,50})[:=]\s*([^\s;:=]+(?: (?:m|ft)\b(?: [A-Z]+\b)?)?)")
_WITHOUT_COLON = re.compile(r"(\D{2,50}?)\s+([-+]?\d[\d.,]*(?: ?\D{1,8})?)")
_NO_NAME = re.compile(r"(?i)\b(page|sheet|blad|seite|continued|rod|note|pause|stop|at)\b|[:=]")


def title_facts(titles: list[Row], *, below: bool = True) -> dict[str, Column]:
    """By quantity, and "void" for a declared mark. The first of each counts."""
    facts: dict[str, Column] = {}
    for label, value in _pairs(titles, below):
        heading = read_heading(label)
        quantity = SYNONYMS.get(heading.quantity, heading.quantity)
        numeric = is_value(value)
        if heading.name == "a" and re.fullmatch(r"0[.,][5-9]\d*", as_text(value)):
            quantity = "area_ratio"
        if VOID_LABELS.fullmatch(heading.name):
            quantity = "void"
        if quantity == "sounding":
            told = label.endswith(":") or any(map(str.isdigit, as_text(value)))
            fits = told and (heading.rank < 1 or heading.name in NAMING_LABELS)
        else:
            fits = numeric and quantity in (*FACTS, "void", "degrees")
        if fits:
            facts.setdefault(quantity, Column([value], heading.unit, label.rstrip(":= ")))
    return facts


def _pairs(titles: list[Row], look_below: bool) -> Iterator[tuple[str, Cell]]:
    """Labels, each with the value in its own cell, in the next, or in the one below."""
    for k, (line, cells) in enumerate(titles):
        filled = [(place, cell) for place, cell in enumerate(cells) if cell is not None]
        below = titles[k + 1][1] if k + 1 < len(titles) and titles[k + 1][0] == line + 1 else []
        for n, (place, cell) in enumerate(filled):
            if not isinstance(cell, str) or is_number(cell) or len(cell) > LONGEST_TITLE:
                continue
            inside = _IN_ONE_CELL.findall(cell)
            if len(inside) == 1 and read_heading(inside[0][0]).quantity == "sounding":
                inside = [(inside[0][0], re.split("[:=]", cell)[1].strip())]
            yield from ((f"{label.strip()}:", value.rstrip(",")) for label, value in inside)
            plain = _WITHOUT_COLON.fullmatch(cell)
            if plain and read_heading(plain[1]).quantity != "sounding":
                yield plain[1], plain[2]
            following = filled[n + 1][1] if n + 1 < len(filled) else None
            is_label = as_text(following).endswith(":") or read_heading(following).quantity
            if not is_void(following) and not is_label:
                yield cell, following
            elif (
                look_below
                and len(filled) > 1
                and cell[-1] != ":"
                and not any(map(is_number, cells))
            ):
                yield cell, cell_at(below, place)


def title_name(titles: list[Row]) -> str:
    """The last title that stands alone and could be a sounding's name."""
    for _, cells in reversed(titles):
        filled = [as_text(cell) for cell in cells if cell is not None]
        if len(filled) == 1 and len(filled[0]) <= LONGEST_NAME and not _NO_NAME.search(filled[0]):
            return filled[0]
    return ""
