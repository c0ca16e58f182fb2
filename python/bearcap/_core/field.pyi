from collections.abc import Sequence
from typing import Self, TypeAlias, TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray

from . import Ground

__all__ = ["Correlation", "GaussianField", "Sampler"]

_Array: TypeAlias = NDArray[np.float64]
_Cells: TypeAlias = tuple[int, int, float]

@final
class Correlation:
    def __new__(cls, model: str, theta_x: float, theta_z: float, dip: float, nu: float) -> Self: ...
    def at(self, lag_x: _Array, lag_z: _Array) -> _Array: ...
    def lags(self, cells: _Cells, averaged: bool) -> _Array: ...

@final
class GaussianField:
    def __new__(
        cls,
        correlation: Correlation,
        cells: _Cells,
        averaged: bool,
        generator: str,
        readings: _Array,
    ) -> Self: ...

@type_check_only
class Realization(TypedDict):
    cohesion: _Array
    friction: _Array
    factors: list[_Array]

@final
class Sampler:
    def __new__(
        cls, cells: _Cells, trends: Ground, rows: Sequence[object], properties: Sequence[object]
    ) -> Self: ...
    def realize(self, seed: int, index: int) -> Realization: ...
    def factors(self, seed: int, index: int) -> list[_Array]: ...
    def sample(self, seed: int, count: int, threads: int | None) -> _Array: ...
