"""Li et al.'s case, beside NumPy applying dense weights to a batch of fields."""

import importlib
from collections.abc import Iterator
from functools import partial

import numpy as np
from threadpoolctl import threadpool_limits

import bearcap as bc
from benchmarks.measure import Figure, in_new_process, seconds

FOOTING, GRID = bc.Footing(1), bc.Grid(8, 4, 0.25)
FIELD = bc.Lognormal(20, 0.25, bc.SquaredExponential(1.5))
# By its number of cells: the window that NumPy's weights cover, and the speed-up to reach.
BASELINES = {192: ((slice(8), slice(8, 32)), 100), 108: ((slice(6), slice(13, 31)), 50)}
# For scripts that need a process of their own.
SET_UP = """
import time, bearcap as bc
footing, grid = bc.Footing(1), bc.Grid(8, 4, 0.25)
clay = bc.Soil(bc.Lognormal(20, 0.25, bc.SquaredExponential(1.5)))
"""
FIRST_SOLVE = """
start = time.perf_counter()
bc.capacity(footing, clay.realize(grid, seed=1), method=bc.ExtendedPrandtl())
print(time.perf_counter() - start)
"""


def per_realisation(n: int, threads: int, grid: bc.Grid = GRID) -> float:
    """The best of three, so the weights are traced already."""
    study = partial(bc.monte_carlo, FOOTING, bc.Soil(FIELD), n=n, seed=1, grid=grid)
    return seconds(partial(study, threads=threads, progress=False), repeats=3) / n


def dense_baseline(rows: slice, columns: slice) -> float:
    """Seconds a realisation, with 146,730 rows of float32 weights on this window of cells."""
    search = importlib.import_module("tests.plain_prandtl").PlainSearch(GRID.shape, GRID.cell)
    needed = np.zeros(GRID.shape, dtype=bool)
    needed[search.rows, search.columns] = True
    weights = np.zeros((len(search.weights), needed[rows, columns].size), dtype=np.float32)
    weights[:, needed[rows, columns].ravel()] = search.weights
    search.weights, search.rows, search.columns = weights, rows, columns
    fields = FIELD.sample(GRID, n=256, seed=1)
    with threadpool_limits(1):
        return seconds(lambda: search.pressures(fields), repeats=3) / len(fields)


def figures() -> Iterator[Figure]:
    one, two = per_realisation(100_000, 1), per_realisation(100_000, 2)
    yield Figure("a realisation with its field, one thread", one * 1e6, "µs")
    for cells, (window, target) in BASELINES.items():
        baseline = dense_baseline(*window)
        yield Figure(f"NumPy dense weights on {cells} cells, no field", baseline * 1e3, "ms")
        yield Figure("speed over that", baseline / one, "x", at_least=target)
    yield Figure("two threads over one", one / two, "x", at_least=1.8)
    fine = per_realisation(320, 1, bc.Grid(8, 4, 0.025))
    yield Figure("a realisation on 0.025 m cells", fine * 1e3, "ms", at_most=5)
    yield Figure("a first single solve", in_new_process(SET_UP + FIRST_SOLVE)[0], "s", at_most=0.1)
    million = "print(bc.monte_carlo(footing, clay, n=10**6, seed=1, grid=grid).table.height)"
    memory = in_new_process(SET_UP + million)[1]
    yield Figure("peak memory of a million realisations", memory, "MB", at_most=500)
    timed_import = "import time; t = time.time(); import bearcap; print(time.time() - t)"
    yield Figure(
        "import bearcap", min(in_new_process(timed_import)[0] for _ in range(3)), "s", at_most=0.5
    )
