"""Vertical sections at true scale: the ground, the footing, and lines over them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import altair as alt
import numpy as np
import polars as pl

from bearcap._checks import Array
from bearcap.plots import drawing
from bearcap.plots.backdrop import CONCRETE, WATER_BLUE, Backdrop, CellColours, Colours
from bearcap.plots.theme import BLACK, BLUE, GREY, OVERLAID, RED, chart_of

MOST_CELLS_DRAWN = 8000
PROFILE_ROWS = 80
MOST_STEPS_DRAWN = 110
# In pixels: above the surface, for the footing alone or with its actions; and a line of text.
HEADROOM, ACTION_HEADROOM, LINE = 14, 56, 13

LineGroups = Mapping[str, Sequence[Array]]
"""Polylines, each an array (points, 2), by their entry in the legend."""


@dataclass(frozen=True)
class Section:
    """A window on the ground, in m, that makes layers on shared, equal scales."""

    left: float
    right: float
    depth: float
    pixels: int = 640
    headroom_pixels: int = HEADROOM

    @classmethod
    def of_cells(cls, cells: CellColours, pixels: int = 640) -> "Section":
        return cls(-cells.width / 2, cells.width / 2, cells.depth, pixels)

    @classmethod
    def around(cls, lines: Sequence[Array], backdrop: Backdrop, pixels: int = 640) -> "Section":
        """A window with a margin around these lines and the footing."""
        width = backdrop.footing_width
        points = np.vstack([*lines, [[width / 2, backdrop.footing_depth + width / 4]]])
        half_width = 1.15 * float(np.abs(points[:, 0]).max())
        depth = max(1.3 * float(points[:, 1].max()), half_width / 2)
        return cls(-half_width, half_width, depth, pixels)

    @property
    def scale(self) -> float:
        """Pixels per m."""
        return self.pixels / max(self.right - self.left, self.depth)

    @property
    def headroom(self) -> float:
        """The height above the surface that is left for the footing, in m."""
        return self.headroom_pixels / self.scale

    def x(self, field: str = "x") -> alt.X:
        scale = alt.Scale(domain=[self.left, self.right], nice=False, zero=False)
        return alt.X(f"{field}:Q", scale=scale, title="x (m)", axis=alt.Axis(grid=False))

    def z(self, field: str = "z") -> alt.Y:
        scale = alt.Scale(domain=[-self.headroom, self.depth], nice=False, reverse=True)
        return alt.Y(f"{field}:Q", scale=scale, title="Depth (m)", axis=alt.Axis(grid=False))

    def rectangles(
        self, x_edges: Array, z_edges: Array, values: Array, label: str, scheme: str
    ) -> alt.Chart:
        """Values (rows, columns) between these edges, as colour."""
        x, z = np.meshgrid(x_edges, z_edges)
        corners = {"x": x[:-1, :-1], "x2": x[:-1, 1:], "z": z[:-1, :-1], "z2": z[1:, :-1]}
        table = pl.DataFrame({name: at.ravel() for name, at in (corners | {"v": values}).items()})
        low, high = float(values.min()), float(values.max())
        # A uniform value takes the middle of the colours.
        domain = [low, high] if high > low else [0, 2 * high or 1]
        colours = alt.SchemeParams(scheme, extent=[0, 0.8])  # type: ignore[arg-type]
        length = float(np.clip(self.depth * self.scale - 20, 60, 200))
        legend = alt.Legend(title=label, gradientLength=length)
        # The stroke closes the hairlines between rectangles. Its field is negated, or Vega-Lite
        # would merge the two legends and draw dots in place of a colour bar.
        edge = alt.Scale(scheme=colours, domain=[-end for end in domain])
        chart: alt.Chart = chart_of(table).mark_rect(clip=True, strokeWidth=0.6)
        return chart.transform_calculate(edge="-datum.v").encode(
            self.x(),
            self.z(),
            x2="x2:Q",
            y2="z2:Q",
            fill=alt.Fill("v:Q", scale=alt.Scale(scheme=colours, domain=domain), legend=legend),
            stroke=alt.Stroke("edge:Q", scale=edge, legend=None),
            tooltip=alt.Tooltip("v:Q", title=label),
        )

    def ground(self, colours: Colours) -> alt.Chart:
        """A property as colour. Very fine grids are drawn as the means of blocks of cells."""
        if isinstance(colours, CellColours):
            x_edges, z_edges, values = _blocks(colours, self)
        else:
            x_edges = _edges(colours.x_steps, self.left, self.right, 1)
            rows = 1 if len(x_edges) > 2 else PROFILE_ROWS
            z_edges = _edges(colours.z_steps, 0, self.depth, rows)
            values = colours.at_points(*((at[1:] + at[:-1]) / 2 for at in (x_edges, z_edges)))
        return self.rectangles(x_edges, z_edges, values, colours.label, "yelloworangebrown")

    def footing(self, width: float, depth: float = 0.0, colour: str = "#555555") -> alt.Chart:
        """One on the surface is drawn with some thickness, though it has none."""
        top = 0.0 if depth * self.scale > HEADROOM / 2 else -0.8 * HEADROOM / self.scale
        table = pl.DataFrame({"x": -width / 2, "x2": width / 2, "z": top, "z2": depth})
        chart: alt.Chart = chart_of(table).mark_rect(fill=colour, stroke="#555555", clip=True)
        return chart.encode(self.x(), self.z(), x2="x2:Q", y2="z2:Q")

    def strokes(self, lines: Sequence[Array], **style: Any) -> alt.Chart:
        """Polylines in one style, with no legend."""
        parts = (pl.DataFrame(line.astype(float), ["x", "z"], orient="row") for line in lines)
        table = pl.concat(part.with_columns(line=number) for number, part in enumerate(parts))
        chart: alt.Chart = chart_of(table.with_row_index("order")).mark_line(clip=True, **style)
        return chart.encode(self.x(), self.z(), detail="line:N", order="order:Q")

    def notes(self, notes: Sequence[drawing.Note], **style: Any) -> alt.Chart:
        table = pl.DataFrame(notes, schema=["text", "x", "z"], orient="row")
        chart: alt.Chart = chart_of(table).mark_text(fontSize=11, clip=True, **style)
        return chart.encode(self.x(), self.z(), text="text:N")

    def surroundings(self, backdrop: Backdrop) -> list[alt.Chart]:
        """The slope, the layers, the water, the footing and its actions, where there are any."""
        left, right, line = self.left, self.right, LINE / self.scale
        charts = []
        if backdrop.slope:
            surface = drawing.surface(backdrop, left, right)
            air = np.vstack([surface[1:], [[surface[-1, 0], -line], [surface[1, 0], -line]]])
            charts.append(self.strokes([air], fill="white", stroke=None))
            charts.append(self.strokes([surface], color=BLACK, strokeWidth=1.2))
        if tops := [drawing.level_line(backdrop, top, left, right) for top, _ in backdrop.layers]:
            charts.append(self.strokes(tops, color="#555555", strokeWidth=0.8))
        if water := drawing.water_lines(backdrop, left, right, self.scale):
            charts.append(
                self.strokes(water[:1], color=WATER_BLUE, strokeWidth=1.4, strokeDash=[6, 3])
            )
            charts.append(self.strokes(water[1:], color=WATER_BLUE, strokeWidth=1.2))
        if backdrop.footing_width:
            is_plain = not (backdrop.footing_depth or backdrop.actions)
            style = {} if is_plain else {"colour": CONCRETE}
            charts.append(self.footing(backdrop.footing_width, backdrop.footing_depth, **style))
        names = [name for _, name in backdrop.layers]
        if notes := drawing.layer_notes(backdrop, names, left + line / 3, self.depth, line):
            charts.append(self.notes(notes, align="left", color=BLACK))
        if arrows := drawing.action_arrows(backdrop, self.scale):
            words = drawing.Note(drawing.action_words(backdrop), 0.0, 0.7 * line - self.headroom)
            charts += [
                self.strokes(arrows, color=RED, strokeWidth=2),
                self.notes([words], color=RED),
            ]
        return charts

    def lines(
        self,
        groups: LineGroups,
        *,
        colours: Sequence[str] = (BLACK, BLUE, RED, "#2ca02c", "#9467bd", GREY),
        thickness: float = 1.6,
        legend: bool = True,
    ) -> alt.Chart:
        """Named groups of polylines, each line an array (points, 2), a colour to a group."""
        named = [(name, line) for name, lines in groups.items() for line in lines]
        table = pl.concat(
            pl.DataFrame({"x": line[:, 0], "z": line[:, 1], "name": name, "line": number})
            for number, (name, line) in enumerate(named)
        ).with_row_index("order")
        scale = alt.Scale(domain=list(groups), range=list(colours))
        key = alt.Legend(title=None, orient="bottom", labelLimit=400) if legend else None
        chart: alt.Chart = chart_of(table).mark_line(clip=True, strokeWidth=thickness)
        return chart.encode(
            self.x(),
            self.z(),
            color=alt.Color("name:N", scale=scale, legend=key),
            detail="line:N",
            order="order:Q",
        )

    def labels(self, points: Mapping[str, Sequence[float]], *, beside: bool = True) -> alt.Chart:
        """Names at points, or beside them: above a point at the surface, and below any other."""
        rows = [
            (name, x, z + (0.7 if z > 1e-9 else -0.5) * HEADROOM / self.scale * beside)
            for name, (x, z) in points.items()
        ]
        table = pl.DataFrame(rows, schema=["name", "x", "z"], orient="row")
        chart: alt.Chart = chart_of(table).mark_text(fontWeight="bold", color=BLACK)
        return chart.encode(self.x(), self.z(), text="name:N")

    def compose(
        self,
        backdrop: Backdrop,
        flow: Sequence[alt.Chart],
        *,
        title: str,
        coloured: bool = True,
        labels: Sequence[alt.Chart] = (),
    ) -> alt.LayerChart:
        """A flow's layers on their backdrop. A flow with colours of its own is not `coloured`."""
        ground = [self.ground(backdrop.colours)] if coloured else []
        return self.stack(*ground, *flow, *self.surroundings(backdrop), *labels, title=title)

    def stack(self, *layers: alt.Chart, title: str = "") -> alt.LayerChart:
        """The layers, first at the bottom, with a metre as long across as down."""
        chart: alt.LayerChart = alt.LayerChart(
            layer=list(layers),
            title=title,
            width=(self.right - self.left) * self.scale,
            height=(self.depth + self.headroom) * self.scale,
        ).resolve_scale(color="independent", fill="independent", stroke="independent")
        return chart


