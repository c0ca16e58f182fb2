"""Whether a closed grid's walls raise the capacity, though the plastic zone never reaches them."""

import dataclasses

import numpy as np

from bearcap.errors import SolverError
from bearcap.methods.questions import Growing, Question, ask
from bearcap.model.footing import Footing
from bearcap.model.makeup import Makeup, opened
from bearcap.model.weak_layers import punching_reach

# A side of the grid this much weaker than the whole is worth a look.
WEAK_SIDE = 0.4
FEW_ELEMENTS = 6000


def may_hide_a_failure(footing: Footing, makeup: Makeup) -> bool:
    """A cheap screen, which ordinary ground passes."""
    if (grid := makeup.grid) is None:
        return False
    reach = punching_reach(footing, makeup)
    if reach and (reach.depth > grid.depth or 2 * reach.half_width > grid.width):
        return True
    trends = [trend for band in makeup.bands for trend in (band.cohesion, band.friction)]
    columns = [trend.factors.mean(axis=0) for trend in trends if trend.factors is not None]
    return bool(makeup.slope) or any(
        min(at[0], at[-1]) < WEAK_SIDE * np.median(at) for at in columns
    )


def wall_doubts(footing: Footing, makeup: Makeup, question: Question, lower: float) -> list[str]:
    """`lower` is the closed ground's answer to the question."""
    threshold = lower * (1 - question.gap)
    deciding = dataclasses.replace(question, decide=threshold, expects_more=True)
    if ask(footing, opened(makeup), [deciding])[0]["lower"] >= threshold:
        return []
    (found,) = ask(
        footing, opened(makeup), [dataclasses.replace(question, gap=max(question.gap, 0.02))]
    )
    if found["lower"] >= threshold or not lower > 0:
        return []
    loss = 1 - max(found["lower"] + found["upper"], 0) / (2 * lower)
    if loss <= 0:
        return []
    return [
        f"the grid's fixed walls hide a larger failure: on open ground the capacity is about "
        f"{loss:.0%} lower. Use open=True in the Grid or the Ground, unless the walls are real"
    ]


def boxed_doubts(footing: Footing, makeup: Makeup, loads: Growing | None = None) -> list[str]:
    """For a ground that has not been through limit analysis, and is taken within its grid."""
    assert makeup.grid is not None
    closed = dataclasses.replace(makeup, grid=dataclasses.replace(makeup.grid, open=False))
    question = Question(loads=loads, gap=0.01, max_elements=FEW_ELEMENTS)
    try:
        doubts = wall_doubts(
            footing, closed, question, ask(footing, closed, [question])[0]["lower"]
        )
    except SolverError:
        return ["the grid's fixed walls lock the soil. Use open=True, unless they are real"]
    if makeup.open:
        return [
            f"{doubt.partition('. ')[0]}. This method ends at them; use LimitAnalysis()"
            for doubt in doubts
        ]
    return doubts
