from collections.abc import Callable, Sequence
from typing import Self, TypeAlias, TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray

from .field import Realization, Sampler
from .limit_analysis import Summary

__all__ = ["Shifted"]

_Array: TypeAlias = NDArray[np.float64]
_Point: TypeAlias = tuple[int, int, float]

@type_check_only
class Outcome(TypedDict):
    summary: Summary | None
    cause: str | None
    gradient: _Array | None
    factors: _Array | None
    factor_derivatives: _Array | None
    start: bytes | None

@type_check_only
class Screened(TypedDict):
    projections: _Array
    products: _Array

@final
class Shifted:
    def __new__(
        cls, sampler: Sampler, seed: int, directions: _Array, threads: int | None
    ) -> Self: ...
    def shifts(self) -> _Array: ...
    def variances(self) -> _Array: ...
    def realize(self, point: _Point) -> Realization: ...
    def screen(self, points: list[_Point], weights: _Array) -> Screened: ...
    def analyse(
        self,
        footing: object,
        jobs: Sequence[object],
        starts: list[bytes],
        progress: Callable[[int], object] | None,
    ) -> list[Outcome]: ...
