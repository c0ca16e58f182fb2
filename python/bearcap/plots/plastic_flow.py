"""A finite-element result: the load-settlement curve and the plastic strains."""

import altair as alt
import numpy as np
import polars as pl

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap.methods.finite_element import PlasticFlow
from bearcap.methods.result import Result
from bearcap.plots.overlay import Overlay, slip_lines
from bearcap.plots.section import Section
from bearcap.plots.theme import BLUE, GREY, OVERLAID, Chart, chart_of
from bearcap.plots.triangles import leading, outlined, shaded

VIEWS = ("both", "curve", "strain", "flow", "mesh")
# The window holds the elements that make up this share of the plastic flow.
SHOWN_FLOW = 0.99


def flow_chart(
    result: Result,
    mechanism: PlasticFlow,
    *,
    view: str = "both",
    overlay: Overlay = (),
    zoom: bool = True,
    pixels: int = 640,
) -> Chart:
    """The "curve", the accumulated plastic "strain", or "both"; the "flow" at collapse; the "mesh".

    `overlay` and `zoom` are as for limit analysis.
    """
    check.choice("view", view, VIEWS)
    lines = slip_lines(overlay)
    title = f"Ultimate pressure by {result.method._title}: {result.pressure:.4g} kPa, no bound"
    if view == "curve":
        return _curve(result, mechanism, pixels).properties(title=title)
    drawn = [line for group in lines.values() for line in group]
    section = _window(result, mechanism, drawn, pixels, zoom=zoom)
    corners = mechanism.triangles
    if view == "mesh":
        layers = [section.ground(result.ground), outlined(section, corners)]
    elif view == "flow":
        layers = [shaded(section, corners, mechanism.flow, ["Plastic shear per", "m settled"])]
    else:
        layers = [shaded(section, corners, mechanism.plastic_strain, ["Plastic", "shear strain"])]
    if lines:
        layers.append(section.lines(lines, colours=OVERLAID))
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


def _window(
    result: Result, mechanism: PlasticFlow, lines: list[Array], pixels: int, *, zoom: bool
) -> Section:
    flowing = mechanism.flow >= leading(mechanism.triangles, mechanism.flow, SHOWN_FLOW)
    corners = mechanism.triangles[flowing].reshape(-1, 2)
    wanted = Section.around([corners, *lines], result.footing)
    whole = mechanism.triangles.max((0, 1))
    half_width, depth = np.minimum(whole, [wanted.right, wanted.depth]) if zoom else whole
    return Section(-float(half_width), float(half_width), float(depth), pixels)
