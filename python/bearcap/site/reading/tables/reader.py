"""From the tables on a file's sheets to blocks."""

import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from bearcap import _checks as check
from bearcap.errors import InputError
from bearcap.files.numbers import is_number
from bearcap.files.rows import Row, Sheet, as_text
from bearcap.files.units import known_unit
from bearcap.site.reading.block import FACTS, MEASUREMENTS, Block, Column
from bearcap.site.reading.hints import Hints
from bearcap.site.reading.log import Log
from bearcap.site.reading.tables.columns import WAYS_DOWN, candidates, rough_numbers
from bearcap.site.reading.tables.facts import title_facts, title_name
from bearcap.site.reading.tables.sections import sections
from bearcap.site.reading.tables.table import Table, add_title_units, read_table

HEADINGS_SHOWN = 20
# A sheet with no table and at most this many rows may describe the test on another.
LONGEST_COVER = 100
_SOUNDING_NAME = re.compile(
    r"(?i)(s?cptu?|bh|borehole|boring|sound\w+|sond\w+|hole)[\W\d].*|.*cpt.?\d.*"
)


def read(sheets: list[Sheet], hints: Hints, log: Log) -> list[Block]:
    chosen = _chosen(sheets, hints, log)
    kept: list[Table] = []
    covers = [sheet for sheet in sheets if sheet not in chosen]
    seen: dict[object, Table] = {}
    for sheet in chosen:
        tables = list(_tables(sheet, hints, log))
        if not tables:
            covers.append(sheet)
            log.note(f"passed over the sheet {sheet.name!r}, which has no depths with readings")
        for table in tables:
            twin = seen.setdefault(_readings(table.block), table)
            fuller = _channels(table) > _channels(twin) and not table.ambiguities
            if twin.block.part == table.block.part or fuller:
                kept.append(table)
            else:
                log.note(
                    f"passed over the sheet {sheet.name!r}, which repeats the {twin.block.part}"
                )
    if not kept:
        raise _no_table(chosen, hints, log)
    for table in kept:
        if table.ambiguities:
            raise table.ambiguities[0]
    for quantity, heading in hints.own.columns.items():
        if heading and not any(quantity in table.block.hinted for table in kept):
            raise log.fault(kept[0].line, f"there is no column {heading!r} for {quantity}")
    if len({table.block.part for table in kept}) > 1:
        for table in kept:
            table.block.name = table.block.name or table.sheet
    covers = [sheet for sheet in covers if len(sheet.rows) <= LONGEST_COVER]
    sentences = [row for sheet in covers for row in sheet.rows if len(row[1]) <= 2]
    for table in kept:
        add_title_units(table.block.columns, [row for row in sentences if _is_about_units(row)])
    if len(kept) == 1:
        _add_cover(kept[0].block, covers)
    return [table.block for table in kept]


def _chosen(sheets: list[Sheet], hints: Hints, log: Log) -> list[Sheet]:
    names = [sheet.name for sheet in sheets]
    if hints.sheet is None or not any(names):
        return sheets
    if hints.sheet not in names:
        cause = f"it has no sheet {hints.sheet!r}. {check.suggestion(str(hints.sheet), names)}"
        if hints.label:
            cause += f". Each file can have its own, as in {hints.setting('sheet', names[0])}"
        raise log.fault(None, cause)
    return [sheets[names.index(hints.sheet)]]


def _tables(sheet: Sheet, hints: Hints, log: Log) -> Iterator[Table]:
    """Stacked tables are named by their titles, unless one only carries on from the last."""
    found = [
        (section, table)
        for section in sections(sheet, hints.columns)
        if (table := read_table(section, sheet, hints, log))
    ]
    starts = [True]
    for (above, before), (section, table) in pairwise(found):
        name = title_name(section.titles)
        renamed = _same_pattern(name, title_name(above.titles)) or _SOUNDING_NAME.match(name)
        starts.append(
            not _carries_on(before.block, table.block)
            or bool(renamed and name != title_name(above.titles))
        )
    previous = None
    for (section, table), is_new in zip(found, starts, strict=False):
        block = table.block
        if previous is not None:
            _inherit_units(block, previous)
        if previous is not None and not is_new:
            block.name = previous.name
            if "sounding" not in block.columns or len(block.columns["sounding"].cells) > 1:
                _inherit(block, previous)
        elif sum(starts) > 1:
            block.name = title_name(section.titles)
        previous = block
        yield table


