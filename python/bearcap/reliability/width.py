"""`required_width`: the footing that reaches a reliability index."""

from __future__ import annotations

import dataclasses
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl

from bearcap import _checks as check
from bearcap._core.limit_analysis import MODES
from bearcap._display import Printable, Summary
from bearcap.errors import InputError, SolverError, warn
from bearcap.methods.diagnosis import DEEPLY_UNSTABLE
from bearcap.methods.questions import Growing, Question, ask, triple
from bearcap.methods.task import check_setting
from bearcap.model.default_grid import default_grid
from bearcap.model.footing import Footing, Roughness
from bearcap.model.grid import Grid
from bearcap.model.input_warnings import not_yet_issued
from bearcap.model.stack import trends
from bearcap.model.strata import Model, checked_model, stack_of
from bearcap.reliability.design_points import COARSE, find_design_points
from bearcap.reliability.probability import Options, assess, space_of, varies
from bearcap.reliability.ravelling import Ravelling
from bearcap.reliability.record import Reliability, index_of, reliability_notes, reliability_rows
from bearcap.reliability.space import FARTHEST, Space
from bearcap.studies.executors import Executor

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart

WIDTHS = (0.05, 200.0)
# A width is accepted once a step of this share narrower would be expected to fall short.
TOLERANCE = 0.03
# What sampling and the gap usually take off a first-order β.
ALLOWANCE = 0.2
USUAL_TRIALS, MOST_TRIALS = 4, 9
MOST_ESTIMATES = 7
# β has stopped rising if a footing this many times wider gains less than this.
MUCH_WIDER, LEAST_GAIN = 2.0, 0.05
WEIGHTLESS = (
    "the embedded footing has no weight, though its real weight grows with its width. Give "
    "unit_weight, or allow for it in the load"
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
    warnings: tuple[str, ...]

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
        notes = reliability_notes(self.warnings)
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
        ),
        grid,
        target,
        options,
    )
    demand = options.demand
    is_plain = not (demand.is_free or demand.model_factor or depth or stack_of(soil).slope)
    if varies(soil) or (demand.labels and not is_plain):
        found = search.by_sampling()
    else:
        found = search.on_fixed_soil()
    width = found.footing.width
    narrowest = f"even the least width that is tried, {WIDTHS[0]:g} m, reaches the target"
    doubts = {narrowest: width <= WIDTHS[0], WEIGHTLESS: depth > 0 and unit_weight == 0}
    warnings = (*found.warnings, *(doubt for doubt, holds in doubts.items() if holds))
    for message in not_yet_issued(warnings):
        warn(message)
    columns = dict.fromkeys(
        ["width", "beta", "beta_low", "beta_high", "factor_of_safety"], pl.Float64
    )
    rows = [(*trial, search.factor_of_safety(trial[0])) for trial in search.trials]
    return RequiredWidth(
        width=width,
        target=target,
        reliability=found,
        factor_of_safety=next(row[-1] for row in rows if row[0] == width),
        trials=pl.DataFrame(rows, schema=columns, orient="row").sort("width"),
        warnings=warnings,
    )


def rounded_width(width: float) -> float:
    """Up to three digits, and within the widths that are tried."""
    digits = 2 - math.floor(math.log10(width))
    rounded = round(math.ceil(width * 10.0**digits - 1e-9) / 10.0**digits, digits)
    return min(max(rounded, WIDTHS[0]), WIDTHS[1])


