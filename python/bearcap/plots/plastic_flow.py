"""A finite-element result: the load-settlement curve and the plastic strains."""

from collections.abc import Mapping, Sequence

import altair as alt
import numpy as np
import polars as pl

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap.methods.finite_element import PlasticFlow
from bearcap.methods.result import Result
from bearcap.plots.section import Section
from bearcap.plots.theme import BLUE, GREY, Chart, chart_of

VIEWS = ("both", "curve", "strain", "flow", "mesh")
# The window holds the elements that make up this share of the plastic flow.
SHOWN_FLOW = 0.99


def flow_chart(
    result: Result,
    mechanism: PlasticFlow,
    *,
    view: str = "both",
    lines: Mapping[str, Sequence[Array]] | None = None,
    pixels: int = 640,
) -> Chart:
    """The "curve", the accumulated plastic "strain", or "both"; the "flow" at collapse; the "mesh".

    `lines` are named groups of slip lines to draw on the section, such as another method's.
    """
    check.choice("view", view, VIEWS)
    title = f"Ultimate pressure by {result.method._title}: {result.pressure:.4g} kPa, no bound"
    if view == "curve":
        return _curve(result, mechanism, pixels).properties(title=title)
    drawn = [line for group in (lines or {}).values() for line in group]
    section = _window(result, mechanism, drawn, pixels)
    if view == "mesh":
        outlines = _triangles(section, mechanism, mechanism.flow).mark_line(
            interpolate="linear-closed", clip=True, color="#333333", strokeWidth=0.4
        )
        layers = [section.ground(result.ground), outlines]
    elif view == "flow":
        layers = [_field(section, mechanism, mechanism.flow, ["Plastic shear per", "m settled"])]
    else:
        layers = [_field(section, mechanism, mechanism.plastic_strain, ["Plastic", "shear strain"])]
    if lines:
        layers.append(section.lines(lines))
    chart = section.stack(*layers, section.footing(result.footing), title=title)
    return alt.vconcat(chart, _curve(result, mechanism, pixels)) if view == "both" else chart


def _curve(result: Result, mechanism: PlasticFlow, pixels: int) -> alt.LayerChart:
    pressure = alt.Y("pressure:Q", title="Pressure (kPa)")
    steps = chart_of(mechanism.curve).mark_line(color=BLUE, point={"color": BLUE})
    plateau = chart_of(pl.DataFrame({"pressure": result.pressure}))
    layers = [
        plateau.mark_rule(color=GREY, strokeDash=[4, 4]).encode(pressure),
        steps.encode(
            alt.X("settlement:Q", title="Settlement (m)"),
            pressure,
            tooltip=["settlement:Q", "pressure:Q"],
        ),
    ]
    return alt.LayerChart(layer=layers, width=pixels, height=pixels / 3)


def _areas(mechanism: PlasticFlow) -> Array:
    sides = mechanism.triangles[:, 1:] - mechanism.triangles[:, :1]
    areas: Array = np.abs(np.linalg.det(sides)) / 2
    return areas


def _leading(mechanism: PlasticFlow, values: Array, share: float) -> Array:
    """The least of the greatest values, which together make this share of the field's integral."""
    order = np.argsort(-values)
    totals = np.cumsum((values * _areas(mechanism))[order])
    least: Array = values[order[np.searchsorted(totals, share * totals[-1])]]
    return least


def _window(result: Result, mechanism: PlasticFlow, lines: list[Array], pixels: int) -> Section:
    flowing = mechanism.flow >= _leading(mechanism, mechanism.flow, SHOWN_FLOW)
    corners = mechanism.triangles[flowing].reshape(-1, 2)
    wanted = Section.around([corners, *lines], result.footing)
    half_width, depth = np.minimum(mechanism.triangles.max((0, 1)), [wanted.right, wanted.depth])
    return Section(-float(half_width), float(half_width), float(depth), pixels)


def _triangles(section: Section, mechanism: PlasticFlow, values: Array) -> alt.Chart:
    x, z = mechanism.triangles.reshape(-1, 2).T
    table = pl.DataFrame({"x": x, "z": z, "v": values.repeat(3)}).with_row_index("order")
    chart: alt.Chart = chart_of(table.with_columns(element=pl.col("order") // 3))
    return chart.encode(section.x(), section.z(), detail="element:N", order="order:Q")


def _field(section: Section, mechanism: PlasticFlow, values: Array, label: list[str]) -> alt.Chart:
    # Strain has no limit at the footing's edges, so the colours stop short of its peak.
    top = float(_leading(mechanism, values, 0.15))
    scheme = alt.SchemeParams("blues", extent=[-0.25, 0.85])
    scale, negated = (
        alt.Scale(type="sqrt", domain=[0, end], clamp=True, scheme=scheme) for end in (top, -top)
    )
    chart: alt.Chart = _triangles(section, mechanism, values).mark_line(
        interpolate="linear-closed", clip=True, strokeWidth=0.5, strokeJoin="round"
    )
    # A stroke closes the hairlines. On the fill's own domain, it would turn the legend into dots.
    return chart.transform_calculate(edge="-datum.v").encode(
        fill=alt.Fill("v:Q", scale=scale, legend=alt.Legend(title=label, gradientLength=110)),
        stroke=alt.Stroke("edge:Q", scale=negated, legend=None),
    )
