"""The correlation in a random field's realisations."""

import altair as alt
import numpy as np
import polars as pl

from bearcap._checks import Array
from bearcap.plots.theme import chart_of

DIRECTIONS = {"Across": (0, 1), "Down": (1, 0), "Diagonal": (1, 1)}
MOST_LAGS = 40


def correlation_chart(scores: Array, model: Array, cell: float) -> alt.LayerChart:
    """`scores` (n, nz, nx) have zero mean, and `model` is their covariance at each lag."""
    _, rows, columns = scores.shape
    variance = np.mean(scores**2)
    records = []
    for direction, (down, across) in DIRECTIONS.items():
        count = min(size for size, moves in ((rows, down), (columns, across)) if moves)
        for lag in range(0, count, -(-count // MOST_LAGS)):
            dz, dx = lag * down, lag * across
            sample = np.mean(scores[:, dz:, dx:] * scores[:, : rows - dz, : columns - dx])
            distance = np.hypot(dz, dx) * cell
            records.append((direction, distance, sample / variance, model[dz, dx] / model[0, 0]))
    table = pl.DataFrame(records, schema=["direction", "lag", "sample", "model"], orient="row")
    base = chart_of(table).encode(
        alt.X("lag:Q", title="Distance (m)"),
        color=alt.Color("direction:N", title=None, sort=list(DIRECTIONS)),
    )
    return alt.LayerChart(
        layer=[
            base.mark_line().encode(alt.Y("model:Q", title="Correlation")),
            base.mark_point().encode(alt.Y("sample:Q", title="Correlation")),
        ],
        title=f"The model (lines) and {len(scores):,} realisations (points)",
        width=420,
        height=260,
    )
