"""A block mechanism's hodograph and its work."""

from collections.abc import Mapping, Sequence

import altair as alt
import numpy as np
import polars as pl

from bearcap._checks import Array
from bearcap.plots.theme import BLUE, RED, chart_of

VELOCITY, JUMP = "A block's velocity", "The jump between two blocks"


def hodograph_chart(
    points: Array, pairs: Sequence[tuple[int, int | None]], kind: str, pixels: int
) -> alt.LayerChart:
    """`points` are the blocks' velocities, and `pairs` the blocks that share a border."""
    vectors = [(0.0, 0.0, *point, VELOCITY) for point in points]
    vectors += [(*points[one], *points[other], JUMP) for one, other in pairs if other is not None]
    table = pl.DataFrame(vectors, schema=["x", "z", "x2", "z2", "kind"], orient="row")
    margin = 0.15 * np.abs(points).max()
    low, high = points.min(axis=0).clip(max=0) - margin, points.max(axis=0).clip(min=0) + margin
    width, height = pixels * (high - low) / (high - low).max()
    x = alt.X("x:Q", title="Horizontal velocity / settlement rate").scale(
        domain=[low[0], high[0]], nice=False
    )
    z = alt.Y("z:Q", title="Downward velocity / settlement rate").scale(
        domain=[low[1], high[1]], nice=False, reverse=True
    )
    colour = alt.Color("kind:N", title=None).scale(domain=[VELOCITY, JUMP], range=[BLUE, RED])
    outwards = points * (1 + 0.45 * margin / np.hypot(*points.T)[:, None])
    labels = pl.DataFrame(outwards, schema=["x", "z"], orient="row").with_row_index("block")
    return alt.LayerChart(
        layer=[
            chart_of(table)
            .mark_rule(strokeWidth=1.5)
            .encode(x, z, colour.legend(orient="bottom"), x2="x2:Q", y2="z2:Q"),
            chart_of(labels).mark_text().encode(x, z, text="block:N"),
        ],
        title=f"Hodograph, {kind}",
        width=width,
        height=height,
    )


def work_chart(work: Mapping[str, float]) -> alt.Chart:
    table = pl.DataFrame({"part": list(work), "load": list(work.values())})
    chart: alt.Chart = chart_of(table).mark_bar(color=BLUE)
    return chart.encode(
        alt.X("load:Q", title="Share of the ultimate load (kN/m)"),
        alt.Y("part:N", title=None, sort=None),
    )
