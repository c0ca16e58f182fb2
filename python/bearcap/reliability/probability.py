"""`reliability`: how likely a footing is to fail, on the safe side."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from bearcap import _checks as check
from bearcap._progress import progress_bar
from bearcap.errors import warn
from bearcap.methods.base import NOTABLE_SHARE
from bearcap.methods.limit_analysis import LimitAnalysis
from bearcap.methods.questions import Question, ask, carrying, floating, triple
from bearcap.methods.result import check_one, solve
from bearcap.methods.task import Task, freed
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.input_warnings import input_warnings, not_yet_issued
from bearcap.model.realization import realized
from bearcap.model.stack import sources
from bearcap.model.strata import Model, checked_model, makeup_of, mean_model, stack_of
from bearcap.reliability import design_points, space
from bearcap.reliability.demand import Demand, checked_factor
from bearcap.reliability.design_points import DesignPoints
from bearcap.reliability.importance import importance, importance_table
from bearcap.reliability.ravelling import Ravelling
from bearcap.reliability.record import Likeliest, Reliability
from bearcap.reliability.sampling import Effort, Estimate, Outcome, Sampling
from bearcap.reliability.space import Points, Space
from bearcap.studies.case import Case
from bearcap.studies.case_warnings import case_warnings
from bearcap.studies.executors import Executor, checked_executor

CRITICAL = 1.96
# What is reported of an event too rare to find: a thousand times what the search resolves.
LIMIT = 1e-9
WIDE = 10.0
# Ravelling is told of where it is this share of the probability.
NOTABLE_RAVELLING = 0.01
TOO_MANY_TO_RAVEL = (
    "the slope's face has too many cells for each to be tried for ravelling, so that chance is "
    "under-counted. Use larger cells"
)
# The gap g puts the two bounds' probabilities about exp(2 g β / slope) apart, where the slope is
# the margin's in β. By default it is as wide as leaves this exponent, within these limits.
GAP_EXPONENT, GAPS = 0.55, (0.01, 0.03)
# An analysis costs several times as much with friction.
ON_CLAY = Effort(gap=0.01, analyses=400, pilots=48, pilot_gap=0.02)
WITH_FRICTION = Effort(gap=0.01, analyses=160, pilots=28, pilot_gap=0.03)
# On one ground, the flows that are kept all but settle any actions.
ON_FIXED_GROUND = Effort(gap=0.01, analyses=80, pilots=16, pilot_gap=0.02)
# Preparing a small sample should not cost much more than deciding it.
PILOTS_PER_ANALYSIS = 1.2


@dataclass(frozen=True, kw_only=True)
class Options:
    """The checked arguments that `reliability` and `required_width` share."""

    load: Any
    seed: int
    gap: float | None
    analyses: int | None
    model_factor: Any
    threads: int | None
    progress: bool
    executor: Executor | None

    def __post_init__(self) -> None:
        Demand(self.load, self.model_factor)
        if self.analyses is not None:
            count = check.integer("analyses", self.analyses, at_least=20, at_most=2000)
            check.settle(self, analyses=count)
        check.settle(
            self,
            seed=check.seed(self.seed),
            gap=None if self.gap is None else LimitAnalysis(self.gap).gap,
            model_factor=None if self.model_factor is None else checked_factor(self.model_factor),
            threads=check.threads(self.threads),
            progress=check.flag("progress", self.progress),
            executor=checked_executor(self.executor),
        )

    @property
    def demand(self) -> Demand:
        return Demand(self.load, self.model_factor)

    def effort(self, soil: Model) -> Effort:
        usual = WITH_FRICTION if soil.has_friction else ON_CLAY
        usual = usual if varies(soil) else ON_FIXED_GROUND
        gap, analyses = self.gap or usual.gap, self.analyses or usual.analyses
        pilots = min(usual.pilots, math.ceil(PILOTS_PER_ANALYSIS * analyses))
        return Effort(gap, analyses, pilots, max(usual.pilot_gap, gap))


def reliability(
    footing: Footing,
    soil: Model,
    *,
    load: Any,
    seed: int,
    grid: Grid | None = None,
    gap: float | None = None,
    analyses: int | None = None,
    model_factor: Any = None,
    threads: int | None = None,
    progress: bool = True,
    executor: Executor | None = None,
) -> Reliability:
    """The probability of failure, from a few hundred limit analyses however small it is.

    Args:
        footing: The footing.
        soil: A `Soil` or a `Strata`.
        load: A vertical load in kN/m: a number, a `NormalLoad`, `LognormalLoad` or `GumbelLoad`, or
            a frozen SciPy distribution. Or `Actions`, or a list of independent ones that add, which
            free the footing. It is independent of the soil.
        seed: The same seed gives the same answer, on any threads or executor.
        grid: By default `default_grid(footing, soil)`.
        gap: How far a bracket that holds the load is narrowed. Others stop sooner. By default
            from 0.01 to 0.03: the more the capacity varies, the less a gap matters.
        analyses: The sample that limit analysis decides. By default 400, or 160 with friction, or
            80 on ground that is not random. About 60 more prepare it.
        model_factor: A lognormal factor on the capacity, as (mean, cov).
        threads: By default one on each core.
        progress: Show a bar in terminals and notebooks.
        executor: A Dask client or a `concurrent.futures` executor.
    """
    options = Options(
        load=load,
        seed=seed,
        gap=gap,
        analyses=analyses,
        model_factor=model_factor,
        threads=threads,
        progress=progress,
        executor=executor,
    )
    result = assess(check.instance("footing", footing, Footing), soil, grid, options)
    for message in not_yet_issued(result.warnings):
        warn(message)
    return result


def varies(soil: Model) -> bool:
    fields = (source.field for source in sources(stack_of(checked_model("soil", soil))))
    return any(field.cov or field.mean_cov for field in fields)


def space_of(
    footing: Footing,
    soil: Model,
    grid: Grid | None,
    options: Options,
    report: Callable[[int], object],
) -> tuple[Space, Case]:
    demand = options.demand
    footing = freed(footing) if demand.is_free else footing
    soil = soil if varies(soil) else mean_model(soil)
    case = Case(footing, soil, grid, LimitAnalysis())
    model = space.Model(footing, stack_of(soil), case.grid, options.seed, options.threads)
    return Space(model, demand, options.executor, report), case


def assess(footing: Footing, soil: Model, grid: Grid | None, options: Options) -> Reliability:
    demand, effort = options.demand, options.effort(soil)
    if not varies(soil):
        is_plain = not (
            demand.is_free or demand.model_factor or footing.depth or stack_of(soil).slope
        )
        if is_plain or not demand.labels:
            return _of_fixed_soil(footing, mean_model(soil), grid, options)
    total = design_points.ANALYSES + effort.pilots + effort.analyses
    with progress_bar(total, shown=options.progress, unit="analyses") as report:
        scores, case = space_of(footing, soil, grid, options, report)
        design = design_points.find_design_points(scores)
        if options.gap is None and varies(soil):
            effort = effort._replace(gap=_enough_gap(design))
        ravelling = Ravelling.of(scores)
        outcome = Sampling(scores, design, ravelling).run(effort)

    ravels = Estimate(*ravelling.probability()) if ravelling else Estimate(0.0, 0.0)
    if outcome.possible is None or outcome.certain is None:
        ends = [0.0, 0.0, LIMIT, LIMIT]
    else:
        ends = _ends(outcome.certain, outcome.possible)
    # The sampling left out the grounds that ravel. They are failures, and no survivals.
    adds_ravelling = outcome.of_failure and ravels.value > LIMIT
    ends = _plus(ends, ravels) if adds_ravelling else ends
    low, unsafe, safe, high = ends if outcome.of_failure else [1 - end for end in reversed(ends)]
    likeliest = int(outcome.shares.argmax())
    directions, shares, of_face = (
        design.directions,
        outcome.shares,
        ravels.value / max(safe, ravels.value, LIMIT),
    )
    if ravelling:
        directions = directions.joined(ravelling.directions)
        shares = np.append((1 - of_face) * shares, of_face * ravelling.shares)
    return Reliability(
        footing=case.footing,
        load=options.load,
        grid=case.grid if varies(soil) else grid,
        probability=safe,
        interval=(low, high),
        from_upper_bound=unsafe,
        is_limit=outcome.possible is None and not adds_ravelling,
        analyses=scores.analyses,
        warnings=(
            *input_warnings(footing, soil, grid),
            *case_warnings(case).messages,
            *_doubts(outcome, ends),
            *_ravelling_doubts(ravelling, ravels.value, safe, case.grid),
        ),
        importance=importance(scores, directions, shares),
        mode="slope" if of_face > 0.5 else design.found[likeliest].mode,
        ground_failure=min(outcome.of_ground + ravels.value, safe),
        ravelling=min(ravels.value, safe),
        model_factor=options.model_factor,
        _likeliest=_design_point(scores, design, likeliest),
    )


def _plus(ends: list[float], other: Estimate) -> list[float]:
    """With the probability of an event that excludes theirs."""
    added = other.value + CRITICAL * other.error * np.array([-1, 0, 0, 1])
    return [float(end) for end in np.clip(ends + added, 0, 1)]


def _enough_gap(design: DesignPoints) -> float:
    gaps = GAP_EXPONENT * design.slopes / (2 * np.abs(design.distances).clip(min=3))
    return float(np.clip(gaps.min(), *GAPS))


def _design_point(scores: Space, design: DesignPoints, which: int) -> Likeliest:
    distances = design.distances.clip(-space.FARTHEST, space.FARTHEST)
    points = Points.along(design.directions, distances)
    actions = scores.actions(design.directions, points)[which]
    width, is_free = scores.model.footing.width, scores.demand.is_free
    loads = design.probes[which].loads(actions, scores.at_rest, width, is_free=is_free)
    return Likeliest(
        scores.ground(design.directions, points.listed()[which]), triple(actions), loads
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
    count, doubts = len(outcome.verdicts), []
    if causes := [each.cause for each in outcome.verdicts if each.cause]:
        doubts.append(
            f"{len(causes)} of {count} analyses gave no answer, and count as failures on "
            f"the safe side: {causes[0]}"
        )
    if (at_wall := sum(each.at_wall for each in outcome.verdicts)) > NOTABLE_SHARE * count:
        doubts.append(
            f"in {at_wall} of {count} analyses the plastic zone reaches a wall of the grid, so the "
            "probability may be too low for open ground. Open or enlarge the grid"
        )
    if outcome.of_ground:
        doubts.append(
            f"the ground fails under its own weight, with no load, with a probability of about "
            f"{outcome.of_ground:.2g}, which is counted"
        )
    if outcome.of_failure and outcome.possible is not None and ends[3] > WIDE * ends[0]:
        doubts.append(
            f"the interval's ends are over {WIDE:g} times apart. Raise analyses, or lower gap"
        )
    return doubts


def _ravelling_doubts(
    ravelling: Ravelling | None, chance: float, total: float, grid: Grid
) -> list[str]:
    if ravelling is None or chance < max(LIMIT, NOTABLE_RAVELLING * total):
        return []
    counted = (
        f"the ground fails under its own weight, with no load, with a probability of {chance:.2g}, "
        "which is counted. That is mere ravelling of the slope's face of sand: one loose cell of "
        f"{grid.cell:g} m is enough, so it depends on the cell. A little cohesion in the face's "
        "soil leaves it out"
    )
    return [counted, *([] if ravelling.is_complete else [TOO_MANY_TO_RAVEL])]


def _of_fixed_soil(
    footing: Footing, soil: Model, grid: Grid | None, options: Options
) -> Reliability:
    """With no sampling: one bracket against a vertical load, or one verdict on fixed actions."""
    demand, method = options.demand, LimitAnalysis(options.effort(soil).gap)
    footing = freed(footing) if demand.is_free else footing
    ground = (
        soil if grid is None else realized(stack_of(soil), check.instance("grid", grid, Grid), 0, 0)
    )
    check_one(method, Task(footing, ground))
    makeup, doubts = makeup_of(ground), list[str](input_warnings(footing, soil, grid))
    if demand.is_free or footing.depth or makeup.slope:
        at_rest, has_slope = floating(footing, makeup), makeup.slope is not None
        ways = carrying(demand.mean, at_rest, has_slope=has_slope, is_free=demand.is_free)
        found = ask(
            footing, makeup, [Question(loads=way, gap=method.gap, decide=1.0) for way in ways]
        )
        low, high = (
            float(not all(each[bound] >= 1 for each in found)) for bound in ("upper", "lower")
        )
        loads, mode = ways[0], ""
        doubts += [] if grid is None else case_warnings(Case(footing, soil, grid, method)).messages
    else:
        result, (load,) = solve(method, Task(footing, ground)), demand.scales
        assert result.lower is not None
        assert result.upper is not None
        low, high = (
            load.chance_of_exceeding(footing.width * at) for at in (result.upper, result.lower)
        )
        loads, mode, doubts = None, result.mode or "", list(result.warnings)
    undecided = "the load lies between the bounds on the capacity. Lower gap to decide it"
    return Reliability(
        footing=footing,
        load=options.load,
        grid=grid,
        probability=high,
        interval=(low, high),
        from_upper_bound=low,
        analyses=1,
        warnings=(*doubts, *([undecided] if (low, high) == (0, 1) else [])),
        importance=importance_table([(label, "action", 1.0) for label in demand.labels]),
        mode=mode,
        _likeliest=Likeliest(ground, triple(demand.mean), loads),
    )
