"""The fewest layers that describe the soundings, with no weak one left out.

Cuts through all soundings propose too many layers. Each sounding then takes its own boundaries,
layers that are not needed go one by one, and last of all every weak run gets a layer.
"""

import math
from collections.abc import Iterator

import numpy as np

from bearcap.site.layers.change_points import Stretches, shared_breaks
from bearcap.site.layers.layering import Layering
from bearcap.site.layers.traces import CELL, Traces
from bearcap.site.layers.weak_runs import WEAK_SHARE, weak_runs, with_run

# In m. A thinner layer is kept only if it is weak, and one that is only a step on the way from one
# neighbour to the other must be thicker still.
THINNEST = 0.25
THINNEST_BETWEEN = 0.45
# Neighbours are one layer if a single trend stays within this ratio of both of theirs,
CLOSE_RATIO = 1.2
# or if their boundary saves less deviance than this: once, and for each sounding that crosses it.
EVIDENCE = (11.0, 6.0)
# They are two if their trends meet this many standard deviations apart, with the ratio below,
OBVIOUS_DEVIATIONS = 3.0
OBVIOUS_RATIO = 1.7
# or if their shares of clay differ by this much.
OTHER_CLASS = 0.6
# Sands are one if their φ′ is within these degrees.
CLOSE_ANGLE = 2.0
# The deviance that a layer must save, against sharing its readings among the rest.
WORTH_A_LAYER = 6.0


def find_layers(traces: Traces) -> Layering:
    stretches = [Stretches(*each) for each in zip(traces.logs, traces.undrained, strict=True)]
    edges = np.tile(shared_breaks(traces, stretches), (len(stretches), 1))
    layering = Layering(traces, edges).with_edges(edges).settled()
    while simpler := next(_simplifications(layering, stretches), None):
        layering = simpler.settled()
    proposed, layering = layering, _with_weak_runs(layering)
    # A weak run cuts its layer in two, and settling may leave those pieces with no purpose.
    while layering is not proposed:
        proposed, most = layering, len(weak_runs(layering))
        trials = _simplifications(layering, stretches)
        layering = next((each for each in trials if len(weak_runs(each)) <= most), layering)
    for edge in range(len(layering) - 1, 0, -1):
        is_level = abs(jump(layering, edge)) < math.log(CLOSE_RATIO)
        if _is_one_sand(layering, edge) or (is_level and _support(layering, edge, stretches) < 1):
            layering = layering.joined(edge)
    return layering


def _simplifications(layering: Layering, stretches: list[Stretches]) -> Iterator[Layering]:
    """Layerings with fewer layers that describe the soundings as well, the plainest cases first."""
    if len(layering) > 1:
        yield from _less_a_sliver(layering)
        yield from _less_a_boundary(layering, stretches)
        yield from _less_a_repeat(layering)


def score(layering: Layering) -> float:
    """Lower is better, among layerings of the same readings."""
    return layering.deviance + WORTH_A_LAYER * len(layering)


def jump(layering: Layering, edge: int) -> float:
    """ln of the resistance under a boundary over that above it."""
    depth = CELL * layering.centres[edge]
    return float(layering.strata[edge].trend(depth) - layering.strata[edge - 1].trend(depth))


def _less_a_sliver(layering: Layering) -> Iterator[Layering]:
    last = len(layering) - 1
    for k in np.argsort([each.thickness for each in layering.strata], kind="stable").tolist():
        thickness = layering.strata[k].thickness
        # How much stronger each neighbour is.
        above = -jump(layering, k) if k else math.nan
        below = jump(layering, k + 1) if k < last else math.nan
        is_weak = k > 0 and np.nanmin([above, below]) > -math.log(WEAK_SHARE)
        if is_weak and thickness > CELL:
            continue
        # Clay beside sand is no mere step: it must not be taken into the sand.
        beside = layering.strata[max(k - 1, 0) : k + 2]
        is_clay_by_sand = (
            layering.strata[k].undrained - min(x.undrained for x in beside) > OTHER_CLASS
        )
        is_step = above * below < 0 and not is_clay_by_sand
        if thickness < (THINNEST_BETWEEN if is_step else THINNEST):
            yield layering.without(k, k + 1)


def _less_a_boundary(layering: Layering, stretches: list[Stretches]) -> Iterator[Layering]:
    support = {edge: _support(layering, edge, stretches) for edge in range(1, len(layering))}
    for edge in sorted(support, key=support.__getitem__):
        if support[edge] < 1:
            yield layering.joined(edge)


def _support(layering: Layering, edge: int, stretches: list[Stretches]) -> float:
    """Under 1 where the layers either side of this edge are one."""
    upper, lower = pair = layering.strata[edge - 1 : edge + 1]
    if abs(upper.undrained - lower.undrained) > OTHER_CLASS:
        return math.inf
    if _is_one_sand(layering, edge):
        return 0.0
    scatter = math.sqrt((upper.trend.scatter**2 + lower.trend.scatter**2) / 2)
    if abs(jump(layering, edge)) > max(OBVIOUS_DEVIATIONS * scatter, math.log(OBVIOUS_RATIO)):
        return math.inf
    both = layering.stratum(edge - 1, edge + 1).trend
    apart = max(np.abs(np.log(each.trend.values) - both(each.trend.depths)).max() for each in pair)
    saved, crossing = 0.0, 0
    for trace, (top, middle, bottom) in zip(
        stretches, layering.edges[:, edge - 1 : edge + 2], strict=True
    ):
        whole, first, second = trace.deviance(
            np.array([top, top, middle]), np.array([bottom, middle, bottom])
        )
        saved += whole - first - second
        crossing += trace.before[top] < trace.before[middle] < trace.before[bottom]
    evidence = saved / (EVIDENCE[0] + EVIDENCE[1] * crossing)
    return float(min(apart / math.log(CLOSE_RATIO), evidence))


def _is_one_sand(layering: Layering, edge: int) -> bool:
    """By φ′, since the resistance of one sand climbs steeply near the surface."""
    if max(each.undrained for each in layering.strata[edge - 1 : edge + 1]) >= 0.5:
        return False
    traces, (top, middle, bottom) = layering.traces, layering.edges.T[edge - 1 : edge + 2]
    upper, lower = (
        traces.friction[traces.between(*span)] for span in ((top, middle), (middle, bottom))
    )
    return bool(abs(np.nanmedian(upper) - np.nanmedian(lower)) < CLOSE_ANGLE)


def _less_a_repeat(layering: Layering) -> Iterator[Layering]:
    """A dipping layer is proposed once for each depth at which a sounding meets it."""
    spans = [(k, k + count) for count in (1, 2) for k in range(len(layering) - count + 1)]
    trials = (layering.without(*span) for span in spans if span != (0, len(layering)))
    best = min(trials, key=score)
    if score(best) < score(layering):
        yield best


def _with_weak_runs(layering: Layering) -> Layering:
    tried = np.zeros(layering.traces.logs.shape, bool)
    while True:
        runs = [run for run in weak_runs(layering) if not tried[run.trace, run.start]]
        if not runs:
            return layering
        run = runs[0]
        tried[run.trace, run.start : run.stop] = True
        added = with_run(layering, run)
        settled = added.settled()
        is_lost = any(
            each.trace == run.trace and each.start < run.stop and each.stop > run.start
            for each in weak_runs(settled)
        )
        layering = added if is_lost else settled
