import numpy as np
from numpy.typing import NDArray

from . import Batch, Ground

__all__ = ["solve", "solve_batch"]

def solve(
    footing: object, ground: Ground, method: object
) -> tuple[list[float], NDArray[np.float64]]: ...
def solve_batch(
    footing: object, batch: Batch, method: object
) -> tuple[NDArray[np.float64], list[tuple[int, str]]]: ...
