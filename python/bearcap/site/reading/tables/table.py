"""One section of a sheet as a block."""

import re
from dataclasses import dataclass

from bearcap.errors import InputError
from bearcap.files.headings import plain_name, read_heading, unit_after_name
from bearcap.files.numbers import Cell, decimal_marks, is_number, is_void
from bearcap.files.rows import Row, Sheet, as_text, cell_at
from bearcap.files.titles import declared_units, title_unit
from bearcap.files.units import folded, is_value, known_unit
from bearcap.site.reading.block import DEPTHS, NUMBERS, PRESSURES, Block, Column
from bearcap.site.reading.hints import Hints
from bearcap.site.reading.log import Log
from bearcap.site.reading.tables.columns import WAYS_DOWN, Choice, candidates, rough_numbers
from bearcap.site.reading.tables.facts import title_facts
from bearcap.site.reading.tables.names import settle_names
from bearcap.site.reading.tables.sections import Section, is_labelled

SUMMARIES = re.compile(
    r"totals?|sum|mean|average|avg|median|min(imum)?|max(imum)?|st(an)?d(ard)?(dev\w*)?"
    r"|totaal|gemiddelde?|summe|mittel(wert)?|moyenne|totale|medel|middel"
)
MEASURED_STRENGTH = re.compile(r"vane|triax|\buu\b|\bfv|measured|\blab|fall.?cone|vinge|flugel")
CONDITION = re.compile(r"(?i)(remou?lded|recompacted|reconstituted)( sample| specimen| test)?")
# Under any other heading, a friction or a pore pressure with no unit may be a ratio or a flag.
UNMISTAKABLE = ("fs", "sleevefriction", "localfriction", "u2", "u", "porepressure")
# Settings beside a table stand within this many rows of its top.
SETTING_ROWS = 30


@dataclass(frozen=True)
class Table:
    block: Block
    sheet: str
    line: int
    ambiguities: list[InputError]
    """They matter unless the sheet is passed over."""


def read_table(section: Section, sheet: Sheet, hints: Hints, log: Log) -> Table | None:
    headings = section.headings
    rows, footers = _readings(section.rows, headings, hints, log)
    choice = Choice(headings, rows, section.line, hints, log)
    chosen = choice.places()
    usable = chosen.keys() & set(DEPTHS) and chosen.keys() & {"qc", "qt", "su"}
    if not usable:
        if choice.ambiguities and rows:
            raise choice.ambiguities[0]
        return None
    notes = settle_names(choice, chosen)
    ambiguities = choice.ambiguities + _misfits(section, rows, chosen, sheet, log)

    titles = section.titles + footers
    columns = {name: _column(choice, place) for name, place in chosen.items()}
    _add_row_units(columns, log)
    add_title_units(columns, titles)
    part = f"sheet {sheet.name!r}" if sheet.name else ""
    block = Block([line for line, _ in rows], columns, part=part, notes=notes)
    block.hinted = set(choice.named)
    block.marks = _marks(columns, sheet)
    if "su" in columns:
        measured = MEASURED_STRENGTH.search(folded(columns["su"].heading))
        block.su_is_measured = "su" in choice.named or bool(measured)
        _add_conditions(columns, choice)
    _add_facts(block, titles, _settings(section, max(chosen.values())))
    used = set(chosen.values())
    if unused := [repr(cell) for k, cell in enumerate(headings) if k not in used and _heads(cell)]:
        block.notes.append(f"did not read the columns {', '.join(unused)}")
    return Table(block, sheet.name, section.line, ambiguities)


def _heads(cell: Cell) -> bool:
    return isinstance(cell, str) and not is_number(cell)


def _readings(
    rows: list[Row], headings: list[Cell], hints: Hints, log: Log
) -> tuple[list[Row], list[Row]]:
    """The rows of readings, and the rows of words among and under them."""
    found = candidates(headings, hints.columns)
    places = [place for name in (*WAYS_DOWN, *PRESSURES) for place in found.get(name, [])]
    kept, footers = [], []
    for row in rows:
        line, cells = row
        first = next((cell for cell in cells if cell is not None), None)
        is_word = isinstance(first, str) and first[0].isalpha()
        if is_word and SUMMARIES.fullmatch(plain_name(first)):
            log.record(line, "dropped", "it is a total or an average")
        elif is_word and is_labelled(cells):
            log.record(line, "dropped", "it is a remark")
            footers.append(row)
        elif any(is_value(cell_at(cells, place)) for place in places):
            kept.append(row)
        else:
            log.record(line, "dropped", "it has no numbers")
            footers.append(row)
    return kept, footers