@dataclass
class _Search:
    soil: Model
    footing: Footing
    grid: Grid | None
    target: float
    options: Options
    trials: list[tuple[float, float, float | None, float | None]] = dataclasses.field(
        default_factory=list
    )

    def by_sampling(self) -> Reliability:
        width = self._width_carrying(2.0, COARSE.gap)
        for _ in range(MOST_ESTIMATES):
            beta, slope = self._first_order(width)
            step = slope * (self.target + ALLOWANCE - beta)
            width, previous = self._moved(width, step), width
            if abs(math.log(width / previous)) < 3 * TOLERANCE:
                break
        safe: list[Reliability] = []
        for trial in range(1, MOST_TRIALS + 1):
            result = self._assess(width)
            # The step in ln(width) that should just reach the target.
            shortfall = slope * (self.target - max(result.beta_interval[0], -6))
            if shortfall <= 0:
                safe.append(result)
            if safe and (
                -TOLERANCE <= shortfall <= 0 or trial >= USUAL_TRIALS or width <= WIDTHS[0]
            ):
                break
            width = self._moved(width, shortfall + TOLERANCE / 2)
            if any(width > each.footing.width * (1 - TOLERANCE / 2) for each in safe):
                break
        if not safe:
            raise SolverError(f"no width up to {width:g} m was shown to reach β = {self.target:g}")
        return min(safe, key=lambda result: result.footing.width)

    def on_fixed_soil(self) -> Reliability:
        demand = self.options.demand
        factor = 1.0
        if not demand.is_free:
            factor = float(demand.scales[0].at(np.array([self.target]))[0] / demand.mean[0])
        width, step = self._width_carrying(factor, self.options.effort(self.soil).gap), 0.005
        while (result := self._assess(width)).beta_interval[0] < self.target:
            width, step = self._moved(width, step), 1.3 * step
        return result

    def factor_of_safety(self, width: float, gap: float = 0.01) -> float:
        """By the lower bound, on the mean ground."""
        footing, demand = self._footing(width), self.options.demand
        # On the footing's own grid, a trend that cannot go on for ever is held level.
        grid = dataclasses.replace(self.grid or default_grid(footing, self.soil), open=True)
        check_setting(footing, self.soil, None if width >= grid.width else grid)
        loads = Growing(triple(demand.mean), is_free=demand.is_free)
        (found,) = ask(footing, trends(stack_of(self.soil), grid), [Question(loads=loads, gap=gap)])
        if found["deeply_unstable"]:
            raise InputError(f"no width will do: {DEEPLY_UNSTABLE}")
        if (
            found["carries_nothing"]
            and (mode := MODES[found["mode"]]) in WHY_NO_WIDTH
            and width > 10
        ):
            raise InputError(f"no width will do: even on the mean ground, {WHY_NO_WIDTH[mode]}")
        return max(found["lower"], 0.0)

    def _footing(self, width: float) -> Footing:
        return dataclasses.replace(self.footing, width=width)

    def _moved(self, width: float, step: float) -> float:
        """By a step in ln(width) of limited size."""
        if width >= WIDTHS[1] and step > 0:
            raise InputError(
                f"no footing up to {WIDTHS[1]:g} m wide carries this load on this soil"
            )
        return rounded_width(width * math.exp(min(max(step, -2), 2)))

    def _width_carrying(self, factor: float, gap: float) -> float:
        """This multiple of the mean load. Capacity is near a power of the width."""
        width, power, last = 1.0, 1.0, None
        for _ in range(12):
            shortfall = math.log(factor / max(self.factor_of_safety(width, gap), 1e-9 * factor))
            if last is not None and abs(math.log(width / last[0])) > 0.05:
                power = min(max((last[1] - shortfall) / math.log(width / last[0]), 0.5), 3)
            last, width = (width, shortfall), self._moved(width, min(shortfall / power, 1.2))
            if abs(math.log(width / last[0])) < gap:
                break
        return width

    def _first_order(self, width: float) -> tuple[float, float]:
        """β at the nearest design point, and about how much ln(width) one unit of β takes."""
        here = dataclasses.replace(self.options, executor=None)
        space, _ = space_of(self._footing(width), self.soil, self.grid, here, lambda _: None)
        self._check_face_stands(space)
        design = find_design_points(space)
        beta, mode = float(design.distances[0]), design.found[0].mode
        earlier = [(at, index) for at, index, *_ in self.trials if abs(math.log(width / at)) > 0.08]
        self.trials.append((width, beta, None, None))
        has_stalled = any(
            width >= MUCH_WIDER * at and beta < index + LEAST_GAIN for at, index in earlier
        )
        if has_stalled and beta < self.target:
            reason = WHY_NO_WIDTH.get(
                mode, f"its failure, by {mode}, does not recede with the width"
            )
            raise InputError(
                f"no width will do: β stops rising at about {beta:.1f}, short of {self.target:g}, "
                f"since {reason}"
            )
        if earlier and max(abs(beta), abs(earlier[-1][1])) < FARTHEST:
            rise = (beta - earlier[-1][1]) / math.log(width / earlier[-1][0])
            return beta, 1 / max(rise, 0.5)
        # A wider footing also averages more soil, and may gain from weight or a rising strength.
        near, wider = (self.factor_of_safety(width * at, COARSE.gap / 2) for at in (1, 1.5))
        growth = math.log(wider / near) / math.log(1.5) if near and wider else 1.0
        return min(beta, FARTHEST), float(design.slopes[0]) / (max(growth, 0.5) + 0.15)

    def _check_face_stands(self, space: Space) -> None:
        ravelling = Ravelling.of(space)
        if ravelling and (beta := index_of(ravelling.probability()[0])) < self.target:
            raise InputError(
                f"no width will do: β stops rising at about {beta:.1f}, short of {self.target:g}, "
                "since the slope's face of sand ravels, whatever stands on it. A little cohesion "
                "in the face's soil leaves that out"
            )

    def _assess(self, width: float) -> Reliability:
        result = assess(self._footing(width), self.soil, self.grid, self.options)
        self.trials.append((width, result.beta, *result.beta_interval))
        return result
