from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import Batch, Ground

__all__ = ["solve", "solve_batch"]

_Settings: TypeAlias = tuple[float, float, float]

def solve(ground: Ground, width: float, settings: _Settings) -> list[float]: ...
def solve_batch(
    batch: Batch, width: float, settings: _Settings
) -> tuple[NDArray[np.float64], list[tuple[int, str]]]: ...
