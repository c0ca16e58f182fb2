"""The limit analyses behind a study's bracket.

On ground that is rough from cell to cell, the lower bound needs a mesh as fine as the cells, while
the upper bound is close from early on. So every chosen row gets a modest mesh, and only a few of
those that stay wide get a full one. They measure the ratios of the close bounds to the early upper
bound, which vary little, and the rest take those ratios at their 95% limits.
"""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from bearcap._checks import Array
from bearcap.errors import SolverError, WarningText
from bearcap.methods.base import study_warnings, tabulate
from bearcap.methods.limit_analysis import LimitAnalysis
from bearcap.studies import bracket
from bearcap.studies.batches import solve_rows
from bearcap.studies.bracket import Bracket
from bearcap.studies.case import Case, changed, task_of
from bearcap.studies.case_warnings import case_warnings
from bearcap.studies.first_format import first_rules_warnings

# The modest mesh has this many elements at a gap of 1%, and fewer in proportion at a wider one.
MODEST_ELEMENTS = 1600
# This share of the analyses may have a full mesh, and never fewer than this many.
REFINED_SHARE, LEAST_REFINED = 0.06, 6


@dataclass
class Sample:
    case: Case
    """With limit analysis as its method."""
    seed: int
    threads: int | None
    report: Callable[[int], object]
    spent: int = 0

    def bracket(self, values: Array, analyses: int) -> Bracket:
        full = self.case.method
        assert isinstance(full, LimitAnalysis)
        elements = int(np.clip(MODEST_ELEMENTS * 0.01 / full.gap, 400, full.max_elements))
        chosen, chances = bracket.choose(values, analyses, self.seed)
        table = self._solved(chosen, dataclasses.replace(full, max_elements=elements))
        lower, upper, warnings = _bounds(table)
        flags = table.with_columns(wide=False)
        if (wide := np.flatnonzero(table["wide"].fill_null(False))).size:
            count = min(max(round(REFINED_SHARE * analyses), LEAST_REFINED), wide.size)
            picked = wide[((np.arange(count) + 0.5) * wide.size / count).astype(int)]
            close = self._solved(chosen[picked], full)
            lower, upper = _narrowed(lower, upper, wide, picked, close)
            flags = pl.concat([flags, close])
        warnings += [
            *case_warnings(self.case).messages,
            *study_warnings(full, task_of(self.case), flags),
        ]
        warnings += first_rules_warnings(self.case)
        found = bracket.estimate(values, chosen, chances, lower, upper)
        return dataclasses.replace(found, warnings=tuple(warnings))

    def _solved(self, rows: NDArray[np.int64], method: LimitAnalysis) -> pl.DataFrame:
        case, before = changed(self.case, method=method), self.spent
        solved = solve_rows(
            case, self.seed, rows, self.threads, lambda done: self.report(before + done)
        )
        self.spent += len(rows)
        return tabulate(method, task_of(case), solved)


def of_own_bounds(table: pl.DataFrame) -> Bracket:
    """Of a study that is already by limit analysis."""
    lower, upper, warnings = _bounds(table)
    rows, values = np.arange(len(table)), table["pressure"].to_numpy()
    found = bracket.estimate(values, rows, np.ones(len(table)), lower, upper)
    return dataclasses.replace(found, analyses=0, warnings=tuple(warnings))


def _bounds(table: pl.DataFrame) -> tuple[Array, Array, list[WarningText]]:
    failed = table["upper"].null_count()
    if failed == len(table):
        raise SolverError(f"no limit analysis gave an answer. The first {table['status'][0]}")
    warnings = []
    if failed:
        warnings.append(
            WarningText(
                f"{failed} limit analyses gave no answer, and count as carrying nothing",
                "failed-analyses",
                "The safe numbers still hold. If many analyses failed, those numbers are too "
                "cautious, so try a wider gap.",
            )
        )
    lower, upper = table["lower"].fill_null(0.0), table["upper"].fill_null(strategy="max")
    return lower.to_numpy(writable=True), upper.to_numpy(writable=True), warnings


def _narrowed(
    lower: Array,
    upper: Array,
    wide: NDArray[np.int64],
    picked: NDArray[np.int64],
    close: pl.DataFrame,
) -> tuple[Array, Array]:
    """`close` has the full analyses of the `picked` rows, which are some of the `wide` ones."""
    from scipy.stats import t

    own_lower = np.fmax(close["lower"].to_numpy(), lower[picked])
    own_upper = np.fmin(close["upper"].to_numpy(), upper[picked])
    new_lower, new_upper = lower.copy(), upper.copy()
    if len(picked) < len(wide) and (own_lower > 0).all():
        reach = t.isf(bracket.TAIL, len(picked) - 1) / math.sqrt(len(picked))
        below, above = (np.log(own / upper[picked]) for own in (own_lower, own_upper))
        proved = wide[lower[wide] > 0]
        least = upper[proved] * math.exp(below.mean() - reach * below.std(ddof=1))
        most = upper[proved] * math.exp(above.mean() + reach * above.std(ddof=1))
        new_lower[proved] = np.maximum(lower[proved], least)
        new_upper[proved] = most.clip(new_lower[proved], upper[proved])
    new_lower[picked], new_upper[picked] = own_lower, own_upper
    return new_lower, new_upper
