"""Whether a closed grid's walls raise the capacity, though the plastic zone never reaches them."""

import dataclasses

import numpy as np

from bearcap.errors import SolverError, WarningText
from bearcap.methods.questions import Growing, Question, ask
from bearcap.model.footing import Footing
from bearcap.model.makeup import Makeup, opened
from bearcap.model.weak_layers import punching_reach

# A side of the grid this much weaker than the whole is worth a look.
WEAK_SIDE = 0.4
FEW_ELEMENTS = 6000
OPEN_THE_GRID = (
    "The capacity may be too high. Unless the walls are real, make the grid open, or leave it "
    "out to get the default one."
)
LOCKED = WarningText(
    "the grid's fixed walls lock the soil. Use open=True, unless they are real",
    "walls-lock-soil",
    OPEN_THE_GRID,
)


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


def wall_warnings(
    footing: Footing, makeup: Makeup, question: Question, lower: float
) -> list[WarningText]:
    """`lower` is the closed ground's answer to the question."""
    loss = _loss_without_walls(footing, makeup, question, lower)
    return [_hidden_failure(loss, is_open=False)] if loss else []


def boxed_warnings(
    footing: Footing, makeup: Makeup, loads: Growing | None = None
) -> list[WarningText]:
    """For a ground that has not been through limit analysis, and is taken within its grid."""
    assert makeup.grid is not None
    closed = dataclasses.replace(makeup, grid=dataclasses.replace(makeup.grid, open=False))
    question = Question(loads=loads, gap=0.01, max_elements=FEW_ELEMENTS)
    try:
        lower = ask(footing, closed, [question])[0]["lower"]
        loss = _loss_without_walls(footing, closed, question, lower)
    except SolverError:
        return [LOCKED]
    return [_hidden_failure(loss, is_open=makeup.open)] if loss else []


def is_about_walls(warning: WarningText) -> bool:
    """Whether it is one of those that `boxed_warnings` gives."""
    return warning.code in ("walls-hide-failure", "walls-lock-soil")


def _loss_without_walls(
    footing: Footing, makeup: Makeup, question: Question, lower: float
) -> float:
    """The fraction of the capacity that open ground lacks, or 0 if that is within the gap."""
    threshold = lower * (1 - question.gap)
    deciding = dataclasses.replace(question, decide=threshold, expects_more=True)
    if ask(footing, opened(makeup), [deciding])[0]["lower"] >= threshold:
        return 0.0
    (found,) = ask(
        footing, opened(makeup), [dataclasses.replace(question, gap=max(question.gap, 0.02))]
    )
    if found["lower"] >= threshold or not lower > 0:
        return 0.0
    return max(1 - max(found["lower"] + found["upper"], 0) / (2 * lower), 0.0)


def _hidden_failure(loss: float, *, is_open: bool) -> WarningText:
    """An open grid has walls only for a method that cannot go beyond its cells."""
    if is_open:
        remedy = "This method ends at them; use LimitAnalysis()"
        advice = "Do not design on this number. Run again with LimitAnalysis as the method."
    else:
        remedy = "Use open=True in the Grid or the Ground, unless the walls are real"
        advice = OPEN_THE_GRID
    return WarningText(
        "the grid's fixed walls hide a larger failure: on open ground the capacity is about "
        f"{loss:.0%} lower. {remedy}",
        "walls-hide-failure",
        advice,
    )
