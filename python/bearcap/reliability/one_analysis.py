"""The cases on fixed ground that need no sampling: a vertical load, or fixed actions."""

from bearcap import _checks as check
from bearcap._core.limit_analysis import MODES
from bearcap.errors import WarningText
from bearcap.limit_states.collapse import Collapse, verdict_of
from bearcap.methods.diagnosis import weightless_slope_warnings
from bearcap.methods.limit_analysis import LimitAnalysis
from bearcap.methods.questions import Question, ask, triple
from bearcap.methods.result import check_one, solve
from bearcap.methods.task import Task
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.ground import Ground
from bearcap.model.realization import realized
from bearcap.model.strata import Model, makeup_of, stack_of
from bearcap.reliability import warning_texts
from bearcap.reliability.assessment import Assessment, LikeliestFailure
from bearcap.reliability.demand import Demand
from bearcap.reliability.estimate import Estimate
from bearcap.reliability.importance import importance_table
from bearcap.reliability.options import Options
from bearcap.studies.case import Case
from bearcap.studies.case_warnings import case_warnings


def needs_one_analysis(footing: Footing, soil: Model, demand: Demand) -> bool:
    """Whether one analysis gives the whole answer, on ground that is not random."""
    return not demand.labels or _fails_only_by_overload(footing, soil, demand)


def _fails_only_by_overload(footing: Footing, soil: Model, demand: Demand) -> bool:
    """Under a surcharge or below the surface, too small a load lets the soil heave."""
    stack = stack_of(soil)
    is_vertical = not (demand.is_free or demand.model_factor)
    return is_vertical and not (footing.depth or stack.slope or stack.surcharge)


def assess_by_one_analysis(
    footing: Footing, soil: Model, grid: Grid | None, options: Options
) -> Assessment:
    demand, method = options.demand, LimitAnalysis(options.effort(soil).gap or LimitAnalysis.gap)
    ground: Ground | Model = soil
    if grid is not None:
        ground = realized(stack_of(soil), check.instance("grid", grid, Grid), 0, 0)
    check_one(method, Task(footing, ground))
    warnings: list[WarningText] = []
    if _fails_only_by_overload(footing, soil, demand):
        result, (load,) = solve(method, Task(footing, ground)), demand.scales
        assert result.lower is not None
        assert result.upper is not None
        low, high = (
            load.chance_of_exceeding(footing.width * pressure)
            for pressure in (result.upper, result.lower)
        )
        likeliest = LikeliestFailure(ground, triple(demand.mean), None, result.mode or "")
        warnings += result.warnings
    else:
        makeup = makeup_of(ground)
        paths = Collapse.of(footing, makeup, is_free=demand.is_free).load_paths(demand.mean)
        questions = [Question(loads=path, gap=method.gap, decide=1.0) for path in paths]
        answers = ask(footing, makeup, questions)
        verdict = verdict_of(answers)
        modes = [MODES[answer["mode"]] for answer in answers if answer["upper"] < 1]
        low, high = float(verdict.fails), float(verdict.may_fail)
        likeliest = LikeliestFailure(
            ground, triple(demand.mean), paths[0], modes[0] if modes else ""
        )
        if verdict.cause:
            warnings.append(warning_texts.failed_analyses(1, 1, verdict.cause))
        warnings += weightless_slope_warnings(makeup)
        if grid is not None:
            warnings += case_warnings(Case(footing, soil, grid, method)).messages
    if (low, high) == (0, 1):
        warnings.append(warning_texts.UNDECIDED_LOAD)
    return Assessment(
        possible=Estimate(high, high, high),
        certain=Estimate(low, low, low),
        likeliest=likeliest,
        importance=importance_table([(label, "action", 1.0) for label in demand.labels]),
        warnings=tuple(warnings),
    )
