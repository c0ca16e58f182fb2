"""One readable layout for results, in a terminal and in Jupyter."""

import html
import textwrap
from collections.abc import Iterable
from dataclasses import dataclass

ULTIMATE = "Capacities are ultimate and unfactored."


@dataclass(frozen=True, repr=False)
class Summary:
    """A title, labelled values and closing notes."""

    title: str
    rows: tuple[tuple[str, str], ...]
    notes: tuple[str, ...] = ()

    def __repr__(self) -> str:
        width = max((len(label) for label, _ in self.rows), default=0)
        rows = [f"  {label:<{width}}  {value}" for label, value in self.rows]
        return "\n".join([self.title, *rows, *(textwrap.fill(note, 96) for note in self.notes)])

    def _repr_html_(self) -> str:
        left = 'style="text-align:left"'
        rows = "".join(
            f"<tr><th {left}>{html.escape(label)}</th><td {left}>{html.escape(value)}</td></tr>"
            for label, value in self.rows
        )
        notes = "".join(f"<p><small>{html.escape(note)}</small></p>" for note in self.notes)
        return f"<div><p><b>{html.escape(self.title)}</b></p><table>{rows}</table>{notes}</div>"


class Printable:
    """Prints as its `_describe()`."""

    def _describe(self) -> Summary:
        raise NotImplementedError

    def __repr__(self) -> str:
        return repr(self._describe())

    def _repr_html_(self) -> str:
        return self._describe()._repr_html_()


def warning_notes(warnings: Iterable[str]) -> list[str]:
    """The notes with which a printed result ends."""
    return [f"Warning: {warning}" for warning in warnings]


def summary_of(printable: Printable) -> Summary:
    return printable._describe()
