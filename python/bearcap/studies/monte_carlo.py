"""The capacity of many realisations of a soil."""

from contextlib import ExitStack, closing
from os import PathLike

import polars as pl

from bearcap import _checks as check
from bearcap.errors import warn
from bearcap.methods.base import Method
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.soil import Soil
from bearcap.model.unit_slips import without_slips
from bearcap.studies.batches import tables
from bearcap.studies.case import Case
from bearcap.studies.executors import Executor, checked_executor
from bearcap.studies.progress import progress_bar
from bearcap.studies.resolution import grid_doubts
from bearcap.studies.store import Store
from bearcap.studies.study import Study

MOST_ROWS_IN_MEMORY = 100_000_000


def monte_carlo(
    footing: Footing,
    soil: Soil,
    *,
    n: int,
    seed: int,
    grid: Grid | None = None,
    method: Method | None = None,
    threads: int | None = None,
    progress: bool = True,
    store: str | PathLike[str] | None = None,
    executor: Executor | None = None,
) -> Study:
    """Solve realisations 0 to n - 1. Each depends on the model, the seed and its index alone.

    Args:
        footing: The footing.
        soil: The model to draw from.
        n: The number of realisations.
        seed: Names the series of realisations.
        grid: By default `default_grid(footing, soil)`.
        method: By default the fastest mechanism that suits the soil, which is an upper bound.
        threads: By default one on each core; with an executor, of each worker.
        progress: Show a bar in terminals and notebooks.
        store: A folder that keeps each finished batch. The same call resumes it, and a larger
            `n` extends it.
        executor: A Dask client or a `concurrent.futures` executor.
    """
    case = Case(footing, soil, grid, method)
    n, seed = check.integer("n", n, at_least=1, at_most=10**12 - 1), check.seed(seed)
    if store is None and n > MOST_ROWS_IN_MEMORY:
        raise check.refusal("n", n, f"at most {MOST_ROWS_IN_MEMORY:,} without a store")
    threads, executor = check.threads(threads), checked_executor(executor)
    shown = check.flag("progress", progress)
    early_doubts = grid_doubts(footing, soil, case.grid)
    for message in early_doubts:
        warn(message)

    with ExitStack() as stack:
        kept = None
        if store is not None:
            kept = stack.enter_context(Store.writing(check.path("store", store), case, seed))
        start = min(kept.count, n) if kept else 0
        report = stack.enter_context(progress_bar(n, shown=shown, done=start))
        batches = tables(
            case, seed, range(start, n), threads=threads, executor=executor, progress=report
        )
        stack.enter_context(closing(batches))
        if kept:
            for table in batches:
                kept.append(table)
            study = Study(case, seed, n, kept.rows().head(n))
        else:
            study = Study(case, seed, n, pl.concat(list(batches)).lazy())

    for message in without_slips(study.warnings)[len(early_doubts) :]:
        warn(message)
    return study
