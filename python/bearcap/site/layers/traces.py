"""Soundings on one grid of depths, which is what the search for layers works on."""

from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from bearcap._checks import Array

# In m: about three cone diameters, under which a cone resolves nothing.
CELL = 0.1
# In m. Soundings read at longer steps, as vanes are, show a boundary only together.
SPARSE = 0.3

Cells = NDArray[np.intp]


@dataclass(frozen=True)
class Traces:
    """Arrays are (traces, cells), and NaN where there is no reading."""

    names: tuple[str | None, ...]
    """Each trace's sounding, or None for the one that pools the sparse soundings."""
    top: float
    logs: Array
    """ln of the median resistance in each cell."""
    undrained: Array
    """The share of each cell's readings that behave as clay."""
    friction: Array
    """φ′, were the cell sand."""

    @classmethod
    def of(cls, readings: pl.DataFrame) -> "Traces":
        """`readings` has `trace`, `z`, `resistance`, `undrained` and `friction`."""
        steps = np.floor(readings["z"].to_numpy() / CELL + 1e-6).astype(int)
        cells = (
            readings.with_columns(cell=steps - steps.min())
            .group_by("trace", "cell")
            .agg(pl.col("resistance").log().median(), pl.col("undrained", "friction").mean())
        )
        names = tuple(cells["trace"].unique().sort())
        rows = [names.index(name) for name in cells["trace"]]
        grids = np.full((3, len(names), np.ptp(steps) + 1), np.nan)
        grids[:, rows, cells["cell"]] = cells["resistance", "undrained", "friction"].to_numpy().T
        return cls(names, float(steps.min() * CELL), *grids)

    @property
    def present(self) -> NDArray[np.bool_]:
        return ~np.isnan(self.logs)

    @property
    def size(self) -> int:
        return int(self.logs.shape[1])

    def between(self, tops: Cells, bottoms: Cells) -> NDArray[np.bool_]:
        """The cells with readings, from each trace's top up to its bottom."""
        cells = np.arange(self.size)
        return self.present & (cells >= tops[:, None]) & (cells < bottoms[:, None])


def trace_names() -> pl.Expr:
    """Each reading's `trace`: its sounding, or null where that is sparse."""
    step = pl.col("depth").unique().sort().diff().median().over("sounding", "from_cone")
    return pl.when(step <= SPARSE).then("sounding").alias("trace")
