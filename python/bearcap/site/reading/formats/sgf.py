"""The Swedish Geotechnical Society's field format (SGF Report 3:2012)."""

import re
from dataclasses import dataclass, field

from bearcap.files.numbers import is_number, parse
from bearcap.site.reading.block import Block, Column
from bearcap.site.reading.log import Log

# The format fixes the units. A quantity's codes are in order of preference.
Codes = dict[str, tuple[tuple[str, ...], str]]
CONE: Codes = {
    "depth": (("D",), "m"),
    "qc": (("QC", "Q"), "MPa"),
    "qt": (("QT",), "MPa"),
    "fs": (("FS", "F"), "kPa"),
    "u2": (("U", "U2"), "kPa"),
}
VANE: Codes = {"depth": (("D",), "m"), "su": (("AS",), "kPa")}
METHODS = {"7": CONE, "107A": CONE, "107B": CONE, "13": VANE}
# The later of two codes for one fact wins.
FACTS = (("area_ratio", "MA"), ("area_ratio", "IE"), ("predrilled", "HO"), ("ground_level", "HZ"))
EVENT_FLAGS = {str(flag) for flag in range(11, 17)}
FILLED_SHARE = 0.9
# A comma ends a value only before a code or a time stamp, so decimal commas survive.
_SEPARATOR = re.compile(r",\s*(?=[A-Za-z][A-Za-z0-9]{0,15}\s*=|%|$)")


@dataclass
class Record:
    """One test."""

    line: int
    header: dict[str, str] = field(default_factory=dict)
    rows: dict[int, dict[str, str]] = field(default_factory=dict)


def read(text: str, log: Log) -> tuple[str, list[Block]]:
    records = _records(text, log)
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
        raise log.fault(None, "it has no cone test (HM=7, 107A or 107B) and no vane test (HM=13)")
    blocks[0].notes += notes
    return "SGF", blocks


def _records(text: str, log: Log) -> list[Record]:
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
    if not records:
        raise log.fault(None, "it has no test, which would start with a line '$'")
    *earlier, last = list(records[-1].rows.values()) or [{}]
    usual = set.intersection(*map(set, earlier)) if earlier else set()
    if not last or (len(lines) in records[-1].rows and not all(map(last.get, usual))):
        raise log.fault(len(lines), "the file is truncated: it ends in the middle of a test")
    return records


def _block(record: Record, codes: Codes) -> Block:
    rows = list(record.rows.values())
    decimal = "," if any("," in row.get("D", "") for row in rows) else "."
    block = Block(list(record.rows), {}, {decimal}, one_push=True)
    for quantity, (names, unit) in codes.items():
        name = next((name for name in names if any(name in row for row in rows)), None)
        if name == "F" and _are_flags([row.get(name) for row in rows]):
            block.notes.append("its code F marks events, and is not read as sleeve friction")
        elif name:
            block.columns[quantity] = Column([row.get(name) for row in rows], unit, name)
    block.notes.append("SGF files name no units, so the standard's apply: m, MPa for qc, else kPa")
    if codes is VANE:
        block.columns["test"] = Column(["field vane"])
    _add_facts(block, record.header)
    return block


def _are_flags(cells: list[str | None]) -> bool:
    """Friction is on nearly every row, where a flag is a whole number on some."""
    present = [cell for cell in cells if cell]
    if not all(map(str.isdecimal, present)):
        return False
    return len(present) < FILLED_SHARE * len(cells) or set(present) <= EVENT_FLAGS


def _add_facts(block: Block, header: dict[str, str]) -> None:
    def given(code: str) -> float | None:
        """Loggers write zeros for what they do not know."""
        text = header.get(code, "").replace(",", ".")
        return (parse(text, {"."}) or None) if is_number(text) else None

    if header.get("HK"):
        block.columns["sounding"] = Column([header["HK"]], heading="HK")
    for quantity, code in FACTS:
        if value := given(code):
            block.columns[quantity] = Column([value], "m", code)
    # Nordic grids have X to the north.
    if given("HX") and given("HY"):
        block.columns |= {
            "x": Column([given("HY")], "m", "HY"),
            "y": Column([given("HX")], "m", "HX"),
        }
    if water := given("HG"):
        ground = given("HZ")
        is_level = ground is not None and 0 <= ground - water < abs(water)
        block.columns["water_depth"] = Column([water], "m asl" if is_level else "m", "HG")
        block.notes.append(f"its groundwater HG is taken as a {'level' if is_level else 'depth'}")
