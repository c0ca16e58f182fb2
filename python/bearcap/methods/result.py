"""What every method returns."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from bearcap._checks import Array
from bearcap._display import ULTIMATE, Printable, Summary
from bearcap.model.footing import Footing
from bearcap.model.ground import Ground
from bearcap.model.soil import Soil

if TYPE_CHECKING:
    from bearcap.methods.base import Method
    from bearcap.plots.theme import Chart

UPPER_BOUND_NOTE = (
    "This is an upper bound: the true capacity is no higher, and on variable soil it can be "
    "much lower. LimitAnalysis() gives a lower bound, which is the safe one."
)


class Mechanism(ABC):
    """How the ground fails. Each method has its own kind, with its own attributes."""

    @abstractmethod
    def _rows(self) -> list[tuple[str, str]]:
        """Labelled values for the printed result."""

    def lines(self) -> list[Array]:
        """Slip lines, each an array (points, 2) of x and z. None for a continuous field."""
        return []

    def _plot(self, result: Result, **options: Any) -> Chart:
        from bearcap.plots.section import mechanism_chart

        return mechanism_chart(result, **options)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Result(Printable):
    """The ultimate, unfactored capacity of one footing on one ground.

    Attributes:
        pressure: The method's estimate in kPa; the midpoint for a bracket.
        lower: A strict lower bound in kPa, or None where the method proves none.
        upper: A strict upper bound in kPa, or None where the method proves none.
        mechanism: How the ground fails, in the method's own terms.
        warnings: The doubts that were issued as `ModelWarning`s.
    """

    footing: Footing
    ground: Ground | Soil
    method: Method
    pressure: float
    lower: float | None = None
    upper: float | None = None
    mechanism: Mechanism
    warnings: tuple[str, ...] = ()

    @property
    def load(self) -> float:
        """The capacity in kN per m of footing."""
        return self.pressure * self.footing.width

    @property
    def factor(self) -> float:
        """(pressure - surcharge) over the ground's `reference_cohesion`; NaN where that is 0."""
        return (self.pressure - self.ground.surcharge) / (
            self.ground.reference_cohesion or math.nan
        )

    def plot(self, **options: Any) -> Chart:
        """The failure at true scale.

        Every method takes `overlay`, one or more results whose slip lines are drawn on top; `zoom`;
        and `pixels`. Its page in the manual has any others, such as `view`.
        """
        return self.mechanism._plot(self, **options)

    def _describe(self) -> Summary:
        bounds = {"lower bound": self.lower, "upper bound": self.upper}
        rows = [
            ("footing", str(self.footing)),
            ("pressure", f"{self.pressure:.5g} kPa"),
            *((name, f"{at:.5g} kPa") for name, at in bounds.items() if at is not None),
            ("load", f"{self.load:.5g} kN/m"),
            *([] if math.isnan(self.factor) else [("factor", f"{self.factor:.4g}")]),
            *self.mechanism._rows(),
        ]
        notes = [
            ULTIMATE,
            *bound_notes(lower=self.lower is not None, upper=self.upper is not None),
            *(f"Warning: {warning}" for warning in self.warnings),
        ]
        return Summary(f"Bearing capacity by {self.method._title}", tuple(rows), tuple(notes))


def bound_notes(*, lower: bool, upper: bool) -> list[str]:
    """What a reader must know of an answer that has, or lacks, these bounds."""
    if lower:
        return []
    return [UPPER_BOUND_NOTE if upper else "This is an estimate, and no bound."]
