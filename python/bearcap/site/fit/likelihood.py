"""The restricted likelihood of strengths: ln su = ln(trend) + σ·g + error.

A few hundred readings get the exact likelihood. More get Vecchia's (1988) in blocks (Stein et al.
2004): in order of depth, each block is conditioned on the readings just above it and on ever
sparser ones higher up. Every reading is used.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bearcap._checks import Array
from bearcap.model.correlations import Correlation

MOST_EXACT = 300
BLOCK = 56
CONDITIONING = 120

Indices = NDArray[np.intp]


@dataclass(frozen=True)
class Trend:
    """The trend that fits best under one correlation, and what the likelihood needs of it."""

    logs: Array
    """ln of the median strength at the top and at the bottom; one value for a constant trend."""
    covariance: Array
    """Of `logs`, over σ²."""
    squares: float
    log_determinant: float
    freedom: int

    def deviance(self, variance: float) -> float:
        """−2 ln(restricted likelihood), less a constant (Patterson & Thompson 1971)."""
        return self.freedom * math.log(variance) + self.log_determinant + self.squares / variance


class Likelihood:
    def __init__(
        self, positions: Array, depths: Array, strengths: Array, soundings: int, *, linear: bool
    ) -> None:
        """`positions` is (readings, 2), and the readings are in order of depth."""
        self.logs = np.log(strengths)
        share = (depths - depths[0]) / (depths[-1] - depths[0] or 1)
        self.shapes = np.column_stack([1 - share, share]) if linear else np.ones((len(depths), 1))
        self.latest = np.full(self.shapes.shape[1], self.logs.mean())
        # Soundings read at one spacing repeat a few patterns of lags, each factorised only once.
        patterns: dict[tuple[int, bytes], tuple[Array, list[Indices]]] = {}
        for members, own in _blocks(len(depths), soundings):
            points = np.column_stack(
                [positions[members], (depths[members] - depths[members[0]]).round(6)]
            )
            patterns.setdefault((own, points.tobytes()), (points, []))[1].append(members)
        self.blocks = [(own, np.array(members)) for (own, _), (_, members) in patterns.items()]
        lags = [_lags(points) for points, _ in patterns.values()]
        self.lags, which = np.unique(np.concatenate(lags), return_inverse=True)
        self.which = np.split(which, np.cumsum([len(each) for each in lags])[:-1])

    def trend(self, correlation: Correlation, noise_ratio: float) -> Trend:
        """`noise_ratio` is the error's standard deviation over σ."""
        from scipy.linalg import lapack

        values = correlation(self.lags.real, self.lags.imag)
        factors, log_determinant = [], 0.0
        for (own, members), which in zip(self.blocks, self.which, strict=True):
            size = members.shape[1]
            matrix = np.take(values, which).reshape(size, size)
            matrix.flat[:: size + 1] += noise_ratio**2 + 1e-9
            factor, failed = lapack.dpotrf(matrix.T, lower=True, overwrite_a=True)
            if failed:
                raise np.linalg.LinAlgError
            log_determinant += 2 * len(members) * np.log(factor.diagonal()[-own:]).sum()
            factors.append(factor)

        def whitened(columns: Array) -> Array:
            parts = []
            for (own, members), factor in zip(self.blocks, factors, strict=True):
                stacked = columns[members.T].reshape(len(factor), -1)
                solved, _ = lapack.dtrtrs(factor, stacked, lower=True)
                parts.append(solved[-own:].reshape(-1, columns.shape[1]))
            return np.concatenate(parts)

        # Gauss-Newton, since the trend is linear in the strength and not in its logarithm.
        logs = self.latest
        for _ in range(30):
            parts = self.shapes * np.exp(logs)
            median = parts.sum(axis=1, keepdims=True)
            system = whitened(np.column_stack([self.logs - np.log(median[:, 0]), parts / median]))
            residuals, slopes = system[:, 0], system[:, 1:]
            information = slopes.T @ slopes + 1e-12 * np.eye(len(logs))
            step = np.linalg.solve(information, slopes.T @ residuals)
            # A trend that would fall below zero at one end stops at 1% of the other.
            moved = logs + step.clip(-1, 1)
            logs, previous = np.maximum(moved, moved.max() - math.log(100)), logs
            if np.abs(logs - previous).max() < 1e-5:
                break
        self.latest = logs
        squares = float(np.sum((residuals - slopes @ (logs - previous)) ** 2))
        log_determinant += np.linalg.slogdet(information)[1]
        return Trend(
            logs,
            np.linalg.inv(information).astype(np.float64),
            squares,
            log_determinant,
            len(residuals) - len(logs),
        )


def _lags(points: Array) -> NDArray[np.complex128]:
    """Horizontal + i·vertical, for every pair."""
    x, y, z = (np.subtract.outer(axis, axis).ravel() for axis in points.T)
    lags: NDArray[np.complex128] = np.hypot(x, y) + 1j * np.abs(z).round(6)
    return lags


def _blocks(count: int, soundings: int) -> list[tuple[Indices, int]]:
    """Each block's conditioning readings followed by its own, and the number of its own."""
    if count <= MOST_EXACT:
        return [(np.arange(count), count)]
    # A level is one reading from each sounding.
    level = min(soundings, CONDITIONING // 2)
    size = level * max(BLOCK // level, 1)
    levels = min(CONDITIONING // level, 40)
    steps = np.geomspace(1, max(min(count // (4 * level), 2 ** (levels - 1)), 1), levels).astype(
        int
    )
    steps = np.maximum(steps, np.arange(1, levels + 1))
    back = (np.arange(level) - level * steps[::-1, None]).ravel()
    blocks = []
    for start in range(0, count, size):
        earlier, own = start + back, np.arange(start, min(start + size, count))
        blocks.append((np.concatenate([earlier[earlier >= 0], own]), len(own)))
    return blocks
