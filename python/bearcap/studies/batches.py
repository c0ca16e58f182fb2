"""A range of realisations as tables, a batch at a time, here or on an executor."""

import math
import os
import time
from collections.abc import Callable, Generator, Iterator
from contextlib import closing

import numpy as np
import polars as pl
from numpy.typing import NDArray

from bearcap import _core
from bearcap.methods.base import Rows, solve_batch, tabulate
from bearcap.model.realization import core_sampler
from bearcap.studies.case import Case, case_stack, task_of
from bearcap.studies.doubts import case_doubts
from bearcap.studies.executors import Executor, results_in_order, worker_count

# The work that a crash may cost, and the most rows held twice in memory.
BATCH_SECONDS = 2.0
MOST_ROWS = 250_000
GROWTH = 16
SHARED_COLUMNS = ("index", "pressure", "load", "factor", "lower", "upper", "status")


def solve_range(
    case: Case,
    seed: int,
    indices: range,
    threads: int | None,
    progress: Callable[[int], object] | None = None,
) -> tuple[range, Rows, float]:
    """All that a worker does: the indices, their rows, and the seconds that they took."""
    started = time.perf_counter()
    rows = solve_rows(case, seed, np.arange(indices.start, indices.stop), threads, progress)
    return indices, rows, time.perf_counter() - started


def solve_rows(
    case: Case,
    seed: int,
    indices: NDArray[np.int64],
    threads: int | None,
    progress: Callable[[int], object] | None = None,
) -> Rows:
    sampler = core_sampler(case_stack(case), case.grid, case.footing.width)
    batch = _core.Batch(sampler, seed, indices.astype(np.uint64), threads, progress)
    return solve_batch(case.method, task_of(case), batch)


def tables(
    case: Case,
    seed: int,
    indices: range,
    *,
    threads: int | None,
    executor: Executor | None,
    progress: Callable[[int], object],
) -> Generator[pl.DataFrame, None, None]:
    """Consecutive tables that cover the indices. Batches grow until they take a few seconds."""
    # A batch ends with its slowest realisation, so each thread should have several.
    least = 4 * (threads or (1 if executor else os.cpu_count() or 1))
    size = least

    def ranges() -> Iterator[range]:
        rest = indices
        while rest:
            fair = math.ceil(len(rest) / worker_count(executor)) if executor else len(rest)
            count = max(min(size, fair), least)
            yield rest[:count]
            rest = rest[count:]

    def solve_here(part: range) -> tuple[range, Rows, float]:
        return solve_range(case, seed, part, threads, lambda done: progress(part.start + done))

    if executor is None:
        solved = (solve_here(part) for part in ranges())
    else:
        tasks = ((case, seed, part, threads) for part in ranges())
        solved = results_in_order(executor, solve_range, tasks)
    with closing(solved):
        for part, rows, seconds in solved:
            size = int(min(len(part) * min(BATCH_SECONDS / max(seconds, 1e-6), GROWTH), MOST_ROWS))
            yield _table(case, part, rows)
            progress(part.stop)


def _table(case: Case, indices: range, rows: Rows) -> pl.DataFrame:
    table = tabulate(case.method, task_of(case), rows)
    if not case_doubts(case).claims_bounds:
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
