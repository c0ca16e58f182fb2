from typing import Self, TypeAlias, final

import numpy as np
from numpy.typing import NDArray

__all__ = ["Correlation", "GaussianField", "Property", "Sampler"]

_Array: TypeAlias = NDArray[np.float64]
_Cells: TypeAlias = tuple[int, int, float]

@final
class Correlation:
    def __new__(cls, model: str, theta_x: float, theta_z: float, nu: float) -> Self: ...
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

@final
class Property:
    @staticmethod
    def fixed(rows: list[float]) -> Property: ...
    @staticmethod
    def random(
        field: GaussianField,
        rows: list[tuple[float, float]],
        bounds: tuple[float, float] | None,
        common: float,
    ) -> Property: ...

@final
class Sampler:
    def __new__(
        cls,
        cells: _Cells,
        cohesion: Property,
        friction: Property,
        cross_correlation: float,
        unit_weight: float,
        surcharge: float,
    ) -> Self: ...
    def realize(self, seed: int, index: int) -> list[_Array]: ...
    def sample(self, seed: int, count: int, threads: int | None) -> _Array: ...
