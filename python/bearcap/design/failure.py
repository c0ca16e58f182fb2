"""The picture of a design check's governing failure."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from bearcap.design.findings import Findings
from bearcap.methods.collapse import flow_picture
from bearcap.methods.diagnosis import FEW_ELEMENTS
from bearcap.methods.questions import Growing, Question, floating, triple

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart

PICTURE_GAP = 0.03


def failure_chart(found: Findings, **options: Any) -> Chart:
    """The flow is that of the factored ground, under the design actions or a multiple of them."""
    row = found.worst
    footing, makeup, held = row.base.footing, row.base.makeup, np.array(row.base.held)
    loads = Growing(triple(row.actions - held), triple(held))
    if row.lifting or not any(loads.live):
        at_rest = floating(footing, makeup)
        loads = Growing(triple(row.actions - at_rest), triple(at_rest))
    elif row.mode == "sliding" and row.bounds.lower and row.bounds.mode != "sliding":
        loads = Growing((0.0, row.actions[1], 0.0), (row.actions[0], 0.0, row.actions[2]))
    question = Question(loads=loads, gap=PICTURE_GAP, max_elements=FEW_ELEMENTS)
    chart, mode = flow_picture(
        footing, found.grounds[row.term], makeup, question, row.actions, options
    )
    return chart.properties(title=f"Failure on the factored ground: {mode}")
