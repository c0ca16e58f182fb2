"""`required_width`: the footing that reaches a reliability index."""

from __future__ import annotations

import dataclasses
import functools
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
import polars as pl

from bearcap import _checks as check
from bearcap._display import Printable, Summary
from bearcap.errors import InputError, WarningText, warn
from bearcap.limit_states.limit_state import ratio
from bearcap.limit_states.width_search import (
    USUAL_POWER,
    WIDTHS,
    least_passing,
    narrowest_passing,
    rounded_width,
)
from bearcap.methods.diagnosis import DEEPLY_UNSTABLE
from bearcap.methods.questions import Growing, Question, ask, triple
from bearcap.methods.task import check_setting
from bearcap.model.default_grid import default_grid
from bearcap.model.footing import Footing, Roughness
from bearcap.model.grid import Grid
from bearcap.model.input_warnings import not_yet_issued
from bearcap.model.stack import trends
from bearcap.model.strata import Model, checked_model, stack_of
from bearcap.reliability.design_points import LIMIT_DISTANCE
from bearcap.reliability.exploration import COARSE_GAP, Exploration
from bearcap.reliability.options import Options, varies
from bearcap.reliability.probability import analyses_of, assess
from bearcap.reliability.ravelling import Ravelling
from bearcap.reliability.record import Reliability, index_of, reliability_notes, reliability_rows
from bearcap.studies.executors import Executor

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart

# The tolerances on the width: on fixed ground, on random ground, and of first-order estimates.
FIXED_TOLERANCE, TOLERANCE, FIRST_ORDER_TOLERANCE = 0.01, 0.03, 0.1
# What sampling and the gap usually take off a first-order β.
ALLOWANCE = 0.2
# The search on random ground ends after this many widths, if one of them is safe.
PATIENCE, FIRST_ORDER_PATIENCE = 4, 7
# Nor does it go beyond this multiple of the first-order width.
MAX_GROWTH = 6.0
# Values of β that are this near are taken as equal.
LEVEL = 0.05
SURE_TO_FAIL = 1 - LIMIT_DISTANCE
# The change in ln(width) that one unit of β is assumed to take, and its limits.
USUAL_RATE, RATES = 0.25, (0.05, 2.0)
# The search starts where the mean ground carries this multiple of the mean load.
FIRST_FACTOR = 2.0
NARROWEST = WarningText(
    f"even the least width that is tried, {WIDTHS[0]:g} m, reaches the target",
    "narrowest-width",
    "Check the load's unit. If it is right, other needs set the width.",
)
WEIGHTLESS = WarningText(
    "the embedded footing has no weight, though its real weight grows with its width. Give "
    "unit_weight, or allow for it in the load",
    "weightless-footing",
    "Give the footing a unit_weight, or add its weight to the permanent load.",
)
WHY_NO_WIDTH = {
    "slope": "the slope fails, whatever stands on it",
    "sliding": "it slides, and friction does not grow with the width",
    "uplift": "it is lifted out",
}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class RequiredWidth(Printable):
    """The narrowest width tried whose whole interval of β reaches the target.

    Attributes:
        width: In m.
        target: The β that was asked for.
        reliability: At that width.
        factor_of_safety: The lower bound at that width with the mean strength everywhere, over the
            mean load: the multiplier on the mean actions.
        trials: Each width tried: `beta` with `beta_low` and `beta_high`, and `factor_of_safety`.
            First-order estimates, which only steer the search, have no interval.
    """

    width: float
    target: float
    reliability: Reliability
    factor_of_safety: float
    trials: pl.DataFrame
    warnings: tuple[WarningText, ...]

    @property
    def probability(self) -> float:
        return self.reliability.probability

    @property
    def interval(self) -> tuple[float, float]:
        return self.reliability.interval

    @property
    def beta(self) -> float:
        return self.reliability.beta

    def plot(self) -> Chart:
        """β, and the equivalent factor of safety, against width."""
        from bearcap.plots.width import width_chart

        return width_chart(self.trials, self.width, self.target)

    def _describe(self) -> Summary:
        rows = (
            ("width", f"{self.width:g} m"),
            *reliability_rows(self.reliability),
            ("factor of safety", f"{self.factor_of_safety:.2f} on mean strength and mean load"),
        )
        notes = reliability_notes(self.reliability, self.warnings)
        return Summary(f"Required width for β ≥ {self.target:g}", rows, notes)


