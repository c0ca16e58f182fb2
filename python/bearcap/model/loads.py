"""Random loads, in kN per m of footing."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap.errors import WarningText
from bearcap.model import unit_checks
from bearcap.model.unit_checks import HasUnits, warn_of_units


@dataclass(frozen=True)
class RandomLoad(HasUnits, ABC):
    """A load by its mean in kN/m and its coefficient of variation."""

    mean: float
    cov: float

    def __post_init__(self) -> None:
        check.settle(
            self,
            mean=check.number("mean", self.mean, above=0),
            cov=check.number("cov (0.25 for 25%)", self.cov, above=0, at_most=5),
        )
        warn_of_units(self)

    def _unit_warnings(self) -> list[WarningText]:
        return unit_checks.cov("the load's cov", self.cov)

    @abstractmethod
    def _distribution(self) -> Any:
        """As SciPy has it."""


@dataclass(frozen=True)
class NormalLoad(RandomLoad):
    """The usual model of a permanent load."""

    def _distribution(self) -> Any:
        from scipy.stats import norm

        return norm(self.mean, self.cov * self.mean)


@dataclass(frozen=True)
class LognormalLoad(RandomLoad):
    """A load whose logarithm is normal."""

    def _distribution(self) -> Any:
        from scipy.stats import lognorm

        variance = math.log1p(self.cov**2)
        return lognorm(math.sqrt(variance), scale=self.mean * math.exp(-variance / 2))


@dataclass(frozen=True)
class GumbelLoad(RandomLoad):
    """The usual model of the greatest variable load in a period."""

    def _distribution(self) -> Any:
        from scipy.stats import gumbel_r

        scale = self.cov * self.mean * math.sqrt(6) / math.pi
        return gumbel_r(self.mean - np.euler_gamma * scale, scale)


class Load:
    """A number, a `RandomLoad` or a frozen SciPy distribution, behind one interface."""

    def __init__(self, given: Any, *, name: str = "load", is_positive: bool = True) -> None:
        self.distribution = given._distribution() if isinstance(given, RandomLoad) else given
        self.is_positive = is_positive
        least = 0 if is_positive else -math.inf
        if not all(callable(getattr(self.distribution, at, None)) for at in ("ppf", "isf", "sf")):
            if isinstance(given, bool) or not isinstance(given, int | float | np.number):
                allowed = (
                    "a number, a bearcap.GumbelLoad or its like, or a frozen SciPy distribution "
                    "such as scipy.stats.norm(100, 10)"
                )
                raise check.refusal(name, given, allowed)
            self.distribution, self.mean = None, check.number(name, given, above=least)
        else:
            self.mean = check.number(f"the {name}'s mean", self.distribution.mean(), above=least)

    def at(self, scores: Array) -> Array:
        """The load at these standard normal scores. A positive one is never under a speck."""
        from scipy.special import ndtr

        if self.distribution is None:
            return np.full(scores.shape, self.mean)
        # Each tail from its own end, since 1 − 1e-17 is 1.
        tail = ndtr(-abs(scores))
        loads = np.where(scores > 0, self.distribution.isf(tail), self.distribution.ppf(tail))
        kept: Array = np.maximum(loads, 1e-9 * self.mean) if self.is_positive else loads
        return kept

    def chance_of_exceeding(self, capacity: float) -> float:
        if self.distribution is None:
            return float(self.mean > capacity)
        return float(self.distribution.sf(capacity))

    def in_words(self, unit: str = " kN/m") -> str:
        if self.distribution is None:
            return f"{self.mean:g}{unit}"
        deviation = self.distribution.std()
        spread = f"COV {deviation / self.mean:.3g}" if self.mean > 0 else f"SD {deviation:.3g}"
        return f"mean {self.mean:.4g}{unit}, {spread}"

    def __str__(self) -> str:
        return self.in_words()
