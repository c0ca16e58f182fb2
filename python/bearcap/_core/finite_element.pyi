from typing import TypedDict, type_check_only

import numpy as np
from numpy.typing import NDArray

from . import Batch, PlainGround, Rows

__all__ = ["solve", "solve_batch"]

@type_check_only
class Summary(TypedDict):
    pressure: float
    stiffness: float
    settlement: float
    iterations: int
    mesh_change: float
    at_limit: bool
    tension: float
    in_tension: bool

@type_check_only
class Solution(TypedDict):
    summary: Summary
    curve: dict[str, NDArray[np.float64]]
    triangles: NDArray[np.float64]
    plastic_strain: NDArray[np.float64]
    flow: NDArray[np.float64]

def solve(footing: object, ground: PlainGround, method: object) -> Solution: ...
def solve_batch(footing: object, batch: Batch, method: object) -> Rows: ...
