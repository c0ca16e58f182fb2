from typing import TypedDict, type_check_only

from . import Batch, PlainGround, Rows

__all__ = ["solve", "solve_batch"]

@type_check_only
class Summary(TypedDict):
    pressure: float
    centre_x: float
    centre_z: float
    radius: float
    at_limit: bool

def solve(ground: PlainGround, width: float, method: object) -> Summary: ...
def solve_batch(batch: Batch, width: float, method: object) -> Rows: ...
