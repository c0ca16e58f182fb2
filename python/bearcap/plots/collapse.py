"""A result of limit analysis: the dissipation, the velocities and the mesh."""

from collections.abc import Callable
from dataclasses import dataclass

import altair as alt
import numpy as np
import polars as pl

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap.plots import triangles
from bearcap.plots.backdrop import Backdrop
from bearcap.plots.section import LineGroups, Section, all_lines
from bearcap.plots.theme import BLACK, OVERLAID, chart_of

VIEWS = ("dissipation", "velocity", "mesh")
ARROW_SPACING_PIXELS = 16


@dataclass(frozen=True, eq=False)
class CollapseFlow:
    triangles: Array
    dissipation: Array
    zone: Array
    """The lower corners of the plastic zone, (2, 2)."""
    velocity_at: Callable[[Array, Array], Array]


def collapse_chart(
    field: CollapseFlow,
    backdrop: Backdrop,
    overlay: LineGroups,
    title: str,
    *,
    view: str = "dissipation",
    zoom: bool = True,
    pixels: int = 640,
) -> alt.LayerChart:
    """The "dissipation", or the "velocity" or the "mesh" over the ground's colours.

    Without `zoom` the chart shows the whole domain, and not just the surroundings of the plastic
    zone.
    """
    check.choice("view", view, VIEWS)
    limits = field.triangles.max(axis=(0, 1))
    if zoom:
        wanted = Section.around([field.zone, *all_lines(overlay)], backdrop)
        limits = np.minimum(limits, [wanted.right, wanted.depth])
    section = Section(-float(limits[0]), float(limits[0]), float(limits[1]), pixels)

    x, z = np.moveaxis(field.triangles, 2, 0)
    seen = (x.min(1) < section.right) & (x.max(1) > section.left) & (z.min(1) < section.depth)
    if view == "dissipation":
        label = ["Dissipation", "(kPa/m)"]
        layers = [triangles.shaded(section, field.triangles[seen], field.dissipation[seen], label)]
    elif view == "mesh":
        layers = [triangles.outlined(section, field.triangles[seen])]
    else:
        layers = [_arrows(section, field)]
    if overlay:
        layers.append(section.lines(overlay, colours=OVERLAID))
    return section.compose(backdrop, layers, title=title, coloured=view != "dissipation")


def _arrows(section: Section, field: CollapseFlow) -> alt.Chart:
    """Arrows on a regular lattice, with lengths in proportion to the speed."""
    spacing = ARROW_SPACING_PIXELS / section.scale
    across = np.arange(spacing / 2, section.right, spacing)
    x, z = np.meshgrid(np.append(-across, across), np.arange(spacing / 2, section.depth, spacing))
    points = np.column_stack([x.ravel(), z.ravel()])
    velocities = field.velocity_at(points[:, 0], points[:, 1])
    speeds = np.hypot(*velocities.T)
    moving = speeds > 0.02
    # The few fastest arrows, beside the footing's edges, may overlap their neighbours.
    typical = np.quantile(speeds[moving], 0.9) if moving.any() else 1.0
    shafts = (velocities[moving] @ [1, 1j]) * 0.9 * spacing / typical
    tips = points[moving] @ [1, 1j] + shafts / 2
    tails = np.concatenate([tips - shafts * turn for turn in (1, 0.3 + 0.15j, 0.3 - 0.15j)])
    tips = np.tile(tips, 3)
    table = pl.DataFrame({"x": tails.real, "z": tails.imag, "x2": tips.real, "z2": tips.imag})
    chart: alt.Chart = chart_of(table).mark_rule(color=BLACK, strokeWidth=0.9, clip=True)
    return chart.encode(section.x(), section.z(), x2="x2:Q", y2="z2:Q")
