"""GEF-CPT-Report, the Dutch exchange format."""

import re
from collections import defaultdict
from pathlib import Path

from bearcap.files.numbers import Cell, decimal_marks
from bearcap.files.text import fault
from bearcap.site.reading.block import Block, Column

# By GEF's quantity numbers. The depth corrected for inclination comes later, and so wins.
QUANTITIES = {1: "depth", 2: "qc", 3: "fs", 6: "u2", 13: "qt", 11: "depth"}
AREA_RATIO = "3"

Header = dict[str, list[tuple[int, str]]]


def read(path: Path, text: str) -> list[Block]:
    header, rows = _sections(path, text)

    def fields(keyword: str) -> list[list[str]]:
        return [[part.strip() for part in value.split(",")] for _, value in header[keyword]]

    def integer(keyword: str, part: int) -> list[int]:
        for (line, value), parts in zip(header[keyword], fields(keyword), strict=True):
            if len(parts) <= part or not parts[part].isdecimal():
                raise fault(path, line, f"#{keyword} cannot be read: {value[:60]!r}")
        return [int(parts[part]) for parts in fields(keyword)]

    places = integer("COLUMNINFO", 0)
    # A column's name may hold commas, so its quantity is counted from the end.
    described = dict(
        zip(integer("COLUMNINFO", -1), zip(places, fields("COLUMNINFO"), strict=True), strict=True)
    )
    if 1 not in described and 11 not in described:
        raise fault(path, None, "no #COLUMNINFO gives a depth: it is not a cone test")
    cells = _cells(path, header, rows, max(places))
    for expected in integer("LASTSCAN", 0):
        if len(rows) < expected:
            cause = (
                f"the file is truncated: #LASTSCAN promises {expected} rows, and it has {len(rows)}"
            )
            raise fault(path, rows[-1][0] if rows else None, cause)

    marks = decimal_marks(cell for row in cells for cell in row) or {"."}
    block = Block([line for line, _ in rows], {}, marks)
    voids = dict(zip(integer("COLUMNVOID", 0), fields("COLUMNVOID"), strict=True))
    for quantity, name in QUANTITIES.items():
        if quantity in described:
            place, parts = described[quantity]
            try:
                void = float(voids[place][1]) if place in voids else None
            except (ValueError, IndexError):
                raise fault(path, None, f"#COLUMNVOID of column {place} is not a number") from None
            block.columns[name] = Column([row[place - 1] for row in cells], parts[1], void)
    if 11 in described:
        block.notes.append("depth is the one corrected for inclination")
    for _, value in header["TESTID"]:
        block.columns["sounding"] = Column([value.strip()])
    for parts in fields("XYID"):
        block.columns |= {
            name: Column([at], "m") for name, at in zip("xy", parts[1:], strict=False)
        }
    for parts in fields("MEASUREMENTVAR"):
        if parts[0] == AREA_RATIO and parts[1:]:
            block.columns["area_ratio"] = Column([parts[1]])
    block.use_corrected_resistance()
    return [block]


def _sections(path: Path, text: str) -> tuple[Header, list[tuple[int, str]]]:
    header: Header = defaultdict(list)
    lines = [(number, line) for number, line in enumerate(text.split("\n"), 1) if line.strip()]
    for count, (number, line) in enumerate(lines, start=1):
        keyword, _, value = line.strip().lstrip("#").partition("=")
        if keyword.strip().upper() == "EOH":
            return header, lines[count:]
        header[keyword.strip().upper()].append((number, value))
    raise fault(path, lines[-1][0], "the file is truncated: its header has no #EOH")


def _cells(path: Path, header: Header, rows: list[tuple[int, str]], count: int) -> list[list[Cell]]:
    separator, ending = (
        "".join(value.strip() for _, value in header[keyword][:1])
        for keyword in ("COLUMNSEPARATOR", "RECORDSEPARATOR")
    )
    table: list[list[Cell]] = []
    for line, row in rows:
        record = row.strip().removesuffix(ending).strip().removesuffix(separator)
        # Some files declare a separator of two characters and use one of them.
        pattern = re.escape(separator) if separator in record else f"[{re.escape(separator)}]"
        cells = re.split(pattern, record) if separator else record.split()
        cut = (
            line == rows[-1][0]
            and len(rows) > 1
            and rows[0][1].strip().endswith(ending)
            and not row.strip().endswith(ending)
        )
        if len(cells) < count or cut:
            raise fault(path, line, f"the row is truncated: {count} values were expected")
        table.append(list(cells))
    return table
