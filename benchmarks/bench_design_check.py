"""A check of the wall to Design Approach 1, and its least width, on all cores."""

import time
from collections.abc import Iterator
from typing import Any

import bearcap as bc
from benchmarks.measure import Figure
from benchmarks.wall import DEAD, WALL, WIND, wall_ground

STRENGTH = bc.Linear(35, 2)
GIVEN: dict[str, Any] = {"permanent": DEAD, "variable": WIND, "progress": False}


def figures() -> Iterator[Figure]:
    grounds = {
        "the wall": wall_ground(STRENGTH),
        "with the long term too": wall_ground(STRENGTH, bc.Soil(2, friction=24, unit_weight=17)),
    }
    for name, ground in grounds.items():
        start = time.perf_counter()
        count = len(bc.design_check(WALL, ground, **GIVEN).table)
        yield Figure(f"{name}, {count} combinations", time.perf_counter() - start, "s", at_most=5)
        start = time.perf_counter()
        width = bc.least_width(WALL, ground, **GIVEN).width
        yield Figure(f"its least width, {width:g} m", time.perf_counter() - start, "s", at_most=20)
    start, random = time.perf_counter(), wall_ground(bc.Lognormal(STRENGTH, 0.3, bc.Markov(20, 1)))
    bc.design_check(WALL, random, seed=1, **GIVEN)
    yield Figure("on random clay, with β", time.perf_counter() - start, "s")
