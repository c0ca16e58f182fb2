"""`reliability`: how likely a footing is to collapse, on the safe side."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Callable
from typing import Any

from bearcap import _checks as check
from bearcap._progress import progress_bar
from bearcap.errors import WarningText, warn
from bearcap.methods.lifted_shear import lifted_shear_warnings
from bearcap.methods.limit_analysis import LimitAnalysis
from bearcap.methods.task import freed
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.input_warnings import input_warnings, not_yet_issued
from bearcap.model.strata import Model, makeup_of, mean_model, stack_of
from bearcap.model.unread_soil import unread_soil_warnings
from bearcap.reliability import warning_texts
from bearcap.reliability.analyses import Analyses
from bearcap.reliability.assessment import Assessment
from bearcap.reliability.estimate import CRITICAL, LIMIT
from bearcap.reliability.exploration import USUAL_ANALYSES
from bearcap.reliability.fixed_ground import assess_fixed_ground
from bearcap.reliability.one_analysis import assess_by_one_analysis, needs_one_analysis
from bearcap.reliability.options import Options, varies
from bearcap.reliability.random_ground import assess_random_ground
from bearcap.reliability.record import Reliability
from bearcap.reliability.space import RandomGround, Space
from bearcap.studies.case import Case
from bearcap.studies.case_warnings import case_warnings
from bearcap.studies.executors import Executor

# A load that may be negative gets a warning where that is this fraction of the probability.
NOTABLE_PULL = 0.1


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
    """The probability that a footing collapses, from a few hundred limit analyses at most.

    It counts physical collapse alone, of any kind: bearing failure, sliding, overturning, lifting
    or the fall of a slope. For a design code's rules, use `design_check`.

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
        analyses: The sample that limit analysis decides. By default 200, or 100 with friction.
            About 60 more prepare it. Ground that is not random needs few, and at most 80.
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


def analyses_of(
    footing: Footing,
    soil: Model,
    grid: Grid | None,
    options: Options,
    report: Callable[[int], object] = lambda _: None,
) -> Analyses:
    """The runner of a problem's limit analyses."""
    demand = options.demand
    footing = freed(footing) if demand.is_free else footing
    soil = soil if varies(soil) else mean_model(soil)
    grid = Case(footing, soil, grid, LimitAnalysis()).grid
    ground = RandomGround(footing, stack_of(soil), grid, options.seed, options.threads)
    return Analyses(Space(ground, demand), options.executor, report)


def assess(footing: Footing, soil: Model, grid: Grid | None, options: Options) -> Reliability:
    """`reliability` with its arguments checked. It lists its warnings, and does not issue them."""
    effort, is_random = options.effort(soil), varies(soil)
    footing = freed(footing) if options.demand.is_free else footing
    if not is_random and needs_one_analysis(footing, soil, options.demand):
        found = assess_by_one_analysis(footing, mean_model(soil), grid, options)
        return _record(found, footing, soil, grid, options, analyses=1)
    total = USUAL_ANALYSES + effort.pilots + effort.analyses if is_random else None
    with progress_bar(total, shown=options.progress, unit="analyses") as report:
        analyses = analyses_of(footing, soil, grid, options, report)
        found = (assess_random_ground if is_random else assess_fixed_ground)(analyses, effort)
    result = reliability_of(found, analyses.space, soil, options, analyses.count)
    return result if is_random else dataclasses.replace(result, grid=grid)


def reliability_of(
    found: Assessment, space: Space, soil: Model, options: Options, analyses: int
) -> Reliability:
    """The result of an assessment by sampling, which took this many limit analyses."""
    footing, grid = space.ground.footing, space.ground.grid
    case = Case(footing, soil if varies(soil) else mean_model(soil), grid, LimitAnalysis())
    found = dataclasses.replace(found, warnings=(*case_warnings(case).messages, *found.warnings))
    result = _record(
        found, footing, soil, grid if varies(soil) else None, options, analyses=analyses
    )
    low, high = result.interval
    if high <= LIMIT or low >= 1 - LIMIT:
        low, high = (0.0, LIMIT) if high <= LIMIT else (1 - LIMIT, 1.0)
        return dataclasses.replace(
            result, probability=high, interval=(low, high), from_upper_bound=low, is_limit=True
        )
    if high > warning_texts.WIDE * low:
        return dataclasses.replace(result, warnings=(*result.warnings, warning_texts.WIDE_INTERVAL))
    return result


def _record(
    found: Assessment,
    footing: Footing,
    soil: Model,
    grid: Grid | None,
    options: Options,
    *,
    analyses: int,
) -> Reliability:
    possible, certain = found.possible.clipped(), found.certain.clipped()
    # Sampling error can put two close estimates in the wrong order, or leave one at 0. Its
    # standard error then stands for it.
    safe = max(possible.value, certain.value) or possible.high / math.exp(CRITICAL)
    warnings = [
        *input_warnings(footing, soil, grid),
        *found.warnings,
        *_lifted_shear_warnings(footing, found),
        *unread_soil_warnings(soil, footing.depth, found.likeliest.depth),
    ]
    pulls = options.demand.chance_of_pulling
    if pulls > max(LIMIT, NOTABLE_PULL * possible.high):
        warnings.append(warning_texts.negative_load(pulls))
    return Reliability(
        footing=footing,
        load=options.load,
        grid=grid,
        probability=safe,
        interval=(certain.low, max(possible.high, safe)),
        from_upper_bound=certain.value,
        analyses=analyses,
        warnings=tuple(dict.fromkeys(warnings)),
        importance=found.importance,
        mode=found.likeliest.mode,
        ground_failure=min(found.ground_failure, safe),
        ravelling=min(found.ravelling, safe),
        model_factor=options.model_factor,
        _likeliest=found.likeliest,
        _has_friction=soil.has_friction,
    )


def _lifted_shear_warnings(footing: Footing, found: Assessment) -> list[WarningText]:
    ground, _, path, *_ = found.likeliest
    return lifted_shear_warnings(footing, makeup_of(ground), path) if path else []
