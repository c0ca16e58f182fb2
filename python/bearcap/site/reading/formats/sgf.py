"""The Swedish Geotechnical Society's field format (SGF Report 3:2012)."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from bearcap.files.text import fault
from bearcap.site.reading.block import Block, Column

# The format fixes the units. A quantity's codes are in order of preference.
Codes = dict[str, tuple[tuple[str, ...], str]]
CONE: Codes = {
    "depth": (("D",), "m"),
    "qc": (("QC", "Q"), "MPa"),
    "fs": (("FS", "F"), "kPa"),
    "u2": (("U",), "kPa"),
}
VANE: Codes = {"depth": (("D",), "m"), "su": (("AS",), "kPa")}
METHODS = {"7": CONE, "107A": CONE, "107B": CONE, "13": VANE}
# A comma ends a value only before a code or a time stamp, so decimal commas survive.
_SEPARATOR = re.compile(r",\s*(?=[A-Za-z]{1,3}\s*=|%|$)")


@dataclass
class Record:
    """One test."""

    line: int
    header: dict[str, str] = field(default_factory=dict)
    rows: dict[int, dict[str, str]] = field(default_factory=dict)


def read(path: Path, text: str) -> list[Block]:
    records = _records(path, text)
    blocks, notes = [], []
    for record in records:
        method = record.header.get("HM", "").lstrip("0").upper()
        if method in METHODS:
            blocks.append(_block(record, METHODS[method]))
        else:
            notes.append(
                f"passed over the test at line {record.line}: HM={method} is no cone or vane"
            )
    if not blocks:
        raise fault(path, None, "it has no cone test (HM=7, 107A or 107B) and no vane test (HM=13)")
    blocks[0].notes += notes
    return blocks


def _records(path: Path, text: str) -> list[Record]:
    records: list[Record] = []
    section, lines = "", text.split("\n")
    for number, line in enumerate(map(str.strip, lines), start=1):
        if line in ("$", "#", "#$", "£", "€"):
            section = line
            records += [Record(number)] if line == "$" else []
        elif line and records and section != "#$":
            pairs = (part.partition("=") for part in _SEPARATOR.split(line))
            # A code that comes again on a line is a flag, and not the measurement.
            values = {code.strip().upper(): at.strip() for code, _, at in reversed([*pairs])}
            if section == "#":
                records[-1].rows[number] = values
            else:
                records[-1].header |= values
    *earlier, last = list(records[-1].rows.values()) or [{}]
    usual = set.intersection(*map(set, earlier)) if earlier else set()
    if not last or (len(lines) in records[-1].rows and not all(map(last.get, usual))):
        raise fault(path, len(lines), "the file is truncated: it ends in the middle of a test")
    return records


def _block(record: Record, codes: Codes) -> Block:
    rows, header = record.rows.values(), record.header
    block = Block(
        list(record.rows), {}, {"," if any("," in row.get("D", "") for row in rows) else "."}
    )
    for quantity, (names, unit) in codes.items():
        name = next((name for name in names if any(name in row for row in rows)), names[0])
        block.columns[quantity] = Column([row.get(name) for row in rows], unit)
    block.notes.append("SGF files name no units, so the standard's apply: m, MPa for qc, else kPa")
    if header.get("HK"):
        block.columns["sounding"] = Column([header["HK"]])
    if codes is CONE and (ratio := header.get("IE") or header.get("MA")):
        block.columns["area_ratio"] = Column([ratio])
    # Loggers write zeros where they have no position. Nordic grids have X to the north.
    if all(header.get(code, "").strip("0.,") for code in ("HX", "HY")):
        block.columns |= {"x": Column([header["HY"]], "m"), "y": Column([header["HX"]], "m")}
    return block
