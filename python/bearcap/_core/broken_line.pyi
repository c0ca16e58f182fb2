from typing import Self, TypedDict, final, type_check_only

from . import Batch, PlainGround, Rows

__all__ = ["Search"]

@type_check_only
class Summary(TypedDict):
    pressure: float
    side: int
    volume: float
    cohesion_work: float
    weight_work: float
    surcharge_work: float
    at_limit: bool

@type_check_only
class Border(TypedDict):
    points: list[tuple[float, float]]
    blocks: tuple[int, int | None]

@type_check_only
class Block(TypedDict):
    velocity: tuple[float, float]
    area: float

@type_check_only
class Solution(TypedDict):
    summary: Summary
    borders: list[Border]
    blocks: list[Block]

@final
class Search:
    def __new__(
        cls,
        width: float,
        sway: bool,
        sides: list[int],
        blocks: int,
        optimizer: object,
        seed: int,
    ) -> Self: ...
    def solve(self, ground: PlainGround) -> Solution: ...
    def solve_batch(self, batch: Batch) -> Rows: ...
