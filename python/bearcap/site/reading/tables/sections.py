"""Finds the tables on a sheet: their titles, their headings and their rows."""

import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from bearcap.files.headings import read_heading
from bearcap.files.numbers import Cell, is_number, is_void
from bearcap.files.rows import Row, Sheet, as_text, cell_at, trimmed
from bearcap.files.units import folded, known_unit
from bearcap.files.vocabulary import DISTURBED
from bearcap.site.reading.tables.columns import WAYS_DOWN, candidates, names_a_table

MOST_HEADING_ROWS = 4
MEASURED = (*WAYS_DOWN, "qc", "qt", "fs", "u2", "su")
LABELS = ("x", "y", "ground_level", "level", "water_depth", "predrilled", "area_ratio")
_STARTS_AS_NUMBER = re.compile(r"[-+<>]?[.,]?\d")


@dataclass(frozen=True)
class Section:
    """Rows under one set of headings and units."""

    titles: list[Row]
    line: int
    names: list[Cell]
    """The main row of headings."""
    beneath: list[list[Cell]]
    """Further rows of headings, such as units, whether above or below the main one."""
    rows: list[Row]
    beside: list[Row]
    """The heading rows as they stand, for settings that are written next to them."""

    @property
    def headings(self) -> list[Cell]:
        return joined_headings(self.names, self.beneath)


def joined_headings(names: list[Cell], beneath: list[list[Cell]]) -> list[Cell]:
    """Each name, with what stands under it in brackets."""
    joined: list[Cell] = []
    for place in range(max(map(len, [names, *beneath]))):
        name = cell_at(names, place)
        parts = [as_text(cell_at(cells, place)) for cells in beneath]
        parts = [part[1:-1] if part[:1] in ("(", "[") else part for part in parts]
        said = [part for part in parts if not is_void(part) and not is_number(part)]
        if "-" in parts and not said and not read_heading(name).unit:
            said = ["-"]
        if name is None and said:
            name, said = said[0], said[1:]
        joined.append(" ".join([as_text(name), *(f"[{part}]" for part in said)]) if said else name)
    return joined


def sections(sheet: Sheet, wanted: Mapping[str, str]) -> Iterator[Section]:
    """`wanted` has the headings that the user named."""
    rows = sheet.rows
    starts = _heading_rows(rows, wanted)
    titles = rows[: starts[0]] if starts else []
    for start, end in zip(starts, [*starts[1:], len(rows)], strict=False):
        line, names = rows[start]
        below = _further_headings(rows[start + 1 : min(end, start + MOST_HEADING_ROWS)], names)
        above = [row for row in titles[-2:] if _qualifies(row[1], names)]
        titles = [row for row in titles if row not in above]
        beneath = [cells for _, cells in above + below]
        body = rows[start + 1 + len(below) : end]
        found = candidates(joined_headings(names, beneath), wanted) | candidates(names, wanted)
        down = [place for name in WAYS_DOWN for place in found.get(name, [])]
        count = len(body)
        while count and end < len(rows) and not _is_reading(body[count - 1][1], down):
            count -= 1
        section = Section(titles, line, names, beneath, [], [rows[start], *below])
        for part in _parts(section, body[:count], down, sheet):
            yield from _side_by_side(part, wanted)
        titles = body[count:] if count else titles + body


def _is_word(cell: Cell) -> bool:
    return isinstance(cell, str) and not _STARTS_AS_NUMBER.match(cell)


def _heading_rows(rows: list[Row], wanted: Mapping[str, str]) -> list[int]:
    wordy = [k for k, (_, cells) in enumerate(rows) if sum(map(_is_word, cells)) > 1]
    whole = {k for k in wordy if names_a_table(rows[k][1], wanted)}
    starts: list[int] = []
    for k in wordy:
        names = rows[k][1]
        # Headings may be broken over rows, or be repeated in symbols on the next.
        if starts and k - starts[-1] < MOST_HEADING_ROWS:
            between = rows[starts[-1] + 1 : k + 1]
            if len(_further_headings(between, rows[starts[-1]][1])) == len(between):
                continue
        if k in whole:
            starts.append(k)
        elif not any(map(is_number, names)) and not whole & {k + 1, k + 2}:
            below = _further_headings(rows[k + 1 : k + MOST_HEADING_ROWS], names)
            if below and names_a_table(joined_headings(names, [row[1] for row in below]), wanted):
                starts.append(k)
    return starts


def _further_headings(rows: list[Row], names: list[Cell]) -> list[Row]:
    """The rows of words that follow the headings, short of one that only names a sounding."""
    known = [place for place, name in enumerate(names) if read_heading(name).quantity in MEASURED]
    found = []
    for row in rows:
        cells = row[1]
        under = [cell_at(cells, place) for place in known] or cells
        if any(cell is not None and not _is_word(cell) and not _is_type(cell) for cell in under):
            break
        lone = len(cells) == 1 and not known_unit(cells[0]) and as_text(cells[0])[:1] not in "(["
        if lone or all(map(is_void, cells)) or as_text(cells[0]).endswith(":"):
            break
        found.append(row)
    return found


