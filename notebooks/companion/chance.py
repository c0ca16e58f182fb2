"""What else a paper's sample might have shown."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
REPEATS = 1000
STANDARD_ERRORS_IN_95 = 1.96


def samples(pool: int, size: int) -> NDArray[np.int64]:
    """The indices (repeats, size) of samples from a pool of realisations.

    Each is drawn from a resampling of the pool, so that the pool's own error is counted too.
    """
    random = np.random.default_rng(0)
    pools = random.integers(pool, size=(REPEATS, pool))
    return np.take_along_axis(pools, random.integers(pool, size=(REPEATS, size)), axis=1)


def p_value(observed: ArrayLike, repeats: ArrayLike) -> float:
    """The share of `repeats` (repeats, statistics) that lie farther out than `observed`.

    The distance is Mahalanobis', so that statistics that vary together are judged together.
    """
    table = np.asarray(repeats, dtype=float).reshape(-1, np.size(observed))
    offsets = np.vstack([np.ravel(observed), table]) - table.mean(axis=0)
    precision = np.linalg.inv(np.atleast_2d(np.cov(table, rowvar=False)))
    distances = np.einsum("ri,ij,rj->r", offsets, precision, offsets)
    return float(np.mean(distances[1:] >= distances[0]))


def rises(values: ArrayLike) -> NDArray[np.bool_]:
    """Whether they rise all along their last axis."""
    return np.asarray((np.diff(values, axis=-1) > 0).all(axis=-1))


def falls(values: ArrayLike) -> NDArray[np.bool_]:
    return rises(-np.asarray(values))
