"""Families of curves, as most of the papers' figures are."""

import altair as alt
import polars as pl

Chart = alt.Chart | alt.LayerChart
BLUE, RED, GREEN, GREY, BLACK = "#2a6496", "#d62728", "#2ca02c", "#8c8c8c", "#1a1a1a"
WIDTH, HEIGHT = 300, 220


def key(title: str | None = None, columns: int = 0) -> alt.Legend:
    """Under the chart, where long names have room."""
    return alt.Legend(title=title, orient="bottom", columns=columns, labelLimit=400)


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
    scale = alt.Scale(type="log", base=2, nice=False) if log_x else alt.Scale(zero=False)
    names = table[by].unique(maintain_order=True).to_list()
    axis = alt.Axis(format="~f", labelFlush=False)
    is_named = table[by].dtype == pl.String
    legend = key(None, columns=2) if is_named else key(by)
    chart: alt.Chart = (
        alt.Chart(table)
        .mark_line(point=points)
        .encode(
            alt.X(field=x, type="quantitative", scale=scale, axis=axis),
            alt.Y(field=y, type="quantitative", scale=alt.Scale(zero=False)),
            alt.Color(field=by, type="nominal", sort=names, legend=legend),
        )
        .properties(title=title, width=WIDTH, height=HEIGHT)
    )
    if dash:
        legend = key(dash)
        legend.symbolType, legend.symbolStrokeColor = "stroke", BLACK
        chart = chart.encode(alt.StrokeDash(field=dash, type="nominal", sort=None, legend=legend))
    return chart


def with_bars(chart: alt.Chart) -> alt.LayerChart:
    """Curves with a bar at each point, between the columns `low` and `high` of their table."""
    title = chart.to_dict()["encoding"]["y"]["field"]
    bars = chart.mark_rule().encode(alt.Y("low:Q", title=title), y2="high:Q")
    return alt.LayerChart(layer=[chart.encode(y=chart.encoding.y.title(title)), bars])


def side_by_side(*charts: Chart, title: str = "") -> alt.HConcatChart:
    """Panels in a row, each with its own legend."""
    row: alt.HConcatChart = alt.hconcat(*charts, title=title).resolve_scale(
        color="independent", strokeDash="independent"
    )
    return row


def stacked(*charts: Chart | alt.HConcatChart) -> alt.VConcatChart:
    """Panels in a column, each with its own legend."""
    column: alt.VConcatChart = alt.vconcat(*charts).resolve_scale(
        color="independent", fill="independent", stroke="independent"
    )
    return column
