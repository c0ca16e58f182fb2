"""A run of readings that were taken together, in m and kPa."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from bearcap._checks import Array
from bearcap.site.reading.parsing import Parsed


@dataclass
class Push:
    """One push of a cone, or one series of strengths."""

    source: Parsed
    name: str
    named: bool
    """By the file's content, and not after the file or sheet."""
    values: dict[str, Array]
    """Only the quantities that it has."""
    lines: NDArray[np.int64]
    tests: NDArray[np.object_]
    """The kind of each strength test, or None."""

    def __len__(self) -> int:
        return len(self.lines)

    def __getitem__(self, quantity: str) -> Array:
        return self.values[quantity] if quantity in self.values else np.full(len(self), np.nan)

    def has(self, quantity: str) -> bool:
        return quantity in self.values and not np.isnan(self.values[quantity]).all()

    def lacks(self, *quantities: str) -> NDArray[np.bool_]:
        """Which rows have none of these."""
        present: Array = np.fmax.reduce([self[name] for name in quantities])
        return np.isnan(present)

    def first(self, quantity: str) -> float:
        """NaN if there is none."""
        if quantity not in self.values:
            return np.nan
        present = self.values[quantity][~np.isnan(self.values[quantity])]
        return float(present[0]) if present.size else np.nan

    @property
    def is_cone(self) -> bool:
        return self.has("qc")

    def take(self, rows: NDArray[Any]) -> "Push":
        values = {name: column[rows] for name, column in self.values.items()}
        return replace(self, values=values, lines=self.lines[rows], tests=self.tests[rows])

    def without(self, unwanted: NDArray[np.bool_], reason: str) -> "Push":
        if not unwanted.any():
            return self
        self.source.log.record_each(self.lines[unwanted], "dropped", reason)
        return self.take(~unwanted)


def filled(values: Array) -> Array:
    """Each gap takes the value above it, or else the first one."""
    present = ~np.isnan(values)
    rows = np.maximum.accumulate(np.where(present, np.arange(len(values)), present.argmax()))
    return values[rows]
