"""Depths at which the soundings change, by more than one random field would.

A stretch of one sounding is a line in ln(resistance) plus a Markov field. A cost that took readings
as independent would see a layer in every swell of that field.
"""

import numpy as np

from bearcap._checks import Array
from bearcap.site.fit.wild import MAD_TO_DEVIATION
from bearcap.site.layers.traces import CELL, Cells, Traces
from bearcap.site.layers.trend import LEAST_SCATTER

# In m: the scales of fluctuation that a stretch may have.
THETAS = (0.15, 0.5, 1.0)
# Of ln(resistance), per m. A much steeper line is more likely a step.
USUAL_GRADIENT = 0.15
# A stretch's variance is drawn towards the whole sounding's, as if by this many readings.
PRIOR_READINGS = 10
# The deviance that a proposed boundary must save: once, and for each sounding that it crosses.
PENALTY = (6.0, 3.0)
# A cell's class counts as this much of an independent observation.
CLASS_WEIGHT = 0.5


class Stretches:
    """The deviance, −2 ln(likelihood), of any stretch of one trace, from running sums."""

    def __init__(self, logs: Array, undrained: Array) -> None:
        present = ~np.isnan(logs)
        self.before = np.append(0, np.cumsum(present))
        self.depths, logs = CELL * np.flatnonzero(present), logs[present]
        self.clay = np.append(0, np.cumsum(undrained[present]))
        columns = np.array([np.ones(len(logs)), self.depths, logs - logs.mean()])
        self.alone = _products(columns)
        self.models = [self._whitened(columns, theta) for theta in THETAS]

    def _whitened(self, columns: Array, theta: float) -> tuple[Array, Array, float]:
        """Running sums of the innovations' products and log variances, and the field's variance."""
        alike = np.exp(-2 * np.diff(self.depths) / theta)
        innovations = (columns[:, 1:] - alike * columns[:, :-1]) / np.sqrt(1 - alike**2)
        steps = np.abs(np.diff(columns[2])) / np.sqrt(2 * (1 - alike))
        scatter = MAD_TO_DEVIATION * float(np.median(steps)) if steps.size else 0.0
        sums = np.pad(np.cumsum(_products(innovations), axis=1), ((0, 0), (1, 0)))
        log_determinants = np.append(0, np.cumsum(np.log(1 - alike**2)))
        return sums, log_determinants, max(scatter, LEAST_SCATTER) ** 2

    def deviance(self, tops: Cells, bottoms: Cells) -> Array:
        """Of the cells from each top up to its bottom."""
        start, stop = self.before[tops], self.before[bottoms]
        count = (stop - start).clip(min=1)
        first = start.clip(max=len(self.depths) - 1)
        last = np.maximum(stop - 1, first)
        options = []
        for sums, log_determinants, prior in self.models:
            own = self.alone[:, first] + sums[:, last] - sums[:, first]
            squares = _squares(own, ridge=prior / USUAL_GRADIENT**2)
            weight = count + PRIOR_READINGS
            variance = (squares + PRIOR_READINGS * prior) / weight
            spread = weight * np.log(variance) - PRIOR_READINGS * np.log(prior)
            options.append(spread + log_determinants[last] - log_determinants[first])
        share = ((self.clay[stop] - self.clay[start]) / count).clip(1e-9, 1 - 1e-9)
        mixing = -2 * count * (share * np.log(share) + (1 - share) * np.log(1 - share))
        return np.where(stop > start, np.min(options, axis=0) + CLASS_WEIGHT * mixing, 0.0)


def _products(columns: Array) -> Array:
    one, z, y = columns
    return np.array([one * one, one * z, one * y, z * z, z * y, y * y])


def _squares(sums: Array, ridge: float) -> Array:
    """What is left of Σy² by a line, whose gradient is drawn towards 0 by ridge regression."""
    n, z, y, zz, zy, yy = sums
    by_slope = (zy - z * y / n) ** 2 / (zz - z * z / n + ridge)
    left: Array = yy - y * y / n - by_slope
    return left.clip(min=0)


def shared_breaks(traces: Traces, stretches: list[Stretches]) -> Cells:
    """The cuts through all traces with the least penalised deviance, ends included."""
    size = traces.size
    tops, bottoms = np.triu_indices(size + 1, 1)
    costs = np.zeros((size + 1, size + 1))
    costs[tops, bottoms] = sum(each.deviance(tops, bottoms) for each in stretches)
    crossed = sum((each.before > 0) & (each.before < each.before[-1]) for each in stretches)
    costs += (PENALTY[0] + PENALTY[1] * np.maximum(crossed, 1))[:, None]
    least, previous = np.zeros(size + 1), np.zeros(size + 1, int)
    for end in range(1, size + 1):
        totals = least[:end] + costs[:end, end]
        previous[end], least[end] = totals.argmin(), totals.min()
    breaks = [size]
    while breaks[-1]:
        breaks.append(previous[breaks[-1]])
    return np.array(breaks[::-1])
