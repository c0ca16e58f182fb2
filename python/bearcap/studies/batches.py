"""A range of realisations as tables, a batch at a time, here or on an executor."""

import math
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import closing
from typing import NamedTuple

import numpy as np
import polars as pl
from numpy.typing import NDArray

from bearcap import _core
from bearcap.methods.base import Rows, solve_batch, tabulate
from bearcap.model.realization import core_sampler
from bearcap.studies.case import Case, case_stack, task_of
from bearcap.studies.case_warnings import case_warnings
from bearcap.studies.executors import Executor, results_in_order, worker_count, worker_threads
from bearcap.studies.forecast import Forecast

# The work that a crash may cost, and the most rows held twice in memory.
BATCH_SECONDS = 2.0
MOST_ROWS = 250_000
GROWTH = 16
# A batch ends with its slowest realisation, so each thread should have several.
ROWS_PER_THREAD = 4
SHARED_COLUMNS = ("index", "pressure", "load", "factor", "lower", "upper", "status")


class Solved(NamedTuple):
    indices: range
    rows: Rows
    seconds: float
    threads: int


def solve_range(
    case: Case,
    seed: int,
    indices: range,
    threads: int | None,
    progress: Callable[[int], object] | None = None,
) -> Solved:
    """All that a worker does."""
    solve = _solver(case, seed, threads)
    # What a method prepares once is kept out of the time, which sets the pace of later batches.
    solve(np.arange(0), None)
    started = time.perf_counter()
    rows = solve(np.arange(indices.start, indices.stop), progress)
    seconds = time.perf_counter() - started
    return Solved(indices, rows, seconds, threads or _core.default_threads())


def solve_rows(
    case: Case,
    seed: int,
    indices: NDArray[np.int64],
    threads: int | None,
    progress: Callable[[int], object] | None = None,
) -> Rows:
    return _solver(case, seed, threads)(indices, progress)


def _solver(
    case: Case, seed: int, threads: int | None
) -> Callable[[NDArray[np.int64], Callable[[int], object] | None], Rows]:
    sampler = core_sampler(case_stack(case), case.grid, case.footing.width)

    def solve(indices: NDArray[np.int64], progress: Callable[[int], object] | None) -> Rows:
        batch = _core.Batch(sampler, seed, indices.astype(np.uint64), threads, progress)
        return solve_batch(case.method, task_of(case), batch)

    return solve


def tables(
    case: Case,
    seed: int,
    indices: range,
    *,
    threads: int | None = None,
    executor: Executor | None = None,
    progress: Callable[[int], object] = lambda _: None,
    forecast: Forecast | None = None,
) -> Generator[pl.DataFrame, None, None]:
    """Consecutive tables that cover the indices. Batches grow until they take a few seconds."""
    if not indices:
        return
    most_threads = threads or (worker_threads(executor) if executor else _core.default_threads())
    size, workers = 0, 1

    def ranges() -> Iterator[range]:
        nonlocal workers
        rest = indices
        while rest:
            workers = worker_count(executor) if executor else 1
            # In a small study, it matters more that every worker has a share.
            least = min(ROWS_PER_THREAD * most_threads, math.ceil(len(indices) / workers))
            count = max(min(size, math.ceil(len(rest) / workers)), least)
            yield rest[:count]
            rest = rest[count:]

    def solve_here(part: range) -> Solved:
        return solve_range(case, seed, part, threads, lambda done: progress(part.start + done))

    if executor is None:
        solved = (solve_here(part) for part in ranges())
    else:
        tasks = ((case, seed, part, threads) for part in ranges())
        solved = results_in_order(executor, solve_range, tasks)
    with closing(solved):
        for part, rows, seconds, its_threads in solved:
            size = int(min(len(part) * min(BATCH_SECONDS / max(seconds, 1e-6), GROWTH), MOST_ROWS))
            # The workers of a cluster may differ.
            most_threads = max(most_threads, its_threads)
            if forecast:
                forecast.note(len(part), seconds, workers)
            yield _table(case, part, rows)
            progress(part.stop)


def _table(case: Case, indices: range, rows: Rows) -> pl.DataFrame:
    table = tabulate(case.method, task_of(case), rows)
    if not case_warnings(case).claims_bounds:
        table = table.drop("upper", strict=False)
    net = pl.col("pressure") - case.soil.surcharge
    absent = {name: pl.lit(None, pl.Float64) for name in ("lower", "upper") if name not in table}
    table = table.with_columns(
        index=pl.int_range(indices.start, indices.stop),
        load=pl.col("pressure") * case.footing.width,
        # Polars rounds a division by a number differently in a batch of one row.
        factor=net * (1 / (case.soil.reference_cohesion or math.nan)),
        **absent,
    )
    return table.select(*SHARED_COLUMNS, pl.exclude(SHARED_COLUMNS))
