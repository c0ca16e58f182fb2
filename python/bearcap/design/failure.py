"""The picture of a design check's governing failure."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from bearcap.design.findings import Findings
from bearcap.design.rows import Row
from bearcap.limit_states.bearing import BEARING, analysed_actions
from bearcap.limit_states.overturning import OVERTURNING
from bearcap.limit_states.sliding import SLIDING
from bearcap.limit_states.uplift import UPLIFT
from bearcap.methods.collapse import flow_picture
from bearcap.methods.diagnosis import FEW_ELEMENTS
from bearcap.methods.questions import Growing, Question, floating, triple

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart

PICTURE_GAP = 0.03


def failure_chart(found: Findings, **options: Any) -> Chart:
    """The mechanism on the factored ground, as the action that governs grows."""
    case = found.worst.case
    question = Question(loads=_load_path(found.worst), gap=PICTURE_GAP, max_elements=FEW_ELEMENTS)
    footing, makeup = case.base.footing, case.base.makeup
    chart, mode = flow_picture(
        footing, found.grounds[case.term], makeup, question, case.actions, options
    )
    state = found.worst.state
    cause = "" if state is BEARING else f", pushed towards {state.name}"
    return chart.properties(title=f"Failure on the factored ground{cause}: {mode}")


def _load_path(row: Row) -> Growing:
    base, actions = row.case.base, np.array(row.case.actions)
    held, pressing = np.array(base.held), np.array([actions[0], 0.0, 0.0])
    if row.state is UPLIFT:
        # The path must start from actions that are carried, such as the overburden.
        start = np.maximum(floating(base.footing, base.makeup), pressing) + np.eye(3)[0]
        return Growing(triple(-start), triple(start))
    is_carried = row.case.bounds.lower > 1 or row.utilisations[BEARING] == np.inf
    for state, part in ((SLIDING, 1), (OVERTURNING, 2)):
        if row.state is state and is_carried and actions[part] and actions[0] > held[0]:
            return Growing(triple(actions * np.eye(3)[part]), triple(pressing))
    live = analysed_actions(row.case) - held
    return Growing(triple(live) if live.any() else (1.0, 0.0, 0.0), triple(held))
