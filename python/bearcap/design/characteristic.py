"""The characteristic ground of a random one.

EN 1997-1 asks for a cautious estimate of the value that governs the limit state, with a 5% chance
of a worse one. So every random layer takes one share of its mean su, c′ and tan φ′: that at which
the multiplier on the characteristic actions is the safe 5% value of the random multiplier.
"""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from bearcap._checks import Array
from bearcap._progress import progress_bar
from bearcap.design.base import Base
from bearcap.design.bounds import Analyses
from bearcap.design.brief import Brief
from bearcap.design.strength import at_share_of_mean
from bearcap.errors import InputError, SolverError
from bearcap.limit_states.width_search import least_passing
from bearcap.methods.base import study_warnings, tabulate
from bearcap.methods.limit_analysis import LimitAnalysis
from bearcap.methods.questions import Question, triple
from bearcap.model.actions import Actions, Triple, unscaled
from bearcap.model.default_grid import default_grid
from bearcap.model.grid import Grid
from bearcap.model.realization import realization_warnings
from bearcap.model.stack import sources
from bearcap.model.strata import Model, makeup_of, stack_of
from bearcap.reliability import analyses as sampled
from bearcap.reliability.demand import Demand
from bearcap.reliability.mechanisms import Library, Mechanism
from bearcap.reliability.space import MEAN, RandomGround, Space
from bearcap.studies import bracket
from bearcap.studies.batches import solve_rows
from bearcap.studies.case import Case, task_of

FIVE_PER_CENT = 1.645
# Collapse flows rank this many grounds, and limit analysis then takes a sample, mostly weak ones.
CANDIDATES, CANDIDATE_CELLS = (2000, 8000), 6e7
PILOTS, PILOT_CANDIDATES = 10, 200
PILOT = Question(gap=0.05, max_elements=2500)
LEAST_GAP, MOST_ELEMENTS = 0.02, 5000
# Of the mean strengths. Readings can show the ground to be far stronger than its mean.
DIVISORS = (0.1, 100.0)
# The random layers play no part if this many gaps cover all that their scatter could change.
NO_PART = 3


@dataclass(frozen=True)
class Characteristic:
    """The deterministic ground that stands for a random one, under one footing.

    Attributes:
        ground: With nothing random in it.
        share: Of the mean su, c′ and tan φ′, in every random layer.
        multiplier: The 5% value of the multiplier on the characteristic actions, as (lower, upper)
            at 95% confidence. The first sets the share.
        is_of_a_point: The random layers hardly touch this failure, so that any share would meet the
            rule. They take the 5% value at a point.
    """

    ground: Model
    share: float
    multiplier: tuple[float, float]
    is_of_a_point: bool
    layers: tuple[int, ...]
    warnings: tuple[str, ...]


def characteristic(brief: Brief, model: Model) -> Characteristic:
    grid = brief.grid or default_grid(brief.block, model)
    random = [at for at in sources(stack_of(model)) if at.field.cov or at.field.mean_cov]
    layers = tuple(sorted({source.index for source in random}))
    actions = _characteristic_actions(brief)

    def ground_at(share: float) -> Model:
        return at_share_of_mean(model, grid, layers, share)

    def multiplier_at(share: float) -> float:
        analyses = Analyses(Base(brief.block, makeup_of(ground_at(share))), brief.threads)
        analyses.solve([actions], brief.gap)
        return analyses.bounds(actions).lower

    variance = max(math.log1p(at.field.cov**2) + math.log1p(at.field.mean_cov**2) for at in random)
    of_a_point = math.exp(-variance / 2 - FIVE_PER_CENT * math.sqrt(variance))
    at_mean, at_point = multiplier_at(1.0), multiplier_at(of_a_point)
    held = Base(brief.block, makeup_of(ground_at(1.0))).held
    # What carries nothing on the mean ground has no 5% value to look for.
    five, doubts = (0.0, 0.0), list[str]()
    if at_mean:
        five, doubts = _five_per_cent(brief, model, grid, actions, held, at_mean)
    slack = 1 + NO_PART * max(brief.gap, LEAST_GAP)
    plays_no_part = at_mean <= at_point * (1 + NO_PART * brief.gap) and at_point <= five[0] * slack
    share = of_a_point
    if not plays_no_part:
        known = {1.0: at_mean, of_a_point: at_point}
        share = _share_giving(five[0], multiplier_at, known, brief.gap)
    doubts += realization_warnings(stack_of(model), grid)
    return Characteristic(ground_at(share), share, five, plays_no_part, layers, tuple(doubts))


