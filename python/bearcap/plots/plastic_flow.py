"""A finite-element result: the load-settlement curve and the plastic strains."""

from dataclasses import dataclass

import altair as alt
import numpy as np
import polars as pl

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap.plots.backdrop import Backdrop
from bearcap.plots.section import LineGroups, Section, all_lines
from bearcap.plots.theme import BLUE, GREY, OVERLAID, Chart, chart_of
from bearcap.plots.triangles import leading, outlined, shaded

VIEWS = ("both", "curve", "strain", "flow", "mesh")
# The window holds the elements that make up this share of the plastic flow.
SHOWN_FLOW = 0.99


@dataclass(frozen=True, eq=False)
class Loading:
    """A footing's way to collapse. The arrays are listed by element."""

    curve: pl.DataFrame
    """With the columns `settlement` and `pressure`."""
    plateau: float
    triangles: Array
    plastic_strain: Array
    flow: Array


def flow_chart(
    loading: Loading,
    backdrop: Backdrop,
    overlay: LineGroups,
    title: str,
    *,
    view: str = "both",
    zoom: bool = True,
    pixels: int = 640,
) -> Chart:
    """The "curve", the accumulated plastic "strain", or "both"; the "flow" at collapse; the "mesh".

    `zoom` is as for limit analysis.
    """
    check.choice("view", view, VIEWS)
    if view == "curve":
        return _curve(loading, pixels).properties(title=title)
    section = _window(loading, backdrop, all_lines(overlay), pixels, zoom=zoom)
    corners = loading.triangles
    if view == "mesh":
        layers = [outlined(section, corners)]
    elif view == "flow":
        layers = [shaded(section, corners, loading.flow, ["Plastic shear per", "m settled"])]
    else:
        layers = [shaded(section, corners, loading.plastic_strain, ["Plastic", "shear strain"])]
    if overlay:
        layers.append(section.lines(overlay, colours=OVERLAID))
    chart = section.compose(backdrop, layers, title=title, coloured=view == "mesh")
    return alt.vconcat(chart, _curve(loading, pixels)) if view == "both" else chart


def _curve(loading: Loading, pixels: int) -> alt.LayerChart:
    pressure = alt.Y("pressure:Q", title="Pressure (kPa)")
    steps = chart_of(loading.curve).mark_line(color=BLUE, point={"color": BLUE})
    plateau = chart_of(pl.DataFrame({"pressure": loading.plateau}))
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
    loading: Loading, backdrop: Backdrop, lines: list[Array], pixels: int, *, zoom: bool
) -> Section:
    flowing = loading.flow >= leading(loading.triangles, loading.flow, SHOWN_FLOW)
    corners = loading.triangles[flowing].reshape(-1, 2)
    wanted = Section.around([corners, *lines], backdrop)
    whole = loading.triangles.max((0, 1))
    half_width, depth = np.minimum(whole, [wanted.right, wanted.depth]) if zoom else whole
    return Section(-float(half_width), float(half_width), float(depth), pixels)