def required_width(
    soil: Model,
    *,
    load: Any,
    beta: float,
    seed: int,
    base: Roughness = "rough",
    sway: bool = True,
    tilt: bool = True,
    depth: float = 0.0,
    sides: Roughness = "smooth",
    tension: bool = False,
    unit_weight: float = 0.0,
    contact_friction: float | None = None,
    grid: Grid | None = None,
    gap: float | None = None,
    analyses: int | None = None,
    model_factor: Any = None,
    threads: int | None = None,
    progress: bool = True,
    executor: Executor | None = None,
) -> RequiredWidth:
    """The width at which even the unsafe end of `reliability`'s interval reaches `beta`.

    The footing is free to sway and tilt unless told otherwise, as that is the weaker case. The load
    does not grow with the width, but the weight from `unit_weight` does. By default each width has
    its own grid. The other arguments are those of `reliability` and `Footing`.
    """
    target = check.number("beta", beta, at_least=0, at_most=5.5)
    options = Options(
        load=load,
        seed=seed,
        gap=gap,
        model_factor=model_factor,
        analyses=analyses,
        threads=threads,
        progress=progress,
        executor=executor,
    )
    search = _Search(
        checked_model("soil", soil),
        Footing(
            1,
            base=base,
            sway=sway,
            tilt=tilt,
            depth=depth,
            sides=sides,
            tension=tension,
            unit_weight=unit_weight,
            contact_friction=contact_friction,
        ),
        grid,
        target,
        options,
    )
    found = search.on_random_ground() if varies(soil) else search.on_fixed_ground()
    width = found.footing.width
    warnings = list(found.warnings)
    if width <= WIDTHS[0]:
        warnings.append(NARROWEST)
    if depth > 0 and unit_weight == 0:
        warnings.append(WEIGHTLESS)
    for message in not_yet_issued(warnings):
        warn(message)
    trials = search.table()
    return RequiredWidth(
        width=width,
        target=target,
        reliability=found,
        factor_of_safety=trials.filter(width=width)["factor_of_safety"][0],
        trials=trials,
        warnings=tuple(warnings),
    )


class _Trial(NamedTuple):
    """A first-order estimate has no interval."""

    width: float
    beta: float
    beta_low: float | None
    beta_high: float | None
    mode: str


