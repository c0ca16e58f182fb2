"""The true mean and 5% value behind a mechanism's study, from a few limit analyses.

Rows are sampled with known probabilities q, most of them in the weak tail. A regression of each
bound on the mechanism predicts every other row, and the sample's errors over q correct it. That is
the regression estimator (Särndal et al. 1992, §6.4), which stays unbiased to first order however
poor the mechanism is. A poor one only widens the intervals.
"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from bearcap._checks import Array
from bearcap._display import ULTIMATE, Printable, Summary, warning_notes
from bearcap.errors import WarningText

CHARACTERISTIC = 0.05
TAIL = 0.025
# With fewer, even the weakest realisation is no 95% limit on the 5% value: 0.95⁷² < 0.025.
LEAST_ROWS = 72
# This share of the analyses goes to this weakest share of the rows, and the rest to all.
TAIL_EFFORT, TAIL_ROWS = 0.55, 0.15
# The rows that predict the rest are thinned to this many quantiles.
MOST_PREDICTED = 4000
LEVELS = 600


@dataclass(frozen=True, kw_only=True, repr=False)
class Bracket(Printable):
    """A study's capacity by limit analysis. Each pair is (lower, upper) at 95% confidence, and
    spans both the sampling error and the gap between the bounds.

    Attributes:
        mean: The mean ultimate pressure, in kPa.
        characteristic: Its 5% value.
        excess: The study's own mean over the true one, less 1.
        analyses: The number of limit analyses spent.
    """

    mean: tuple[float, float]
    characteristic: tuple[float, float]
    excess: float
    analyses: int
    warnings: tuple[WarningText, ...] = ()

    def _describe(self) -> Summary:
        notes = (
            ULTIMATE,
            "The first of each pair is the safe one. Each spans the sampling error at 95% "
            "confidence, and the gap between the bounds.",
            *warning_notes(self.warnings),
        )
        return Summary("Bearing capacity, bracketed by limit analysis", bracket_rows(self), notes)


def bracket_rows(bracket: Bracket) -> tuple[tuple[str, str], ...]:
    return (
        ("safe 5% value", "{:.4g} kPa (up to {:.4g})".format(*bracket.characteristic)),
        ("safe mean", "{:.4g} kPa (up to {:.4g})".format(*bracket.mean)),
        ("the study's excess", f"{bracket.excess:+.1%} on average, by {bracket.analyses} analyses"),
    )


def choose(values: Array, count: int, seed: int) -> tuple[NDArray[np.int64], Array]:
    """Rows, by systematic sampling in order of value, and the probability that each had."""
    order, n = np.argsort(values, kind="stable"), len(values)
    if count >= n:
        return order, np.ones(n)
    in_tail = np.arange(n) < TAIL_ROWS * n
    tail_chance = min(count * (TAIL_EFFORT / in_tail.sum() + (1 - TAIL_EFFORT) / n), 1.0)
    chances = np.where(
        in_tail, tail_chance, (count - tail_chance * in_tail.sum()) / (~in_tail).sum()
    )
    start = np.random.default_rng([seed, 0x6272]).random()
    is_chosen = np.diff(np.floor(np.append(0, np.cumsum(chances)) + start)) > 0
    return order[is_chosen], chances[is_chosen]


class Regression:
    """Of one bound's logarithm on the study's, with errors of one size."""

    def __init__(
        self, values: Array, chosen: NDArray[np.int64], chances: Array, bounds: Array
    ) -> None:
        floor = 1e-3 * bounds.mean() + 1e-300
        self.n, self.chances, self.bounds = len(values), chances, bounds
        logs, self.found = np.log(values.clip(min=floor)), np.log(bounds.clip(min=floor))
        design = np.column_stack([np.ones(len(chosen)), logs[chosen] - logs.mean()])
        level, slope = np.linalg.lstsq(design, self.found, rcond=None)[0]
        self.own = design @ [level, slope]
        self.error = max(math.sqrt(np.sum((self.found - self.own) ** 2) / (len(chosen) - 2)), 1e-9)
        self.all = level + slope * (logs - logs.mean())

    def _variance(self, errors: Array) -> float:
        """Of a correction's mean. It ignores the sampling's order, and so errs high."""
        return float(np.sum((1 - self.chances) * (errors / self.chances) ** 2)) / self.n**2

    def mean(self) -> tuple[float, float]:
        """And its 95% margin, for the model and not only for the study's own rows."""
        from scipy.stats import t

        ratio = np.sum(self.bounds / self.chances) / np.sum(np.exp(self.own) / self.chances)
        predicted, errors = ratio * np.exp(self.all), self.bounds - ratio * np.exp(self.own)
        scatter = predicted.var() + np.sum(errors**2 / self.chances) / self.n
        # The rows outside the tail have large weights, and set the degrees of freedom.
        freedom = max((1 - TAIL_EFFORT) * len(self.bounds) - 2, 2)
        margin = t.isf(TAIL, freedom) * math.sqrt(self._variance(errors) + scatter / self.n)
        return float(predicted.mean()), float(margin)

    def characteristic(self) -> tuple[float, float]:
        """Woodruff's (1952) interval: that of the share under a level, turned into levels."""
        from scipy.special import ndtr
        from scipy.stats import beta

        thinned = np.sort(self.all)
        if self.n > MOST_PREDICTED:
            thinned = np.quantile(thinned, (np.arange(MOST_PREDICTED) + 0.5) / MOST_PREDICTED)
        low = min(self.found.min(), thinned[0] - 3 * self.error)
        levels = np.linspace(low, np.quantile(thinned, 0.5) + self.error, LEVELS)[:, None]
        expected = ndtr((levels - self.own) / self.error)
        errors = (self.found <= levels) - expected
        predicted = ndtr((levels - thinned) / self.error).mean(axis=1)
        shares = predicted + (errors / self.chances).sum(axis=1) / self.n

        # A few errors may chance to be small, so the size that the regression expects counts too.
        near = int(np.abs(shares - CHARACTERISTIC).argmin())
        likely = np.sqrt(expected[near] * (1 - expected[near]))
        spread = CHARACTERISTIC * (1 - CHARACTERISTIC)
        count = spread / (
            max(self._variance(errors[near]), self._variance(likely)) + spread / self.n
        )
        under = count * CHARACTERISTIC
        least, most = (
            beta.ppf(TAIL, under + 0.5, count - under + 0.5),
            beta.isf(TAIL, under + 1, count - under),
        )
        first = max(int((shares > least).argmax()) - 1, 0)
        last = min(LEVELS - int((shares < most)[::-1].argmax()), LEVELS - 1)
        return math.exp(levels[first, 0]), math.exp(levels[last, 0])


def estimate(
    values: Array, chosen: NDArray[np.int64], chances: Array, lower: Array, upper: Array
) -> Bracket:
    """`values` are the study's pressures, and the bounds are those of the chosen rows."""
    below, above = (Regression(values, chosen, chances, bound) for bound in (lower, upper))
    (low, low_margin), (high, high_margin) = below.mean(), above.mean()
    # A ground that carries nothing has no logarithm, and stands at the regression's floor.
    carries_nothing = np.sum((lower <= 0) / chances) > TAIL * len(values)
    return Bracket(
        mean=(max(low - low_margin, 0.0), high + high_margin),
        characteristic=(
            0.0 if carries_nothing else below.characteristic()[0],
            above.characteristic()[1],
        ),
        excess=float(2 * values.mean() / (low + high) - 1) if high else 0.0,
        analyses=len(chosen),
    )
