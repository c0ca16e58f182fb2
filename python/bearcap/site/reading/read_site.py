"""`read_site`: any mix of site files into one table."""

import re
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import Path

import polars as pl

from bearcap import _checks as check
from bearcap.errors import InputError
from bearcap.files.sheets import ZIP_SIGNATURE, delimited_sheet, workbook_sheets
from bearcap.files.text import decode, fault, read_bytes
from bearcap.site.reading.block import QUANTITIES, Block, Hints
from bearcap.site.reading.cleaning import CHANGES, Cleaner
from bearcap.site.reading.formats import ags, bro, gef, sgf, tables
from bearcap.site.site import Site

# Each format by how its text begins, since endings vary.
SIGNATURES = (
    (re.compile(r"\s*<"), bro.read),
    (re.compile(r"\s*#\s*GEFID", re.IGNORECASE), gef.read),
    (re.compile(r'\s*("?GROUP"?\s*[,;\t]\s*"?\w{4}"?[,;\t"\s]*\n|"\*\*)', re.IGNORECASE), ags.read),
    (re.compile(r"\s*\$\s*\n"), sgf.read),
)


def read_site(
    paths: str | PathLike[str] | Iterable[str | PathLike[str]],
    *,
    columns: Mapping[str, str] | None = None,
    units: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
) -> Site:
    """Read cone tests and measured undrained strengths from GEF, BRO-XML, AGS, SGF, CSV or xlsx.

    The options are needed only where an error asks for them.

    Args:
        paths: One file or several.
        columns: For CSV and xlsx, the heading of a quantity, as in `{"qc": "Tip"}`.
        units: The unit of a quantity, as in `{"qc": "MPa"}`. It overrules the file.
        sheet: The one sheet of a workbook to read.
        decimal: "." or ",".
        encoding: The code page of text that is not Unicode; by default "cp1252".
    """
    several = isinstance(paths, Iterable) and not isinstance(paths, str | bytes)
    files = [check.path("each of paths", path) for path in (paths if several else [paths])]  # type: ignore[union-attr]
    if not files or len(set(files)) < len(files):
        raise check.refusal("paths", list(map(str, files)), "one or more files, each named once")
    hints = Hints(
        _by_quantity("columns", columns),
        _by_quantity("units", units),
        sheet,
        decimal and check.choice("decimal", decimal, ".,"),
        encoding,
    )
    parts, changes = [], []
    taken: set[str] = set()
    for path in files:
        cleaner = Cleaner(path, hints)
        table = pl.concat(cleaner.readings(block) for block in _blocks(path, cleaner))
        if table.is_empty():
            raise fault(path, None, "it has no readings")
        renamed = {name: f"{name} ({path.name})" for name in taken & set(table["sounding"])}
        for name, new in renamed.items():
            cleaner.record(None, "changed", f"another file has a {name!r}, so this one is {new!r}")
        parts.append(table.with_columns(pl.col("sounding").replace(renamed)))
        taken |= set(parts[-1]["sounding"])
        changes += cleaner.changes
    readings = pl.concat(parts).sort("sounding", "depth", maintain_order=True)
    return Site(
        table=readings.select(QUANTITIES),
        changes=pl.DataFrame(changes, schema=CHANGES, orient="row"),
        files=tuple(files),
        _area_ratios=readings["area_ratio"],
    )


def _by_quantity(name: str, given: Mapping[str, str] | None) -> dict[str, str]:
    if not isinstance(given, Mapping | None):
        raise check.refusal(name, given, "a dict by quantity")
    for quantity in given or {}:
        if quantity not in QUANTITIES:
            raise InputError(
                f"unknown quantity {quantity!r} in {name}. "
                f"{check.suggestion(str(quantity), QUANTITIES)}"
            )
    return {quantity: str(value) for quantity, value in (given or {}).items()}


def _blocks(path: Path, cleaner: Cleaner) -> list[Block]:
    content, hints = read_bytes(path), cleaner.hints
    if content.startswith(ZIP_SIGNATURE):
        return tables.read(path, workbook_sheets(path, content), hints)
    text, guessed = decode(path, content, hints.encoding)
    if guessed:
        cleaner.record(
            None, "note", "it is read as Windows-1252. If names look wrong, give encoding="
        )
    for signature, read in SIGNATURES:
        if signature.match(text):
            return read(path, text)
    return tables.read(path, [delimited_sheet(path, text)], hints)
