"""The rows of a Monte Carlo study, and what can be read from them."""

from __future__ import annotations

import dataclasses
import functools
from dataclasses import dataclass
from os import PathLike
from typing import TYPE_CHECKING, overload

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap._display import ULTIMATE, Printable, Summary, warning_notes
from bearcap._forking import check_tables_work
from bearcap._progress import progress_bar
from bearcap.errors import InputError, SolverError, WarningText, warn
from bearcap.methods.base import NOTABLE_SHARE, SOLVED, study_warnings, title_of
from bearcap.methods.capacity import capacity
from bearcap.methods.limit_analysis import LimitAnalysis
from bearcap.methods.result import Result, bound_notes
from bearcap.model.ground import Ground
from bearcap.model.input_warnings import input_warnings
from bearcap.model.realization import realized
from bearcap.model.unread_soil import unread_depths, unread_soil_warnings
from bearcap.studies import bracket
from bearcap.studies.batches import MOST_ROWS, tables
from bearcap.studies.bracket import CHARACTERISTIC, Bracket
from bearcap.studies.bracket_sample import Sample, of_own_bounds
from bearcap.studies.case import Case, case_stack, changed, task_of
from bearcap.studies.case_warnings import case_warnings, mean_failure_depth
from bearcap.studies.export import export_table
from bearcap.studies.first_format import first_rules_warnings
from bearcap.studies.first_ground import FirstGround, check_same_ground, first_ground
from bearcap.studies.second_format import second_rules_warnings
from bearcap.studies.statistics import FailureProbability, LognormalFit, count_failures
from bearcap.studies.store import Store

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart

UNITS = {"pressure": " kPa", "lower": " kPa", "upper": " kPa", "load": " kN/m", "factor": ""}
MULTIPLIERS = ("multiplier_lower", "multiplier_upper")
UNITS |= dict.fromkeys(MULTIPLIERS, "")

