"""`reliability`: how likely a footing is to fail, on the safe side."""

import math
from dataclasses import dataclass, replace
from statistics import NormalDist
from typing import Any

from bearcap import _checks as check
from bearcap._display import ULTIMATE, Printable, Summary
from bearcap.errors import warn
from bearcap.methods.base import NOTABLE_SHARE, check_problem
from bearcap.methods.limit_analysis import LimitAnalysis
from bearcap.methods.result import solve
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.loads import Load
from bearcap.model.soil import Soil, at_its_mean, random_fields, realized
from bearcap.model.unit_slips import slips_of, without_slips
from bearcap.reliability import design_points
from bearcap.reliability.cheap_model import PILOT
from bearcap.reliability.sampling import Estimate, Outcome, Sampling
from bearcap.reliability.space import Model, Space
from bearcap.studies.case import Case
from bearcap.studies.executors import Executor, checked_executor
from bearcap.studies.progress import progress_bar
from bearcap.studies.resolution import grid_doubts

CRITICAL = 1.96
# What is reported of an event too rare to find: a thousand times what the search resolves.
LIMIT = 1e-9
WIDE = 10.0


def index_of(probability: float) -> float:
    """β = −Φ⁻¹(probability)."""
    if not 0 < probability < 1:
        return math.copysign(math.inf, 0.5 - probability)
    return -NormalDist().inv_cdf(probability)


@dataclass(frozen=True, kw_only=True, repr=False)
class Reliability(Printable):
    """The probability that the ultimate capacity is less than the load.

    Attributes:
        probability: The estimate from the lower bound, which is the safe side.
        interval: 95%. It covers the sampling error and the gap between the bounds.
        from_upper_bound: The estimate from the upper bound, which is the unsafe side.
        is_limit: The answer is too near 0 or 1 to estimate, and the interval only says how near.
        analyses: The number of limit analyses spent.
        grid: None for a soil with nothing random in it, which is a half-space.
    """

    footing: Footing
    load: Any
    grid: Grid | None
    probability: float
    interval: tuple[float, float]
    from_upper_bound: float
    is_limit: bool = False
    analyses: int
    warnings: tuple[str, ...]

    @property
    def beta(self) -> float:
        """The reliability index of `probability`."""
        return index_of(self.probability)

    @property
    def beta_interval(self) -> tuple[float, float]:
        return index_of(self.interval[1]), index_of(self.interval[0])

    def _describe(self) -> Summary:
        return Summary(
            "Reliability by limit analysis",
            reliability_rows(self),
            reliability_notes(self.warnings),
        )


def _text(probability: float) -> str:
    return f"1 − {1 - probability:.2g}" if 0.995 < probability < 1 else f"{probability:.3g}"


@dataclass(frozen=True, kw_only=True)
class Options:
    """The checked arguments that `reliability` and `required_width` share."""

    load: Any
    seed: int
    method: LimitAnalysis
    analyses: int
    threads: int | None
    progress: bool
    executor: Executor | None

    def __post_init__(self) -> None:
        Load(self.load)
        check.settle(
            self,
            seed=check.seed(self.seed),
            analyses=check.integer("analyses", self.analyses, at_least=20, at_most=2000),
            threads=check.threads(self.threads),
            progress=check.flag("progress", self.progress),
            executor=checked_executor(self.executor),
        )


def reliability(
    footing: Footing,
    soil: Soil,
    *,
    load: Any,
    seed: int,
    grid: Grid | None = None,
    gap: float = 0.01,
    analyses: int = 400,
    threads: int | None = None,
    progress: bool = True,
    executor: Executor | None = None,
) -> Reliability:
    """The probability of failure, from a few hundred limit analyses however small it is.

    Args:
        footing: The footing.
        soil: The model of the soil.
        load: In kN/m: a number, a `NormalLoad`, `LognormalLoad` or `GumbelLoad`, or a frozen SciPy
            distribution. It is independent of the soil.
        seed: The same seed gives the same answer, on any threads or executor.
        grid: By default `default_grid(footing, soil)`.
        gap: How far a bracket that holds the load is narrowed. Others stop sooner.
        analyses: The sample that limit analysis decides. About 70 more prepare it.
        threads: By default one on each core.
        progress: Show a bar in terminals and notebooks.
        executor: A Dask client or a `concurrent.futures` executor.
    """
    options = Options(
        load=load,
        seed=seed,
        method=LimitAnalysis(gap=gap),
        analyses=analyses,
        threads=threads,
        progress=progress,
        executor=executor,
    )
    result = assess(footing, soil, grid, options)
    for message in without_slips(result.warnings):
        warn(message)
    return result


def varies(soil: Soil) -> bool:
    fields = random_fields(check.instance("soil", soil, Soil)).values()
    return any(field.cov or getattr(field, "mean_cov", 0) for field in fields)


