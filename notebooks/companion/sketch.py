"""Drawings at true scale, with named points and marked angles."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, Self

import altair as alt
import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from companion.curves import BLACK, BLUE, GREEN, GREY, RED, key

FOOTING_PIXELS = 9


@dataclass
class Sketch:
    """A window that is drawn on, layer over layer. Each step returns the sketch."""

    across: tuple[float, float]
    down: tuple[float, float]
    pixels: int = 600
    axes: tuple[str, str] = ("x (m)", "Depth (m)")
    upwards: bool = False
    """Otherwise y runs down, as depth does."""
    layers: list[alt.Chart] = field(default_factory=list)

    @property
    def scale(self) -> float:
        """Pixels to a unit of length."""
        return self.pixels / (self.across[1] - self.across[0])

    def add(self, chart: alt.Chart) -> Self:
        """Marks whose table has the columns x and y."""
        x = alt.X("x:Q", title=self.axes[0]).scale(domain=self.across, nice=False)
        y = alt.Y("y:Q", title=self.axes[1]).scale(
            domain=self.down, nice=False, reverse=not self.upwards
        )
        self.layers.append(
            chart.encode(x.axis(grid=False, tickCount=self.pixels // 50), y.axis(grid=False))
        )
        return self

    def lines(
        self,
        groups: Mapping[str, Sequence[ArrayLike]],
        colours: Sequence[str] = (BLACK, BLUE, RED, GREEN, GREY),
        *,
        legend: bool = True,
        thickness: float = 1.6,
    ) -> Self:
        """Polylines, each (points, 2), in a colour for each group."""
        named = [(name, line) for name, lines in groups.items() for line in lines]
        table = pl.concat(
            _table(line).with_columns(name=pl.lit(name), line=number)
            for number, (name, line) in enumerate(named)
        ).with_row_index("order")
        colour = alt.Color("name:N", legend=key(columns=max(self.pixels // 150, 1)))
        colour = colour.scale(domain=list(groups), range=list(colours))
        marks = alt.Chart(table).mark_line(clip=True, strokeWidth=thickness)
        coloured = marks.encode(colour if legend else colour.legend(None))
        return self.add(coloured.encode(detail="line:N", order="order:Q"))

    def footing(self, width: float) -> Self:
        """With the surface that it stands on."""
        surface = [[(self.across[0], 0), (self.across[1], 0)]]
        self.lines({"Surface": surface}, [GREY], legend=False, thickness=0.8)
        corners = {"x": -width / 2, "x2": width / 2, "y": -FOOTING_PIXELS / self.scale, "y2": 0.0}
        block = alt.Chart(pl.DataFrame(corners)).mark_rect(color="#555555", clip=True)
        return self.add(block.encode(x2="x2:Q", y2="y2:Q"))

    def labels(self, points: Mapping[str, ArrayLike], **style: Any) -> Self:
        table = _table(list(points.values())).with_columns(text=pl.Series(list(points)))
        marks = alt.Chart(table).mark_text(fontSize=12, **style)
        return self.add(marks.encode(text="text:N"))

    def corners(self, points: Mapping[str, tuple[float, float]]) -> Self:
        """Their names: over those on the surface, clear of the footing, and under the others."""
        moved = {
            name: (x, y + (11 if y > 1e-9 else -FOOTING_PIXELS - 8) / self.scale)
            for name, (x, y) in points.items()
        }
        return self.labels(moved, fontWeight="bold")

    def angle(
        self, name: str, one: ArrayLike, vertex: ArrayLike, other: ArrayLike, pixels: float = 26
    ) -> Self:
        """An arc across the angle at `vertex`, with its name outside it."""
        start, centre, end = (np.asarray(point) @ [1, 1j] for point in (one, vertex, other))
        turns = np.angle(start - centre) + np.angle(
            (end - centre) / (start - centre)
        ) * np.linspace(0, 1, 17)
        arc = centre + pixels / self.scale * np.exp(1j * turns)
        place = centre + (pixels + 12) / self.scale * np.exp(1j * turns.mean())
        self.lines(
            {name: [np.column_stack([arc.real, arc.imag])]}, [RED], legend=False, thickness=1
        )
        return self.labels({name: (place.real, place.imag)}, color=RED)

    def chart(self, title: str) -> alt.LayerChart:
        height = (self.down[1] - self.down[0]) * self.scale
        layered = alt.LayerChart(layer=self.layers, title=title, width=self.pixels, height=height)
        chart: alt.LayerChart = layered.resolve_scale(color="independent")
        return chart


def _table(points: Any) -> pl.DataFrame:
    return pl.DataFrame(np.asarray(points, dtype=float), ["x", "y"], orient="row")
