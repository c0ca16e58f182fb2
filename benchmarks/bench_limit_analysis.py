"""The whole adaptive loop of limit analysis, and the checks that are too long for the tests."""

import importlib
import time
import warnings
from collections.abc import Iterator
from typing import Literal

import polars as pl

import bearcap as bc
from benchmarks.measure import Figure
from companion.data import published

BASES: tuple[Literal["rough", "smooth"], ...] = ("rough", "smooth")
GRID = bc.Grid(8, 4, 0.25)


def study(cov: float, n: int) -> tuple[pl.DataFrame, float]:
    """Li et al.'s clay with this COV, and the CPU seconds of a realisation."""
    soil = bc.Soil(bc.Lognormal(20, cov, bc.SquaredExponential(1.5)))
    start = time.process_time()
    table = bc.monte_carlo(
        bc.Footing(1), soil, n=n, seed=1, grid=GRID, method=bc.LimitAnalysis(), progress=False
    ).table
    return table, (time.process_time() - start) / n


def reference_fields() -> Iterator[Figure]:
    apart, slowest = 0, 0.0
    references = importlib.import_module("tests.references")
    for name, values in references.VALUES.items():
        ground = references.reference_ground(name)
        for freedom in ("restrained", "sway"):
            start = time.process_time()
            result = bc.capacity(bc.Footing(1, sway=freedom == "sway"), ground)
            if name.startswith("frictional"):
                slowest = max(slowest, time.process_time() - start)
            lower, upper = values[freedom]
            assert result.lower is not None
            assert result.upper is not None
            overlaps = result.lower <= upper and lower <= result.upper
            apart += not overlaps or result.upper / result.lower > 1.01 / 0.99
    yield Figure("the slowest frictional reference field", slowest, "CPU s", at_most=10)
    yield Figure("reference brackets not overlapped at a gap of 1%", apart, "of 12", at_most=0)


def songs_tables() -> Iterator[Figure]:
    misses, worst, widest = 0, 0.0, 0.0
    for table, base in enumerate(BASES, start=1):
        for row in published(f"song_2021_table_{table}").iter_rows(named=True):
            soil = bc.Soil(bc.Linear(row["surface"], row["gradient"]), surcharge=row["surcharge"])
            result = bc.capacity(bc.Footing(row["width"], base=base), soil)
            assert result.lower is not None
            assert result.upper is not None
            if row["surface"] == 0:
                exact = row["gradient"] * row["width"] / 4
                misses += not result.lower <= exact <= result.upper
                widest = max(widest, (result.upper - result.lower) / (2 * result.pressure))
            else:
                difference = abs(result.pressure - row["limit_pressure"])
                misses += difference > max(0.05, 0.01 * row["limit_pressure"])
                worst = max(worst, difference / row["limit_pressure"])
    yield Figure(
        "Song et al.'s capacities missed (the exact where c0 = 0)", misses, "of 40", at_most=0
    )
    yield Figure("the greatest difference where c0 > 0", 100 * worst, "%")
    yield Figure("the widest gap where c0 = 0", 100 * widest, "%")


def figures() -> Iterator[Figure]:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", bc.ModelWarning)
        table, seconds = study(0.25, 40)
        yield Figure("a realisation of Li et al.'s clay, to 1%", seconds, "CPU s", at_most=0.7)
        yield Figure("its meshes", table["steps"].to_numpy().mean(), "on average")
        yield from reference_fields()
        yield from songs_tables()
        table, seconds = study(0.75, 200)
        failed = (table["status"] != "ok") | table["wide"]
        yield Figure("failed or wide at COV 0.75", int(failed.sum()), "of 200", at_most=0)
        yield Figure("a realisation at COV 0.75", seconds, "CPU s")
