"""What the papers' random runs share."""

import itertools
from collections.abc import Iterable
from typing import Any

import polars as pl

import bearcap as bc

# The runs that decide verdicts are drawn again with these, to show that no verdict is luck.
OTHER_SEEDS = (2, 3, 4)


def combinations(**values: Iterable[Any]) -> list[dict[str, Any]]:
    """The pieces of a run: every combination of these values."""
    return [dict(zip(values, each, strict=True)) for each in itertools.product(*values.values())]


def rows_of(case: bc.Case, n: int, seed: int, threads: int | None) -> pl.DataFrame:
    """A study's table. A failed solve would bias every statistic, so none is passed over."""
    study = bc.monte_carlo(
        case.footing,
        case.soil,
        grid=case.grid,
        method=case.method,
        n=n,
        seed=seed,
        threads=threads,
        progress=False,
    )
    if study.failed:
        raise RuntimeError(f"{study.failed} of {n} solves failed for {case}")
    return study.table
