from collections.abc import Callable
from typing import Self, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

from .extended_prandtl import RepeatedSearch
from .field import Sampler

__all__ = ["Shifted"]

_Array: TypeAlias = NDArray[np.float64]
_Points: TypeAlias = list[tuple[int, int, float]]

@final
class Shifted:
    def __new__(
        cls, sampler: Sampler, seed: int, directions: _Array, threads: int | None
    ) -> Self: ...
    def covariances(self) -> _Array: ...
    def projections(self, points: _Points) -> _Array: ...
    def prandtl_pressures(self, points: _Points, search: RepeatedSearch) -> _Array: ...
    def gradients(
        self, points: _Points, footing: object, method: object
    ) -> tuple[_Array, _Array]: ...
    def brackets(
        self,
        points: _Points,
        footing: object,
        method: object,
        decide: list[float | None],
        progress: Callable[[int], object] | None,
    ) -> tuple[_Array, list[str]]: ...
