"""Rows of cells from a workbook, xlsx or xls, or from any file that holds a table."""

import io
import warnings
import zipfile
from pathlib import Path
from typing import Any

from bearcap.errors import InputError
from bearcap.files.delimited import delimited_sheet
from bearcap.files.foreign import name_of_archive, refuse_foreign_bytes
from bearcap.files.numbers import Cell
from bearcap.files.rows import Row, Sheet, trimmed
from bearcap.files.text import decode, fault, read_bytes

ZIP_SIGNATURE = b"PK\x03\x04"
# The container of Excel 5 to 2003, and the bare streams of the versions before.
XLS_SIGNATURES = (
    b"\xd0\xcf\x11\xe0",
    b"\x09\x00\x04\x00",
    b"\x09\x02\x06\x00",
    b"\x09\x04\x06\x00",
)
MAX_UNPACKED_BYTES = 200_000_000
MAX_SHEET_CELLS = 20_000_000
MAX_SHEET_ROWS = 1_048_576


def missing_extra(what: str) -> InputError:
    return InputError(f"reading {what} needs bearcap's extra 'site': pip install \".[site]\"")


def read_sheets(path: Path) -> list[Sheet]:
    content = read_bytes(path)
    if workbook_format(content):
        return workbook_sheets(path, content)
    refuse_foreign_bytes(path, content)
    return [delimited_sheet(path, decode(path, content)[0])]


def workbook_format(content: bytes) -> str:
    """Either "xlsx" or "xls", or nothing if it is neither."""
    if content.startswith(ZIP_SIGNATURE):
        return "xlsx"
    return "xls" if content.startswith(XLS_SIGNATURES) else ""


def workbook_sheets(path: Path, content: bytes) -> list[Sheet]:
    read = _xlsx_sheets if workbook_format(content) == "xlsx" else _xls_sheets
    return read(path, content)


def _xlsx_sheets(path: Path, content: bytes) -> list[Sheet]:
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
            if other := name_of_archive(archive.namelist()):
                raise fault(path, None, f"it is {other}")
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
        if row := trimmed([cell(value) for value in values[: last + 1]]):
            rows.append((line, row))
    return rows


def _xls_sheets(path: Path, content: bytes) -> list[Sheet]:
    try:
        import xlrd
    except ImportError:
        raise missing_extra("xls") from None

    def cell(kind: int, value: str | float) -> Cell:
        if kind == xlrd.XL_CELL_NUMBER:
            return float(value)
        # These are stored as numbers, and must not pass for readings.
        if kind == xlrd.XL_CELL_ERROR:
            return "#N/A"
        if kind in (xlrd.XL_CELL_DATE, xlrd.XL_CELL_BOOLEAN):
            return f"date or flag {value}"
        return str(value)

    try:
        book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), ragged_rows=True)
        sheets = []
        for sheet in book.sheets():
            cells = (map(cell, sheet.row_types(k), sheet.row_values(k)) for k in range(sheet.nrows))
            rows = enumerate(map(trimmed, cells), start=1)
            sheets.append(Sheet(sheet.name, [(line, row) for line, row in rows if row]))
    except Exception as error:  # Damage surfaces as whichever error it happens to cause.
        cause = "it is truncated, protected by a password, or an Office file but no xls workbook"
        raise fault(path, None, f"{cause} ({type(error).__name__}: {error})") from None
    return sheets
