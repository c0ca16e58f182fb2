"""Which format a file is in, by its content, since endings vary."""

import re

from bearcap.errors import InputError
from bearcap.files.delimited import delimited_sheet
from bearcap.files.foreign import refuse_foreign_bytes, refuse_foreign_text
from bearcap.files.sheets import workbook_format, workbook_sheets
from bearcap.files.text import decode, read_bytes
from bearcap.site.reading.block import Block
from bearcap.site.reading.formats import ags, gef, sgf, xml
from bearcap.site.reading.hints import Hints
from bearcap.site.reading.log import Log
from bearcap.site.reading.tables import reader

# A line within this many characters of the start shows the format.
OPENING = 2000
SIGNATURES = (
    (r'^[ \t"]*#[ \t]*(GEFID|COLUMNINFO)[ \t]*=', gef.read),
    (r'^[ \t]*("?GROUP"?[ \t]*[,;\t][ \t]*"?\w{4}"?[,;\t" ]*$|"\*\*|\*\*\w{4}[,; \t]*$)', ags.read),
    (r"\A\s*\$\s*\n|^\$[ \t]*\n\s*H[A-Z]=", sgf.read),
)
TABLES = ("text table", "xlsx", "xls")


def read_blocks(hints: Hints, log: Log) -> tuple[str, list[Block]]:
    """The format's name, and the file's tables."""
    path = log.path
    content = read_bytes(path)
    if kind := workbook_format(content):
        return kind, reader.read(workbook_sheets(path, content), hints, log)
    refuse_foreign_bytes(path, content)
    text = _text(content, hints, log)
    if re.match(r"\s*<[?!a-zA-Z]", text):
        return xml.read(text, log)
    for signature, read in SIGNATURES:
        if re.search(signature, text[:OPENING], re.IGNORECASE | re.MULTILINE):
            return read(text, log)
    refuse_foreign_text(path, text)
    return TABLES[0], reader.read([delimited_sheet(path, text)], hints, log)


def _text(content: bytes, hints: Hints, log: Log) -> str:
    shared = hints.shared.encoding
    try:
        text, guessed = decode(log.path, content, hints.own.encoding)
    except InputError:
        if hints.own.encoding or not shared:
            raise
        guessed = True
    if guessed and shared:
        return decode(log.path, content, shared)[0]
    if guessed:
        log.note("it is read as Windows-1252. If names look wrong, give encoding=")
    return text
