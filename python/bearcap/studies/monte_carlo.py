"""The capacity of many realisations of a soil."""

from contextlib import ExitStack, closing
from dataclasses import dataclass
from os import PathLike
from pathlib import Path

import polars as pl

from bearcap import _checks as check
from bearcap._progress import progress_bar
from bearcap.errors import warn
from bearcap.methods.base import Method, check_takes_grid
from bearcap.methods.task import ActionsGiven
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.strata import Model
from bearcap.studies.batches import tables
from bearcap.studies.case import Case
from bearcap.studies.case_warnings import case_warnings
from bearcap.studies.executors import Executor, ExecutorError, checked_executor
from bearcap.studies.first_format import first_rules_warnings
from bearcap.studies.forecast import Forecast
from bearcap.studies.store import Store
from bearcap.studies.study import Study, row_warnings

MOST_ROWS_IN_MEMORY = 100_000_000


@dataclass(frozen=True, kw_only=True)
class Plan:
    """The checked arguments that `monte_carlo` and `sweep` share."""

    n: int
    seed: int
    threads: int | None
    progress: bool
    executor: Executor | None

    def __post_init__(self) -> None:
        check.settle(
            self,
            n=check.integer("n", self.n, at_least=1, at_most=10**12 - 1),
            seed=check.seed(self.seed),
            threads=check.threads(self.threads),
            progress=check.flag("progress", self.progress),
            executor=checked_executor(self.executor),
        )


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
        progress: Show a bar in terminals and notebooks, and tell on stderr how long a study of over
            a minute will take.
        store: A folder that keeps each finished batch. The same call resumes it, and a larger
            `n` extends it.
        executor: A Dask client or a `concurrent.futures` executor.
    """
    case = Case(footing, soil, grid, method, actions, held)
    plan = Plan(n=n, seed=seed, threads=threads, progress=progress, executor=executor)
    if store is None and plan.n > MOST_ROWS_IN_MEMORY:
        raise check.refusal("n", plan.n, f"at most {MOST_ROWS_IN_MEMORY:,} without a store")
    check_takes_grid(case.method, case.footing, case.grid)
    folder = None if store is None else check.path("store", store)
    return run_study(case, plan, folder)


def run_study(
    asked: Case, plan: Plan, folder: Path | None, forecast: Forecast | None = None
) -> Study:
    """A sweep gives one `forecast` for all its studies."""
    n, seed = plan.n, plan.seed
    with ExitStack() as stack:
        store = stack.enter_context(Store.writing(folder, asked, seed)) if folder else None
        # They differ where a store keeps older rules.
        case = store.case if store and store.case != asked else asked
        start = min(store.count, n) if store else 0
        if store and start < n:
            store.check_can_grow(plan.threads)
        for message in (*first_rules_warnings(case, asked), *case_warnings(case).messages):
            warn(message)
        batches = tables(
            case,
            seed,
            range(start, n),
            threads=plan.threads,
            executor=plan.executor,
            progress=stack.enter_context(progress_bar(n, shown=plan.progress, done=start)),
            forecast=forecast or Forecast(plan.progress, n - start),
        )
        stack.enter_context(closing(batches))
        try:
            if store:
                for table in batches:
                    store.append(table)
                study = Study(
                    case, seed, n, store.rows().head(n), asked, store.manifest.first_ground
                )
            else:
                study = Study(case, seed, n, pl.concat(list(batches)).lazy())
        except ExecutorError as error:
            kept = store.kept() if store else "Nothing was kept; with a store, a study resumes"
            raise ExecutorError(f"{error}. {kept}") from error.__cause__

    for message in row_warnings(study):
        warn(message)
    return study