FLAG_MEANINGS = {
    "at_limit": "the failure reaches the edge of what the method can follow, and may go further",
    "weight_dominates": "the soil's weight gives over half of the capacity",
    "coarse_mesh": "the mesh has not converged",
    "in_tension": "the base pulls on the soil",
    "wide": "the bounds are further apart than was asked for",
    "collapses": "nothing is proved to be carried",
}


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
    # The call's own case, which a store of format 1 overrules.
    _asked: Case | None = None
    # Kept by a store, whose rows may be from another installation.
    _first_ground: FirstGround | None = None

    @functools.cached_property
    def table(self) -> pl.DataFrame:
        """A row for each realisation: `index`, `pressure`, `load`, `factor`, `lower`, `upper` and
        `status`, then the method's own columns. A failed solve keeps its row, with nulls."""
        return self._usable_rows.collect()

    @functools.cached_property
    def failed(self) -> int:
        """The number of realisations whose solve failed."""
        count = self._usable_rows.select((pl.col("status") != SOLVED).sum())
        return int(count.collect(engine="streaming").item())

    @functools.cached_property
    def warnings(self) -> tuple[WarningText, ...]:
        """Each is a text with a `code` and `advice`. Those of the inputs come first."""
        return (
            *input_warnings(self.case, self._asked),
            *first_rules_warnings(self.case, self._asked),
            *case_warnings(self.case).messages,
            *row_warnings(self),
        )

    def ground(self, index: int) -> Ground:
        """The ground of one row."""
        index = check.integer("index", index, at_most=self.n - 1)
        self._check_grounds()
        return realized(case_stack(self.case), self.case.grid, self.seed, index)

    def realization(self, index: int) -> Result:
        """One row solved again in full, with its ground and its mechanism."""
        case = self.case
        return capacity(
            case.footing,
            self.ground(index),
            method=case.method,
            actions=case.actions,
            held=case.held,
        )

    @overload
    def quantile(self, probability: float, *, of: str = "pressure") -> float: ...
    @overload
    def quantile(self, probability: ArrayLike, *, of: str = "pressure") -> Array: ...
    def quantile(self, probability: ArrayLike, *, of: str = "pressure") -> float | Array:
        """The value of "pressure", "load", "factor", or a bound's column, at each probability."""
        levels = check.array("probability", probability, at_least=0)
        check.number("probability", levels.max(), at_most=1)
        values: Array = np.quantile(self._values(of), levels)
        return values if levels.ndim else float(values)

    def characteristic_value(self, *, of: str | None = None) -> float:
        """The 5% quantile. By default in kPa, of the lower bound if the method gives one; but of
        the lower multiplier where the vertical action is not what grows."""
        if self._scales_no_pressure():
            return self.quantile(CHARACTERISTIC, of=of or "multiplier_lower")
        value = self.quantile(
            CHARACTERISTIC, of=of or ("lower" if self._has("lower") else "pressure")
        )
        self._warn_if_unsafe("this 5% value may be far too high", "study.bracket().characteristic")
        return value

    def bracket(
        self,
        analyses: int = 100,
        gap: float = 0.02,
        *,
        threads: int | None = None,
        progress: bool = True,
    ) -> Bracket:
        """The safe mean and 5% value, from limit analyses of some rows, most of them weak ones.

        A study that is already by limit analysis needs none, and uses all its own rows.
        """
        analyses = check.integer("analyses", analyses, at_least=20, at_most=100_000)
        method, threads = LimitAnalysis(gap), check.threads(threads)
        if self.n < bracket.LEAST_ROWS:
            raise InputError(
                f"a study of {self.n} realisations is too small to bound its 5% value at 95% "
                f"confidence. That takes at least {bracket.LEAST_ROWS}"
            )
        if self._scales_no_pressure():
            raise InputError(
                "bracket is of pressures, and no downward action grows here. Use quantile"
            )
        # A row that the method could not solve is taken as a weak one, to be looked at closely.
        least = self._values("pressure").min()
        table = self.rows.select(pl.col("pressure").fill_null(least), "lower", "upper").collect()
        if self._has("lower"):
            found = of_own_bounds(table)
        else:
            self._check_grounds()
            with progress_bar(
                None, shown=check.flag("progress", progress), unit="analyses"
            ) as report:
                sample = Sample(changed(self.case, method=method), self.seed, threads, report)
                found = sample.bracket(table["pressure"].to_numpy(), analyses)
        for message in found.warnings:
            warn(message)
        # The study has issued these already, and they hold for its bracket too.
        inherited = (*input_warnings(self.case, self._asked), *self._unread_soil)
        return dataclasses.replace(found, warnings=(*inherited, *found.warnings))

    def fit_lognormal(self, *, of: str = "pressure") -> LognormalFit:
        """The maximum-likelihood lognormal distribution. Its far tail is an extrapolation."""
        values = self._values(of)
        check.number(f"the least {of}", values.min(), above=0)
        return LognormalFit(float(np.log(values).mean()), float(np.log(values).std()))

    def failure_probability(self, load: float) -> FailureProbability:
        """The share of realisations that carry less than `load`, in kN/m, with its interval."""
        load = check.number("load", load, at_least=0)
        if self._scales_no_pressure():
            raise InputError(
                "no downward action grows in this study, so it has no vertical capacity. "
                "Use reliability"
            )
        self._warn_if_unsafe("this probability may be far too low", "bearcap.reliability")
        table = self.rows.select("pressure", "lower", "upper").collect()
        return count_failures(table, load, self.case.footing.width)

    def summary(self) -> StudySummary:
        """The set-up, the count of failed solves, and the statistics of the rest."""
        case, bracketed = self.case, self._has("lower")
        shown = [*(["lower", "upper"] if bracketed else []), "pressure", "load", "factor"]
        if case.actions:
            shown = [*MULTIPLIERS, *([] if self._scales_no_pressure() else shown)]
        statistics = [self._statistics(name) for name in shown if self._has(name)]
        rows = [
            *((str(row["quantity"]), _statistics_line(row)) for row in statistics),
            ("footing", str(case.footing)),
            *((name, str(at)) for name in ("actions", "held") if (at := getattr(case, name))),
            ("grid", str(case.grid)),
            ("realisations", f"{self.n:,} with seed {self.seed}; {self.failed:,} solves failed"),
            *((flag.name, _flag_words(flag)) for flag in self._flags if flag.any()),
        ]
        notes = [
            ULTIMATE,
            *bound_notes(lower=bracketed, upper=self._has("upper")),
            *warning_notes(self.warnings),
        ]
        in_table = sorted(statistics, key=lambda row: row["quantity"] != "pressure")
        title = f"Monte Carlo bearing capacity by {title_of(case.method)}"
        return StudySummary(
            title, tuple(rows), tuple(notes), self.n, self.failed, pl.DataFrame(in_table)
        )

    def plot(self, *, of: str | None = None) -> Chart:
        """The histogram and the cumulative distribution: of the pressure, or of any multiplier."""
        from bearcap.plots.distribution import distribution_chart

        of = of or ("multiplier_lower" if self.case.actions else "pressure")
        bracketed = of == "pressure" and self._has("lower")
        bounds = {name: self._values(name) for name in ("lower", "upper") if bracketed}
        bounds |= {name: self._values(name) for name in MULTIPLIERS if of in MULTIPLIERS}
        kind = " (upper bounds)" if self._has("upper") and not self._has("lower") else ""
        title = f"{self.n - self.failed:,} realisations by {title_of(self.case.method)}{kind}"
        return distribution_chart(of, {of: self._values(of), **bounds}, title)

    def save(self, path: str | PathLike[str]) -> None:
        """Write the study as a store, which `load_study` reads and `store=` extends."""
        folder, ground = check.path("path", path), self._first_ground
        with Store.writing(folder, self.case, self.seed, ground) as store:
            missing = range(store.count, self.n)
            parts = (self.rows.slice(start, MOST_ROWS).collect() for start in missing[::MOST_ROWS])
            if store.case != self.case:
                # Our rows are of another kind than the store's, so its own are solved.
                _warn_of_old_rules(store.case, self.case)
                parts, ground = tables(store.case, self.seed, missing), None
            if missing:
                store.check_can_grow(None, ground)
            for part in parts:
                store.append(part)

    def export(self, path: str | PathLike[str]) -> None:
        """Write the table as CSV or xlsx, by the file's ending."""
        export_table(self.rows, path)

    @property
    def _usable_rows(self) -> pl.LazyFrame:
        check_tables_work()
        return self.rows

    @functools.cached_property
    def _ground_today(self) -> FirstGround:
        return first_ground(self.case, self.seed)

    def _check_grounds(self) -> None:
        if self._first_ground is not None:
            check_same_ground(
                self.case, self._first_ground, self._ground_today, "this stored study"
            )

    @functools.cached_property
    def _flags(self) -> pl.DataFrame:
        return self._usable_rows.select(pl.col(pl.Boolean)).collect(engine="streaming")

    @functools.cached_property
    def _unread_soil(self) -> list[WarningText]:
        # An older store has the same soil as the call, but without its provenance.
        soil = (self._asked or self.case).soil
        if not unread_depths(soil):
            return []
        depth = None
        if "depth" in self._usable_rows.collect_schema():
            # As for other warnings, a few realisations are too rare to move the statistics.
            depth = self.rows.select(pl.col("depth").quantile(1 - NOTABLE_SHARE)).collect().item()
        if depth is None:
            depth = mean_failure_depth(self.case)
        return unread_soil_warnings(soil, self.case.footing.depth, depth)

    def _scales_no_pressure(self) -> bool:
        return self.case.actions is not None and self.case.actions.vertical <= 0

    def _warn_if_unsafe(self, consequence: str, safe_call: str) -> None:
        if not self._has("lower"):
            kind = "upper bounds" if self._has("upper") else "no bounds"
            warn(
                WarningText(
                    f"this study's capacities are {kind}, so {consequence}. "
                    f"{safe_call} gives a safe one",
                    "no-lower-bound",
                    "Do not design on this number. Bracket the study, or run it with "
                    "LimitAnalysis as the method.",
                )
            )

    def _column(self, name: str) -> pl.LazyFrame:
        if name in MULTIPLIERS and not self.case.actions:
            raise check.refusal("of", name, "a column that this study has, and it has no actions")
        return self._usable_rows.select(name).filter(pl.col(name).is_not_nan())

    def _has(self, name: str) -> bool:
        return not self._column(name).head(1).collect(engine="streaming").is_empty()

    def _values(self, name: str) -> Array:
        values = self._column(check.choice("of", name, UNITS)).collect()[name].to_numpy()
        if self.failed == self.n:
            raise SolverError(str(_failed_solves(self)))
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


