"""GEF-CPT-Report, the Dutch exchange format."""

import re

from bearcap.errors import InputError, WarningText
from bearcap.files.headings import read_heading
from bearcap.files.numbers import decimal_marks, is_number, parse
from bearcap.files.units import DATUMS, known_unit
from bearcap.site.reading.block import Block, Column
from bearcap.site.reading.formats.gef_syntax import Report, records, reports
from bearcap.site.reading.log import Log

# By GEF's quantity numbers. Inclinations are towards the compass, or along the cone's own axes.
QUANTITIES = {1: "length", 2: "qc", 3: "fs", 6: "u2", 8: "inclination", 11: "depth", 13: "qt"}
INCLINATION_PAIRS = ((9, 10), (21, 22))
OTHER_PORE_PRESSURES = (5, 7)
VARIABLES = {3: "area_ratio", 13: "predrilled", 14: "water_depth"}
GEOGRAPHIC = 1
DATUM_CODES = {31000: "NAP", 32000: "Ostend", 32001: "TAW", 49000: "NN"}
OTHER_REPORTS = {
    "BORE": "a borehole log",
    "DISS": "a dissipation test",
    "SIEVE": "a sieve analysis",
    "PLATE": "a settlement plate's record",
    "ZSTEEN": "a survey of stone pitching",
    "ANKER": "an anchor test",
}


def read(text: str, log: Log) -> tuple[str, list[Block]]:
    ends_abruptly = text[-1].isdigit() or text[-1] == "."
    found = reports(text, log)
    return "GEF", [_block(each, ends_abruptly and each is found[-1], log) for each in found]


def _block(report: Report, ends_abruptly: bool, log: Log) -> Block:
    codes = report.value("REPORTCODE") + report.value("PROCEDURECODE")
    for code, kind in OTHER_REPORTS.items():
        if code in codes.upper():
            raise log.fault(None, f"it is {kind} (GEF-{code}), and not a cone test")
    described = _described(report, log)
    places = [_integer(parts[0]) or 0 for _, parts in report.fields("COLUMNINFO")]
    count = max(*places, *(_integer(parts[0]) or 0 for _, parts in report.fields("COLUMN")), 0)
    rows = _rows(report, max(places), count, log)
    _check_length(report, rows, ends_abruptly, log)

    quantities = dict(QUANTITIES)
    for pair in INCLINATION_PAIRS:
        if described.keys() >= set(pair):
            quantities |= dict(zip(pair, ("inclination_x", "inclination_y"), strict=True))
    marks = decimal_marks(cell for _, cells in rows for cell in cells) or {"."}
    block = Block([line for line, _ in rows], {}, marks, one_push=True)
    voids = _voids(report, log)
    for number in quantities.keys() & described.keys():
        place, unit, heading = described[number]
        cells = [cells[place - 1] for _, cells in rows]
        stated = known_unit(unit)
        quantity = "level" if stated and stated.above_datum else quantities[number]
        block.columns[quantity] = Column([*cells], unit, heading, voids.get(place))
    if "u2" not in block.columns and described.keys() & set(OTHER_PORE_PRESSURES):
        block.notes.append("its pore pressure is u1 or u3, which cannot stand for u2")
    _add_facts(block, report, log)
    return block


def _rows(report: Report, described: int, declared: int, log: Log) -> list[tuple[int, list[str]]]:
    """#COLUMN may count columns that no #COLUMNINFO describes, or may be stale."""
    try:
        return records(report, declared, log)
    except InputError:
        if declared == described:
            raise
        return records(report, described, log)


def _integer(text: str) -> int | None:
    found = re.fullmatch(r"([0-9]{1,9})(\.0*)?", text)
    return int(found[1]) if found else None


def _number(text: str) -> float | None:
    return parse(text, {"."}) if is_number(text) else None


