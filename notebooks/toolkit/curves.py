"""Families of curves, as most of the papers' figures are."""

import altair as alt
import polars as pl

from bearcap.plots.theme import chart_of


def curves(
    table: pl.DataFrame,
    x: str,
    y: str,
    by: str,
    *,
    title: str = "",
    dash: str | None = None,
    log_x: bool = False,
    points: bool = True,
) -> alt.Chart:
    """`y` against `x`, a colour for each value of `by`. Columns' names label the axes."""
    scale = alt.Scale(type="log", base=2, nice=False) if log_x else alt.Scale()
    names = table[by].unique(maintain_order=True).to_list()
    chart: alt.Chart = (
        chart_of(table)
        .mark_line(point=points)
        .encode(
            alt.X(field=x, type="quantitative", scale=scale, axis=alt.Axis(format="~f")),
            alt.Y(field=y, type="quantitative", scale=alt.Scale(zero=False)),
            alt.Color(field=by, type="nominal", sort=names, legend=alt.Legend(labelLimit=300)),
        )
        .properties(title=title, width=300, height=230)
    )
    if dash:
        legend = alt.Legend(
            labelLimit=300, symbolType="stroke", symbolStrokeColor="black", symbolStrokeWidth=1.5
        )
        chart = chart.encode(alt.StrokeDash(field=dash, type="nominal", sort=None, legend=legend))
    return chart


def side_by_side(*charts: alt.Chart | alt.LayerChart, title: str = "") -> alt.HConcatChart:
    """Panels in a row, each with its own legend."""
    row: alt.HConcatChart = alt.hconcat(*charts, title=title).resolve_scale(
        color="independent", strokeDash="independent"
    )
    return row
