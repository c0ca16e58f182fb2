"""What every method returns."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap._display import ULTIMATE, Printable, Summary
from bearcap.errors import InputError
from bearcap.methods.base import Method, Solution, find_solution, title_of
from bearcap.methods.mechanism import Mechanism, Scene, mechanism_chart, mechanism_rows
from bearcap.model.footing import Footing
from bearcap.model.ground import Ground
from bearcap.model.soil import Soil
from bearcap.model.unit_slips import slips_of

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart

UPPER_BOUND_NOTE = (
    "This is an upper bound: the true capacity is no higher, and on variable soil it can be "
    "much lower. LimitAnalysis() gives a lower bound, which is the safe one."
)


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

    def plot(self, *, overlay: Result | Sequence[Result] = (), **options: Any) -> Chart:
        """The failure at true scale.

        Every method takes `overlay`, one or more results whose slip lines are drawn on top; `zoom`;
        and `pixels`. Its page in the manual has any others, such as `view`.
        """
        scene = Scene(
            footing=self.footing,
            ground=self.ground,
            heading=f"Ultimate pressure by {title_of(self.method)}",
            pressure=self.pressure,
            lower=self.lower,
            upper=self.upper,
            overlay=_slip_lines(overlay),
        )
        return mechanism_chart(self.mechanism, scene, **options)

    def _describe(self) -> Summary:
        bounds = {"lower bound": self.lower, "upper bound": self.upper}
        rows = [
            ("footing", str(self.footing)),
            ("pressure", f"{self.pressure:.5g} kPa"),
            *((name, f"{at:.5g} kPa") for name, at in bounds.items() if at is not None),
            ("load", f"{self.load:.5g} kN/m"),
            *([] if math.isnan(self.factor) else [("factor", f"{self.factor:.4g}")]),
            *mechanism_rows(self.mechanism),
        ]
        notes = [
            ULTIMATE,
            *bound_notes(lower=self.lower is not None, upper=self.upper is not None),
            *(f"Warning: {warning}" for warning in self.warnings),
        ]
        return Summary(f"Bearing capacity by {title_of(self.method)}", tuple(rows), tuple(notes))


def solve(method: Method, footing: Footing, ground: Ground | Soil) -> Result:
    """Solve a problem that has been checked. Doubts go in the result; the caller warns."""
    return result_of(method, footing, ground, find_solution(method, footing, ground))


def result_of(
    method: Method, footing: Footing, ground: Ground | Soil, solution: Solution
) -> Result:
    return Result(
        footing=footing,
        ground=ground,
        method=method,
        pressure=solution.pressure,
        lower=solution.lower,
        upper=solution.upper,
        mechanism=solution.mechanism,
        warnings=(*slips_of(footing, ground), *solution.warnings),
    )


def bound_notes(*, lower: bool, upper: bool) -> list[str]:
    """What a reader must know of an answer that has, or lacks, these bounds."""
    if lower:
        return []
    return [UPPER_BOUND_NOTE if upper else "This is an estimate, and no bound."]


def _slip_lines(overlay: Result | Sequence[Result]) -> dict[str, list[Array]]:
    """By each result's entry in the legend."""
    lines = {}
    for other in overlay if isinstance(overlay, list | tuple) else [overlay]:
        result = check.instance("overlay", other, Result)
        title = title_of(result.method)
        if not (own := result.mechanism.lines()):
            raise InputError(
                f"overlay must have slip lines, but {title} gives none. "
                "Use a result of ExtendedPrandtl(), BrokenLine() or SlipCircle()"
            )
        lines[f"By {title}: {result.pressure:.4g} kPa"] = own
    return lines
