"""A result of limit analysis: the dissipation, the velocities and the mesh."""

import altair as alt
import numpy as np
import polars as pl

from bearcap import _checks as check
from bearcap.methods.limit_analysis import CollapseField
from bearcap.methods.result import Result
from bearcap.plots import triangles
from bearcap.plots.overlay import Overlay, slip_lines
from bearcap.plots.section import Section
from bearcap.plots.theme import BLACK, OVERLAID, chart_of

VIEWS = ("dissipation", "velocity", "mesh")
ARROW_SPACING_PIXELS = 16


def collapse_chart(
    result: Result,
    field: CollapseField,
    *,
    view: str = "dissipation",
    overlay: Overlay = (),
    quantity: str = "cohesion",
    zoom: bool = True,
    pixels: int = 640,
) -> alt.LayerChart:
    """The "dissipation", or the "velocity" or the "mesh" over the ground's `quantity`.

    `overlay` is one or more results of a mechanism, whose slip lines are drawn on top. Without
    `zoom` the chart shows the whole domain, and not just the surroundings of the plastic zone.
    """
    check.choice("view", view, VIEWS)
    lines = slip_lines(overlay)
    limits = field.triangles.max(axis=(0, 1))
    if zoom:
        zone = np.array([[field.left, field.depth], [field.right, field.depth]])
        drawn = [line for group in lines.values() for line in group]
        wanted = Section.around([zone, *drawn], result.footing)
        limits = np.minimum(limits, [wanted.right, wanted.depth])
    section = Section(-float(limits[0]), float(limits[0]), float(limits[1]), pixels)

    x, z = np.moveaxis(field.triangles, 2, 0)
    seen = (x.min(1) < section.right) & (x.max(1) > section.left) & (z.min(1) < section.depth)
    if view == "dissipation":
        label = ["Dissipation", "(kPa/m)"]
        layers = [triangles.shaded(section, field.triangles[seen], field.dissipation[seen], label)]
    elif view == "mesh":
        outlines = triangles.outlined(section, field.triangles[seen])
        layers = [section.ground(result.ground, quantity), outlines]
    else:
        layers = [section.ground(result.ground, quantity), _arrows(section, field)]
    if lines:
        layers.append(section.lines(lines, colours=OVERLAID))
    title = f"Ultimate pressure by limit analysis: {result.lower:.4g} to {result.upper:.4g} kPa"
    return section.stack(*layers, section.footing(result.footing), title=title)


def _arrows(section: Section, field: CollapseField) -> alt.Chart:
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
