"""What a report is made of. All of it is plain text, which is escaped here and nowhere else."""

from __future__ import annotations

import base64
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import TYPE_CHECKING

from bearcap.report.pictures import PIXEL_RATIO

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart


@dataclass(frozen=True)
class Table:
    """With no `header`, each row starts with its own label."""

    rows: Sequence[Sequence[str]]
    header: Sequence[str] = ()
    numeric: Collection[int] = ()
    """The columns to set flush right."""
    marked: Collection[int] = ()
    """The rows to stress."""


@dataclass(frozen=True)
class Items:
    texts: Sequence[str]


@dataclass(frozen=True)
class Code:
    text: str


@dataclass(frozen=True)
class Drawing:
    svg: str
    """Markup, whose maker has escaped its texts."""
    caption: str


@dataclass(frozen=True)
class Picture:
    name: str
    caption: str
    chart: Callable[[], Chart]


Block = str | Table | Items | Code | Drawing | Picture
Sections = Mapping[str, Sequence[Block]]
"""By their titles."""


def html_of(block: Block, pictures: Mapping[str, bytes | str]) -> str:
    """`pictures` has a PNG by each name, or why there is none."""
    match block:
        case Table():
            return _table(block)
        case Items():
            return "<ul>" + "".join(f"<li>{escape(text)}</li>" for text in block.texts) + "</ul>"
        case Code():
            return f"<pre>{escape(block.text)}</pre>"
        case Drawing():
            return _figure(block.svg, block.caption)
        case Picture():
            return _figure(_image(pictures[block.name], block.caption), block.caption)
    return f"<p>{escape(block)}</p>"


def _table(table: Table) -> str:
    def cells(texts: Sequence[str], tags: Sequence[str]) -> str:
        kinds = (' class="number"' if k in table.numeric else "" for k in range(len(texts)))
        parts = zip(texts, tags, kinds, strict=True)
        return "".join(f"<{tag}{kind}>{escape(text)}</{tag}>" for text, tag, kind in parts)

    lines = []
    for k, row in enumerate(table.rows):
        tags = ["td" if table.header or column else "th" for column in range(len(row))]
        start = '<tr class="marked">' if k in table.marked else "<tr>"
        lines.append(f"{start}{cells(row, tags)}</tr>")
    body = "\n".join(lines)
    if not table.header:
        return f'<table class="labelled">{body}</table>'
    head = cells(table.header, ["th"] * len(table.header))
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def _image(png: bytes | str, caption: str) -> str:
    if isinstance(png, str):
        return f'<p class="absent">This figure could not be drawn: {escape(png)}.</p>'
    source = f"data:image/png;base64,{base64.b64encode(png).decode()}"
    width = int.from_bytes(png[16:20]) // PIXEL_RATIO
    return f'<img alt="{escape(caption)}" width="{width}" src="{source}">'


def _figure(content: str, caption: str) -> str:
    return f"<figure>{content}<figcaption>{escape(caption)}</figcaption></figure>"