def _misfits(
    section: Section, rows: list[Row], chosen: dict[str, int], sheet: Sheet, log: Log
) -> list[InputError]:
    """Rows whose values may have slipped a column, and units that contradict each other."""
    count = len(section.headings)
    for line, cells in rows:
        if line in sheet.unplaced:
            cause = "a value is missing, and it cannot be told which. Mark each blank, as with NaN"
            return [log.fault(line, cause)]
        if sheet.delimiter in (",", " ") and cells[count:] and all(map(is_number, cells[count:])):
            cause = f"it has {len(cells)} values for {count} headings. Are there decimal commas?"
            return [log.fault(line, cause)]
    for quantity, place in chosen.items():
        texts = [read_heading(cell_at(section.names, place)).unit]
        texts += [as_text(cell_at(cells, place)) for cells in section.beneath]
        units = {unit.name for text in texts if (unit := known_unit(text))} - {"-"}
        if len(units) > 1 and quantity in NUMBERS:
            cause = (
                f"the unit of {quantity} is ambiguous: it is given as {' and '.join(sorted(units))}"
            )
            return [log.fault(section.line, f"{cause}. Remove the wrong one")]
    return []


def _column(choice: Choice, place: int) -> Column:
    cell = choice.headings[place]
    heading = read_heading(cell)
    unit = heading.unit or ("" if heading.quantity else unit_after_name(cell))
    optional = heading.quantity in ("fs", "u2") and heading.name not in UNMISTAKABLE
    return Column(choice.cells(place), unit, as_text(cell), optional=optional)


def _add_conditions(columns: dict[str, Column], choice: Choice) -> None:
    """Under any heading, a cell may mark its row's specimen as remoulded."""
    words = {cell for _, cells in choice.rows for cell in cells if isinstance(cell, str)}
    marks = set(filter(CONDITION.fullmatch, words))
    # Without a peak beside it, "residual" is a kind of soil.
    if "peak" in map(str.lower, words):
        marks |= {word for word in words if word.lower() == "residual"}
    for row, (_, cells) in enumerate(choice.rows):
        for mark in marks.intersection(cells):
            tests = columns.setdefault("test", Column([None] * len(choice.rows)))
            tests.cells[row] = mark


def _add_row_units(columns: dict[str, Column], log: Log) -> None:
    """From a column of units."""
    pressures = [name for name in PRESSURES if name in columns]
    if (units := columns.pop("unit", None)) and len(pressures) == 1:
        column = columns[pressures[0]]
        # "Unit" may as well be a geological one.
        if any(_is_pressure(cell) for cell in set(units.cells)):
            pairs = zip(column.cells, units.cells, strict=True)
            column.cells = [
                f"{as_text(value)} {as_text(unit)}" if is_number(value) else value
                for value, unit in pairs
            ]
            unknown = [unit for unit in units.cells if not is_void(unit) and not _is_pressure(unit)]
            if unknown:
                raise log.fault(None, f"the unit {unknown[0]!r} of {pressures[0]} is not known")


def add_title_units(columns: dict[str, Column], titles: list[Row]) -> None:
    """For the columns that have no unit of their own."""
    declared = list(declared_units(titles))
    for quantity, column in columns.items():
        if quantity in (*DEPTHS, *PRESSURES) and not column.unit:
            kinds = ["length"] if quantity in DEPTHS else ["pressure"]
            kinds += ["length"] if quantity == "u2" else []
            column.unit = title_unit(declared, "depth" if quantity in DEPTHS else quantity, kinds)
        elif quantity in ("x", "y") and not column.unit:
            own = [pair for pair in declared if pair[0] == "x"]
            column.unit = title_unit(own, "x", ["length"])


def _is_pressure(cell: Cell) -> bool:
    unit = known_unit(cell)
    return unit is not None and unit.kind == "pressure"


def _marks(columns: dict[str, Column], sheet: Sheet) -> set[str]:
    cells = [cell for name in NUMBERS if name in columns for cell in columns[name].cells]
    marks = decimal_marks(cells)
    if not marks and sheet.delimiter == "," and not any("," in str(cell) for cell in cells):
        return {"."}
    return marks


def _settings(section: Section, last_used: int) -> list[Row]:
    """The heading rows, and what stands to the right of the table beyond an empty column."""
    names = section.names
    gap = next((k for k in range(last_used, len(names)) if names[k] is None), len(names))
    beside = [(line, cells[gap:]) for line, cells in section.beside + section.rows[:SETTING_ROWS]]
    valued = [
        (section.line, names[k : k + 2]) for k in range(len(names) - 1) if is_number(names[k + 1])
    ]
    return valued + [row for row in beside if row[1]]


def _add_facts(block: Block, titles: list[Row], settings: list[Row]) -> None:
    facts = title_facts(settings, below=False) | title_facts(titles)
    if void := facts.pop("void", None):
        for name in block.columns.keys() & {*DEPTHS, *PRESSURES}:
            block.columns[name].void = float(rough_numbers(void.cells)[0])
    in_degrees = facts.pop("degrees", None)
    for quantity, column in facts.items():
        block.columns.setdefault(quantity, column)
    if in_degrees and "x" not in block.columns:
        block.notes.append("its position is in degrees, and is left out")
