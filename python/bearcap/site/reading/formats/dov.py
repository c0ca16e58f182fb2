"""Cone tests in the XML of Databank Ondergrond Vlaanderen."""

import re
from collections.abc import Iterator
from xml.etree.ElementTree import Element

from bearcap.errors import WarningText
from bearcap.files.numbers import Cell
from bearcap.site.reading.block import Block, Column
from bearcap.site.reading.log import Log

# The schema fixes the units. Its Qt is the total force on the rods, and not the corrected qt.
FIELDS = (
    ("length", "sondeerdiepte", "m"),
    ("length", "lengte", "m"),
    ("depth", "diepte", "m"),
    ("qc", "qc", "MPa"),
    ("fs", "fs", "kPa"),
    ("u2", "u", "kPa"),
    ("inclination", "i", "deg"),
)
FACTS = (
    ("sounding", "sondeernummer"),
    ("x", "xy/x"),
    ("y", "xy/y"),
    ("ground_level", "oorspronkelijk_maaiveld/waarde"),
    ("ground_level", "aanvangspeil/waarde"),
    ("water_depth", "grondwaterstand"),
    ("predrilled", "diepte_put"),
    ("area_ratio", "net_area_ratio"),
)


def blocks(root: Element, text: str, log: Log) -> list[Block]:
    lines, found = _lines(text), []
    for test in root.iter():
        if _tag(test) != "sondering":
            continue
        records = [
            {_tag(child): child.text for child in record}
            for record in test.iterfind(".//{*}meetdata")
        ]
        block = Block([next(lines, 1) for _ in records], {}, one_push=True, datum="TAW")
        for quantity, tag, unit in FIELDS:
            cells: list[Cell] = [record.get(tag) for record in records]
            if any(cells):
                block.columns[quantity] = Column(cells, unit, tag)
        for quantity, path in FACTS:
            if value := _text(test, path):
                block.columns[quantity] = Column([value], "m", path)
        if "qc" not in block.columns:
            log.note(f"passed over {_text(test, 'sondeernummer')!r}, which has no cone resistance")
        if _text(test, "start_tov_maaiveld/verschil").strip("0. "):
            log.warn(
                WarningText(
                    "a test starts above or below the surface, and its depths count from its start",
                    "start-not-at-surface",
                    "Check the level at which the test starts, and correct its depths if the "
                    "difference matters.",
                )
            )
        found.append(block)
    return found


def _tag(element: Element) -> str:
    return element.tag.rpartition("}")[2]


def _text(test: Element, path: str) -> str:
    return test.findtext(".//{*}" + path.replace("/", "/{*}"), "").strip()


def _lines(text: str) -> Iterator[int]:
    """The line of each record, which the parser does not keep."""
    line, offset = 1, 0
    for record in re.finditer(r"<(\w{1,20}:)?meetdata\b", text):
        line, offset = line + text.count("\n", offset, record.start()), record.start()
        yield line
