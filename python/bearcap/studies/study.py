"""The rows of a Monte Carlo study, and what can be read from them."""

from __future__ import annotations

import functools
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, overload

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap._display import ULTIMATE, Printable, Summary
from bearcap.errors import SolverError
from bearcap.methods.base import SOLVED, study_warnings, title_of
from bearcap.methods.capacity import capacity
from bearcap.methods.result import Result, bound_notes
from bearcap.model.ground import Ground
from bearcap.model.soil import realized
from bearcap.model.unit_slips import slips_of
from bearcap.studies.batches import MOST_ROWS
from bearcap.studies.case import Case
from bearcap.studies.export import export_table
from bearcap.studies.resolution import grid_doubts
from bearcap.studies.statistics import FailureProbability, LognormalFit, count_failures
from bearcap.studies.store import Store

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart

UNITS = {"pressure": " kPa", "lower": " kPa", "upper": " kPa", "load": " kN/m", "factor": ""}
CHARACTERISTIC = 0.05


@dataclass(frozen=True, repr=False)
class StudySummary(Summary):
    """Prints readably. `statistics` has the same numbers, a row for each quantity."""

    n: int = 0
    failed: int = 0
    statistics: pl.DataFrame | None = None


@dataclass(frozen=True, eq=False, repr=False)
class Study(Printable):
    """The outcome of `monte_carlo`.

    Attributes:
        case: The footing, soil, grid and method.
        seed: With `case`, it fixes every row.
        n: The number of realisations.
        rows: The table as a lazy frame, for stored studies that are too large to read whole.
    """

    case: Case
    seed: int
    n: int
    rows: pl.LazyFrame

    @functools.cached_property
    def table(self) -> pl.DataFrame:
        """A row for each realisation: `index`, `pressure`, `load`, `factor`, `lower`, `upper` and
        `status`, then the method's own columns. A failed solve keeps its row, with nulls."""
        return self.rows.collect()

    @functools.cached_property
    def failed(self) -> int:
        """The number of realisations whose solve failed."""
        count = self.rows.select((pl.col("status") != SOLVED).sum())
        return int(count.collect(engine="streaming").item())

    @functools.cached_property
    def warnings(self) -> tuple[str, ...]:
        """The doubts that were issued as `ModelWarning`s."""
        doubts = grid_doubts(self.case.footing, self.case.soil, self.case.grid)
        doubts += study_warnings(self.case.method, self.case.footing, self._flags)
        if self.failed:
            status = self.rows.filter(pl.col("status") != SOLVED).select("status").head(1)
            doubts.append(
                f"{self.failed:,} of {self.n:,} solves failed, and the statistics leave them out. "
                f"The first {status.collect().item()}"
            )
        return (*slips_of(self.case), *doubts)

    def ground(self, index: int) -> Ground:
        """The ground of one row."""
        index = check.integer("index", index, at_most=self.n - 1)
        return realized(self.case.soil, self.case.grid, self.seed, index)

    def realization(self, index: int) -> Result:
        """One row solved again in full, with its ground and its mechanism."""
        return capacity(self.case.footing, self.ground(index), method=self.case.method)

    @overload
    def quantile(self, probability: float, *, of: str = "pressure") -> float: ...
    @overload
    def quantile(self, probability: ArrayLike, *, of: str = "pressure") -> Array: ...
    def quantile(self, probability: ArrayLike, *, of: str = "pressure") -> float | Array:
        """The value of "pressure", "load", "factor", "lower" or "upper" at each probability."""
        levels = check.array("probability", probability, at_least=0)
        check.number("probability", levels.max(), at_most=1)
        values: Array = np.quantile(self._values(of), levels)
        return values if levels.ndim else float(values)

    def characteristic_value(self, *, of: str | None = None) -> float:
        """The 5% quantile. By default in kPa, of the lower bound if the method gives one."""
        return self.quantile(
            CHARACTERISTIC, of=of or ("lower" if self._has("lower") else "pressure")
        )

    def fit_lognormal(self, *, of: str = "pressure") -> LognormalFit:
        """The maximum-likelihood lognormal distribution. Its far tail is an extrapolation."""
        values = self._values(of)
        check.number(f"the least {of}", values.min(), above=0)
        return LognormalFit(float(np.log(values).mean()), float(np.log(values).std()))

    def failure_probability(self, load: float) -> FailureProbability:
        """The share of realisations that carry less than `load`, in kN/m, with its interval."""
        load = check.number("load", load, at_least=0)
        table = self.rows.select("pressure", "lower", "upper").collect()
        return count_failures(table, load, self.case.footing.width)

    def summary(self) -> StudySummary:
        """The set-up, the count of failed solves, and the statistics of the rest."""
        case, bracketed = self.case, self._has("lower")
        shown = ["pressure", *(["lower", "upper"] if bracketed else []), "load", "factor"]
        statistics = [self._statistics(name) for name in shown if self._has(name)]
        rows = [
            ("footing", str(case.footing)),
            ("grid", str(case.grid)),
            ("realisations", f"{self.n:,} with seed {self.seed}; {self.failed:,} solves failed"),
            *((str(row["quantity"]), _statistics_line(row)) for row in statistics),
            *((flag.name, f"in {flag.sum():,} realisations") for flag in self._flags if flag.any()),
        ]
        notes = [
            ULTIMATE,
            *bound_notes(lower=bracketed, upper=self._has("upper")),
            *(f"Warning: {warning}" for warning in self.warnings),
        ]
        title = f"Monte Carlo bearing capacity by {title_of(case.method)}"
        return StudySummary(
            title, tuple(rows), tuple(notes), self.n, self.failed, pl.DataFrame(statistics)
        )

    def plot(self, *, of: str = "pressure") -> Chart:
        """The histogram and the cumulative distribution."""
        from bearcap.plots.distribution import distribution_chart

        bracketed = of == "pressure" and self._has("lower")
        bounds = {name: self._values(name) for name in ("lower", "upper") if bracketed}
        kind = " (upper bounds)" if self._has("upper") and not self._has("lower") else ""
        title = f"{self.n - self.failed:,} realisations by {title_of(self.case.method)}{kind}"
        return distribution_chart(of, {of: self._values(of), **bounds}, title)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the study as a store, which `load_study` reads and `store=` extends."""
        with Store.writing(check.path("path", path), self.case, self.seed) as store:
            for start in range(store.count, self.n, MOST_ROWS):
                store.append(self.rows.slice(start, MOST_ROWS).collect())

    def export(self, path: str | PathLike[str]) -> None:
        """Write the table as CSV or xlsx, by the file's ending."""
        export_table(self.rows, path)

    @functools.cached_property
    def _flags(self) -> pl.DataFrame:
        return self.rows.select(pl.col(pl.Boolean)).collect(engine="streaming")

    def _column(self, name: str) -> pl.LazyFrame:
        return self.rows.select(name).filter(pl.col(name).is_not_nan())

    def _has(self, name: str) -> bool:
        return not self._column(name).head(1).collect(engine="streaming").is_empty()

    def _values(self, name: str) -> Array:
        values = self._column(check.choice("of", name, UNITS)).collect()[name].to_numpy()
        if self.failed == self.n:
            raise SolverError(self.warnings[-1])
        if not values.size:
            raise check.refusal("of", name, "a column in which this study has values")
        return values

    def _statistics(self, name: str) -> dict[str, str | float]:
        values = self._values(name)
        low, median, high = np.quantile(values, [CHARACTERISTIC, 0.5, 1 - CHARACTERISTIC])
        deviation = float(values.std(ddof=1)) if values.size > 1 else float("nan")
        spread = {"mean": values.mean(), "sd": deviation, "min": values.min(), "5%": low}
        return {"quantity": name, **spread, "median": median, "95%": high, "max": values.max()}

    def _describe(self) -> Summary:
        return self.summary()


def _statistics_line(row: dict[str, str | float]) -> str:
    labels = {"mean": "mean", "sd": "SD", "5%": "5%", "median": "median", "95%": "95%"}
    numbers = ", ".join(f"{label} {row[key]:.4g}" for key, label in labels.items())
    return numbers + UNITS[str(row["quantity"])]


def load_study(path: str | PathLike[str]) -> Study:
    """Open a study that `store=` or `Study.save` wrote, finished or not."""
    store = Store.open(check.path("path", path))
    return Study(store.case, store.seed, store.count, store.rows())
