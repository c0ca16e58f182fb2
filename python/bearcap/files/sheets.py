"""Rows of cells from delimited text or from an xlsx workbook."""

import csv
import io
import warnings
import zipfile
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bearcap.errors import InputError
from bearcap.files.numbers import Cell, is_number
from bearcap.files.text import decode, fault, read_bytes

ZIP_SIGNATURE = b"PK\x03\x04"
MAX_UNPACKED_BYTES = 200_000_000
MAX_SHEET_CELLS = 20_000_000
MAX_SHEET_ROWS = 1_048_576

Row = tuple[int, list[Cell]]
"""A line's number and its cells, without the empty ones at its end."""


@dataclass(frozen=True)
class Sheet:
    """The rows that are not empty. Delimited text has no `name`."""

    name: str
    rows: list[Row]
    delimiter: str = ""


def missing_extra(what: str) -> InputError:
    return InputError(f"reading {what} needs bearcap's extra 'site': pip install \".[site]\"")


def read_sheets(path: Path) -> list[Sheet]:
    content = read_bytes(path)
    if content.startswith(ZIP_SIGNATURE):
        return workbook_sheets(path, content)
    return [delimited_sheet(path, decode(path, content)[0])]


def _trimmed(cells: list[Cell]) -> list[Cell]:
    cells = [(cell.strip() or None) if isinstance(cell, str) else cell for cell in cells]
    while cells and cells[-1] is None:
        cells.pop()
    return cells


def delimited_sheet(path: Path, text: str) -> Sheet:
    lines = text.split("\n")
    if lines[0].strip('" ').lower().startswith("sep="):
        delimiter, lines[0] = (lines[0].strip('" ') + ",")[4], ""
    else:
        delimiter = _delimiter(lines)
    ends = "" if delimiter != " " else None
    kept = ("" if line.startswith("# ") else line.strip(ends) + "\n" for line in lines)
    reader = csv.reader(kept, delimiter=delimiter, skipinitialspace=True)
    try:
        records = [(reader.line_num, record) for record in reader if "".join(record).strip()]
    except csv.Error as error:
        raise fault(path, reader.line_num, f"it cannot be read as a table ({error})") from None
    if len(records) > 2 and lines[-1].strip():
        (_, before), (line, last) = records[-2:]
        if len(last) < len(before) == len(records[-3][1]) and any(
            map(is_number, last + before[:1])
        ):
            raise fault(path, line, "the file is truncated: it ends in the middle of a row")
    return Sheet("", [(line, _trimmed(list(record))) for line, record in records], delimiter)


def _delimiter(lines: list[str]) -> str:
    """The mark that cuts the most lines into equally many cells, with a number among them."""
    filled = [line[:20_000].strip(" ") for line in lines if line.strip()]
    sample = filled[:: max(len(filled) // 100, 1)]

    def score(delimiter: str) -> int:
        rows = (
            next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) for line in sample
        )
        counts = Counter(len(row) for row in rows if len(row) > 1 and any(map(is_number, row)))
        return max(counts.values(), default=0)

    # A comma may be a decimal one, and a space may pad, so each yields to the marks before it.
    scores = {delimiter: score(delimiter) for delimiter in "\t;|, "}
    best = max(scores.values())
    if not best:
        return ","
    return next(mark for mark, count in scores.items() if count >= 0.7 * best)


def workbook_sheets(path: Path, content: bytes) -> list[Sheet]:
    try:
        # openpyxl refuses XML entities only where defusedxml is installed.
        import defusedxml  # noqa: F401
        import openpyxl
    except ImportError:
        raise missing_extra("xlsx") from None
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(member.file_size for member in archive.infolist()) > MAX_UNPACKED_BYTES:
                limit = MAX_UNPACKED_BYTES // 10**6
                raise fault(path, None, f"it is too large: the limit is {limit} MB unpacked")
        # Its warnings are of styles and extensions, which hold no readings.
        with warnings.catch_warnings(action="ignore", category=UserWarning):
            book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
            return [Sheet(sheet.title, _worksheet_rows(path, sheet)) for sheet in book.worksheets]
    except InputError:
        raise
    except Exception as error:  # openpyxl has no error class of its own for a broken file.
        cause = f"it is truncated, or is no xlsx workbook ({type(error).__name__}: {error})"
        raise fault(path, None, cause) from None


def _worksheet_rows(path: Path, sheet: Any) -> list[Row]:
    def cell(value: object) -> Cell:
        if isinstance(value, int | float) and not isinstance(value, bool):
            return float(value)
        return None if value is None else str(value)

    # The size that a sheet declares is often wrong, in either direction.
    sheet.reset_dimensions()
    rows, cells = [], 0
    for line, values in enumerate(sheet.iter_rows(values_only=True), start=1):
        cells += len(values)
        if cells > MAX_SHEET_CELLS or line > MAX_SHEET_ROWS:
            raise fault(path, line, f"a sheet is too large: the limit is {MAX_SHEET_CELLS:,} cells")
        last = max((k for k, value in enumerate(values) if value is not None), default=-1)
        if row := _trimmed([cell(value) for value in values[: last + 1]]):
            rows.append((line, row))
    return rows
