"""Stretches of a sounding that are too weak to be scatter of the layer that holds them."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bearcap.site.layers.layering import Layering
from bearcap.site.layers.traces import CELL, SPARSE
from bearcap.site.layers.trend import robust_scatter

# A run is under this share of its layer's trend, and this many standard deviations under it.
WEAK_SHARE = 0.65
WEAK_DEVIATIONS = 2.8
NEAR_LIMIT = 0.7
# The most that a layer's scatter is believed to exceed that within its soundings.
WHOLE_OVER_WITHIN = 1.5
# So many cells under this share are weak however great the scatter.
HALF_CELLS, HALF = 5, 0.5
# Clay with more scatter is likely two soils, whose trend lies between them. Runs are then measured
# from its upper quartile, which is this many standard deviations up.
MIXTURE_SCATTER, UPPER_QUARTILE = 0.4, 0.674
# Smearing makes a weak layer of 0.3 m look thinner, so two cells do where they are this weak.
LEAST_CELLS = 3
VERY_WEAK_SHARE = 0.35
# A run this short beside weaker soil is the cone passing into that soil.
RAMP_CELLS = 4


class WeakRun(NamedTuple):
    share: float
    """Of its layer's trend."""
    trace: int
    layer: int
    start: int
    stop: int


def weak_runs(layering: Layering) -> list[WeakRun]:
    """The weakest first."""
    return sorted(run for layer in range(len(layering)) for run in _runs_in(layering, layer))


def _runs_in(layering: Layering, layer: int) -> Iterator[WeakRun]:
    traces, stratum = layering.traces, layering.strata[layer]
    own = traces.between(layering.edges[:, layer], layering.edges[:, layer + 1])
    residuals = traces.logs - stratum.trend(CELL * np.arange(traces.size))
    # A sounding that is weak all through the layer must not hide in the scatter that it causes.
    centred = [
        row[cells] - np.median(row[cells])
        for row, cells in zip(residuals, own, strict=True)
        if cells.any()
    ]
    scatter = min(
        stratum.trend.scatter, WHOLE_OVER_WITHIN * robust_scatter(np.concatenate(centred))
    )
    limit = min(math.log(WEAK_SHARE), -WEAK_DEVIATIONS * scatter)
    if stratum.trend.scatter > MIXTURE_SCATTER and stratum.undrained > 0.5:
        is_dense = np.array([name is not None for name in traces.names])
        residuals[is_dense] -= UPPER_QUARTILE * stratum.trend.scatter
    # Clay in sand is weak whatever the sand's scatter.
    clay_in_sand = (traces.undrained > 0.5) & (stratum.undrained < 0.5)
    # The run is judged by its median, so each cell need only come near the limit.
    low = (residuals < NEAR_LIMIT * max(limit, math.log(HALF))) | clay_in_sand
    for trace in np.flatnonzero((low & own).any(axis=1)):
        cells = np.flatnonzero(own[trace])
        flips = np.flatnonzero(np.diff(low[trace, cells], prepend=False, append=False))
        for first, after in flips.reshape(-1, 2):
            run = cells[first:after]
            drop = float(np.median(residuals[trace, run]))
            is_clay = clay_in_sand[trace, run].sum() >= min(len(run), LEAST_CELLS)
            found = WeakRun(math.exp(drop), int(trace), layer, int(run[0]), int(run[-1]) + 1)
            is_thick = found.stop - found.start >= LEAST_CELLS or found.share < VERY_WEAK_SHARE
            is_weak = drop < limit or is_clay or (found.share < HALF and len(run) >= HALF_CELLS)
            if len(run) > 1 and is_thick and is_weak and not _is_ramp(layering, found):
                yield found


def _is_ramp(layering: Layering, run: WeakRun) -> bool:
    logs = layering.traces.logs[run.trace]
    if run.stop - run.start > RAMP_CELLS:
        return False
    if np.isnan(logs[: run.start]).all():
        # The cone has yet to bear fully.
        return run.stop - run.start < round(SPARSE / CELL)
    beside = np.append(logs[max(run.start - 2, 0) : run.start], logs[run.stop : run.stop + 2])
    edges = layering.edges[run.trace, run.layer : run.layer + 2]
    touches = run.start == edges[0] or run.stop == edges[1]
    return bool(
        touches
        and (beside < np.nanmedian(logs[run.start : run.stop]) - math.log(WEAK_SHARE) / 2).any()
    )


def with_run(layering: Layering, run: WeakRun) -> Layering:
    """With the run as a layer of its own, which the other traces lack so far."""
    edges = layering.edges
    middle = np.clip((run.start + run.stop) // 2, edges[:, run.layer], edges[:, run.layer + 1])
    added = np.column_stack([middle, middle])
    added[run.trace] = run.start, run.stop
    cut = run.layer + 1
    return layering.with_edges(np.column_stack([edges[:, :cut], added, edges[:, cut:]]))
