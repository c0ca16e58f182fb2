"""Cone tests in the XML of the Dutch Basisregistratie Ondergrond."""

from pathlib import Path
from xml.etree.ElementTree import Element, ParseError

from bearcap.files.sheets import missing_extra
from bearcap.files.text import fault
from bearcap.site.reading.block import Block, Column

# Every record has these 25 values, whichever were measured.
RECORD_LENGTH = 25
PLACES = {"qc": 3, "qt": 4, "fs": 18, "u2": 22}
LENGTH, DEPTH = 0, 1
VOID = -999999.0


def read(path: Path, text: str) -> list[Block]:
    try:
        from defusedxml import DefusedXmlException, ElementTree
    except ImportError:
        raise missing_extra("XML") from None
    try:
        root = ElementTree.fromstring(text.lstrip(), forbid_dtd=True)
    except DefusedXmlException:
        raise fault(path, None, "it has a DTD or XML entities, which are never expanded") from None
    except ParseError as error:
        raise fault(
            path, error.position[0], f"the XML is truncated or malformed ({error})"
        ) from None
    # Dispatch and registration documents wrap a test in different elements.
    tests = [each for each in root.iter() if each.find("{*}conePenetrometerSurvey") is not None]
    if not tests:
        raise fault(path, None, "this XML holds no BRO cone test (conePenetrometerSurvey)")
    return [_block(path, text, test, root if len(tests) == 1 else test) for test in tests]


def _block(path: Path, text: str, test: Element, document: Element) -> Block:
    # A dissipation test has a block of values too.
    values = test.findtext(".//{*}cptResult/{*}values", "").strip()
    encoding = test.find(".//{*}cptResult//{*}TextEncoding")
    marks = {} if encoding is None else encoding.attrib
    between, within = marks.get("blockSeparator") or ";", marks.get("tokenSeparator") or ","
    line = text.count("\n", 0, max(text.find(values[:200]), 0)) + 1
    lines, records = [], []
    for record in values.split(between):
        if record.strip():
            lines.append(line + record[: -len(record.lstrip())].count("\n"))
            records.append(record.split(within))
            if len(records[-1]) != RECORD_LENGTH:
                cause = (
                    f"record {len(records)} has {len(records[-1])} values, and not {RECORD_LENGTH}"
                )
                raise fault(path, lines[-1], cause)
        line += record.count("\n") + between.count("\n")

    def measured(place: int) -> bool:
        return any(not record[place].strip().startswith("-999999") for record in records)

    places = {name: place for name, place in PLACES.items() if measured(place)}
    places["depth"] = DEPTH if measured(DEPTH) else LENGTH
    columns = {
        name: Column([record[place] for record in records], "m" if name == "depth" else "MPa", VOID)
        for name, place in places.items()
    }
    name = test.findtext("{*}broId") or test.findtext("{*}objectIdAccountableParty")
    if name := name or document.findtext(".//{*}broId"):
        columns["sounding"] = Column([name.strip()])
    if ratio := test.findtext(".//{*}coneSurfaceQuotient"):
        columns["area_ratio"] = Column([ratio])
    block = Block(lines, columns, {marks.get("decimalSeparator", ".")})
    location = test.find("{*}deliveredLocation/{*}location")
    if location is not None and location.get("srsName", "").endswith(("4258", "4326")):
        block.notes.append("its position is in degrees, and is left out")
    elif location is not None:
        position = location.findtext(".//{*}pos", "").split()
        columns |= {axis: Column([at], "m") for axis, at in zip("xy", position, strict=False)}
    block.use_corrected_resistance()
    return block
