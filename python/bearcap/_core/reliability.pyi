from collections.abc import Callable
from typing import Self, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

from .field import Sampler

__all__ = ["Shifted"]

_Array: TypeAlias = NDArray[np.float64]
_Points: TypeAlias = list[tuple[int, int, float]]
_Analysis: TypeAlias = tuple[tuple[float, float, bool], tuple[_Array, _Array] | None, str | None]

@final
class Shifted:
    def __new__(
        cls, sampler: Sampler, seed: int, directions: _Array, threads: int | None
    ) -> Self: ...
    def covariances(self) -> _Array: ...
    def screen(self, points: _Points, flows: _Array) -> tuple[_Array, _Array]: ...
    def analyse(
        self,
        points: _Points,
        footing: object,
        method: object,
        decide: list[float | None],
        progress: Callable[[int], object] | None,
    ) -> list[_Analysis]: ...
