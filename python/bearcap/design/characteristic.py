"""The characteristic ground of a random one.

EN 1997-1 asks for a cautious estimate of the value that governs the limit state, with a 5% chance
of a worse one. For bearing, every random layer takes one fraction of its mean su, c′ and tan φ′:
that at which the load multiplier is the safe 5% value of the random multiplier. A shallow failure
averages less soil than a deep one, so the combination that needs the least fraction sets it.

Sliding depends on the soil at the base alone, and takes the 5% value of its mean over B′.
"""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np

from bearcap._progress import progress_bar
from bearcap.design.bounds import BearingAnalyses
from bearcap.design.inputs import DesignInputs, is_own_mirror_image
from bearcap.design.ranking import Ranking
from bearcap.design.strength import at_fraction_of_mean
from bearcap.errors import SolverError, WarningText
from bearcap.limit_states.combinations import arrangements, combinations, total_of
from bearcap.limit_states.footing_base import Base
from bearcap.limit_states.sliding import interface_strengths, mean_under_load
from bearcap.limit_states.width_search import least_passing
from bearcap.methods.base import study_warnings, tabulate
from bearcap.methods.limit_analysis import LimitAnalysis
from bearcap.methods.questions import triple
from bearcap.model.actions import Actions, Triple
from bearcap.model.default_grid import default_grid
from bearcap.model.realization import realization_warnings
from bearcap.model.stack import sources
from bearcap.model.strata import Model, makeup_of, stack_of
from bearcap.reliability.base_strength import BaseStrength
from bearcap.reliability.demand import Demand
from bearcap.reliability.space import RandomGround, Space
from bearcap.studies import bracket
from bearcap.studies.batches import solve_rows
from bearcap.studies.case import Case, task_of

FIVE_PER_CENT = 1.645
MIN_GAP, MAX_ELEMENTS = 0.02, 5000
# The limits on what divides the mean strengths. Readings can show the ground to be far stronger.
DIVISORS = (0.1, 100.0)
# The random layers play no part if this many gaps cover all that their scatter could change.
NO_PART = 3
BASE_SAMPLES = 20_000


@dataclass(frozen=True)
class Characteristic:
    """The deterministic ground that stands for a random one, under one footing.

    Attributes:
        ground: With nothing random in it.
        share: The fraction of the mean su, c′ and tan φ′ that every random layer has.
        multiplier: The 5% value of the multiplier on `actions`, as (lower, upper) at 95%
            confidence. The first sets the share.
        is_of_a_point: The random layers hardly touch any failure, so that any share would meet the
            rule. They take the 5% value at a point.
        actions: V, H and M of the combination that needs the least share.
        at_base: Where the soil at the base is random, it gives the su or the tan δ for sliding,
            from B′ / B.
    """

    ground: Model
    share: float
    multiplier: tuple[float, float]
    is_of_a_point: bool
    layers: tuple[int, ...]
    warnings: tuple[WarningText, ...]
    actions: Triple = (0.0, 0.0, 0.0)
    at_base: Callable[[float], float] | None = field(default=None, compare=False, repr=False)


def characteristic(inputs: DesignInputs, model: Model) -> Characteristic:
    assert inputs.seed is not None
    grid, stack = inputs.grid or default_grid(inputs.block, model), stack_of(model)
    random = [source for source in sources(stack) if source.field.cov or source.field.mean_cov]
    layers = tuple(sorted({source.index for source in random}))
    variances = (
        math.log1p(each.field.cov**2) + math.log1p(each.field.mean_cov**2) for each in random
    )
    variance = max(variances)
    of_a_point = math.exp(-variance / 2 - FIVE_PER_CENT * math.sqrt(variance))

    def base_at(fraction: float) -> Base:
        return Base(inputs.block, makeup_of(at_fraction_of_mean(model, grid, layers, fraction)))

    base = base_at(1.0)
    ground = RandomGround(inputs.block, stack, grid, inputs.seed, inputs.threads)
    space = Space(ground, Demand(Actions(1)))
    with progress_bar(None, shown=inputs.progress, unit="analyses") as report:
        ranking = Ranking(space, base, _all_actions(inputs, model), report)
        actions, five, warnings = ranking.actions, (0.0, 0.0), list[WarningText]()
        # What carries nothing on the mean ground has no 5% value to look for.
        if ranking.estimates is not None:
            five, warnings = _five_per_cent(inputs, model, ranking, report)

    def multiplier_at(fraction: float) -> float:
        analyses = BearingAnalyses(base_at(fraction), inputs.threads)
        analyses.solve([actions], inputs.gap)
        return analyses.bounds(actions).lower

    known = {fraction: multiplier_at(fraction) for fraction in (1.0, of_a_point)}
    is_flat = known[1.0] <= known[of_a_point] * (1 + NO_PART * inputs.gap)
    slack = 1 + NO_PART * max(inputs.gap, MIN_GAP)
    plays_no_part = ranking.estimates is None or (is_flat and known[of_a_point] <= five[0] * slack)
    share = (
        of_a_point if plays_no_part else _fraction_giving(five[0], multiplier_at, known, inputs.gap)
    )
    return Characteristic(
        ground=at_fraction_of_mean(model, grid, layers, share),
        share=share,
        multiplier=five,
        is_of_a_point=plays_no_part,
        layers=layers,
        warnings=(*warnings, *realization_warnings(stack, grid)),
        actions=actions,
        at_base=_at_base(space, base),
    )


