"""Rows of cells from text with commas, semicolons, tabs, bars or spaces between them."""

import csv
import re
from collections import Counter
from pathlib import Path

from bearcap.files.numbers import is_number
from bearcap.files.rows import Sheet, trimmed
from bearcap.files.spaced import spaced_rows
from bearcap.files.text import fault
from bearcap.files.units import is_value

# A comma may be a decimal one, and a space may pad, so each yields to the marks before it.
DELIMITERS = "\t;|, "
# The share of the best mark's score at which an earlier mark wins.
NEARLY_AS_GOOD = 0.7
SAMPLED_LINES = 100
LONGEST_SAMPLED_LINE = 20_000
_TWO_NUMBERS = re.compile(r"\d+ +[-+]?\d+")


def delimited_sheet(path: Path, text: str) -> Sheet:
    # A table copied from a page may bring its code fence.
    lines = ["" if line.startswith("```") else line for line in text.split("\n")]
    declared = lines[0].strip('" ')
    if declared.lower().startswith("sep="):
        delimiter, lines[0] = (declared + ",")[4], ""
    else:
        delimiter = _delimiter(lines)
    if delimiter == '"':
        raise fault(path, 1, "a quote cannot separate values")
    comments = {number for number, line in enumerate(lines, 1) if line.startswith("# ")}
    lines = [_comment(line, delimiter) if line.startswith("# ") else line for line in lines]
    if delimiter == " ":
        rows, unplaced = spaced_rows(lines)
        return Sheet("", rows, delimiter, unplaced, comments)
    records = _records(path, lines, delimiter)
    if len(records) > 2 and lines[-1].strip() and len(lines) not in comments:
        (_, earlier), (_, before), (line, last) = records[-3:]
        if len(last) < len(before) == len(earlier) and any(map(is_number, last + before[:1])):
            raise fault(path, line, "the file is truncated: it ends in the middle of a row")
    rows = [(line, trimmed(record)) for line, record in records]
    return Sheet("", rows, delimiter, comments=comments)


def _comment(line: str, delimiter: str) -> str:
    """Its words, or nothing if it is a row of numbers that has been struck out."""
    cells = [cell for cell in line[2:].split(delimiter) if cell.strip()]
    numbers = sum(map(is_number, cells))
    struck_out = numbers > 1 or (numbers and (delimiter != " " or is_number(cells[0])))
    labelled = ":" in line or "=" in line
    return "" if struck_out and not labelled else "  " + line[2:].replace('"', "")


def _records(path: Path, lines: list[str], delimiter: str) -> list[tuple[int, list[str]]]:
    reader = csv.reader((f"{line}\n" for line in lines), delimiter=delimiter, skipinitialspace=True)
    records, previous = [], 0
    try:
        for record in reader:
            # A cell may hold line breaks, but one that holds whole rows lacks its closing quote.
            for swallowed in lines[previous + 1 : reader.line_num]:
                cells = swallowed.split(delimiter)
                if '"' not in swallowed and len(cells) > 1 and sum(map(is_number, cells)) > 1:
                    raise fault(path, previous + 1, "a quote opens here, and is never closed")
            previous = reader.line_num
            if "".join(record).strip():
                records.append((previous, record))
    except csv.Error as error:
        raise fault(path, reader.line_num, f"it cannot be read as a table ({error})") from None
    return records


def _delimiter(lines: list[str]) -> str:
    """The mark that cuts the most lines into several cells, with a number among them."""
    filled = [line for line in lines if line.strip() and not line.startswith("# ")]
    step = max(len(filled) // SAMPLED_LINES, 1)
    sample = [line[:LONGEST_SAMPLED_LINE].strip(" ") for line in filled[::step]]

    def score(delimiter: str) -> int:
        counts: Counter[int] = Counter()
        for line in sample:
            row = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            # "1,5  2,3" cut at its commas leaves "5  2".
            cut_in_two = delimiter == "," and any(
                _TWO_NUMBERS.fullmatch(cell) and (len(line.split()) > 2 or not is_number(cell))
                for cell in row
            )
            if len(row) > 1 and any(map(is_value, row)) and not cut_in_two:
                counts[len(row)] += 1
        # Words in titles would flatter the space, which so counts only rows of one length.
        return max(counts.values(), default=0) if delimiter == " " else counts.total()

    scores = {delimiter: score(delimiter) for delimiter in DELIMITERS}
    best = max(scores.values())
    if not best:
        return ","
    return next(mark for mark, count in scores.items() if count >= NEARLY_AS_GOOD * best)
