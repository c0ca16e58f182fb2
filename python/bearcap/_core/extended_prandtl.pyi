from typing import Self, TypedDict, final, type_check_only

from . import Batch, PlainGround, Rows

__all__ = ["RepeatedSearch", "check_fits", "evaluate", "search"]

@type_check_only
class Summary(TypedDict):
    pressure: float
    tip_x: float
    tip_z: float
    left_exit: float
    right_exit: float
    at_limit: bool

@type_check_only
class Part(TypedDict):
    dissipation: float
    lengths: list[tuple[int, float]]

@type_check_only
class Side(TypedDict):
    fan_end: tuple[float, float]
    fan_angle: float
    wedge: Part
    fan: Part
    arc: Part
    block: Part

@type_check_only
class Sides(TypedDict):
    left: Side
    right: Side

def check_fits(cells: tuple[int, int, float], width: float, method: object) -> None: ...
def search(ground: PlainGround, width: float, method: object) -> Summary: ...
def evaluate(
    ground: PlainGround, width: float, tip: tuple[float, float], left_exit: float, right_exit: float
) -> Sides: ...

@final
class RepeatedSearch:
    def __new__(
        cls, cells: tuple[int, int, float], width: float, method: object, threads: int | None
    ) -> Self: ...
    def solve(self, batch: Batch) -> Rows: ...
