"""Cone tests in the XML of the Dutch Basisregistratie Ondergrond."""

from xml.etree.ElementTree import Element

from bearcap.site.reading.block import Block, Column
from bearcap.site.reading.log import Log

# Every record has these 25 values, whichever were measured.
RECORD_LENGTH = 25
FIELDS = {
    "length": (0, "penetrationLength", "m"),
    "depth": (1, "depth", "m"),
    "qc": (3, "coneResistance", "MPa"),
    "qt": (4, "correctedConeResistance", "MPa"),
    "inclination": (15, "inclinationResultant", "deg"),
    "fs": (18, "localFriction", "MPa"),
    "u2": (22, "porePressureU2", "MPa"),
}
# Towards the compass, or along the cone's own axes.
INCLINATION_PAIRS = ((11, 12), (13, 14))
OTHER_PORE_PRESSURES = (21, 23)
VOID = -999999.0
FACTS = {
    "area_ratio": ".//{*}coneSurfaceQuotient",
    "predrilled": ".//{*}predrilledDepth",
    "ground_level": "{*}deliveredVerticalPosition/{*}offset",
    "water_depth": ".//{*}groundwaterLevel",
}
# EPSG's codes for latitude and longitude.
GEOGRAPHIC = ("4258", "4326")


def blocks(root: Element, text: str, log: Log) -> list[Block]:
    # Dispatch and registration documents wrap a test in different elements.
    tests = [each for each in root.iter() if each.find("{*}conePenetrometerSurvey") is not None]
    found, offset, line = [], 0, 1
    for test in tests:
        # A dissipation test has a block of values too.
        values = test.findtext(".//{*}cptResult/{*}values", "").strip()
        start = max(text.find(values[:200], offset), offset)
        line, offset = line + text.count("\n", offset, start), start
        found.append(_block(test, values, line, log))
        _add_facts(found[-1], test, root if len(tests) == 1 else test)
    return found


def _block(test: Element, values: str, line: int, log: Log) -> Block:
    encoding = test.find(".//{*}cptResult//{*}TextEncoding")
    marks = {} if encoding is None else encoding.attrib
    between, within = marks.get("blockSeparator") or ";", marks.get("tokenSeparator") or ","
    lines, records = [], []
    for record in values.split(between):
        if record.strip():
            lines.append(line + record[: -len(record.lstrip())].count("\n"))
            records.append(record.split(within))
            if (count := len(records[-1])) != RECORD_LENGTH:
                cause = f"record {len(records)} has {count} values, and not {RECORD_LENGTH}"
                raise log.fault(lines[-1], cause)
        line += record.count("\n") + between.count("\n")

    def measured(place: int) -> bool:
        return any(not record[place].strip().startswith("-999999") for record in records)

    fields = dict(FIELDS)
    for first, second in INCLINATION_PAIRS:
        if measured(first) and measured(second):
            fields |= {"inclination_x": (first, "", "deg"), "inclination_y": (second, "", "deg")}
    columns = {
        quantity: Column([record[place] for record in records], unit, heading, VOID)
        for quantity, (place, heading, unit) in fields.items()
        if measured(place)
    }
    decimal = "," if marks.get("decimalSeparator") == "," else "."
    block = Block(lines, columns, {decimal}, one_push=True)
    if "u2" not in columns and any(map(measured, OTHER_PORE_PRESSURES)):
        block.notes.append("its pore pressure is u1 or u3, which cannot stand for u2")
    return block


def _add_facts(block: Block, test: Element, document: Element) -> None:
    name = test.findtext("{*}broId") or test.findtext("{*}objectIdAccountableParty")
    if name := name or document.findtext(".//{*}broId"):
        block.columns["sounding"] = Column([name])
    for quantity, path in FACTS.items():
        if (element := test.find(path)) is not None and element.text:
            heading = path.rpartition("}")[2]
            block.columns[quantity] = Column([element.text], element.get("uom", "m"), heading)
    block.datum = test.findtext(".//{*}verticalDatum", "").strip()
    location = test.find("{*}deliveredLocation/{*}location")
    if location is None:
        return
    if any(each.get("srsName", "").endswith(GEOGRAPHIC) for each in location.iter()):
        block.notes.append("its position is in degrees, and is left out")
    else:
        position = zip("xy", location.findtext(".//{*}pos", "").split(), strict=False)
        block.columns |= {axis: Column([at], "m", "pos") for axis, at in position}
