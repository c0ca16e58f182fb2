"""The capacity of many realisations of a soil."""

from contextlib import ExitStack, closing
from os import PathLike

import polars as pl

from bearcap import _checks as check
from bearcap._progress import progress_bar
from bearcap.errors import warn
from bearcap.methods.base import Method
from bearcap.methods.task import ActionsGiven
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.strata import Model
from bearcap.studies.batches import tables
from bearcap.studies.case import Case, is_by_rows
from bearcap.studies.doubts import case_doubts
from bearcap.studies.executors import Executor, checked_executor
from bearcap.studies.first_format import first_rules_warnings
from bearcap.studies.store import Store
from bearcap.studies.study import Study, row_warnings

MOST_ROWS_IN_MEMORY = 100_000_000


def monte_carlo(
    footing: Footing,
    soil: Model,
    *,
    n: int,
    seed: int,
    grid: Grid | None = None,
    method: Method | None = None,
    actions: ActionsGiven = None,
    held: ActionsGiven = None,
    threads: int | None = None,
    progress: bool = True,
    store: str | PathLike[str] | None = None,
    executor: Executor | None = None,
) -> Study:
    """Solve realisations 0 to n - 1. Each depends on the model, the seed and its index alone.

    Args:
        footing: The footing.
        soil: The `Soil` or `Strata` to draw from.
        n: The number of realisations.
        seed: Names the series of realisations.
        grid: By default `default_grid(footing, soil)`.
        method: By default the fastest that treats the case. A mechanism is an upper bound, and
            `Study.bracket` then gives safe statistics.
        actions: As for `capacity`. The table gains `multiplier_lower` and `multiplier_upper`.
        held: Likewise.
        threads: By default one on each core; with an executor, of each worker.
        progress: Show a bar in terminals and notebooks.
        store: A folder that keeps each finished batch. The same call resumes it, and a larger
            `n` extends it.
        executor: A Dask client or a `concurrent.futures` executor.
    """
    case = Case(footing, soil, grid, method, actions, held)
    n, seed = check.integer("n", n, at_least=1, at_most=10**12 - 1), check.seed(seed)
    if store is None and n > MOST_ROWS_IN_MEMORY:
        raise check.refusal("n", n, f"at most {MOST_ROWS_IN_MEMORY:,} without a store")
    threads, executor = check.threads(threads), checked_executor(executor)
    shown = check.flag("progress", progress)

    with ExitStack() as stack:
        kept = None
        if store is not None:
            kept = stack.enter_context(Store.writing(check.path("store", store), case, seed))
        asked, case = case, kept.case if kept and is_by_rows(kept.case) else case
        for message in (*first_rules_warnings(case, asked), *case_doubts(case).messages):
            warn(message)
        start = min(kept.count, n) if kept else 0
        report = stack.enter_context(progress_bar(n, shown=shown, done=start))
        batches = tables(
            case, seed, range(start, n), threads=threads, executor=executor, progress=report
        )
        stack.enter_context(closing(batches))
        if kept:
            for table in batches:
                kept.append(table)
            study = Study(case, seed, n, kept.rows().head(n), asked)
        else:
            study = Study(case, seed, n, pl.concat(list(batches)).lazy())

    for message in row_warnings(study):
        warn(message)
    return study
