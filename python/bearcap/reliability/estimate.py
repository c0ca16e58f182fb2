"""An estimated probability, and the interval that two such estimates give."""

import math
from typing import NamedTuple

# The 97.5% point of the standard normal distribution.
CRITICAL = 1.96
# A probability under this is reported as this limit.
LIMIT = 1e-9
FAR_UNDER_THE_LIMIT = LIMIT / 100


class Estimate(NamedTuple):
    """A probability with the ends of its 95% confidence interval."""

    low: float
    value: float
    high: float

    @classmethod
    def with_error(cls, value: float, error: float) -> "Estimate":
        """From a standard error. It skews upwards, so that end is taken on a logarithmic scale."""
        # An estimate under its own error says only that the probability is about that small.
        scale = max(value, error)
        high = scale * math.exp(CRITICAL * error / scale) if scale else 0.0
        return cls(value - CRITICAL * error, value, high)

    def complement(self) -> "Estimate":
        return Estimate(1 - self.high, 1 - self.value, 1 - self.low)

    def plus(self, other: "Estimate") -> "Estimate":
        """The probability of either of two events that exclude each other."""
        return Estimate(*(own + added for own, added in zip(self, other, strict=True)))

    def clipped(self) -> "Estimate":
        """Within 0 and 1. An unbiased estimate may fall outside them."""
        return Estimate(*(min(max(float(end), 0.0), 1.0) for end in self))


NEVER = Estimate(0.0, 0.0, 0.0)
