from typing import TypedDict, type_check_only

import numpy as np
from numpy.typing import NDArray

from . import Batch, Ground, Rows

__all__ = ["solve", "solve_batch"]

@type_check_only
class Summary(TypedDict):
    lower: float
    upper: float
    depth: float
    left: float
    right: float
    sway: float
    tilt: float
    elements: int
    steps: int
    at_limit: bool
    mirrored: bool

def solve(
    footing: object, ground: Ground, method: object
) -> tuple[Summary, NDArray[np.float64]]: ...
def solve_batch(footing: object, batch: Batch, method: object) -> Rows: ...