def _described(report: Report, log: Log) -> dict[int, tuple[int, str, str]]:
    """Each quantity's column, unit and name."""
    described: dict[int, tuple[int, str, str]] = {}
    numbers = {name: number for number, name in QUANTITIES.items()}
    for line, parts in report.fields("COLUMNINFO"):
        place = _integer(parts[0])
        if not place or len(parts) < 3:
            raise log.fault(line, f"#COLUMNINFO cannot be read: {', '.join(parts)[:60]!r}")
        # A column's name may hold commas, so its quantity is counted from the end.
        number, heading = _integer(parts[-1]), ", ".join(parts[2:-1])
        if number is None:
            heading = ", ".join(parts[2:])
            number = numbers.get(read_heading(heading).quantity, 0)
        if number in described and number in QUANTITIES:
            cause = f"two columns are quantity {number}, so {QUANTITIES[number]} is ambiguous"
            raise log.fault(line, f"{cause}. Correct one #COLUMNINFO")
        described[number] = (place, parts[1], heading or f"column {place}")
    if not described.keys() & {1, 11}:
        raise log.fault(None, "no #COLUMNINFO gives a depth: it is not a cone test")
    if not described.keys() & {2, 13}:
        raise log.fault(None, "no #COLUMNINFO gives a cone resistance: it is not a cone test")
    unit = known_unit(described[2][1]) if 2 in described else None
    if unit and unit.kind == "length":
        cause = "its second quantity is a depth, as in a borehole log: it is not a cone test"
        raise log.fault(None, cause)
    return described


def _voids(report: Report, log: Log) -> dict[int | None, float]:
    voids = {}
    for line, parts in report.fields("COLUMNVOID"):
        if len(parts) < 2 or (void := _number(parts[1])) is None:
            raise log.fault(line, f"#COLUMNVOID of column {parts[0][:9]} is not a number")
        voids[_integer(parts[0])] = void
    return voids


def _check_length(
    report: Report, rows: list[tuple[int, list[str]]], ends_abruptly: bool, log: Log
) -> None:
    promised = _integer(report.value("LASTSCAN").strip(",; \t")) or 0
    if len(rows) >= promised:
        return
    counts = f"#LASTSCAN promises {promised} rows, and it has {len(rows)}"
    # A last value with fewer decimals than the one above it has been cut.
    decimals = [len(cells[-1].strip().partition(".")[2]) for _, cells in rows[-2:]]
    if rows and ends_abruptly and decimals[-1] < decimals[0]:
        cause = f"the file is truncated: {counts}. Remove its last row to read the others"
        raise log.fault(rows[-1][0], cause)
    log.warn(
        WarningText(
            f"{counts}. The count is stale, or the end of the test is missing",
            "row-count-differs",
            "Compare the last depth with the sounding's log. If rows are missing, get a whole "
            "copy of the file.",
        )
    )


def _add_facts(block: Block, report: Report, log: Log) -> None:
    if name := report.value("TESTID").rstrip(",; \t"):
        block.columns["sounding"] = Column([name])
    for _, (system, *position) in report.fields("XYID"):
        numbers = [abs(_number(at) or 0) for at in position[:2]]
        # No national grid has its land so near its origin.
        off_grid = bool(_integer(system)) and 0 < max(numbers, default=0) <= 180
        if _integer(system) == GEOGRAPHIC or off_grid:
            block.notes.append("its position is in degrees, and is left out")
        elif any(numbers):
            pairs = zip("xy", position, strict=False)
            block.columns |= {axis: Column([at], "m", "#XYID") for axis, at in pairs}
    level = None
    for _, (system, *height) in report.fields("ZID"):
        level = _number(height[0]) if height else None
        block.columns["ground_level"] = Column([level], "m", "#ZID")
        block.datum = DATUM_CODES.get(_integer(system) or 0, "")
    for _, (number, *parts) in report.fields("MEASUREMENTVAR"):
        quantity = VARIABLES.get(_integer(number) or 0)
        if quantity and parts and (value := _number(parts[0])):
            unit = parts[1] if parts[1:] and parts[1].strip("-") else "m"
            if quantity == "water_depth" and unit.split("(")[0].strip() == "m":
                value = _water_depth(value, " ".join(parts[2:]).lower(), level, log)
            block.columns[quantity] = Column([value], unit, f"#MEASUREMENTVAR {number}")


def _water_depth(value: float, label: str, ground: float | None, log: Log) -> float | None:
    """Writers give this as a level or as a depth of either sign, and seldom say which."""
    if abs(value) >= 999:
        return None
    from_level = None if ground is None else round(ground - value, 6)
    if re.search(rf"\b({DATUMS}|datum)\b", label):
        return from_level if from_level is None else max(from_level, 0)
    depth = abs(value)
    if not re.search(r"\b(mv|maaiveld|surface|depth|diepte)", label):
        depth = depth if from_level is None or from_level < 0 else min(depth, from_level)
        reason = f"its groundwater at {value:g} m may be a level or a depth"
        log.record(None, "assumed", f"{reason}, and is taken as {depth:g} m below the surface")
    return depth
