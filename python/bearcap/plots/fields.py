"""The correlation in a random field's realisations."""

from collections.abc import Iterator

import altair as alt
import numpy as np
import polars as pl

from bearcap._checks import Array
from bearcap.plots.theme import chart_of

ACROSS, DOWN, DIAGONAL = (0, 1), (1, 0), (1, 1)
MOST_LAGS = 40


def _lag_records(
    scores: Array, model: Array, cell: float, step: tuple[int, int]
) -> Iterator[tuple[float, float, float]]:
    """The distance, the sample's correlation and the model's, in steps of (rows, columns)."""
    _, rows, columns = scores.shape
    variance = float(np.mean(scores**2))
    count = min(size for size, moves in zip((rows, columns), step, strict=True) if moves)
    for lag in range(0, count, -(-count // MOST_LAGS)):
        dz, dx = lag * step[0], lag * step[1]
        sample = float(np.mean(scores[:, dz:, dx:] * scores[:, : rows - dz, : columns - dx]))
        yield np.hypot(dz, dx) * cell, sample / variance, model[dz, dx] / model[0, 0]


def correlation_chart(
    scores: Array, model: Array, cell: float, mirrored_model: Array | None = None
) -> alt.LayerChart:
    """`scores` (n, nz, nx) have zero mean, and `model` is their covariance at each lag.

    `mirrored_model` is that of their mirror images, where it differs.
    """
    curves = {
        "Across": _lag_records(scores, model, cell, ACROSS),
        "Down": _lag_records(scores, model, cell, DOWN),
    }
    if mirrored_model is None:
        curves["Diagonal"] = _lag_records(scores, model, cell, DIAGONAL)
    else:
        curves["Down to the right"] = _lag_records(scores, model, cell, DIAGONAL)
        curves["Down to the left"] = _lag_records(scores[..., ::-1], mirrored_model, cell, DIAGONAL)
    records = [(direction, *record) for direction, curve in curves.items() for record in curve]
    table = pl.DataFrame(records, schema=["direction", "lag", "sample", "model"], orient="row")
    base = chart_of(table).encode(
        alt.X("lag:Q", title="Distance (m)"),
        color=alt.Color("direction:N", title=None, sort=list(curves)),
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
