"""Rows of cells from text whose columns are set apart by spaces alone.

A space may also stand for a blank value or lie within a heading, so where counting does not
settle a cell's column, its place on the line does.
"""

import re
from bisect import bisect_right
from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from bearcap.files.headings import read_heading
from bearcap.files.numbers import Cell, is_number, is_void
from bearcap.files.rows import Row, trimmed
from bearcap.files.units import known_unit

_WORD = re.compile(r'"[^"]*"|(?:[(\[][^()\[\]]{0,40}[)\]]|\S)+')


class Piece(NamedTuple):
    start: int
    end: int
    text: str


@dataclass
class Table:
    """Lines of values under one set of headings, and the lines of words above and among them."""

    values: dict[int, list[Piece]] = field(default_factory=dict)
    words: dict[int, list[Piece]] = field(default_factory=dict)
    headed: bool = False


def spaced_rows(lines: list[str]) -> tuple[list[Row], set[int]]:
    """The rows, and the lines whose values could not be given to their columns."""
    rows: dict[int, list[Cell]] = {}
    unplaced = set()
    for table in _tables(lines):
        values = _with_remarks_joined(table.values)
        count = max(map(len, values.values()), default=0)
        spans = _spans(list(values.values()), count)
        for line, pieces in values.items():
            if spans:
                rows[line] = _placed(pieces, spans) or []
                continue
            rows[line] = [piece.text for piece in pieces]
        if not spans:
            unplaced |= _short_lines(values)
        for line, pieces in table.words.items():
            rows[line] = _heading_cells(pieces, count, spans) or [lines[line - 1]]
    return [(line, cells) for line in sorted(rows) if (cells := trimmed(rows[line]))], unplaced


def _tables(lines: list[str]) -> Iterator[Table]:
    table = Table()
    pending: dict[int, list[Piece]] = {}
    for number, line in enumerate(lines, start=1):
        if not line.strip("-=_*|+ \t") and len(line.strip()) != 1:
            continue
        found = _WORD.finditer(line.expandtabs())
        pieces = [Piece(each.start(), each.end(), each[0].strip('"')) for each in found]
        if not _holds_values(pieces):
            pending[number] = pieces
            continue
        heads = any(map(_is_heading, pending.values()))
        if heads or (pending and not table.headed):
            yield table
            table = Table(headed=heads)
        table.words |= pending
        table.values[number], pending = pieces, {}
    table.words |= pending
    yield table


def _is_value(text: str) -> bool:
    return is_number(text.lstrip("<>")) or is_void(text)


def _holds_values(pieces: list[Piece]) -> bool:
    if not pieces or is_number(pieces[0].text):
        return bool(pieces)
    if any(piece.text.endswith((":", "=")) or known_unit(piece.text) for piece in pieces[:2]):
        return False
    texts = [piece.text for piece in pieces]
    labelled = any(text.endswith((":", "=")) for text in texts)
    return not labelled and any(map(is_number, texts)) and sum(map(_is_value, texts)) > 1


def _is_heading(pieces: list[Piece]) -> bool:
    depths = ("depth", "z", "length", "level")
    telling = (known_unit(text) or read_heading(text).quantity in depths for *_, text in pieces)
    return len(pieces) > 1 and any(telling) and not any(is_number(text) for *_, text in pieces)


def _joined(pieces: list[Piece], joins: list[bool]) -> list[Piece]:
    """`joins` says of each piece after the first whether it belongs to the one before."""
    result = pieces[:1]
    for piece, join in zip(pieces[1:], joins, strict=True):
        if join:
            result[-1] = Piece(result[-1].start, piece.end, f"{result[-1].text} {piece.text}")
        else:
            result.append(piece)
    return result


