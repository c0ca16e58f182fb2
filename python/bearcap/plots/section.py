"""Vertical sections at true scale: the ground, the footing, and lines over them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import altair as alt
import numpy as np
import polars as pl

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap.methods.result import Result
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.ground import Ground
from bearcap.model.soil import Soil, mean_profile
from bearcap.plots.overlay import Overlay, slip_lines
from bearcap.plots.theme import BLACK, BLUE, GREY, OVERLAID, RED, chart_of

LABELS = {"cohesion": "Cohesion (kPa)", "friction": "Friction angle (°)"}
MOST_CELLS_DRAWN = 8000
PROFILE_ROWS = 80


@dataclass(frozen=True)
class Section:
    """A window on the ground, in m, that makes layers on shared, equal scales."""

    left: float
    right: float
    depth: float
    pixels: int = 640

    @classmethod
    def of_grid(cls, grid: Grid, pixels: int = 640) -> "Section":
        return cls(-grid.width / 2, grid.width / 2, grid.depth, pixels)

    @classmethod
    def around(cls, lines: Sequence[Array], footing: Footing, pixels: int = 640) -> "Section":
        """A window with a margin around these lines and the footing."""
        points = np.vstack([*lines, [[footing.width / 2, footing.width / 4]]])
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
        return 14 / self.scale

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

    def ground(
        self, ground: Ground | Soil, quantity: str = "cohesion", *, label: str = ""
    ) -> alt.Chart:
        """A property as colour. Very fine grids are drawn as the means of blocks of cells."""
        check.choice("quantity", quantity, LABELS)
        if isinstance(ground, Ground):
            x_edges, z_edges, values = _blocks(getattr(ground, quantity), ground.grid, self)
        else:
            x_edges = np.array([self.left, self.right])
            z_edges = np.linspace(0, self.depth, PROFILE_ROWS + 1)
            values = mean_profile(getattr(ground, quantity))((z_edges[1:] + z_edges[:-1]) / 2)
        return self.rectangles(
            x_edges, z_edges, values, label or LABELS[quantity], "yelloworangebrown"
        )

    def footing(self, footing: Footing) -> alt.Chart:
        half = footing.width / 2
        table = pl.DataFrame({"x": -half, "x2": half, "z": -0.8 * self.headroom, "z2": 0.0})
        chart: alt.Chart = chart_of(table).mark_rect(color="#555555", clip=True)
        return chart.encode(self.x(), self.z(), x2="x2:Q", y2="z2:Q")

    def lines(
        self,
        groups: Mapping[str, Sequence[Array]],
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
            (name, x, z + (0.7 if z > 1e-9 else -0.5) * self.headroom * beside)
            for name, (x, z) in points.items()
        ]
        table = pl.DataFrame(rows, schema=["name", "x", "z"], orient="row")
        chart: alt.Chart = chart_of(table).mark_text(fontWeight="bold", color=BLACK)
        return chart.encode(self.x(), self.z(), text="name:N")

    def stack(self, *layers: alt.Chart, title: str = "") -> alt.LayerChart:
        """The layers, first at the bottom, with a metre as long across as down."""
        chart: alt.LayerChart = alt.LayerChart(
            layer=list(layers),
            title=title,
            width=(self.right - self.left) * self.scale,
            height=(self.depth + self.headroom) * self.scale,
        ).resolve_scale(color="independent", fill="independent", stroke="independent")
        return chart


def _blocks(values: Array, grid: Grid, section: Section) -> tuple[Array, Array, Array]:
    """Edges and means of the cells in view, in blocks that are few enough to draw."""
    first = max(int((section.left + grid.width / 2) / grid.cell), 0)
    last = int(np.ceil((section.right + grid.width / 2) / grid.cell))
    values = values[: int(np.ceil(section.depth / grid.cell)), first:last]
    side = int(np.ceil(np.sqrt(values.size / MOST_CELLS_DRAWN)))
    rows, columns = (np.append(np.arange(0, count, side), count) for count in values.shape)
    sums = np.add.reduceat(np.add.reduceat(values, rows[:-1], axis=0), columns[:-1], axis=1)
    means = sums / np.outer(np.diff(rows), np.diff(columns))
    return (first + columns) * grid.cell - grid.width / 2, rows * grid.cell, means


def ground_chart(ground: Ground, *, quantity: str = "cohesion") -> alt.LayerChart:
    section = Section.of_grid(ground.grid)
    return section.stack(section.ground(ground, quantity))


def mechanism_chart(
    result: Result,
    *,
    overlay: Overlay = (),
    quantity: str = "cohesion",
    pixels: int = 640,
    zoom: bool = False,
    points: Mapping[str, Sequence[float]] | None = None,
    regions: Mapping[str, Sequence[float]] | None = None,
) -> alt.LayerChart:
    """The ground's "cohesion" or "friction" with the footing and the slip lines on it.

    `zoom` shows the mechanism's surroundings and not the whole grid. `points` and `regions` are
    names to write, beside and at their places.
    """
    lines, others = result.mechanism.lines(), slip_lines(overlay)
    if isinstance(result.ground, Ground) and not zoom:
        section = Section.of_grid(result.ground.grid, pixels)
    else:
        section = Section.around(sum(others.values(), lines), result.footing, pixels)
    bound = "" if result.upper is None else ", an upper bound"
    return section.stack(
        section.ground(result.ground, quantity),
        section.lines({"Slip lines": lines}, legend=False),
        *([section.lines(others, colours=(RED, BLUE, *OVERLAID[2:]))] if others else []),
        section.footing(result.footing),
        *([section.labels(points)] if points else []),
        *([section.labels(regions, beside=False)] if regions else []),
        title=f"Ultimate pressure by {result.method._title}: {result.pressure:.4g} kPa{bound}",
    )
