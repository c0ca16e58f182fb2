"""What a study's capacities say about failure."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import polars as pl

from bearcap._display import ULTIMATE, Printable, Summary

CONFIDENCE = 0.95


class LognormalFit(NamedTuple):
    """The mean and standard deviation of the logarithm."""

    mu: float
    sigma: float

    @property
    def mean(self) -> float:
        return math.exp(self.mu + self.sigma**2 / 2)

    @property
    def cov(self) -> float:
        return math.sqrt(math.expm1(self.sigma**2))


@dataclass(frozen=True, repr=False)
class FailureProbability(Printable):
    """The share of a study's realisations that fail under a load.

    Attributes:
        load: In kN/m.
        probability: Counted from lower bounds where there are any. Where nothing fails it is the
            interval's upper limit, never 0.
        interval: 95%, by Clopper & Pearson (1934). It also spans the gap between the bounds, and
            both outcomes of any failed solve.
        failures: The count behind `probability`. A failed solve counts as a failure.
        n: The number of realisations.
        underestimate: The capacities are upper bounds, so the truth is higher, perhaps by far.
        is_safe: The capacities have lower bounds. Without any bound, this and `underestimate` are
            both False.
    """

    load: float
    probability: float
    interval: tuple[float, float]
    failures: int
    n: int
    underestimate: bool
    is_safe: bool

    def _describe(self) -> Summary:
        value = (
            f"{self.probability:.3g}"
            if self.failures
            else f"no failures; under {self.probability:.2g}"
        )
        rows = (
            ("probability", value + (" (an underestimate)" if self.underestimate else "")),
            ("95% interval", f"{self.interval[0]:.3g} to {self.interval[1]:.3g}"),
            ("failures", f"{self.failures:,} of {self.n:,}"),
        )
        unsafe = (
            "These capacities are upper bounds, so the probability and its whole interval err on "
            "the unsafe side. bearcap.reliability gives a safe one."
        )
        unknown = "These capacities are no bounds, so the interval covers sampling error alone."
        caveat = unsafe if self.underestimate else unknown
        notes = (ULTIMATE,) if self.is_safe else (ULTIMATE, caveat)
        return Summary(f"Failure under {self.load:g} kN/m", rows, notes)


def count_failures(table: pl.DataFrame, load: float, width: float) -> FailureProbability:
    """`table` has the columns `pressure`, `lower` and `upper`."""
    from scipy.stats import beta

    has = {name: table[name].is_not_null().any() for name in ("lower", "upper")}
    weakest, strongest = (table[name if has[name] else "pressure"] * width for name in has)
    possible = int((weakest < load).fill_null(True).sum())
    certain = int((strongest < load).sum())
    n, tail = len(table), (1 - CONFIDENCE) / 2
    low = float(beta.ppf(tail, certain, n - certain + 1)) if certain else 0.0
    high = float(beta.isf(tail, possible + 1, n - possible)) if possible < n else 1.0
    underestimate = has["upper"] and not has["lower"]
    return FailureProbability(
        load, possible / n or high, (low, high), possible, n, underestimate, has["lower"]
    )