def _all_actions(inputs: DesignInputs, model: Model) -> list[Triple]:
    """Those of every arrangement with no factors, and then of every combination."""
    permanent, variable = inputs.all_permanent, inputs.all_variable
    totals = [total_of(each) for each in arrangements(permanent, variable)]
    totals += [
        combination.actions
        for factors in inputs.sets
        for combination in combinations(factors, permanent, variable)
    ]
    if is_own_mirror_image(model):
        totals = [max(total, (total[0], -total[1] + 0.0, -total[2] + 0.0)) for total in totals]
    return list(dict.fromkeys(totals))


def _five_per_cent(
    inputs: DesignInputs, model: Model, ranking: Ranking, report: Callable[[int], object]
) -> tuple[tuple[float, float], list[WarningText]]:
    """Bounds on the multiplier's 5% value, from limit analyses of a sample of the candidates."""
    assert inputs.seed is not None
    assert ranking.estimates is not None
    held, grid = ranking.base.held, ranking.space.ground.grid
    live = triple(np.subtract(ranking.actions, held))
    method = LimitAnalysis(max(inputs.gap, MIN_GAP), max_elements=MAX_ELEMENTS)
    case = Case(inputs.block, model, grid, method, Actions(*live), Actions(*held))
    chosen, chances = bracket.choose(ranking.estimates, inputs.analyses, inputs.seed)
    rows = solve_rows(
        case, inputs.seed, chosen, inputs.threads, lambda done: report(ranking.count + done)
    )
    table = tabulate(method, task_of(case), rows)
    lower, upper = table["multiplier_lower"], table["multiplier_upper"]
    if upper.null_count() == len(table):
        raise SolverError(f"no limit analysis gave an answer. The first {table['status'][0]}")
    bounds = lower.fill_null(0.0).to_numpy(), upper.fill_null(strategy="max").to_numpy()
    warnings = study_warnings(method, task_of(case), table.with_columns(wide=False))
    if failed := upper.null_count():
        warnings.append(
            WarningText(
                f"{failed} limit analyses gave no answer, and count as carrying nothing",
                "failed-analyses",
                "The characteristic value is still safe, and more cautious than it need be.",
            )
        )
    return bracket.estimate(ranking.estimates, chosen, chances, *bounds).characteristic, warnings


def _fraction_giving(
    target: float, multiplier_at: Callable[[float], float], known: dict[float, float], gap: float
) -> float:
    """The greatest fraction whose multiplier is not over the target. `known` are by fraction."""

    def excess(multiplier: float) -> float:
        if not target:
            return math.inf if multiplier else 0.0
        return multiplier / target

    excesses = {1 / fraction: excess(multiplier) for fraction, multiplier in known.items()}
    divisor = least_passing(
        lambda trial: excess(multiplier_at(1 / trial)), excesses, tolerance=gap / 2, limits=DIVISORS
    )
    return 1 / (divisor or DIVISORS[1])


def _at_base(space: Space, base: Base) -> Callable[[float], float] | None:
    """The 5% value of the strength that resists sliding, against B′ / B."""
    if (strength := BaseStrength.of(space)) is None:
        return None
    random = np.random.default_rng([space.ground.seed, 0x626173])
    samples = strength.at(random.standard_normal((BASE_SAMPLES, strength.count)))
    samples = interface_strengths(base, samples)
    # This order statistic is under the true 5% value with 95% confidence.
    rank = int(0.05 * BASE_SAMPLES - FIVE_PER_CENT * math.sqrt(0.05 * 0.95 * BASE_SAMPLES))
    fractions = np.linspace(0, 1, 17)
    values = [
        min(
            np.partition(mean_under_load(samples, fraction, sense), rank)[rank] for sense in (-1, 1)
        )
        for fraction in fractions
    ]
    return functools.partial(_interpolated, fractions, np.array(values))


def _interpolated(nodes: np.ndarray, values: np.ndarray, node: float) -> float:
    return float(np.interp(node, nodes, values))