def assess(footing: Footing, soil: Soil, grid: Grid | None, options: Options) -> Reliability:
    slips = slips_of(footing, soil, grid, options.load)
    if not varies(soil):
        result = _of_fixed_soil(footing, at_its_mean(soil), grid, options)
        return replace(result, warnings=(*slips, *without_slips(result.warnings)))
    grid = Case(footing, soil, grid, options.method).grid
    total = design_points.ANALYSES + PILOT + options.analyses
    with progress_bar(total, shown=options.progress, unit="analyses") as report:
        model = Model(footing, soil, grid, options.seed, options.threads)
        space = Space(model, Load(options.load), options.executor, report)
        sampling = Sampling(space, design_points.find_design_points(space))
        outcome = sampling.run(options.method, options.analyses)

    if outcome.possible is None or outcome.certain is None:
        ends = [0.0, 0.0, LIMIT, LIMIT]
    else:
        ends = _ends(outcome.certain, outcome.possible)
    low, unsafe, safe, high = ends if outcome.of_failure else [1 - end for end in reversed(ends)]
    return Reliability(
        footing=footing,
        load=options.load,
        grid=grid,
        probability=safe,
        interval=(low, high),
        from_upper_bound=unsafe,
        is_limit=outcome.possible is None,
        analyses=space.analyses,
        warnings=(*slips, *grid_doubts(footing, soil, grid), *_doubts(outcome, ends)),
    )


def _ends(certain: Estimate, possible: Estimate) -> list[float]:
    """The interval's low end, the two estimates, and its high end.

    A small probability's error is skewed upwards, so that end is taken on a log scale.
    """
    # An estimate under its own error says only that the probability is about that small.
    safe = max(possible.value, possible.error)
    high = safe * math.exp(CRITICAL * possible.error / safe)
    ends = [certain.value - CRITICAL * certain.error, certain.value, safe, high]
    return [min(max(end, 0.0), 1.0) for end in ends]


def _doubts(outcome: Outcome, ends: list[float]) -> list[str]:
    count, doubts = len(outcome.analyses), []
    if causes := [each.cause for each in outcome.analyses if each.cause]:
        doubts.append(
            f"{len(causes)} of {count} analyses gave no answer, and count as failures on "
            f"the safe side: {causes[0]}"
        )
    if (at_wall := sum(each.at_wall for each in outcome.analyses)) > NOTABLE_SHARE * count:
        doubts.append(
            f"in {at_wall} of {count} analyses the plastic zone reaches a wall of "
            "the grid, so the probability may be too low for open ground. Enlarge the grid"
        )
    if outcome.of_failure and outcome.possible is not None and ends[3] > WIDE * ends[0]:
        doubts.append(
            f"the interval's ends are over {WIDE:g} times apart. Raise analyses, or lower gap"
        )
    return doubts


def _of_fixed_soil(
    footing: Footing, soil: Soil, grid: Grid | None, options: Options
) -> Reliability:
    ground = soil if grid is None else realized(soil, check.instance("grid", grid, Grid), 0, 0)
    check_problem(options.method, footing, ground)
    doubts = [] if grid is None else grid_doubts(footing, soil, grid)
    result, load = solve(options.method, footing, ground), Load(options.load)
    assert result.lower is not None
    assert result.upper is not None
    low, high = (
        load.chance_of_exceeding(footing.width * bound) for bound in (result.upper, result.lower)
    )
    undecided = "the load lies between the bounds on the capacity. Lower gap to decide it"
    return Reliability(
        footing=footing,
        load=options.load,
        grid=grid,
        probability=high,
        interval=(low, high),
        from_upper_bound=low,
        analyses=1,
        warnings=(*doubts, *result.warnings, *([undecided] if (low, high) == (0, 1) else [])),
    )


def reliability_rows(result: Reliability) -> tuple[tuple[str, str], ...]:
    low, high = (_text(end) for end in result.interval)
    value = f"{_text(result.probability)} (95% interval {low} to {high})"
    beta = "{:.2f} ({:.2f} to {:.2f})".format(result.beta, *result.beta_interval)
    if result.is_limit:
        value = f"under {high}" if result.probability < 0.5 else f"over {low}"
        least, greatest = result.beta_interval
        beta = f"over {least:.1f}" if result.probability < 0.5 else f"under {greatest:.1f}"
    return (
        ("footing", str(result.footing)),
        ("load", str(Load(result.load))),
        ("grid", str(result.grid or "none: the soil is not random")),
        ("failure probability", value),
        ("reliability index β", beta),
        ("limit analyses", f"{result.analyses:,}"),
    )


def reliability_notes(warnings: tuple[str, ...]) -> tuple[str, ...]:
    meaning = (
        "The probability comes from the lower bound. The interval covers sampling error and "
        "the gap between the bounds, and not any error in the soil model or the load."
    )
    return ULTIMATE, meaning, *(f"Warning: {warning}" for warning in warnings)