@dataclass
class _Search:
    soil: Model
    footing: Footing
    grid: Grid | None
    target: float
    options: Options
    trials: list[_Trial] = dataclasses.field(default_factory=list)
    results: dict[float, Reliability] = dataclasses.field(default_factory=dict)

    def on_fixed_ground(self) -> Reliability:
        demand, factor = self.options.demand, FIRST_FACTOR
        if not demand.labels:
            factor = 1.0
        elif not (demand.is_free or demand.model_factor):
            # A vertical load's own fractile gives the answer at once, unless the soil heaves.
            factor = demand.at(np.array([[self.target]]))[0, 0] / demand.mean[0]
        width = narrowest_passing(
            lambda trial: _utilisation(self._assessed(trial), self.target, USUAL_RATE),
            self._first_width(factor, FIXED_TOLERANCE),
            tolerance=FIXED_TOLERANCE,
            widest=self._widest,
        )
        return self._result_at(width)

    def on_random_ground(self) -> Reliability:
        """First-order estimates steer the search to near its answer, and sampling ends it."""
        start, rate = self._steered()
        widest = min(self._widest, MAX_GROWTH * start)

        def utilisation_at(width: float) -> float:
            return _utilisation(self._assessed(width), self.target, rate)

        width = least_passing(
            utilisation_at,
            {start: utilisation_at(start)},
            tolerance=TOLERANCE,
            limits=(WIDTHS[0], rounded_width(widest)),
            rounded=rounded_width,
            patience=PATIENCE,
        )
        return self._result_at(width)

    def _steered(self) -> tuple[float, float]:
        """The width to sample first, and the change of ln(width) that one unit of β takes there."""
        first_order, start = (
            functools.cache(self._first_order),
            self._first_width(FIRST_FACTOR, COARSE_GAP),
        )

        def narrowest(goal: float) -> float | None:
            return narrowest_passing(
                lambda trial: _utilisation(first_order(trial), goal, USUAL_RATE),
                start,
                tolerance=FIRST_ORDER_TOLERANCE,
                widest=self._widest,
                patience=FIRST_ORDER_PATIENCE,
            )

        goal = self.target + ALLOWANCE
        if (width := narrowest(goal)) is None:
            # β may level off just over the target, as where the footing lifts whatever its width.
            goal = max(trial.beta for trial in self.trials) - LEVEL
            if goal + LEVEL < self.target or (width := narrowest(goal)) is None:
                raise self._no_width()
        nearest, *others = sorted(self.trials, key=lambda trial: abs(math.log(trial.width / width)))
        rate = USUAL_RATE
        if others and abs(nearest.beta - others[0].beta) > LEVEL:
            rate = math.log(nearest.width / others[0].width) / (nearest.beta - others[0].beta)
            rate = min(max(rate, RATES[0]), RATES[1])
        spare = min(rate * (nearest.beta - goal), FIRST_ORDER_TOLERANCE)
        return rounded_width(width * math.exp(-spare)), rate

    def _assessed(self, width: float) -> float:
        """The unsafe end of β's interval."""
        found = assess(self._footing(width), self.soil, self.grid, self.options)
        self.results[width] = found
        self.trials.append(_Trial(width, found.beta, *found.beta_interval, found.mode))
        return found.beta_interval[0]

    def _result_at(self, width: float | None) -> Reliability:
        if width is None:
            raise self._no_width()
        return self.results[width]

    @property
    def _widest(self) -> float:
        return min(WIDTHS[1], float(f"{0.9 * self.grid.width:.2g}")) if self.grid else WIDTHS[1]

    def _no_width(self) -> InputError:
        """Why no width that was tried reaches the target."""
        sampled = [
            each._replace(beta=each.beta_low) for each in self.trials if each.beta_low is not None
        ]
        trials = sampled or self.trials
        best = max(trials, key=lambda trial: (round(trial.beta, 1), trial.width))
        narrower = [trial.beta for trial in trials if trial.width < best.width / 1.2]
        is_rising = best.beta > max(narrower, default=-math.inf) + LEVEL
        if best.width >= self._widest and (is_rising or best.mode not in WHY_NO_WIDTH):
            within = ", the most that the grid holds," if self.grid else ""
            return InputError(
                f"no footing up to {self._widest:g} m wide{within} carries this load on this soil"
            )
        reason = WHY_NO_WIDTH.get(best.mode, "its failure does not recede with the width")
        if best.beta <= SURE_TO_FAIL:
            return InputError(f"no width will do: even on the mean ground, {reason}")
        return InputError(_stops_rising(best.beta, self.target, reason))

    def _first_width(self, factor: float, gap: float) -> float:
        """About the width at which the mean ground carries this multiple of the mean load."""

        def utilisation_at(width: float) -> float:
            return ratio(factor, self._factor_of_safety(width, gap))

        start = min(1.0, self._widest)
        width = narrowest_passing(
            utilisation_at, start, tolerance=gap, widest=self._widest, patience=6
        )
        return width or start

    def _first_order(self, width: float) -> float:
        """β at the nearest design point."""
        here = dataclasses.replace(self.options, executor=None)
        analyses = analyses_of(self._footing(width), self.soil, self.grid, here)
        ravelling = Ravelling.of(analyses.space)
        if ravelling and (beta := index_of(ravelling.probability().value)) < self.target:
            reason = (
                "the slope's face of sand ravels, whatever stands on it. A little cohesion in the "
                "face's soil leaves that out"
            )
            raise InputError(_stops_rising(beta, self.target, reason))
        exploration = Exploration(analyses)
        exploration.run()
        design = exploration.design
        self.trials.append(_Trial(width, design.beta, None, None, design.mechanisms[0].mode))
        return design.beta

    def _factor_of_safety(self, width: float, gap: float = 0.01) -> float:
        """The lower bound's multiplier on the mean actions, on the mean ground."""
        footing, demand = self._footing(width), self.options.demand
        # On the footing's own grid, a trend that cannot go on for ever is held level.
        grid = dataclasses.replace(self.grid or default_grid(footing, self.soil), open=True)
        check_setting(footing, self.soil, grid)
        if not demand.mean.any():
            return math.inf
        loads = Growing(triple(demand.mean), is_free=demand.is_free)
        (found,) = ask(footing, trends(stack_of(self.soil), grid), [Question(loads=loads, gap=gap)])
        if found["deeply_unstable"]:
            raise InputError(f"no width will do: {DEEPLY_UNSTABLE}")
        return max(found["lower"], 0.0)

    def _footing(self, width: float) -> Footing:
        return dataclasses.replace(self.footing, width=width)

    def table(self) -> pl.DataFrame:
        columns = ["width", "beta", "beta_low", "beta_high", "factor_of_safety"]
        rows = [(*trial[:4], self._factor_of_safety(trial.width)) for trial in self.trials]
        return pl.DataFrame(rows, dict.fromkeys(columns, pl.Float64), orient="row").sort("width")


def _utilisation(beta: float, target: float, rate: float) -> float:
    """A ratio that is 1 at the target, and falls with the width as a utilisation does."""
    if beta <= SURE_TO_FAIL:
        return math.inf
    return math.exp(USUAL_POWER * rate * (target - min(beta, LIMIT_DISTANCE)))


def _stops_rising(beta: float, target: float, reason: str) -> str:
    return (
        f"no width will do: β stops rising at about {beta:.1f}, short of {target:g}, since {reason}"
    )
