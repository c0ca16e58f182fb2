"""One order of layers, whose boundaries each trace meets at a depth of its own."""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from bearcap._checks import Array
from bearcap.site.layers.traces import CELL, Cells, Traces
from bearcap.site.layers.trend import RobustTrend

# Neighbouring cells are alike, so each counts as this much of an independent observation.
CELL_WEIGHT = 0.4
# Student's t with these degrees of freedom lets a layer hold a few odd cells.
FREEDOM = 8
# The deviance of a boundary that departs from the others': at all, and for each m.
DEPARTURE = (2.0, 2.0)
# No layer is taken as purer than this in its class.
IMPURITY = 0.03
ROUNDS = 4


@dataclass(frozen=True)
class Stratum:
    """What the traces show of one layer."""

    trend: RobustTrend
    undrained: float
    thickness: float
    """The median of the traces that have it, in m."""
    misfits: Array
    """The deviance of each cell of each trace, were it of this layer."""


@dataclass(frozen=True)
class Layering:
    traces: Traces
    edges: Cells
    """(traces, layers + 1): each layer's first cell, then the end. Equal where a trace lacks it."""
    known: dict[bytes, Stratum] = field(default_factory=dict)
    """The search tries many layerings, which have most of their layers in common."""

    def __len__(self) -> int:
        return int(self.edges.shape[1]) - 1

    def with_edges(self, edges: Cells) -> "Layering":
        """Less any layer that has no readings."""
        counts = np.pad(np.cumsum(self.traces.present, axis=1), ((0, 0), (1, 0)))
        filled = np.diff(np.take_along_axis(counts, edges, axis=1)).any(axis=0)
        kept = edges[:, np.append(filled, True)]
        kept[:, 0] = 0
        return Layering(self.traces, kept, self.known)

    @cached_property
    def strata(self) -> list[Stratum]:
        return [self.stratum(k, k + 1) for k in range(len(self))]

    def stratum(self, start: int, stop: int) -> Stratum:
        """The layers from `start` up to `stop`, taken as one."""
        key = self.edges[:, [start, stop]].tobytes()
        if key not in self.known:
            self.known[key] = _stratum(self.traces, self.edges[:, start], self.edges[:, stop])
        return self.known[key]

    @cached_property
    def centres(self) -> Cells:
        """Each edge's median over the traces that reach it."""
        counts = np.pad(np.cumsum(self.traces.present, axis=1), ((0, 0), (1, 0)))
        above = np.take_along_axis(counts, self.edges, axis=1)
        crossed = (above > 0) & (above < counts[:, -1:])
        crossed |= ~crossed.any(axis=0)
        medians = [np.median(self.edges[own, k]) for k, own in enumerate(crossed.T)]
        return np.maximum.accumulate(medians).round().astype(np.intp)

    @cached_property
    def deviance(self) -> float:
        return best_edges(self.strata, self.centres)[1]

    def settled(self) -> "Layering":
        """With each trace's boundaries and each layer's trend fitted to each other in turn."""
        current = self
        for _ in range(ROUNDS):
            edges, _ = best_edges(current.strata, current.centres)
            if np.array_equal(edges, current.edges):
                break
            current = current.with_edges(edges)
        return current

    def without(self, start: int, stop: int) -> "Layering":
        """With the readings of these layers shared among the rest."""
        strata = self.strata[:start] + self.strata[stop:]
        middle = (self.centres[start] + self.centres[stop]) // 2
        centres = np.concatenate([self.centres[:start], [middle], self.centres[stop + 1 :]])
        return self.with_edges(best_edges(strata, centres)[0])

    def joined(self, edge: int) -> "Layering":
        return self.with_edges(np.delete(self.edges, edge, axis=1))


def _stratum(traces: Traces, tops: Cells, bottoms: Cells) -> Stratum:
    own, depths = traces.between(tops, bottoms), CELL * np.arange(traces.size, dtype=np.float64)
    trend = RobustTrend.of(depths[np.nonzero(own)[1]], traces.logs[own])
    undrained = float(traces.undrained[own].mean())
    spans = [np.ptp(np.flatnonzero(row)) + 1 for row in own if row.any()]
    scores = (traces.logs - trend(depths)) / trend.scatter
    by_value = (FREEDOM + 1) * np.log1p(scores**2 / FREEDOM) + 2 * np.log(trend.scatter)
    chance = min(max(undrained, IMPURITY), 1 - IMPURITY)
    by_class = traces.undrained * np.log(chance) + (1 - traces.undrained) * np.log(1 - chance)
    misfits = CELL_WEIGHT * np.nan_to_num(by_value - 2 * by_class)
    return Stratum(trend, undrained, CELL * float(np.median(spans)), misfits.astype(np.float32))


def best_edges(strata: list[Stratum], centres: Cells) -> tuple[Cells, float]:
    """Each trace's likeliest boundaries and their total deviance, by Viterbi's algorithm."""
    count, size = strata[0].misfits.shape
    cells = np.arange(size + 1)
    # The least deviance of all that lies above an edge, for each place of that edge.
    above = np.tile(np.where(cells == 0, 0.0, np.inf), (count, 1))
    running, choices = np.zeros((count, size + 1)), []
    for k, stratum in enumerate(strata):
        if k:
            apart = np.abs(cells - centres[k])
            above = above + DEPARTURE[0] * (apart > 1) + DEPARTURE[1] * CELL * apart
        np.cumsum(stratum.misfits, axis=1, out=running[:, 1:])
        starts = above - running
        least = np.minimum.accumulate(starts, axis=1)
        choices.append(np.maximum.accumulate(np.where(starts == least, cells, 0), axis=1))
        above = least + running
    edges = [np.full(count, size)]
    for choice in reversed(choices):
        edges.append(choice[np.arange(count), edges[-1]])
    return np.column_stack(edges[::-1]), float(above[:, -1].sum())
