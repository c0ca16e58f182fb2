"""β near 3.8 and required widths, on Li et al.'s soil and on real ground, with the defaults."""

import math
import time
import warnings
from collections.abc import Iterator
from dataclasses import replace

import bearcap as bc
from bearcap.model.strata import Model
from benchmarks.measure import Figure
from benchmarks.wall import DEAD, WALL, WIND, wall_ground

CLAY = bc.Soil(bc.Lognormal(20, 0.25, bc.SquaredExponential(1.5)))
SAND = bc.Soil(0, friction=bc.Bounded(25, 45, 34, 0.08, bc.Markov(10, 1)), unit_weight=18)
SITE = wall_ground(bc.Lognormal(bc.Linear(35, 2), 0.3, bc.Markov(20, 1)))
# These multiples of its actions bring the wall's β near 3.8.
LOAD = [replace(DEAD, scale=1.55), replace(WIND, scale=bc.GumbelLoad(1.55, 0.3))]


def _ends(interval: tuple[float, float]) -> Figure:
    low, high = interval
    return Figure("its interval's ends", high / low if low else math.inf, "x", at_most=3)


def _probability(
    name: str, footing: bc.Footing, soil: Model, load: object, most: float
) -> Iterator[Figure]:
    start = time.perf_counter()
    result = bc.reliability(footing, soil, load=load, seed=1, progress=False)
    name += f", β = {result.beta:.2f} from {result.analyses} analyses"
    yield Figure(name, time.perf_counter() - start, "s", at_most=most)
    yield _ends(result.interval)


def _width(name: str, soil: Model, load: object, depth: float, most: float) -> Iterator[Figure]:
    start = time.perf_counter()
    with warnings.catch_warnings(action="ignore", category=bc.ModelWarning):
        design = bc.required_width(soil, load=load, beta=3.8, seed=1, depth=depth, progress=False)
    name = f"the width for {name} at β = 3.8, {design.width:g} m"
    yield Figure(name, time.perf_counter() - start, "s", at_most=most)
    yield _ends(design.interval)


def figures() -> Iterator[Figure]:
    yield from _probability("clay", bc.Footing(1), CLAY, 51, 120)
    yield from _width("150 kN/m", CLAY, 150, 0, 600)
    yield from _probability("the wall", WALL, SITE, LOAD, 90)
    yield from _probability("random sand", bc.Footing(1.5), SAND, 200, 90)
    yield from _width("the wall", SITE, LOAD, WALL.depth, 300)