def _characteristic_actions(brief: Brief) -> Triple:
    several = (*brief.all_permanent, *brief.all_variable)
    total = triple(sum((np.array(unscaled(at.characteristic)) for at in several), np.zeros(3)))
    if not any(total):
        raise InputError("the characteristic actions add up to nothing, so they define no failure")
    return total


def _five_per_cent(
    brief: Brief, model: Model, grid: Grid, actions: Triple, held: Triple, at_mean: float
) -> tuple[tuple[float, float], list[str]]:
    assert brief.seed is not None
    live = np.subtract(actions, held)
    method = LimitAnalysis(max(brief.gap, LEAST_GAP), max_elements=MOST_ELEMENTS)
    case = Case(brief.block, model, grid, method, Actions(*live), Actions(*held))
    with progress_bar(PILOTS + brief.analyses, shown=brief.progress, unit="analyses") as report:
        prices = _prices(brief, case, Actions(*(held + at_mean * live)), report)
        chosen, chances = bracket.choose(prices, brief.analyses, brief.seed)
        rows = solve_rows(case, brief.seed, chosen, brief.threads, lambda at: report(PILOTS + at))
    table = tabulate(method, task_of(case), rows)
    lower, upper = table["multiplier_lower"], table["multiplier_upper"]
    if upper.null_count() == len(table):
        raise SolverError(f"no limit analysis gave an answer. The first {table['status'][0]}")
    bounds = lower.fill_null(0.0).to_numpy(), upper.fill_null(strategy="max").to_numpy()
    doubts = study_warnings(method, task_of(case), table.with_columns(wide=False))
    if failed := upper.null_count():
        doubts.append(f"{failed} limit analyses gave no answer, and count as carrying nothing")
    return bracket.estimate(prices, chosen, chances, *bounds).characteristic, doubts


def _prices(
    brief: Brief, case: Case, near_failure: Actions, report: Callable[[int], object]
) -> Array:
    """About each candidate's capacity over these actions, by the least of some kept flows."""
    assert brief.seed is not None
    ground = RandomGround(case.footing, stack_of(case.soil), case.grid, brief.seed, brief.threads)
    space = Space(ground, Demand(near_failure))
    analyses, unshifted = sampled.Analyses(space, None, report), space.zero_directions(1)
    path = analyses.path(space.collapse.at_rest, space.demand.mean)

    def flows_of(indices: np.ndarray) -> list[Mechanism]:
        shifts = [(index, 0, 0.0) for index in indices.tolist()]
        questions = [dataclasses.replace(PILOT, loads=path)] * len(shifts)
        solved = analyses.solve(unshifted, shifts, questions)
        return [each.mechanism for each in solved if each.mechanism]

    def margins(indices: np.ndarray, flows: list[Mechanism]) -> Array:
        if not flows:
            raise SolverError("limit analysis found no failure of the mean ground")
        images = [] if space.collapse.has_slope else [each.mirrored() for each in flows]
        library = Library(space, [*flows, *images], is_corrected=False)
        shifts = [(index, 0, 0.0) for index in indices.tolist()]
        _, products = space.screen(unshifted, shifts, library.gradients)
        least: Array = library.margins(products, space.demand.mean[None]).min(axis=1)
        return least

    count = int(np.clip(CANDIDATE_CELLS / math.prod(case.grid.shape), *CANDIDATES))
    # The pilots are the weakest of other grounds: a ground's own flow would flatter its price.
    flows, others = flows_of(np.array([MEAN])), count + np.arange(PILOT_CANDIDATES)
    flows += flows_of(others[np.argsort(margins(others, flows))[: 2 * (PILOTS - 1) : 2]])
    prices: Array = np.exp(margins(np.arange(count), flows))
    return prices


def _share_giving(
    target: float, multiplier_at: Callable[[float], float], known: dict[float, float], gap: float
) -> float:
    """The greatest share whose multiplier is not over the target. `known` are by share."""

    def excess(multiplier: float) -> float:
        return multiplier / target if target else math.inf if multiplier else 0.0

    excesses = {1 / share: excess(multiplier) for share, multiplier in known.items()}
    divisor = least_passing(
        lambda at: excess(multiplier_at(1 / at)), excesses, tolerance=gap / 2, limits=DIVISORS
    )
    return 1 / (divisor or DIVISORS[1])
