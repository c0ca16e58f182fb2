"""The slip circle's speed, how near it comes to a brute-force search, and the formulas' speed."""

import importlib
import time
import warnings
from collections.abc import Iterator
from functools import partial

import numpy as np

import bearcap as bc
from bearcap import formulas
from benchmarks.measure import Figure, seconds

FOOTING, GRID, METHOD = bc.Footing(1), bc.Grid(8, 4, 0.25), bc.SlipCircle()


def excess_over_brute_force(soil: bc.Soil, count: int) -> float:
    """The most by which the search misses a circle that brute force finds, in per cent."""
    brute_force = importlib.import_module("tests.plain_circle").brute_force
    grounds = [soil.realize(GRID, seed=2, index=index) for index in range(count)]
    ratios = [
        bc.capacity(FOOTING, ground, method=METHOD).pressure
        / brute_force(ground, 1, half_width=4, depth=3.99)
        for ground in grounds
    ]
    return 100 * (float(max(ratios)) - 1)


def figures() -> Iterator[Figure]:
    cpu_seconds = partial(seconds, repeats=3, clock=time.process_time)
    crust = partial(bc.capacity, FOOTING, bc.Soil(bc.Bilinear(30, 10, 5, 0.5)), method=METHOD)
    yield Figure("a bilinear profile", cpu_seconds(crust) * 1e3, "ms")
    clay = bc.Soil(bc.Lognormal(20, 0.25, bc.SquaredExponential(1.5)))
    erratic = bc.Soil(bc.Lognormal(20, 0.75, bc.Markov(1.0)))
    study = partial(bc.monte_carlo, FOOTING, clay, n=500, seed=1, grid=GRID, method=METHOD)
    each = cpu_seconds(partial(study, threads=1, progress=False)) / 500
    yield Figure("a realisation with its field, one thread", each * 1e3, "ms")
    for name, soil in (("COV 0.25", clay), ("COV 0.75", erratic)):
        with warnings.catch_warnings(action="ignore", category=bc.ModelWarning):
            excess = excess_over_brute_force(soil, 100)
        yield Figure(f"worst excess over brute force on 100 fields, {name}", excess, "%", at_most=1)
    widths = np.linspace(1, 10, 10**6)
    million = cpu_seconds(partial(formulas.linear_capacity, widths, 20, 2))
    yield Figure("Song et al.'s formula for a million footings", million * 1e3, "ms")