def _is_type(cell: Cell) -> bool:
    """AGS's mark for a number of decimals or figures."""
    return bool(re.fullmatch(r"\d(DP|SF|SCI)", as_text(cell)))


def _is_unit_row(cells: list[Cell]) -> bool:
    units = [unit for cell in cells if (unit := known_unit(cell)) and unit.name != "-"]
    filled = [cell for cell in cells if not is_void(cell)]
    return bool(units) and 2 * len(units) >= len(filled) and not any(map(is_number, cells))


def _qualifies(cells: list[Cell], names: list[Cell]) -> bool:
    """Whether a row above the headings gives their units, or says that one is remoulded."""
    if not 1 < len(cells) <= len(names) or as_text(cells[0]).endswith(":"):
        return False
    first = read_heading(cells[0])
    if "units" in first.words and read_heading(names[0]).quantity in MEASURED:
        return False
    bracketed = all(as_text(cell).startswith(("(", "[")) for cell in cells if cell is not None)
    return (
        bracketed
        or _is_unit_row(cells)
        or any(re.search(DISTURBED, folded(as_text(cell))) for cell in cells[1:])
    )


def _depth_text(cells: list[Cell], down: list[int]) -> Cell:
    return next((cell for k in down if not is_void(cell := cell_at(cells, k))), None)


def _is_reading(cells: list[Cell], down: list[int]) -> bool:
    depth = _depth_text(cells, down)
    if depth is None or _is_word(depth) or is_labelled(cells):
        return False
    return sum(cell is not None for cell in cells) > 1


def is_labelled(cells: list[Cell]) -> bool:
    """Whether it is a row such as "Easting:, 551000"."""
    first = next((cell for cell in cells if cell is not None), None)
    if not _is_word(first):
        return False
    if as_text(first).endswith((":", "=")):
        return True
    return read_heading(first).quantity in LABELS and sum(map(is_number, cells)) < 2


def _parts(section: Section, body: list[Row], down: list[int], sheet: Sheet) -> Iterator[Section]:
    """Cut where a row of units, or a title, stands among the readings."""
    rows: list[Row] = []
    pending: list[Row] = []
    for row in body:
        if row[0] in sheet.comments or not _is_reading(row[1], down):
            pending.append(row)
            continue
        units = [cells for _, cells in pending if _gives_units(cells, section.names, down)]
        titles = [each for each in pending if _is_title(each[1])]
        if units or titles:
            if rows:
                yield replace(section, rows=rows)
                section, rows = replace(section, titles=[]), []
            section = replace(section, titles=section.titles + titles)
            if units:
                section = _with_units(section, units[-1])
        told = {line for line, _ in titles} | sheet.comments
        rows += [each for each in pending if each[0] not in told and each[1] not in units]
        rows.append(row)
        pending = []
    yield replace(section, rows=rows + [row for row in pending if row[0] not in sheet.comments])


def _gives_units(cells: list[Cell], names: list[Cell], down: list[int]) -> bool:
    under_depth = known_unit(_depth_text(cells, down))
    by_depth = under_depth is not None and under_depth.kind == "length"
    return (by_depth or _is_unit_row(cells)) and len(cells) <= len(names)


def _is_title(cells: list[Cell]) -> bool:
    filled = [cell for cell in cells if cell is not None]
    lone = len(filled) == 1 and _is_word(filled[0]) and not is_void(filled[0])
    return (lone and not known_unit(filled[0])) or is_labelled(cells)


def _with_units(section: Section, units: list[Cell]) -> Section:
    names = list(section.headings)
    for place, unit in enumerate(units[: len(names)]):
        if not is_void(unit):
            bare = " ".join(read_heading(cell_at(section.names, place)).words)
            names[place] = f"{bare} [{as_text(unit).strip('()[]')}]"
    return replace(section, names=names, beneath=[])


def _side_by_side(section: Section, wanted: Mapping[str, str]) -> Iterator[Section]:
    """Soundings may stand next to each other, under the same headings."""
    names = [read_heading(name).name for name in section.names]
    depths = candidates(section.names, wanted).get("depth", [])
    filled = [place for place, name in enumerate(names) if name]
    if len(depths) < 2 or any(heading.startswith("#") for heading in wanted.values()):
        yield section
        return
    starts = [place - (depths[0] - filled[0]) for place in depths]
    cuts = [slice(*ends) for ends in zip(starts, [*starts[1:], None], strict=True)]
    layouts = {tuple(filter(None, names[cut])) for cut in cuts}
    if len(layouts) > 1 or not names_a_table(section.names[cuts[0]], wanted):
        yield section
        return

    def within(rows: list[Row], cut: slice) -> list[Row]:
        return [(line, part) for line, cells in rows if (part := trimmed(cells[cut]))]

    for cut in cuts:
        beneath = [cells[cut] for cells in section.beneath]
        titles, rows = within(section.titles, cut), within(section.rows, cut)
        yield Section(titles, section.line, section.names[cut], beneath, rows, [])
