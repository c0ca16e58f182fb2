"""Curves and markers from named arrays, for figures that come from formulas and not from tables."""

from collections.abc import Collection, Mapping

import altair as alt
import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from toolkit.curves import curves


def series_chart(
    x: ArrayLike | Mapping[str, ArrayLike],
    y: Mapping[str, ArrayLike],
    *,
    x_title: str,
    y_title: str,
    title: str,
    markers: Collection[str] = (),
    log_x: bool = False,
) -> alt.Chart | alt.LayerChart:
    """A line for each name in `y`, or points for those in `markers`. `x` is shared, or by name."""
    table = pl.concat(
        pl.DataFrame(
            {
                x_title: np.asarray(x[name] if isinstance(x, Mapping) else x, dtype=float),
                y_title: np.asarray(values, dtype=float),
                "name": name,
            }
        )
        for name, values in y.items()
    ).with_row_index("order")
    key = alt.Legend(title=None, orient="bottom", columns=2 if markers else 3, labelLimit=260)
    colour = alt.Color("name:N", scale=alt.Scale(domain=list(y)), legend=key)

    def layer(rows: pl.Expr) -> alt.Chart:
        chart = curves(table.filter(rows), x_title, y_title, "name", log_x=log_x, points=False)
        titled: alt.Chart = chart.encode(colour, order="order:Q").properties(title=title)
        return titled

    marked = pl.col("name").is_in(list(markers))
    if not markers:
        return layer(~marked)
    return alt.LayerChart(layer=[layer(~marked), layer(marked).mark_point(size=45, opacity=1)])