def gives_lower_bounds(study: Study) -> bool:
    return study._has("lower")


def row_warnings(study: Study) -> list[WarningText]:
    """The warnings that only its rows can show."""
    warnings = study_warnings(study.case.method, task_of(study.case), study._flags)
    warnings += study._unread_soil
    if study.failed:
        warnings.append(_failed_solves(study))
    return warnings


def _failed_solves(study: Study) -> WarningText:
    status = study.rows.filter(pl.col("status") != SOLVED).select("status").head(1)
    return WarningText(
        f"{study.failed:,} of {study.n:,} solves failed, and the statistics leave them out. "
        f"The first {status.collect().item()}",
        "failed-solves",
        "Read the cause in the table's status column. The failed rows may be the weakest grounds, "
        "so do not rely on the statistics if there are many.",
    )


def _warn_of_old_rules(stored: Case, asked: Case | None = None) -> None:
    for message in (*first_rules_warnings(stored, asked), *second_rules_warnings(stored)):
        warn(message)


def _statistics_line(row: dict[str, str | float]) -> str:
    labels = {"5%": "5%", "mean": "mean", "sd": "SD", "median": "median", "95%": "95%"}
    numbers = ", ".join(f"{label} {row[key]:.4g}" for key, label in labels.items())
    return numbers + UNITS[str(row["quantity"])]


def load_study(path: str | PathLike[str]) -> Study:
    """Open a study that `store=` or `Study.save` wrote, finished or not."""
    store = Store.open(check.path("path", path))
    store.check_complete()
    _warn_of_old_rules(store.case)
    seed, ground = store.manifest.seed, store.manifest.first_ground
    return Study(store.case, seed, store.count, store.rows(), _first_ground=ground)


def _flag_words(flag: pl.Series) -> str:
    meaning = FLAG_MEANINGS.get(flag.name)
    return f"in {flag.sum():,} realisations" + (f": {meaning}" if meaning else "")
