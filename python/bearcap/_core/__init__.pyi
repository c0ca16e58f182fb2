from collections.abc import Callable
from typing import Any, Self, TypedDict, final, type_check_only

import numpy as np
from numpy.typing import NDArray

from . import broken_line as broken_line
from . import extended_prandtl as extended_prandtl
from . import field as field
from . import finite_element as finite_element
from . import limit_analysis as limit_analysis
from . import reliability as reliability
from . import slip_circle as slip_circle

__all__ = [
    "Batch",
    "Ground",
    "PlainGround",
    "__version__",
    "broken_line",
    "default_threads",
    "extended_prandtl",
    "field",
    "finite_element",
    "limit_analysis",
    "reliability",
    "slip_circle",
]
__version__: str

def default_threads() -> int: ...

@final
class Ground:
    def __new__(cls, makeup: object, face: object) -> Self: ...
    def breaks(self) -> list[float]: ...
    def bearings(self, depths: list[float], width: float) -> list[float]: ...
    def overburden(self, depth: float) -> float: ...

@final
class PlainGround:
    @staticmethod
    def cells(
        cohesion: NDArray[np.float64],
        friction: NDArray[np.float64],
        cell: float,
        unit_weight: float,
        surcharge: float,
    ) -> PlainGround: ...
    @staticmethod
    def layered(
        cohesion: list[tuple[float, float, float]],
        friction: list[tuple[float, float, float]],
        unit_weight: float,
        surcharge: float,
    ) -> PlainGround: ...

@type_check_only
class Rows(TypedDict):
    columns: dict[str, NDArray[Any]]
    failures: dict[int, str]

@final
class Batch:
    def __new__(
        cls,
        sampler: field.Sampler,
        seed: int,
        indices: NDArray[np.uint64],
        threads: int | None,
        progress: Callable[[int], object] | None,
    ) -> Self: ...
    @property
    def cells(self) -> tuple[int, int, float]: ...
    @property
    def threads(self) -> int | None: ...
