"""The likeliest collapse of one footing under several loads, such as a design's arrangements."""

import math
from collections.abc import Sequence

from bearcap._progress import progress_bar
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.strata import Model
from bearcap.reliability.exploration import Exploration
from bearcap.reliability.options import Options, varies
from bearcap.reliability.probability import analyses_of, assess, reliability_of
from bearcap.reliability.random_ground import assess_explored
from bearcap.reliability.record import Reliability

# Loads whose first-order β is within this of the least are sampled too, up to this many.
NEAR_THE_LEAST, MAX_SAMPLED = 0.2, 3
# Sampling and the gap seldom take as much as this off a first-order β.
SAFELY_ABOVE = 1.0


def least_reliable(
    footing: Footing,
    soil: Model,
    grid: Grid | None,
    loads: Sequence[Options],
    ceiling: float = math.inf,
) -> dict[int, Reliability]:
    """The reliability under each load that could have the least β, by the load's number.

    On random ground, sampling is slow. So FORM ranks the loads first, and those that are well above
    the least, or above the `ceiling`, are left out.
    """
    if not varies(soil):
        return {k: assess(footing, soil, grid, options) for k, options in enumerate(loads)}
    with progress_bar(None, shown=loads[0].progress, unit="analyses") as report:

        def report_all(_: int) -> None:
            report(sum(each.count for each in runners))

        runners = [analyses_of(footing, soil, grid, options, report_all) for options in loads]
        explorations = [Exploration(analyses) for analyses in runners]
        results = {}
        for k in _ranked(explorations):
            exploration, options = explorations[k], loads[k]
            # Ravelling and an incomplete coverage are not in the first-order β.
            is_plain = not exploration.space.collapse.has_slope and exploration.uncovered > ceiling
            if is_plain and exploration.design.beta > ceiling + SAFELY_ABOVE:
                break
            found = assess_explored(exploration, options.effort(soil))
            results[k] = reliability_of(found, runners[k].space, soil, options, runners[k].count)
    return results


def _ranked(explorations: list[Exploration]) -> list[int]:
    """Those that are near the least first-order β, the least first. Each is explored in full.

    A mechanism holds under any load, so what one exploration finds also serves the others.
    """
    explored: set[int] = set()
    while True:
        betas = [min(each.design.beta, each.uncovered) for each in explorations]
        order = sorted(range(len(betas)), key=betas.__getitem__)
        near = [k for k in order if betas[k] <= betas[order[0]] + NEAR_THE_LEAST][:MAX_SAMPLED]
        if (due := next((k for k in near if k not in explored), None)) is None:
            # Where nothing fails within reach, one confirmation is enough.
            return near[:1] if explorations[near[0]].design.is_out_of_reach else near
        known = len(explorations[due].found)
        explorations[due].run()
        explored.add(due)
        for other in explorations:
            if other is not explorations[due]:
                other.learn(explorations[due].found[known:])
