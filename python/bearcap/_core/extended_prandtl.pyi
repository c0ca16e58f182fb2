from typing import Self, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

from . import Batch, Ground

__all__ = ["RepeatedSearch", "evaluate", "search"]

_Range: TypeAlias = tuple[float, float, float, float]
_Side: TypeAlias = tuple[tuple[float, float], float, list[float], list[list[tuple[int, float]]]]

def search(ground: Ground, width: float, range: _Range) -> list[float]: ...
def evaluate(
    ground: Ground, width: float, tip: tuple[float, float], exits: tuple[float, float]
) -> list[_Side]: ...

@final
class RepeatedSearch:
    def __new__(
        cls, cells: tuple[int, int, float], width: float, range: _Range, threads: int | None
    ) -> Self: ...
    def solve(self, batch: Batch) -> tuple[NDArray[np.float64], list[tuple[int, str]]]: ...
