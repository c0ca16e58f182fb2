"""`required_width`: the footing that reaches a reliability index."""

from __future__ import annotations

import dataclasses
import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import polars as pl

from bearcap import _checks as check
from bearcap._display import Printable, Summary
from bearcap.errors import InputError, SolverError, warn
from bearcap.methods.limit_analysis import LimitAnalysis
from bearcap.methods.result import solve
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.loads import Load
from bearcap.model.soil import Soil, at_its_mean
from bearcap.model.unit_slips import without_slips
from bearcap.reliability.design_points import COARSE, find_design_points
from bearcap.reliability.probability import (
    Options,
    Reliability,
    assess,
    reliability_notes,
    reliability_rows,
    varies,
)
from bearcap.reliability.space import Model, Space
from bearcap.studies.case import Case
from bearcap.studies.executors import Executor

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart

WIDTHS = (0.05, 200.0)
# A width is accepted once a step of this share narrower would be expected to fall short.
TOLERANCE = 0.03
# What sampling and the gap usually take off a first-order β.
ALLOWANCE = 0.2
USUAL_TRIALS, MOST_TRIALS = 4, 9


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class RequiredWidth(Printable):
    """The narrowest width tried whose whole interval of β reaches the target.

    Attributes:
        width: In m.
        target: The β that was asked for.
        reliability: At that width.
        factor_of_safety: The capacity at that width with the mean strength everywhere, over the
            mean load.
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
    soil: Soil,
    *,
    load: Any,
    beta: float,
    seed: int,
    base: Literal["rough", "smooth"] = "rough",
    sway: bool = True,
    tilt: bool = True,
    grid: Grid | None = None,
    gap: float = 0.01,
    analyses: int = 400,
    threads: int | None = None,
    progress: bool = True,
    executor: Executor | None = None,
) -> RequiredWidth:
    """The width at which even the unsafe end of `reliability`'s interval reaches `beta`.

    The footing is free to sway and tilt unless told otherwise, as that is the weaker case. The load
    does not grow with the width, so it must include the footing's own weight. By default each width
    has its own grid. The other arguments are those of `reliability` and `Footing`.
    """
    target = check.number("beta", beta, at_least=0, at_most=5.5)
    options = Options(
        load=load,
        seed=seed,
        method=LimitAnalysis(gap=gap),
        analyses=analyses,
        threads=threads,
        progress=progress,
        executor=executor,
    )
    search = _Search(
        check.instance("soil", soil, Soil),
        Footing(1, base=base, sway=sway, tilt=tilt),
        grid,
        target,
        options,
    )
    found = search.on_random_soil() if varies(soil) else search.on_fixed_soil()
    width = found.footing.width
    narrowest = f"even the least width that is tried, {WIDTHS[0]:g} m, reaches the target"
    warnings = (*found.warnings, *([narrowest] if width <= WIDTHS[0] else []))
    for message in without_slips(warnings):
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


@dataclass
class _Search:
    soil: Soil
    footing: Footing
    grid: Grid | None
    target: float
    options: Options
    trials: list[tuple[float, float, float | None, float | None]] = dataclasses.field(
        default_factory=list
    )

    def on_random_soil(self) -> Reliability:
        width = self._width_carrying(2 * Load(self.options.load).mean, COARSE)
        for _ in range(4):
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
        design_load = float(Load(self.options.load).at(np.array([self.target]))[0])
        width = self._width_carrying(design_load, self.options.method)
        while (result := self._assess(width)).beta_interval[0] < self.target:
            width = self._moved(width, 0.005)
        return result

    def factor_of_safety(self, width: float) -> float:
        result = solve(self.options.method, self._footing(width), at_its_mean(self.soil))
        return result.load / Load(self.options.load).mean

    def _footing(self, width: float) -> Footing:
        return dataclasses.replace(self.footing, width=width)

    def _moved(self, width: float, step: float) -> float:
        """By a step in ln(width) of limited size, rounded up to three digits."""
        if width >= WIDTHS[1] and step > 0:
            raise InputError(
                f"no footing up to {WIDTHS[1]:g} m wide carries this load on this soil"
            )
        moved = width * math.exp(min(max(step, -2), 2))
        digits = 2 - math.floor(math.log10(moved))
        return min(
            max(round(math.ceil(moved * 10.0**digits - 1e-9) / 10.0**digits, digits), WIDTHS[0]),
            WIDTHS[1],
        )

    def _width_carrying(self, load: float, method: LimitAnalysis) -> float:
        """On the mean soil, by the lower bound. Capacity is near a power of the width."""
        width, power, last = 1.0, 1.0, None
        for _ in range(12):
            lower = solve(method, self._footing(width), at_its_mean(self.soil)).lower or 0
            shortfall = math.log(load / max(width * lower, 1e-9 * load))
            if last is not None and abs(math.log(width / last[0])) > 0.05:
                power = min(max((last[1] - shortfall) / math.log(width / last[0]), 0.5), 2)
            last, width = (width, shortfall), self._moved(width, shortfall / power)
            if abs(math.log(width / last[0])) < method.gap:
                break
        return width

    def _first_order(self, width: float) -> tuple[float, float]:
        """β at the nearest design point, and about how much ln(width) one unit of β takes."""
        case = Case(self._footing(width), self.soil, self.grid, COARSE)
        model = Model(case.footing, self.soil, case.grid, self.options.seed, self.options.threads)
        design = find_design_points(Space(model, Load(self.options.load), None, lambda _: None))
        nearest = design.distances.argmin()
        beta, slope = float(design.distances[nearest]), float(design.slopes[nearest])
        self.trials.append((width, beta, None, None))
        # A wider footing also averages more soil, and may gain from weight or a rising strength.
        growth = math.log(
            self.factor_of_safety(1.25 * width) / self.factor_of_safety(width)
        ) / math.log(1.25)
        return beta, slope / (max(growth, 0.5) + 0.15)

    def _assess(self, width: float) -> Reliability:
        result = assess(self._footing(width), self.soil, self.grid, self.options)
        self.trials.append((width, result.beta, *result.beta_interval))
        return result
