"""Curves and markers from named arrays, for figures that come from formulas and not from tables."""

from collections.abc import Collection, Mapping

import altair as alt
import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from companion.curves import BLUE, GREEN, GREY, HEIGHT, RED, WIDTH, Chart, key

COLOURS = (BLUE, RED, GREEN, "#f58518", GREY)


def series_chart(
    x: ArrayLike | Mapping[str, ArrayLike],
    y: Mapping[str, ArrayLike],
    *,
    x_title: str,
    y_title: str,
    title: str,
    markers: Collection[str] = (),
    log_x: bool = False,
    downwards: bool = False,
    size: tuple[int, int] = (WIDTH, HEIGHT),
) -> Chart:
    """A line for each name in `y`, or points for those in `markers`. `x` is shared, or by name."""
    across = alt.X("x:Q", title=x_title).axis(format="~f", labelFlush=False)
    across = across.scale(type="log", base=2, nice=False) if log_x else across.scale(zero=False)
    up = alt.Y("y:Q", title=y_title).scale(zero=False, reverse=downwards)
    colours = dict(zip(y, COLOURS, strict=False))

    def layer(names: list[str]) -> alt.Chart:
        table = pl.concat(
            pl.DataFrame(
                {
                    "x": np.asarray(x[name] if isinstance(x, Mapping) else x, dtype=float),
                    "y": np.asarray(y[name], dtype=float),
                    "name": name,
                }
            )
            for name in names
        ).with_row_index("order")
        colour = alt.Color("name:N", legend=key(columns=1 if markers else 2))
        colour = colour.scale(domain=names, range=[colours[name] for name in names])
        chart: alt.Chart = alt.Chart(table).encode(across, up, colour, order="order:Q")
        return chart

    layers = [layer([name for name in y if name not in markers]).mark_line()]
    if markers:
        layers.append(layer(list(markers)).mark_point(size=45, opacity=1))
    # Lines and points have a legend each, so that each shows its own symbol.
    both = alt.LayerChart(layer=layers, title=title, width=size[0], height=size[1])
    chart: alt.LayerChart = both.resolve_scale(color="independent")
    return chart
