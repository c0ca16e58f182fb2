"""A quick straight trend that outliers do not move, for the search and for screening."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bearcap._checks import Array
from bearcap.site.fit.wild import MAD_TO_DEVIATION

# In m. Over less, a gradient cannot be told from the scatter.
LEAST_SLOPING = 1.0
LEAST_SLOPING_READINGS = 6
# The least scatter of a logarithm that is believed.
LEAST_SCATTER = 0.08
# Huber's (1964) limit, in standard deviations.
HUBER = 1.5
ITERATIONS = 5


@dataclass(frozen=True)
class RobustTrend:
    """Straight in the value, and level beyond the data. Call it for the logarithm."""

    depths: tuple[float, float]
    values: Array
    scatter: float

    @classmethod
    def of(cls, depths: Array, logs: Array) -> "RobustTrend":
        span = (float(depths.min()), float(depths.max()))
        ends = np.full(2, np.median(logs))
        residuals = logs - ends[0]
        if span[1] - span[0] >= LEAST_SLOPING and len(logs) >= LEAST_SLOPING_READINGS:
            share = (depths - span[0]) / (span[1] - span[0])
            shapes = np.column_stack([1 - share, share])
            for _ in range(ITERATIONS):
                ends = ends + _step(shapes * np.exp(ends), residuals)
                residuals = logs - np.log(shapes @ np.exp(ends))
        return cls(span, np.exp(ends), robust_scatter(residuals))

    def __call__(self, depths: ArrayLike) -> Array:
        logs: Array = np.log(np.interp(np.asarray(depths, float), self.depths, self.values))
        return logs


def robust_scatter(residuals: Array) -> float:
    return max(MAD_TO_DEVIATION * float(np.median(np.abs(residuals))), LEAST_SCATTER)


def _step(parts: Array, residuals: Array) -> Array:
    """Gauss-Newton's, in the logarithms of the two ends."""
    slopes = parts / parts.sum(axis=1, keepdims=True)
    limit = HUBER * robust_scatter(residuals)
    weighted = slopes.T * (limit / np.maximum(np.abs(residuals), limit))
    step: Array = np.linalg.solve(weighted @ slopes + 1e-3 * np.eye(2), weighted @ residuals)
    return step.clip(-1, 1)
