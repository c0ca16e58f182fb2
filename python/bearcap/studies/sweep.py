"""One study for each combination of some parameters."""

import hashlib
import itertools
import re
from collections.abc import Callable, Iterable, Mapping
from os import PathLike
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

from bearcap import _checks as check
from bearcap._progress import progress_bar
from bearcap.errors import InputError
from bearcap.studies.batches import SHARED_COLUMNS
from bearcap.studies.case import Case
from bearcap.studies.executors import Executor
from bearcap.studies.first_format import first_repr
from bearcap.studies.monte_carlo import monte_carlo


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
        number, text or a flag appears as its `repr`. A method's own column that has a
        parameter's name gains the ending "_result".
    """
    if not callable(make_case):
        raise check.refusal("make_case", make_case, "a function that returns a bearcap.Case")
    points = combinations(over)
    # Every case is built first, so that a bad one is found before hours are spent.
    cases = [check.instance("make_case's result", make_case(**point), Case) for point in points]
    folder = None if store is None else check.path("store", store)
    tables = []
    with progress_bar(
        len(points), shown=check.flag("progress", progress), unit="studies"
    ) as report:
        for point, case in zip(points, cases, strict=True):
            table = monte_carlo(
                case.footing,
                case.soil,
                n=n,
                seed=seed,
                grid=case.grid,
                method=case.method,
                actions=case.actions,
                held=case.held,
                threads=threads,
                progress=progress,
                store=folder and point_store(folder, point),
                executor=executor,
            ).table
            table = table.rename({name: f"{name}_result" for name in point if name in table})
            labels = [
                pl.lit(pl.Series(name, [_label(value)])).first() for name, value in point.items()
            ]
            tables.append(table.select(*labels, *(pl.col(name) for name in table.columns)))
            report(len(tables))
    return pl.concat(tables, how="diagonal_relaxed")


def combinations(over: Mapping[str, Iterable[Any]]) -> list[dict[str, Any]]:
    allowed = "a dict of parameters' names, each with a list of one or more values"
    if not isinstance(over, Mapping) or not over:
        raise check.refusal("over", over, allowed)
    axes = []
    for name, values in over.items():
        listed = (
            list(values) if isinstance(values, Iterable) and not isinstance(values, str) else []
        )
        if not isinstance(name, str) or not listed:
            raise check.refusal("over", over, allowed)
        axes.append([value.item() if isinstance(value, np.generic) else value for value in listed])
    if clashes := over.keys() & SHARED_COLUMNS:
        raise InputError(f"the parameter {min(clashes)!r} has the name of a study's column")
    return [dict(zip(over, values, strict=True)) for values in itertools.product(*axes)]


def point_store(folder: Path, point: Mapping[str, Any]) -> Path:
    """A readable name that is safe on any file system. The digest keeps it distinct.

    A store of format 1 is found under the name that it was given.
    """
    first = _named_store(folder, point, first_repr)
    return first if first.is_dir() else _named_store(folder, point, repr)


def _named_store(folder: Path, point: Mapping[str, Any], as_text: Callable[[object], str]) -> Path:
    labels = {name: _label(value, as_text) for name, value in sorted(point.items())}
    text = "_".join(f"{name}-{label}" for name, label in labels.items())
    exact = [float(at) if type(at) is int else at for at in labels.values()]
    text = re.sub(r"(?<=\d)\.0(?=_|$)", "", text)
    digest = hashlib.sha256(repr([*labels, *exact]).encode()).hexdigest()[:8]
    return folder / f"{re.sub(r'[^A-Za-z0-9._-]+', '-', text)[:60]}_{digest}"


def _label(value: object, as_text: Callable[[object], str] = repr) -> object:
    return value if isinstance(value, str | int | float | None) else as_text(value)
