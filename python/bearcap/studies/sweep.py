"""One study for each combination of some parameters."""

import itertools
import math
from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import polars as pl

from bearcap import _checks as check
from bearcap._progress import progress_bar
from bearcap.errors import InputError
from bearcap.methods.base import check_takes_grid
from bearcap.studies.batches import SHARED_COLUMNS
from bearcap.studies.case import Case, changed
from bearcap.studies.executors import Executor
from bearcap.studies.forecast import Forecast
from bearcap.studies.manifest import MANIFEST
from bearcap.studies.monte_carlo import MOST_ROWS_IN_MEMORY, Plan, run_study
from bearcap.studies.store import Store
from bearcap.studies.sweep_labels import folders_for, is_shown_whole, label_column

# Every case and every table is held in memory.
MOST_CASES = 1_000_000


class Job(NamedTuple):
    case: Case
    folder: Path | None
    rows_missing: int


def sweep(
    make_case: Callable[..., Case],
    over: Mapping[str, Iterable[Any]],
    *,
    n: int,
    seed: int,
    threads: int | None = None,
    progress: bool = True,
    store: str | PathLike[str] | None = None,
    executor: Executor | None = None,
) -> pl.DataFrame:
    """Run `monte_carlo` on `make_case(**parameters)` for every combination of the values.

    All the studies take the same seed, so they have common random numbers. The other arguments
    are those of `monte_carlo`; `store` gets a folder for each combination.

    Returns:
        One table: a column for each parameter, then the studies' columns. A value that is not a
        number, text or a flag appears as its `repr`, and different values that look alike are
        numbered. A method's own column that has a parameter's name gains the ending "_result".
    """
    if not callable(make_case):
        raise check.refusal("make_case", make_case, "a function that returns a bearcap.Case")
    plan = Plan(n=n, seed=seed, threads=threads, progress=progress, executor=executor)
    axes = _checked_axes(over)
    if (count := math.prod(map(len, axes.values()))) * plan.n > MOST_ROWS_IN_MEMORY:
        raise InputError(
            f"{count:,} studies of {plan.n:,} realisations make a table of over "
            f"{MOST_ROWS_IN_MEMORY:,} rows, too large for memory. Sweep a part at a time, or call "
            "monte_carlo with a store for each"
        )
    folder = None if store is None else check.path("store", store)
    # Every case and store is checked first, so that a bad one is found before hours are spent.
    jobs = _jobs(make_case, combinations(axes), plan, folder)
    columns = [label_column(name, values) for name, values in axes.items()]
    places = itertools.product(*(range(len(column)) for column in columns))
    forecast, tables = Forecast(plan.progress, sum(job.rows_missing for job in jobs)), []
    with progress_bar(len(jobs), shown=plan.progress, unit="studies") as report:
        for job, place in zip(jobs, places, strict=True):
            table = run_study(job.case, plan, job.folder, forecast).table
            table = table.rename({name: f"{name}_result" for name in axes if name in table})
            labels = [
                column.new_from_index(row, len(table))
                for column, row in zip(columns, place, strict=True)
            ]
            tables.append(pl.DataFrame([*labels, *table.get_columns()]))
            report(len(tables))
    return pl.concat(tables, how="diagonal_relaxed")


def combinations(over: Mapping[str, Iterable[Any]]) -> list[dict[str, Any]]:
    axes = _checked_axes(over)
    return [dict(zip(axes, values, strict=True)) for values in itertools.product(*axes.values())]


def _checked_axes(over: Mapping[str, Iterable[Any]]) -> dict[str, list[Any]]:
    allowed = "a dict of parameters' names, each with a list of one or more values"
    if not isinstance(over, Mapping) or not over:
        raise check.refusal("over", over, allowed)
    axes: dict[str, list[Any]] = {}
    for name, values in over.items():
        is_list = isinstance(values, Iterable) and not isinstance(values, str)
        # The values may be without end.
        listed = list(itertools.islice(values, MOST_CASES + 1)) if is_list else []
        if not isinstance(name, str) or not listed:
            raise check.refusal("over", over, allowed)
        axes[name] = [value.item() if isinstance(value, np.generic) else value for value in listed]
    if clashes := over.keys() & SHARED_COLUMNS:
        raise InputError(f"the parameter {min(clashes)!r} has the name of a study's column")
    if (count := math.prod(map(len, axes.values()))) > MOST_CASES:
        is_cut_short = any(len(values) > MOST_CASES for values in axes.values())
        raise InputError(
            f"over has {'at least ' if is_cut_short else ''}{count:,} combinations, too many for "
            f"memory: at most {MOST_CASES:,} are allowed. Use fewer values"
        )
    return axes


def _jobs(
    make_case: Callable[..., Case], points: list[dict[str, Any]], plan: Plan, store: Path | None
) -> list[Job]:
    jobs = []
    claimed: dict[Path, Case] = {}
    for point in points:
        case = check.instance("make_case's result", make_case(**point), Case)
        case = changed(case, by_rows=False, on_the_grid=False)
        check_takes_grid(case.method, case.footing, case.grid)
        if store is None:
            jobs.append(Job(case, None, plan.n))
            continue
        folder, stored = _own_folder(store, point, case, claimed)
        claimed[folder] = case
        if stored:
            stored.check_holds(case, plan.seed)
        jobs.append(Job(case, folder, max(plan.n - (stored.count if stored else 0), 0)))
    return jobs


def _own_folder(
    store: Path, point: Mapping[str, Any], case: Case, claimed: Mapping[Path, Case]
) -> tuple[Path, Store | None]:
    """The first of the point's names that is not another value's, and any store that is there."""
    folders = (at for at in folders_for(store, point) if claimed.get(at, case) == case)
    while True:
        folder = next(folders)
        stored = Store.open(folder) if (folder / MANIFEST).exists() else None
        # Where the name says everything, another model in its folder is the user's mistake.
        if stored is None or stored.holds(case) or is_shown_whole(list(point.values())):
            return folder, stored
