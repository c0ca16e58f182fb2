"""The one form of an actual ground: bands with exact trends, times a factor for each cell."""

import dataclasses
import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bearcap import _core
from bearcap._checks import Array
from bearcap.model.anisotropy import Anisotropy
from bearcap.model.grid import Grid, core_cells, row_edges
from bearcap.model.reduction import Reduction
from bearcap.model.slope import Slope, face_of

WATER = 9.81
"""In kN/m³."""
# Far beyond any rock, and far below where sums of strengths overflow.
MAX_STRESS = 1e15
QUANTITIES = ("cohesion", "friction")

Integers = NDArray[np.int64]
Layers = list[tuple[float, float, float]]
"""Each straight part's top, value at the top and gradient, from the surface down without end."""


@dataclass(frozen=True, eq=False)
class Trend:
    layers: Layers
    factors: Array | None = None
    """(nz + 1, nx + 2): the grid's cells, and a last row and outer columns that have no end."""


@dataclass(frozen=True, eq=False)
class Band:
    """Soil from `top` down to the next band's. Its trends are in the ground's own depth."""

    top: float
    cohesion: Trend
    friction: Trend
    unit_weight: float = 0.0
    anisotropy: Anisotropy | None = None
    name: str = ""
    row_height: float | None = None
    """A thin band's factors are in rows this high from its own top, and not in the grid's rows."""
    reduction: Reduction = dataclasses.field(default_factory=Reduction)
    """Limit analysis applies it. The trends and the factors are those before it."""
    critical_friction: float | None = None


@dataclass(frozen=True, eq=False)
class Makeup:
    bands: tuple[Band, ...]
    surcharge: float = 0.0
    water_table: float | None = None
    slope: Slope | None = None
    grid: Grid | None = None
    """None for a half-space."""

    @property
    def cells(self) -> tuple[int, int, float] | None:
        return core_cells(self.grid) if self.grid else None

    @property
    def open(self) -> bool:
        return self.grid is None or self.grid.open

    @property
    def bottoms(self) -> list[float]:
        return [*(band.top for band in self.bands[1:]), math.inf]


def core_ground(makeup: Makeup, footing_width: float) -> _core.Ground:
    return _core.Ground(makeup, face_of(makeup.slope, footing_width))


def band_at(makeup: Makeup, depth: float) -> Band:
    """The band that holds a depth; the deeper one on a boundary."""
    return [band for band in makeup.bands if band.top <= depth][-1]


def opened(makeup: Makeup) -> Makeup:
    grid = makeup.grid and dataclasses.replace(makeup.grid, open=True)
    return dataclasses.replace(makeup, grid=grid)


def water_pressure(makeup: Makeup, depth: float) -> float:
    """In kPa, under the upper level ground."""
    return 0.0 if makeup.water_table is None else WATER * max(depth - makeup.water_table, 0.0)


def layer_values(layers: Layers, depths: Array) -> Array:
    """On a step, the value below it."""
    tops, values, gradients = np.array(layers).T
    layer = np.searchsorted(tops, depths, side="right") - 1
    result: Array = values[layer] + gradients[layer] * (depths - tops[layer])
    return result


def joined_layers(makeup: Makeup, quantity: str) -> Layers:
    """The bands' trends as one profile."""
    return [
        layer
        for band, bottom in zip(makeup.bands, makeup.bottoms, strict=True)
        for layer in getattr(band, quantity).layers
        if band.top <= layer[0] < bottom
    ]


def values_at(makeup: Makeup, quantity: str, x: Array, z: Array) -> Array:
    """A property at each depth in `z` and each of `x`, shape (depths, x)."""
    values = np.repeat(layer_values(joined_layers(makeup, quantity), z)[:, None], len(x), axis=1)
    for band, bottom in zip(makeup.bands, makeup.bottoms, strict=True):
        factors, grid = getattr(band, quantity).factors, makeup.grid
        if factors is not None and grid is not None:
            within = (band.top <= z) & (z < bottom)
            values[within] *= factors[np.ix_(*factor_indices(band, grid, x, z[within]))]
    return values


def factor_indices(band: Band, grid: Grid, x: Array, z: Array) -> tuple[Integers, Integers]:
    """The rows of a band's factors that hold the depths `z`, and the columns that hold `x`."""
    rows = (z - band.top) / band.row_height if band.row_height else z / grid.cell
    columns = (x + grid.width / 2) / grid.cell + 1
    return rows.clip(0, grid.shape[0]).astype(int), columns.clip(0, grid.shape[1] + 1).astype(int)


def factor_edges(makeup: Makeup, grid: Grid) -> Array:
    """The depths at which any band's factors step."""
    own = [
        np.arange(band.top, bottom - band.row_height / 2, band.row_height)
        for band, bottom in zip(makeup.bands, makeup.bottoms, strict=True)
        if band.row_height
    ]
    return np.unique(np.concatenate([row_edges(grid)[1:], *own]))
