"""Whether an answer relies on shear under a part of the base that has lifted.

With no `contact_friction`, a base on cohesive soil keeps its full adhesion where it has no
pressure. That is the simplest convex law, but a real gap carries nothing.
"""

import dataclasses
from typing import NamedTuple

import numpy as np

from bearcap import _core
from bearcap.errors import SolverError, WarningText
from bearcap.methods.questions import Growing, Question, ask
from bearcap.model.footing import CODE_CONTACT_FRICTION, Footing, roughness_of
from bearcap.model.makeup import Makeup, core_ground, values_at

# An answer relies on that shear if it is proved to lose this fraction without it.
NOTABLE_LOSS = 0.01
GAP, MAX_ELEMENTS = 0.015, 4000


class Capped(NamedTuple):
    """Bounds on the load multiplier, with the base's shear capped at 0.4 times its pressure."""

    lower: float
    upper: float


def may_rely_on_lifted_shear(footing: Footing, makeup: Makeup, path: Growing) -> bool:
    """A test that needs no analysis."""
    if footing.tension or footing.contact_friction or not roughness_of(footing.base):
        return False
    x = footing.width * np.linspace(-0.49, 0.49, 9)
    cohesion = values_at(makeup, "cohesion", x, np.array([footing.depth + 1e-9]))
    return bool(cohesion.any()) and any((*path.live[1:], *path.held[1:]))


def capped_if_lower(
    footing: Footing, makeup: Makeup, question: Question, lower: float
) -> Capped | None:
    """The capped bounds, if they are notably under the lower bound that was found without a cap."""
    capped = dataclasses.replace(footing, contact_friction=CODE_CONTACT_FRICTION)
    try:
        (found,) = ask(capped, makeup, [question])
    except SolverError:
        # With the cap, the held actions may fail by themselves.
        return Capped(0.0, lower)
    if found["upper"] >= (1 - NOTABLE_LOSS) * lower:
        return None
    return Capped(max(found["lower"], 0.0), max(found["upper"], 0.0))


def lifted_shear_warnings(footing: Footing, makeup: Makeup, path: Growing) -> list[WarningText]:
    """One warning, or none, for the collapse at the end of a load path."""
    if not may_rely_on_lifted_shear(footing, makeup, path):
        return []
    question = Question(loads=path, gap=GAP, max_elements=MAX_ELEMENTS)
    try:
        found = _core.limit_analysis.solve(
            footing, core_ground(makeup, footing.width), question, None
        )
    except SolverError:
        return []
    flow, lower = found["flow"], found["summary"]["lower"]
    has_lifted = bool(flow and flow["lifted"]) and lower > 0
    if not has_lifted or capped_if_lower(footing, makeup, question, lower) is None:
        return []
    return [lifted_shear_warning()]


def lifted_shear_warning(capped: Capped | None = None) -> WarningText:
    figure = f", which gives a multiplier of {capped.lower:.4g} (lower bound)" if capped else ""
    return WarningText(
        "part of the base lifts, and this answer relies on shear under that part, so it is on the "
        f"unsafe side. Give the footing contact_friction={CODE_CONTACT_FRICTION:g}{figure}",
        "shear-under-lifted-base",
        f"Give the footing a contact_friction, such as EN 1997-1's {CODE_CONTACT_FRICTION:g}, and "
        "run again. Its base then carries shear only where it presses.",
    )
