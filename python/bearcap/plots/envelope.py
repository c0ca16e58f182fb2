"""The proved inner and outer polygons of a footing's failure envelope."""

from collections.abc import Mapping

import altair as alt
import numpy as np
import polars as pl

from bearcap._checks import Array
from bearcap.plots.theme import BLACK, BLUE, RED, chart_of

SAFE, FAILS = "Inside: proved safe", "Outside: proved to fail"


def envelope_chart(
    inner: Array, outer: Array, axes: list[str], marks: Mapping[str, Array], title: str
) -> alt.LayerChart:
    """`marks` are named points, such as the design actions."""
    x = alt.X("x:Q", title=axes[0]).scale(padding=12, nice=False)
    y = alt.Y("y:Q", title=axes[1]).scale(padding=12, nice=False)

    def outline(corners: Array, name: str) -> pl.DataFrame:
        closed = pl.DataFrame(np.vstack([corners, corners[:1]]), ["x", "y"], orient="row")
        return closed.with_columns(name=pl.lit(name)).with_row_index("order")

    safe = outline(inner, SAFE)
    colour = alt.Color("name:N", title=None).scale(domain=[SAFE, FAILS], range=[BLUE, RED])
    layers = [
        chart_of(safe).mark_line(fill="#dfeaf4", stroke=None).encode(x, y, order="order:Q"),
        chart_of(pl.concat([safe, outline(outer, FAILS)]))
        .mark_line(strokeWidth=1.3)
        .encode(x, y, colour.legend(orient="bottom"), order="order:Q"),
    ]
    if marks:
        rows = [(name, *point.tolist()) for name, point in marks.items()]
        points = chart_of(pl.DataFrame(rows, schema=["text", "x", "y"], orient="row")).encode(x, y)
        layers.append(points.mark_point(color=BLACK, filled=True, size=60, opacity=1))
        layers.append(points.mark_text(align="left", dx=7, dy=-7).encode(text="text:N"))
    return alt.LayerChart(layer=layers, title=title, width=440, height=340)