def _same_pattern(name: str, other: str) -> bool:
    """As "Site A" and "Site B" have, or "K1" and "K2"."""
    return len(name) > 1 and len(other) > 1 and name[0] == other[0]


def _carries_on(before: Block, after: Block) -> bool:
    ends = []
    for block, end in ((before, -1), (after, 0)):
        down = next(block.columns[name] for name in WAYS_DOWN if name in block.columns)
        unit = known_unit(down.unit)
        depths = rough_numbers(down.cells[-3:] if end else down.cells[:3])
        depths = abs(depths[~np.isnan(depths)]) * (unit.scale if unit else 1)
        ends.append(depths[end] if depths.size else np.nan)
    return not ends[1] < ends[0] and (ends[1] != ends[0] or len(before.lines) > 1)


def _inherit(block: Block, previous: Block) -> None:
    """What the first page's titles say holds for the later pages."""
    for name in ("sounding", *FACTS):
        if name in previous.columns and name not in block.columns:
            column = previous.columns[name]
            block.columns[name] = Column(column.cells[-1:], column.unit, column.heading)
    if names := block.columns.get("sounding"):
        earlier = previous.columns.get("sounding", Column([])).cells
        names.cells[0] = names.cells[0] or next((name for name in earlier[::-1] if name), None)


def _inherit_units(block: Block, previous: Block) -> None:
    """A table with no units of its own is in those of the table above."""
    for name in block.columns.keys() & previous.columns.keys():
        column, above = block.columns[name], previous.columns[name]
        column.void = above.void if column.void is None else column.void
        if not column.unit and above.unit:
            column.unit = above.unit
            block.notes.append(f"where {name} has no unit, it takes that of the table above")


def _readings(block: Block) -> object:
    """What tells one sounding from another."""
    first = next((name for name in ("qc", "qt") if name in block.columns), "su")
    names = ("sounding", "x", "y", *WAYS_DOWN, first)
    return tuple(tuple(block.columns.get(name, Column([])).cells) for name in names)


def _channels(table: Table) -> set[str]:
    return table.block.columns.keys() & set(MEASUREMENTS[:3])


def _add_cover(block: Block, covers: list[Sheet]) -> None:
    for sheet in covers:
        labelled = [row for row in sheet.rows if sum(map(is_number, row[1])) < 2]
        for quantity, column in title_facts(labelled, below=False).items():
            if quantity in FACTS:
                block.columns.setdefault(quantity, column)


def _is_about_units(row: Row) -> bool:
    """And is not the heading of some other table."""
    return bool(re.search(r"(?i)\b(units?|in)\b", " ".join(map(as_text, row[1]))))


def _no_table(sheets: list[Sheet], hints: Hints, log: Log) -> InputError:
    if any(True for sheet in sheets for _ in sections(sheet, hints.columns)):
        return log.fault(None, "it has no readings under its headings")
    texts = (
        [cell for cell in cells if isinstance(cell, str) and not is_number(cell)]
        for sheet in sheets
        for _, cells in sheet.rows[:LONGEST_COVER]
    )
    longest = max(texts, key=lambda row: (len(row), len("".join(row))), default=[])
    seen = ", ".join(repr(cell[:60]) for cell in longest[:HEADINGS_SHOWN])
    known = candidates([*longest], hints.columns).keys()
    advice = (
        [] if known & set(WAYS_DOWN) else [f"the depth with {hints.advice('columns', 'depth')}"]
    )
    if not known & {"qc", "qt", "su"}:
        advice.append(f"a cone's resistance with {hints.advice('columns', 'qc')}")
        advice.append(f"or a measured strength with {hints.advice('columns', 'su')}")
    cause = f"no row of headings names a depth and one of qc, qt or su; it has {seen or 'none'}"
    if len(longest) < 2 or not advice:
        return log.fault(None, f"{cause}. Give each column one heading, in a row above the values")
    return log.fault(None, f"{cause}. Name {', '.join(advice)}")
