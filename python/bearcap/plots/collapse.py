"""A result of limit analysis: the dissipation, the velocities and the mesh."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import altair as alt
import numpy as np
import polars as pl

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap.plots import triangles
from bearcap.plots.backdrop import Backdrop
from bearcap.plots.section import ACTION_HEADROOM, HEADROOM, LineGroups, Section, all_lines
from bearcap.plots.theme import BLACK, BLUE, OVERLAID, RED, chart_of

VIEWS = ("dissipation", "velocity", "mesh", "contact")
ARROW_SPACING_PIXELS = 16


@dataclass(frozen=True, eq=False)
class CollapseFlow:
    triangles: Array
    dissipation: Array
    zone: Array
    """The lower corners of the plastic zone, (2, 2)."""
    whole: tuple[float, float]
    """The half-width and the depth of all that there is to show."""
    velocity_at: Callable[[Array, Array], Array]
    has_friction: bool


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
    section = _window(field, backdrop, overlay, pixels, zoom=zoom)
    x, z = np.moveaxis(field.triangles, 2, 0)
    seen = (x.min(1) < section.right) & (x.max(1) > section.left) & (z.min(1) < section.depth)
    if view == "dissipation":
        # Sand with no cohesion dissipates nothing: its flow works by lifting the soil above.
        name = ["Work against", "strength and", "weight"] if field.has_friction else ["Dissipation"]
        label = [*name, "(kPa/m)"]
        layers = [triangles.shaded(section, field.triangles[seen], field.dissipation[seen], label)]
    elif view == "mesh":
        layers = [triangles.outlined(section, field.triangles[seen])]
    else:
        layers = [_arrows(section, field)]
    if overlay:
        layers.append(section.lines(overlay, colours=OVERLAID))
    return section.compose(backdrop, layers, title=title, coloured=view != "dissipation")


def contact_chart(
    contact: pl.DataFrame, lifted: Sequence[tuple[float, float]], title: str, pixels: int
) -> alt.LayerChart:
    """The pressure and the shear under the base, with the stretches that lift shaded."""
    x = alt.X("x:Q", title="x (m)").scale(nice=False)
    stresses = contact.with_row_index("order").unpivot(index=["order", "x"], value_name="stress")
    colour = alt.Color("variable:N", title=None).scale(
        domain=["pressure", "shear"], range=[BLUE, RED]
    )
    stress = alt.Y("stress:Q", title="Stress at the lower bound (kPa)")
    layers = [chart_of(stresses).mark_line().encode(x, stress, colour, order="order:Q")]
    if lifted:
        spans = chart_of(pl.DataFrame(list(lifted), ["x", "x2"], orient="row"))
        layers.insert(0, spans.mark_rect(color="#e6e6e6").encode(x, x2="x2:Q"))
        layers.append(spans.mark_text(text="lifts", align="left", dx=4, y=10).encode(x))
    return alt.LayerChart(layer=layers, title=title, width=pixels, height=pixels / 3)


def _window(
    field: CollapseFlow, backdrop: Backdrop, overlay: LineGroups, pixels: int, *, zoom: bool
) -> Section:
    right, depth = field.triangles.max(axis=(0, 1)) if zoom else field.whole
    left = -right
    if zoom:
        shown = [field.zone, *all_lines(overlay)]
        if backdrop.slope and backdrop.slope[0] < 2 * field.zone[1, 0]:
            _, toe, height = backdrop.slope
            shown.append(np.array([[toe, height]]).clip(max=2 * field.zone[1]))
        wanted = Section.around(shown, backdrop)
        right, depth = min(right, wanted.right), min(depth, wanted.depth)
        left = -right
        if backdrop.slope or backdrop.actions:
            # A failure to one side needs less of the other.
            sides = np.vstack(shown)[:, 0]
            least = max(1.2 * backdrop.footing_width, 0.45 * right)
            left, right = (
                max(left, min(1.15 * sides.min(), -least)),
                min(right, max(1.15 * sides.max(), least)),
            )
    headroom = ACTION_HEADROOM if backdrop.actions else HEADROOM
    return Section(float(left), float(right), float(depth), pixels, headroom)


def _arrows(section: Section, field: CollapseFlow) -> alt.Chart:
    """Arrows on a regular lattice, with lengths in proportion to the speed."""
    spacing = ARROW_SPACING_PIXELS / section.scale
    across = spacing * (
        np.arange(round(section.left / spacing), round(section.right / spacing)) + 0.5
    )
    x, z = np.meshgrid(across, np.arange(spacing / 2, section.depth, spacing))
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
