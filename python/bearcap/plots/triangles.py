"""Meshes of triangles, each an array (elements, 3, 2) of x and z, as layers of a section."""

import altair as alt
import numpy as np
import polars as pl

from bearcap._checks import Array
from bearcap.plots.section import Section
from bearcap.plots.theme import chart_of


def leading(triangles: Array, values: Array, share: float) -> float:
    """The least of the greatest values, which together make this share of the field's integral."""
    areas = np.abs(np.linalg.det(triangles[:, 1:] - triangles[:, :1]))
    order = np.argsort(-values)
    totals = np.cumsum((values * areas)[order])
    return float(values[order[np.searchsorted(totals, share * totals[-1])]])


def outlined(section: Section, triangles: Array) -> alt.Chart:
    chart: alt.Chart = _polygons(section, triangles, np.zeros(len(triangles))).mark_line(
        interpolate="linear-closed", clip=True, color="#333333", strokeWidth=0.4, strokeJoin="round"
    )
    return chart


def shaded(section: Section, triangles: Array, values: Array, label: list[str]) -> alt.Chart:
    # Strain has no limit at the footing's edges, so the colours stop short of its peak.
    top = float(f"{leading(triangles, values, 0.15) or 1.0:.2g}")
    legend = alt.Legend(
        title=[*label, "√ scale"],
        gradientLength=90,
        values=[0, top / 4, top],
        labelExpr=f"(datum.value < {top} ? '' : '≥ ') + format(datum.value, ',.3~r')",
    )
    scheme = alt.SchemeParams("blues", extent=[-0.25, 0.85])
    scale, negated = (
        alt.Scale(type="sqrt", domain=[0, end], clamp=True, scheme=scheme) for end in (top, -top)
    )
    chart: alt.Chart = _polygons(section, triangles, values).mark_line(
        interpolate="linear-closed", clip=True, strokeWidth=0.5, strokeJoin="round"
    )
    # A stroke closes the hairlines. On the fill's own domain, it would turn the legend into dots.
    return chart.transform_calculate(edge="-datum.v").encode(
        fill=alt.Fill("v:Q", scale=scale, legend=legend),
        stroke=alt.Stroke("edge:Q", scale=negated, legend=None),
    )


def _polygons(section: Section, triangles: Array, values: Array) -> alt.Chart:
    x, z = triangles.reshape(-1, 2).T
    table = pl.DataFrame({"x": x, "z": z, "v": values.repeat(3)}).with_row_index("order")
    chart: alt.Chart = chart_of(table.with_columns(element=pl.col("order") // 3))
    return chart.encode(section.x(), section.z(), detail="element:N", order="order:Q")
