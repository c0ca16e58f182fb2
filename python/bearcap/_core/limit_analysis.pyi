from collections.abc import Callable, Mapping, Sequence
from typing import Any, TypedDict, type_check_only

import numpy as np
from numpy.typing import NDArray

from . import Batch, Ground, Rows

__all__ = ["MODES", "race", "solve", "solve_batch", "solve_each"]

MODES: list[str]

@type_check_only
class Summary(TypedDict):
    lower: float
    upper: float
    depth: float
    left: float
    right: float
    settlement: float
    sway: float
    tilt: float
    resistance: float
    slope_work: float
    vertical: float
    horizontal: float
    moment: float
    elements: int
    steps: int
    mode: int
    at_limit: bool
    carries_nothing: bool
    deeply_unstable: bool

@type_check_only
class Flow(TypedDict):
    triangles: NDArray[np.float64]
    velocities: NDArray[np.float64]
    power: NDArray[np.float64]
    mirrored: bool
    lifted: list[tuple[float, float]]

@type_check_only
class Answer(TypedDict):
    summary: Summary
    flow: Flow | None
    contact: dict[str, NDArray[Any]]
    history: dict[str, NDArray[Any]]

def solve(
    footing: object,
    ground: Ground,
    question: object,
    progress: Callable[[Mapping[str, Any]], None] | None,
) -> Answer: ...
def race(footing: object, ground: Ground, question: object) -> dict[str, float]: ...
def solve_each(
    footing: object, ground: Ground, questions: Sequence[object], threads: int | None
) -> list[Summary]: ...
def solve_batch(footing: object, batch: Batch, question: object) -> Rows: ...