def _with_remarks_joined(values: dict[int, list[Piece]]) -> dict[int, list[Piece]]:
    """Makes one cell of "soft grey clay", and of "CPT 1" where wider gaps part the columns."""
    joined = {}
    for line, pieces in values.items():
        words = [not _is_value(piece.text) for piece in pieces]
        if not any(words):
            joined[line] = pieces
            continue
        pairs = range(len(pieces) - 1)
        close = [pieces[k + 1].start - pieces[k].end == 1 for k in pairs]
        wide = not any(close[k] and not words[k] and not words[k + 1] for k in pairs)
        remark = max(k for k, word in enumerate(words) if not word) + 1
        joins = [
            close[k] and (k >= remark or (wide and not all(close) and words[k])) for k in pairs
        ]
        joined[line] = _joined(pieces, joins)
    return joined


def _short_lines(values: dict[int, list[Piece]]) -> set[int]:
    """Those that lack more than a closing remark."""
    needed = max(
        (k + 1 for row in values.values() for k, piece in enumerate(row) if is_number(piece.text)),
        default=0,
    )
    return {line for line, pieces in values.items() if len(pieces) < needed}


def _spans(rows: list[list[Piece]], count: int) -> list[tuple[int, int]]:
    """Where each column starts and ends, if the text is of fixed width."""
    spans: list[tuple[int, int]] = []
    for start, end in sorted({piece[:2] for row in rows for piece in row}):
        if spans and start < spans[-1][1]:
            spans[-1] = (spans[-1][0], max(end, spans[-1][1]))
        else:
            spans.append((start, end))
    # Values of equal width line up by chance, even where a blank has been left out.
    padded = any(after.start - before.end > 1 for row in rows for before, after in pairwise(row))
    if not padded or len(spans) < count or not all(_placed(row, spans) for row in rows):
        return []
    # More columns than any row fills: a ragged row, unless the columns keep one edge.
    if len(spans) > count:
        for start, end in spans:
            inside = {piece[:2] for row in rows for piece in row if start <= piece.start < end}
            if all(len(set(edges)) > 1 for edges in zip(*inside, strict=True)):
                return []
    return spans


def _placed(pieces: list[Piece], spans: list[tuple[int, int]]) -> list[Cell] | None:
    """Each piece in the one column that it overlaps. One over an empty column is left out."""
    cells: list[Cell] = [None] * len(spans)
    for start, end, text in pieces:
        place = bisect_right(spans, (end, 0)) - 1
        if place < 0 or spans[place][1] <= start:
            continue
        if cells[place] is not None or (place and spans[place - 1][1] > start):
            return None
        cells[place] = text
    return cells


def _heading_cells(
    pieces: list[Piece], count: int, spans: list[tuple[int, int]]
) -> list[Cell] | None:
    """A line of words cut into the table's columns. None if it does not fit them."""
    if len(pieces) < 2 or any(is_number(piece.text) for piece in pieces):
        return None
    pairs = pairwise(pieces)
    close = [after.start - before.end == 1 for before, after in pairs]
    units = [bool(known_unit(text)) or text.startswith(("(", "[")) for *_, text in pieces]
    if all(units):
        cuts = [pieces]
    else:
        cuts = [
            _joined(pieces, close),
            _joined(pieces, units[1:]),
            _joined(pieces, [not unit for unit in units[:-1]]),
            _joined(pieces, _within_known_names(pieces, units)),
        ]
    by_place = [cells for cut in cuts if spans and (cells := _placed(cut, spans))]
    by_count: list[list[Cell]] = [
        [piece.text for piece in cut] for cut in cuts if len(cut) == (len(spans) or count)
    ]
    full = [cells for cells in by_place if None not in cells]
    return next(iter(by_count[:1] + full + by_place), None)


def _within_known_names(pieces: list[Piece], units: list[bool]) -> list[bool]:
    """Joins the words of "Cone resistance qc", and each unit to its name."""
    joins, name = [], pieces[0].text
    for piece, unit in zip(pieces[1:], units[1:], strict=True):
        longer = f"{name} {piece.text}"
        joins.append(unit or bool(read_heading(longer).quantity))
        name = longer if joins[-1] else piece.text
    return joins
