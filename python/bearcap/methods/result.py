"""What every method returns."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap._display import ULTIMATE, Printable, Summary, warning_notes
from bearcap.errors import InputError, WarningText
from bearcap.methods.base import (
    Method,
    Solution,
    check_treats,
    find_solution,
    is_a_mechanism,
    takes_exact_trends,
    title_of,
)
from bearcap.methods.mechanism import (
    Mechanism,
    Scene,
    failure_depth,
    mechanism_chart,
    mechanism_rows,
)
from bearcap.methods.questions import NONE, triple
from bearcap.methods.rows import averaging_warnings
from bearcap.methods.task import Task, check_setting
from bearcap.methods.walls import boxed_warnings, may_hide_a_failure
from bearcap.model.actions import Actions, Triple, unscaled
from bearcap.model.footing import Footing
from bearcap.model.ground import Ground
from bearcap.model.input_warnings import input_warnings
from bearcap.model.strata import Model, makeup_of
from bearcap.model.unread_soil import unread_soil_warnings

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart

GROSS = (
    "They are gross and total: they include the water's uplift and the sides' friction. Unless the "
    "footing has a unit_weight, they must also carry its own weight."
)
HELD_ON_A_SLOPE = (
    "The footing is held against sway or tilt, which beside a slope can add much to its capacity. "
    "Unless a structure holds it so, free it, or give actions."
)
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
        multiplier: With `actions`, the lower and upper bound on the greatest m for which the
            footing carries `held` + m × `actions`. The pressures are then the vertical ones at
            those two.
        capped_multiplier: Where `multiplier` relies on shear under a part of the base that lifts,
            the bounds with `contact_friction=0.4`. Otherwise None.
        mechanism: How the ground fails, in the method's own terms.
        warnings: Each is a text with a `code` and `advice`. Those of the inputs come first.
    """

    footing: Footing
    ground: Ground | Model
    method: Method
    pressure: float
    lower: float | None = None
    upper: float | None = None
    actions: Actions | None = None
    held: Actions | None = None
    multiplier: tuple[float, float] | None = None
    capped_multiplier: tuple[float, float] | None = None
    mechanism: Mechanism
    warnings: tuple[WarningText, ...] = ()

    @property
    def load(self) -> float:
        """The capacity in kN per m of footing."""
        return self.pressure * self.footing.width

    @property
    def safe_load(self) -> float | None:
        """The lower bound in kN/m; None where there is none, or no vertical action grows."""
        if self.actions and (carried := self._carried()):
            return carried[0] if self.actions.vertical else None
        return None if self.lower is None else self.lower * self.footing.width

    @property
    def mode(self) -> str | None:
        """How the footing fails, by limit analysis: "bearing", "sliding", "overturning",
        "punching", "slope" or "uplift". None for other methods, which each assume their failure."""
        return getattr(self.mechanism, "mode", None)

    def _carried(self) -> Triple | None:
        if self.actions is None or self.multiplier is None:
            return None
        pairs = zip(unscaled(self.held), unscaled(self.actions), strict=True)
        return triple([held + self.multiplier[0] * growing for held, growing in pairs])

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
            multiplier=self.multiplier,
            actions=self._carried(),
            overlay=_slip_lines(overlay),
        )
        return mechanism_chart(self.mechanism, scene, **options)

    def _answer_rows(self) -> list[tuple[str, str]]:
        """The safe number comes first."""
        rows = []
        if self.capped_multiplier:
            bounds = "{:.5g} (lower bound) to {:.5g}".format(*self.capped_multiplier)
            rows.append(("multiplier with the shear capped", bounds))
        if self.multiplier:
            rows.append(("multiplier", "{:.5g} (lower bound) to {:.5g}".format(*self.multiplier)))
            if self.actions and self.actions.vertical <= 0:
                return [*rows, ("proved to carry", str(Actions(*self._carried() or NONE)))]
        if self.lower is not None:
            rows.append(("lower bound", f"{self.lower:.5g} kPa"))
            rows.append(("safe load", f"{self.safe_load:.5g} kN/m, from the lower bound"))
        if self.upper is not None:
            rows.append(("upper bound", f"{self.upper:.5g} kPa"))
        midway = ", midway between the bounds" if self.lower is not None else ""
        return [
            *rows,
            ("pressure", f"{self.pressure:.5g} kPa{midway}"),
            ("load", f"{self.load:.5g} kN/m"),
        ]

    def _describe(self) -> Summary:
        rows = [
            *self._answer_rows(),
            *([] if math.isnan(self.factor) else [("factor", f"{self.factor:.4g}")]),
            ("footing", str(self.footing)),
            *((name, str(at)) for name in ("actions", "held") if (at := getattr(self, name))),
            *mechanism_rows(self.mechanism),
        ]
        is_held = not (self.footing.sway and self.footing.tilt)
        notes = [
            ULTIMATE,
            *([GROSS] if self.footing.depth else []),
            *([HELD_ON_A_SLOPE] if is_held and makeup_of(self.ground).slope else []),
            *bound_notes(lower=self.lower is not None, upper=self.upper is not None),
            *warning_notes(self.warnings),
        ]
        return Summary(f"Bearing capacity by {title_of(self.method)}", tuple(rows), tuple(notes))


def check_one(method: Method, task: Task) -> None:
    """That the task has a single answer, and that the method can give it."""
    if not isinstance(task.ground, Ground) and task.ground.is_random:
        kind = type(task.ground).__name__
        raise InputError(
            f"ground is a random {kind}, which has no single capacity. Pass "
            f"{kind.lower()}.realize(grid, seed=...), or use monte_carlo"
        )
    check_treats(method, task)
    check_setting(task.footing, task.ground)


def solve(method: Method, task: Task) -> Result:
    """Solve a task that has been checked. The caller issues the result's warnings."""
    return result_of(method, task, find_solution(method, task))


def result_of(method: Method, task: Task, solution: Solution) -> Result:
    if isinstance(task.ground, Ground) and not takes_exact_trends(method):
        solution = _with_cell_warnings(method, task, solution)
    unread = unread_soil_warnings(
        task.ground, task.footing.depth, failure_depth(solution.mechanism)
    )
    return Result(
        footing=task.footing,
        ground=task.ground,
        method=method,
        pressure=solution.pressure,
        lower=solution.lower,
        upper=solution.upper,
        actions=task.actions,
        held=task.held,
        multiplier=solution.multiplier,
        capped_multiplier=solution.capped_multiplier,
        mechanism=solution.mechanism,
        warnings=(*input_warnings(task.footing, task.ground), *solution.warnings, *unread),
    )


def _with_cell_warnings(method: Method, task: Task, solution: Solution) -> Solution:
    """Such a method sees each cell's mean, and nothing beyond the grid."""
    makeup = makeup_of(task.ground)
    of_rows = averaging_warnings(method, task.footing, makeup)
    of_walls = []
    # An upper bound holds whatever lies beyond, but an estimate claims to be near the truth.
    if not is_a_mechanism(method) and may_hide_a_failure(task.footing, makeup):
        of_walls = boxed_warnings(task.footing, makeup)
    return dataclasses.replace(
        solution,
        upper=None if of_rows else solution.upper,
        warnings=(*solution.warnings, *of_rows, *of_walls),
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
