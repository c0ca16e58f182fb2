"""Runs too long for a notebook, kept in data/results. `make results` computes or resumes them."""

import argparse
import importlib
import warnings
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import polars as pl

import bearcap as bc
from bearcap.studies.sweep import combinations

RESULTS = Path(__file__).parents[2] / "data" / "results"


@dataclass(frozen=True)
class Run:
    """The arguments of one `bearcap.sweep`, and the name of its store."""

    name: str
    make_case: Callable[..., bc.Case]
    over: Mapping[str, Iterable[Any]]
    n: int
    seed: int

    def table(self, *, recompute: bool = False, threads: int | None = None) -> pl.DataFrame:
        """The sweep's table: from the store, which is completed if need be, or computed afresh."""
        store = None if recompute else RESULTS / self.name
        return self._sweep(self.over, self.n, store, threads)

    def verify(self, *, rows: int = 2, tolerance: float = 1e-6) -> str:
        """Compute the first rows of the first and last study again, and compare them.

        Brackets must overlap, whatever meshes gave them. Other pressures must agree to `tolerance`.
        """
        points = combinations(self.over)
        ends = [points[0], points[-1]][: len(points)]
        checks = set()
        for point in ends:
            over = {name: [value] for name, value in point.items()}
            stored, fresh = self._sweep(over, rows, RESULTS / self.name), self._sweep(over, rows)
            if stored["lower"].has_nulls():
                checks.add(f"agree to {tolerance:g}")
                holds = (fresh["pressure"] / stored["pressure"] - 1).abs() <= tolerance
            else:
                checks.add("have brackets that overlap")
                holds = (fresh["lower"] <= stored["upper"]) & (stored["lower"] <= fresh["upper"])
            if not holds.fill_null(False).all():
                raise RuntimeError(f"the run {self.name!r} is stale at {point}")
        outcome = " or ".join(sorted(checks))
        return f"{self.name}: {rows * len(ends)} rows recomputed, and they {outcome}"

    def _sweep(
        self,
        over: Mapping[str, Iterable[Any]],
        n: int,
        store: Path | None = None,
        threads: int | None = None,
    ) -> pl.DataFrame:
        # The doubts stay in the table's columns, where the notebooks count them.
        with warnings.catch_warnings(action="ignore", category=bc.ModelWarning):
            return bc.sweep(
                self.make_case,
                over,
                n=n,
                seed=self.seed,
                store=store,
                threads=threads,
                progress=False,
            )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help="the runs to compute; by default all")
    parser.add_argument("--threads", type=int)
    options = parser.parse_args()
    for file in sorted(Path(__file__).parent.glob("runs_*.py")):
        for run in importlib.import_module(f"toolkit.{file.stem}").RUNS:
            if run.name in (options.names or [run.name]):
                print(f"{run.name}: ", end="", flush=True)
                print(f"{len(run.table(threads=options.threads)):,} rows")


if __name__ == "__main__":
    main()