def _edges(steps: Array, start: float, end: float, parts: int) -> Array:
    """Equal parts, cut at the steps in view too, or at as many of them as can be drawn."""
    steps = steps[(start < steps) & (steps < end)]
    drawn = steps[:: max(-(-len(steps) // MOST_STEPS_DRAWN), 1)]
    return np.union1d(np.linspace(start, end, parts + 1), drawn)


def _blocks(cells: CellColours, section: Section) -> tuple[Array, Array, Array]:
    """Edges and means of the cells in view, in blocks that are few enough to draw."""
    first = max(int((section.left + cells.width / 2) / cells.cell), 0)
    last = int(np.ceil((section.right + cells.width / 2) / cells.cell))
    values = cells.values[: int(np.ceil(section.depth / cells.cell)), first:last]
    side = int(np.ceil(np.sqrt(values.size / MOST_CELLS_DRAWN)))
    rows, columns = (np.append(np.arange(0, count, side), count) for count in values.shape)
    sums = np.add.reduceat(np.add.reduceat(values, rows[:-1], axis=0), columns[:-1], axis=1)
    means = sums / np.outer(np.diff(rows), np.diff(columns))
    return (first + columns) * cells.cell - cells.width / 2, rows * cells.cell, means


def all_lines(groups: LineGroups) -> list[Array]:
    return [line for group in groups.values() for line in group]


def cells_chart(cells: CellColours, backdrop: Backdrop | None = None) -> alt.LayerChart:
    return Section.of_cells(cells).compose(backdrop or Backdrop(cells, 0.0), [], title="")


def slip_line_chart(
    lines: Sequence[Array],
    backdrop: Backdrop,
    overlay: LineGroups,
    title: str,
    *,
    pixels: int = 640,
    zoom: bool = False,
    points: Mapping[str, Sequence[float]] | None = None,
    regions: Mapping[str, Sequence[float]] | None = None,
) -> alt.LayerChart:
    """The ground with the footing and the slip lines on it.

    `zoom` shows the mechanism's surroundings and not the whole grid. `points` and `regions` are
    names to write, beside and at their places.
    """
    if isinstance(backdrop.colours, CellColours) and not zoom:
        section = Section.of_cells(backdrop.colours, pixels)
    else:
        section = Section.around([*lines, *all_lines(overlay)], backdrop, pixels)
    layers = [section.lines({"Slip lines": lines}, legend=False)]
    if overlay:
        layers.append(section.lines(overlay, colours=(RED, BLUE, *OVERLAID[2:])))
    labels = []
    if points:
        labels.append(section.labels(points))
    if regions:
        labels.append(section.labels(regions, beside=False))
    return section.compose(backdrop, layers, title=title, labels=labels)
