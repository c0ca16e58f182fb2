"""Tables with headings of the user's own, in CSV or xlsx."""

from itertools import pairwise
from pathlib import Path

from bearcap import _checks as check
from bearcap.errors import InputError
from bearcap.files.headings import KILOPASCALS, METRES, plain_name, plain_unit, split_heading
from bearcap.files.numbers import Cell, decimal_marks, is_number
from bearcap.files.sheets import Row, Sheet
from bearcap.files.text import fault
from bearcap.site.reading.block import Block, Column, Hints

# Each quantity's names. A later group counts only where no heading is in an earlier one.
NAMES = {
    "sounding": (
        "sounding soundingid borehole boreholeid hole holeid locaid cpt cptid",
        "id name test testid location",
    ),
    "x": ("x easting east xcoordinate",),
    "y": ("y northing north ycoordinate",),
    "depth": (
        "correcteddepth",
        "depth depthbgl diepte tiefe djup dybde profondeur",
        "z penetrationlength",
    ),
    "qc": ("qc coneresistance tipresistance conetipresistance coneresistanceqc conusweerstand",),
    "qt": ("qt correctedconeresistance",),
    "fs": ("fs sleevefriction localfriction sleevefrictionfs",),
    "u2": ("u2 porepressureu2", "u porepressure"),
    "su": ("su cu undrainedshearstrength undrainedstrength shearstrength vanestrength",),
}
SUMMARIES = {"total", "totals", "sum", "mean", "average", "min", "minimum", "max", "maximum"}
HEADING_ROWS = 200


def read(path: Path, sheets: list[Sheet], hints: Hints) -> list[Block]:
    if hints.sheet is not None and sheets[0].name:
        names = [sheet.name for sheet in sheets]
        if hints.sheet not in names:
            raise fault(
                path,
                None,
                f"it has no sheet {hints.sheet!r}. {check.suggestion(hints.sheet, names)}",
            )
        sheets = [sheets[names.index(hints.sheet)]]
    blocks: list[Block] = []
    notes = []
    for sheet in sheets:
        block, ambiguities = _block(path, sheet, hints)
        if block is None:
            notes.append(f"passed over the sheet {sheet.name!r}, which has no depths with readings")
        elif twin := next((each for each in blocks if _readings(each) == _readings(block)), None):
            notes.append(f"passed over the sheet {sheet.name!r}, which repeats {twin.sheet!r}")
        elif ambiguities:
            raise ambiguities[0]
        else:
            blocks.append(block)
    if not blocks:
        texts = (
            [cell for cell in cells if isinstance(cell, str) and not is_number(cell)]
            for sheet in sheets
            for _, cells in sheet.rows[:20]
        )
        seen = ", ".join(repr(cell[:30]) for cell in max(texts, key=len, default=[])[:20])
        raise fault(
            path,
            None,
            f"no row of headings names a depth and one of qc, qt or su; it has {seen or 'none'}. "
            "Name them, as in columns={'depth': ..., 'qc': ...} or --column qc=HEADING",
        )
    for block in blocks if len(blocks) > 1 else []:
        block.columns.setdefault("sounding", Column([block.sheet]))
    blocks[0].notes += notes
    return blocks


def _readings(block: Block) -> list[object]:
    """What tells one sounding from another."""
    first = "qc" if "qc" in block.columns else "su"
    return [block.columns.get(name, Column([])).cells for name in ("sounding", "depth", first)]


def _matches(cells: list[Cell], hints: Hints) -> dict[str, list[int]]:
    """The columns that each quantity could be in."""
    names = [
        split_heading(cell)[0] if isinstance(cell, str) and len(cell) < 200 else ""
        for cell in cells
    ]
    matches = {}
    for quantity, groups in NAMES.items():
        found = [[k for k, name in enumerate(names) if name in group.split()] for group in groups]
        if wanted := plain_name(hints.columns.get(quantity)):
            whole = [k for k, cell in enumerate(cells) if plain_name(cell) == wanted]
            exact = [k for k in whole if cells[k] == hints.columns[quantity]]
            found = [exact, whole, [k for k, name in enumerate(names) if name == wanted]]
        if places := next(filter(None, found), None):
            matches[quantity] = places
    return matches


def _block(path: Path, sheet: Sheet, hints: Hints) -> tuple[Block | None, list[InputError]]:
    """The sheet's readings, and the ambiguities that matter unless the sheet is passed over."""
    candidates = (
        (k, _matches(cells, hints)) for k, (_, cells) in enumerate(sheet.rows[:HEADING_ROWS])
    )
    start, matches = next(
        (
            (k, found)
            for k, found in candidates
            if "depth" in found and found.keys() & {"qc", "qt", "su"}
        ),
        (0, {}),
    )
    if not matches:
        return None, []
    (line, headings), *rows = sheet.rows[start:]
    if "qc" in matches:
        matches.pop("qt", None)
    for quantity in hints.columns.keys() - matches.keys():
        raise fault(path, line, f"there is no column {hints.columns[quantity]!r} for {quantity}")
    ambiguities = [
        fault(
            path,
            line,
            f"the column for {quantity} is ambiguous among {[headings[k] for k in places]}. "
            f"Name one, as in columns={{{quantity!r}: ...}} or --column {quantity}=HEADING",
        )
        for quantity, places in matches.items()
        if len(places) > 1
    ]

    def cells(row: Row, quantity: str) -> Cell:
        place = matches[quantity][0]
        return row[1][place] if place < len(row[1]) else None

    units = {
        quantity: split_heading(headings[places[0]])[1] for quantity, places in matches.items()
    }
    numeric = matches.keys() - {"sounding"}
    if rows and not any(is_number(cells(rows[0], quantity)) for quantity in numeric):
        stated = {quantity: plain_unit(cells(rows[0], quantity)) for quantity in numeric}
        if any(unit in METRES | KILOPASCALS for unit in stated.values()):
            units |= {quantity: unit for quantity, unit in stated.items() if unit.strip("-")}
            rows.pop(0)
    for number, row in rows if sheet.delimiter in (",", " ") else []:
        if len(row) > len(headings) and all(map(is_number, row[len(headings) :])):
            cause = (
                f"it has {len(row)} values for {len(headings)} headings. Are there decimal commas?"
            )
            raise fault(path, number, cause)

    columns = {name: Column([cells(row, name) for row in rows], units[name]) for name in matches}
    marks = decimal_marks(cell for quantity in numeric for cell in columns[quantity].cells)
    block = Block([number for number, _ in rows], columns, marks, sheet=sheet.name)
    block.summaries = {k for k, (_, row) in enumerate(rows) if plain_name(row[0]) in SUMMARIES}
    used = {places[0] for places in matches.values()}
    if unused := [
        repr(cell) for k, cell in enumerate(headings) if k not in used and isinstance(cell, str)
    ]:
        block.notes.append(f"did not read the columns {', '.join(unused)}")
    for _, row in sheet.rows[: start + 1]:
        for label, value in pairwise(row):
            if plain_name(label) in ("arearatio", "conearearatio", "netarearatio") and is_number(
                value
            ):
                columns["area_ratio"] = Column([value])
    block.use_corrected_resistance()
    return block, ambiguities
