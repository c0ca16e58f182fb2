"""Where each sounding meets each layer, and which depth the model takes."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from bearcap._checks import Array
from bearcap.site.layers.layering import Layering
from bearcap.site.layers.levels import Levels, Mask
from bearcap.site.layers.search import jump
from bearcap.site.layers.traces import CELL

# The cone's reading ramps across a boundary, and most of the ramp lies in the stronger soil. So
# the boundary is put this far up the ramp's logarithm, and weak layers keep their thickness.
UP_THE_RAMP = 0.62
# In m either side, for a ratio of resistances that scatter cannot hide.
RAMP_REACH, CLEAR_RATIO = 0.2, 2.0
# In m. Readings farther apart leave the boundary anywhere between them.
GAP = 0.15
# In m. A layer that is thinner in the model is left out.
VANISHED = 0.02


@dataclass(frozen=True)
class Boundary:
    """The top of a layer. Depths are below each sounding's own surface."""

    least: Array
    greatest: Array
    """These differ where the boundary falls between sparse readings."""
    seen: Mask
    """The other soundings do not reach it, and have the depth that these suggest."""
    follows_ground: bool

    @property
    def depths(self) -> Array:
        return (self.least + self.greatest) / 2

    def range(
        self, levels: Levels, surface: float, near: NDArray[np.intp] | None = None
    ) -> tuple[float, float]:
        """In the model, whose surface is `surface` m below the highest ground."""
        chosen = np.flatnonzero(self.seen)
        if near is not None and self.seen[near].any():
            chosen = near[self.seen[near]]
        shift = 0.0 if self.follows_ground else levels.drops[chosen] - surface
        return float((self.least[chosen] + shift).min()), float(
            (self.greatest[chosen] + shift).max()
        )


def given_boundaries(tops: Sequence[float], levels: Levels, surface: float) -> list[Boundary]:
    everywhere = np.ones(len(levels.names), bool)
    depths = [top + surface - levels.drops for top in tops[1:]]
    return [Boundary(each, each, everywhere, follows_ground=False) for each in depths]


def found_boundaries(
    layering: Layering, readings: pl.DataFrame, levels: Levels, shifts: Array
) -> list[Boundary]:
    """`readings` are those searched, whose z is their depth plus their sounding's shift."""
    names = layering.traces.names
    by_trace = readings.sort("z").partition_by("trace", as_dict=True)
    sparse = set(by_trace[None,]["sounding"]) if None in names else set()
    boundaries = []
    for edge in range(1, len(layering)):
        found = {
            name: _crossing(layering, edge, row, by_trace[name,]) for row, name in enumerate(names)
        }
        is_sharp = any(least == greatest for least, greatest in found.values())
        centre = layering.traces.top + CELL * layering.centres[edge]
        for name, (least, greatest) in found.items():
            if is_sharp and least < centre < greatest:
                found[name] = (math.nan, math.nan)
        nowhere = (math.nan, math.nan)
        pooled = dict.fromkeys(sparse, found.get(None, nowhere))
        ends = np.array([found.get(name, pooled.get(name, nowhere)) for name in levels.names])
        if np.isnan(ends).all():
            ends[:] = centre
        boundaries.append(_completed(ends - shifts[:, None], levels))
    return boundaries


def _crossing(layering: Layering, edge: int, row: int, own: pl.DataFrame) -> tuple[float, float]:
    """The least and greatest z at which one trace can meet a boundary, or NaN."""
    z, logs = own["z"].to_numpy(), own["resistance"].log().to_numpy()
    before, place, after = layering.traces.top + CELL * layering.edges[row, edge - 1 : edge + 2]
    index = int(np.searchsorted(z, place - 1e-6))
    if index in (0, len(z)):
        # A trace that stops short tells something only if it rules out the others' depth.
        is_pushed = abs(layering.edges[row, edge] - layering.centres[edge]) > 1
        return (place, place) if is_pushed else (math.nan, math.nan)
    if z[index] - z[index - 1] > GAP:
        return float(z[index - 1]), float(z[index])
    step = jump(layering, edge)
    window = (z >= max(place - RAMP_REACH, (before + place) / 2)) & (
        z < min(place + RAMP_REACH, (place + after) / 2)
    )
    if abs(step) > math.log(CLEAR_RATIO) and before < place < after and window.any():
        upper = layering.strata[edge - 1].trend(place - layering.traces.top)
        share = UP_THE_RAMP if step > 0 else 1 - UP_THE_RAMP
        like_upper = int(np.count_nonzero((logs[window] - upper) / step < share))
        index = min(max(int(window.argmax()) + like_upper, 1), len(z) - 1)
    middle = float(z[index - 1] + z[index]) / 2
    return middle, middle


def _completed(ends: Array, levels: Levels) -> Boundary:
    seen = ~np.isnan(ends[:, 0])
    typical, follows_ground = levels.completed(ends.mean(axis=1))
    least, greatest = np.where(seen, ends.T, typical)
    return Boundary(least, greatest, seen, follows_ground)


def local_tops(boundaries: Sequence[Boundary], soundings: int) -> Array:
    """(soundings, layers): the depth of each top in each sounding."""
    tops = np.column_stack([np.zeros(soundings), *(each.depths for each in boundaries)])
    return np.maximum.accumulate(tops, axis=1)


def unfavourable_tops(
    ranges: Sequence[tuple[float, float]], strength: Callable[[int, float], float]
) -> list[float]:
    """Each boundary's range goes to the weaker of its layers, by `strength(layer, depth)`.

    A layer with no room left gets the top of the next.
    """
    kept: list[tuple[int, float]] = [(0, 0.0)]
    for layer, (least, greatest) in enumerate(ranges, start=1):
        while True:
            above, its_top = kept[-1]
            depth = max((least + greatest) / 2, 0)
            top = least if strength(layer, depth) < strength(above, depth) else greatest
            if top >= its_top + VANISHED:
                break
            kept.pop()
            if not kept:
                top = 0.0
                break
            least, greatest = min(top, its_top), max(top, its_top)
        kept.append((layer, round(top, 3)))
    return [next(top for at, top in kept if at >= layer) for layer in range(len(ranges) + 1)]
