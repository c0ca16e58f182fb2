from typing import Self, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

from . import Batch, Ground

__all__ = ["Search"]

_Line: TypeAlias = tuple[list[list[float]], int, int | None]
_Block: TypeAlias = tuple[list[float], float]

@final
class Search:
    def __new__(
        cls,
        width: float,
        sway: bool,
        sides: list[int],
        blocks: int,
        optimizer: tuple[float] | tuple[int, int, float],
        seed: int,
    ) -> Self: ...
    def solve(self, ground: Ground) -> tuple[list[float], list[_Line], list[_Block]]: ...
    def solve_batch(self, batch: Batch) -> tuple[NDArray[np.float64], list[tuple[int, str]]]: ...
