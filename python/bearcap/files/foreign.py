"""The names of formats that are not read, so that a refusal can say what a file is."""

import re
from pathlib import Path

from bearcap.files.text import fault

EXPORT = "Export the readings as CSV or xlsx"
UNPACK = "Unpack it, and give the files inside"
BINARY = {
    b"%PDF": f"a PDF document, which is not read. {EXPORT}",
    b"\x89PNG": f"a PNG picture, which is not read. {EXPORT}",
    b"\xff\xd8\xff": f"a JPEG picture, which is not read. {EXPORT}",
    b"II*\x00": f"a TIFF picture, which is not read. {EXPORT}",
    b"SQLite format 3": f"an SQLite database or GeoPackage, which is not read. {EXPORT}",
    b"\x00\x01\x00\x00Standard ": f"an Access or gINT database, which is not read. {EXPORT}",
    b"PAR1": f"a Parquet table, which is not read. {EXPORT}",
    b"\x89HDF": f"an HDF5 or NetCDF file, which is not read. {EXPORT}",
    b"\x93NUMPY": f"a NumPy array, which is not read. {EXPORT}",
    b"MATLAB ": f"a MATLAB file, which is not read. {EXPORT}",
    b"\x00\x00\x27\x0a": f"a shapefile, which is not read. {EXPORT}",
    b"{\\rtf": f"an RTF document, which is not read. {EXPORT}",
    b"\x1f\x8b": f"a gzip archive. {UNPACK}",
    b"7z\xbc\xaf": f"a 7-Zip archive. {UNPACK}",
    b"Rar!\x1a": f"a RAR archive. {UNPACK}",
}
TEXT = {
    r'\s*(\{\s*"|\[\s*[{\[])': "JSON",
    r"(?is)(#[^\n]*\n|\s)*~V": "a LAS well log",
    r"(?s)\s*FO \d.*\nTT ": "the Finnish Infra format",
    r"\s*0\s*\nSECTION": "a DXF drawing",
    r"(?s)(\s*-?\d+\.\d+ *\n){3}\s*\*\s*\n": "a GeoSuite SND file",
}
XML = {
    "diggs": "DIGGS",
    "html": "an HTML page",
    "office:spreadsheet": "an Excel 2003 XML workbook",
    "opengis.net/kml": "KML",
    "landxml": "LandXML",
    "bhr": "a BRO borehole log",
}
INSPECTED_CHARACTERS = 2000


def refuse_foreign_bytes(path: Path, content: bytes) -> None:
    for signature, description in BINARY.items():
        if content.startswith(signature):
            raise fault(path, None, f"it is {description}")


def refuse_foreign_text(path: Path, text: str) -> None:
    for pattern, name in TEXT.items():
        if re.match(pattern, text[:INSPECTED_CHARACTERS]):
            raise fault(path, None, f"it is {name}, which is not read. {EXPORT}")


def name_of_xml(text: str) -> str:
    start = text[:INSPECTED_CHARACTERS].lower()
    return next((name for mark, name in XML.items() if re.search(rf"[<:/]{mark}", start)), "")


def name_of_archive(members: list[str]) -> str:
    """What a zip file is, with what to do about it. Nothing if it is an xlsx workbook."""
    if "xl/workbook.bin" in members:
        return "a binary Excel workbook (xlsb). Save it as xlsx"
    if "content.xml" in members:
        return "an OpenDocument file (ods or odt). Save it as xlsx or CSV"
    if "word/document.xml" in members:
        return f"a Word document, which is not read. {EXPORT}"
    return "" if "[Content_Types].xml" in members else f"a zip archive. {UNPACK}"
