"""Tables as CSV or xlsx, in which text stays text."""

import math
from os import PathLike
from typing import BinaryIO

import polars as pl

from bearcap import _checks as check
from bearcap._atomic import replacing
from bearcap._forking import check_tables_work
from bearcap.errors import InputError

# Under the headings.
SHEET_ROWS = 1_048_575
SHEET_COLUMNS = 16_384
# What a spreadsheet takes for the start of a formula.
FORMULA = r"^(\s*[=+\-@]|[\t\r])"


def export_table(table: pl.DataFrame | pl.LazyFrame, path: str | PathLike[str]) -> None:
    """Write any table, such as a study's or a sweep's, as ".csv" or ".xlsx".

    CSV has no types, so there text that a spreadsheet would run as a formula gains a leading
    apostrophe. In xlsx all text is written unchanged, as text.
    """
    target = check.path("path", path)
    if not isinstance(table, pl.DataFrame | pl.LazyFrame):
        raise check.refusal("table", table, "a Polars table")
    suffix = check.choice("the file's ending", target.suffix.lower(), [".csv", ".xlsx"])
    check_tables_work()
    rows = table.lazy().with_columns(pl.col(pl.Categorical, pl.Enum).cast(pl.String))
    with replacing(target) as file:
        (_write_csv if suffix == ".csv" else _write_xlsx)(rows, file)


def check_fits_a_sheet(rows: int, columns: int = 1) -> None:
    for count, most, name in ((rows, SHEET_ROWS, "rows"), (columns, SHEET_COLUMNS, "columns")):
        if count > most:
            raise InputError(f"a sheet holds {most:,} {name}, and the table has {count:,}. Use CSV")


def _write_csv(rows: pl.LazyFrame, file: BinaryIO) -> None:
    names = pl.Series(rows.collect_schema().names())
    rows = rows.with_columns(pl.col(pl.String).str.replace(FORMULA, "'$1"))
    # The byte-order mark tells Excel that the text is UTF-8.
    renamed = rows.rename(dict(zip(names, names.str.replace(FORMULA, "'$1"), strict=True)))
    renamed.sink_csv(file, include_bom=True)


def _write_xlsx(rows: pl.LazyFrame, file: BinaryIO) -> None:
    from xlsxwriter import Workbook

    check_fits_a_sheet(rows.select(pl.len()).collect().item(), len(rows.collect_schema()))
    table = rows.collect()
    with Workbook(file, {"constant_memory": True}) as book:
        sheet = book.add_worksheet()
        sheet.freeze_panes(1, 0)
        for column, name in enumerate(table.columns):
            sheet.write_string(0, column, name)
        for row, values in enumerate(table.iter_rows(), start=1):
            for column, value in enumerate(values):
                if isinstance(value, bool):
                    sheet.write_boolean(row, column, value)
                elif isinstance(value, int | float) and math.isfinite(value):
                    sheet.write_number(row, column, value)
                elif value is not None and sheet.write_string(row, column, str(value)):
                    raise InputError(f"row {row} has more text than a cell holds. Use CSV")
