"""Why a footing carries nothing, and whether it also fails under too little."""

from __future__ import annotations

import math

import numpy as np

from bearcap import _core
from bearcap.errors import InputError, WarningText
from bearcap.methods.questions import Growing, Question, ask, carrying, floating, triple
from bearcap.methods.task import Task
from bearcap.model.actions import unscaled
from bearcap.model.footing import Footing, roughness_of
from bearcap.model.makeup import Makeup, water_pressure

# These questions ask for a yes or a no, and not for a figure.
ROUGH_GAP = 0.03
FEW_ELEMENTS, FIRST_LOOK = 5000, 1500
# The least multiplier that is carried is found to about this share of the greatest.
UNRESOLVED = 0.01
DEEPLY_UNSTABLE = (
    "the ground fails under its own weight, or cannot be shown to stand: far down, the last layer "
    "has a strength under a quarter of the slope's γH, and it has no end. Add the firm layer that "
    "lies under it, or let its strength rise with depth"
)
GROUND_FAILS = "the ground fails under its own weight: the slope is unstable with no load on it"


def has_no_capacity(task: Task, makeup: Makeup, found: _core.limit_analysis.Summary) -> bool:
    """Level soil with no strength is a case apart: it carries its surcharge, which is an answer."""
    is_plain = not (task.actions or makeup.slope or task.footing.unit_weight * task.footing.depth)
    return not is_plain and (found["carries_nothing"] or found["lower"] <= 0)


def check_slope_stands(footing: Footing, makeup: Makeup, *, must_be_shown: bool = False) -> None:
    """With no footing to load it, or to tie it back."""
    if makeup.slope is None:
        return
    question = Question(
        loads=Growing((1.0, 0.0, 0.0)),
        gap=ROUGH_GAP,
        decide=0.0,
        max_elements=FEW_ELEMENTS if must_be_shown else FIRST_LOOK,
    )
    (alone,) = ask(Footing(footing.width, base="smooth"), makeup, [question])
    if alone["deeply_unstable"] and must_be_shown:
        raise InputError(DEEPLY_UNSTABLE)
    if alone["carries_nothing"] and alone["slope_work"] > 0:
        raise InputError(GROUND_FAILS)
    if alone["lower"] < 0 and must_be_shown:
        raise InputError(
            "the ground is so near to failing under its own weight that no stress field was found "
            "to hold the slope"
        )


def refusal(task: Task, makeup: Makeup, found: _core.limit_analysis.Summary) -> InputError:
    if found["deeply_unstable"]:
        return InputError(DEEPLY_UNSTABLE)
    check_slope_stands(task.footing, makeup, must_be_shown=True)
    held = np.array(unscaled(task.held))
    has_weight = task.footing.unit_weight * task.footing.depth > 0
    if held.any() or (has_weight and _uplift(task, makeup) <= 0):
        is_carried, fails = _verdict(task.footing, makeup, held)
        if not is_carried and not held.any():
            return InputError("the ground does not carry the footing's own weight")
        if not is_carried:
            verdict = "fail" if fails else "are too near to failing to be shown safe"
            reason = _reason(task, makeup, held, is_held=True)
            return InputError(f"the held actions {verdict} alone, before any of the others{reason}")
    if task.actions is None:
        return InputError(
            "the footing was not shown to carry any load, as the ground beside it gives way"
        )
    reason = _reason(task, makeup, np.array(unscaled(task.actions)), is_held=False)
    return InputError(f"the footing carries no multiple of these actions{reason}")


def _verdict(footing: Footing, makeup: Makeup, actions: np.ndarray) -> tuple[bool, bool]:
    """Whether they are proved to be carried, and whether they are proved to fail."""
    ways = carrying(actions, floating(footing, makeup), has_slope=makeup.slope is not None)
    asked = [
        Question(loads=way, gap=ROUGH_GAP, decide=1.0, max_elements=FEW_ELEMENTS) for way in ways
    ]
    found = ask(footing, makeup, asked)
    return all(each["lower"] >= 1 for each in found), any(each["upper"] < 1 for each in found)


def weightless_slope_warnings(makeup: Makeup) -> list[WarningText]:
    """A slope is driven by its own weight, and a soil's unit weight is 0 unless it is given."""
    height = makeup.slope.height if makeup.slope else 0.0
    names = [
        band.name or f"layer {index + 1}"
        for index, band in enumerate(makeup.bands)
        if band.top < height and not band.unit_weight
    ]
    if not names:
        return []
    return [
        WarningText(
            f"the slope's soil has no unit_weight ({', '.join(names)}), so its own weight does "
            "not drive the slope",
            "weightless-slope",
            "Give each layer its total unit_weight, unless weightless soil is meant.",
        )
    ]


def floating_warnings(task: Task, makeup: Makeup) -> list[WarningText]:
    """Of a footing whose weight is given, under a vertical load. Without one, the load holds it."""
    uplift = _uplift(task, makeup)
    if task.actions or not task.footing.unit_weight or uplift <= 0:
        return []
    return [
        WarningText(
            f"unloaded, the footing floats: the water's uplift exceeds its weight by {uplift:.4g} "
            "kN/m",
            "footing-floats",
            "Check flotation at the highest water level, also during construction, and add weight "
            "if it is needed.",
        )
    ]


def _uplift(task: Task, makeup: Makeup) -> float:
    """The water's, less the footing's weight, in kN/m."""
    footing = task.footing
    pressure = water_pressure(makeup, footing.depth)
    return footing.width * (pressure - footing.unit_weight * footing.depth)


def _reason(task: Task, makeup: Makeup, actions: np.ndarray, *, is_held: bool) -> str:
    footing, (vertical, horizontal, moment) = task.footing, actions
    uplift = _uplift(task, makeup)
    if horizontal and roughness_of(footing.base) == 0 and not footing.depth:
        return ": the footing slides, since a smooth base on the surface takes no H"
    if uplift > max(vertical, 0) and (is_held or vertical <= 0):
        return f": the footing floats, since the water lifts it by {uplift:.4g} kN/m"
    pressing = vertical - uplift if is_held else vertical
    if not footing.tension and pressing < 0:
        return ": they are an uplift, and with no tension nothing holds the footing down"
    if not footing.tension and moment and abs(moment) >= 0.495 * footing.width * pressing:
        place = f"{abs(moment) / pressing:.3g} m off centre, " if pressing else ""
        return (
            f": the load acts {place}at or beyond the base's edge, and with no tension the "
            "footing overturns"
        )
    if horizontal and not is_held:
        return ": the footing slides, since H is too large beside V for its base's friction"
    return "" if is_held else ": the soil has no strength, or no confinement, to resist them"


def too_little_warnings(task: Task, makeup: Makeup, lower: float) -> list[WarningText]:
    """A multiplier proves nothing of the smaller ones, unless m = 0 is carried too."""
    assert task.actions is not None
    footing, live = task.footing, np.array(unscaled(task.actions))
    held = np.array(unscaled(task.held))
    is_at_rest = not makeup.slope and np.array_equal(held, floating(footing, makeup))
    if is_at_rest or not (held.any() or lower > 1):
        return []
    # The way back from the greatest multiplier, whose value is how far m may fall.
    back = Growing(triple(-live), triple(held + lower * live))
    target = 0.0 if held.any() else 1.0
    question = Question(
        loads=back,
        gap=ROUGH_GAP,
        decide=lower - target,
        expects_more=True,
        max_elements=FEW_ELEMENTS,
    )
    (found,) = ask(footing, makeup, [question])
    if found["lower"] >= (lower - target) * (1 - 1e-6):
        return []
    (found,) = ask(footing, makeup, [Question(loads=back, gap=0.005, max_elements=FEW_ELEMENTS)])
    surely, perhaps = lower - found["upper"], lower - max(found["lower"], 0)
    floats = ". The footing floats without them" if _uplift(task, makeup) > held[0] else ""
    # Tiny actions only give a direction, and the gap of the way back is wider than they are.
    is_resolved = surely > 1 or perhaps > UNRESOLVED * lower
    if perhaps > 1 and lower > 1 and (is_resolved or floats):
        verdict = "fail" if surely > 1 else "are not shown to be safe"
        return [
            WarningText(
                f"the actions as given (m = 1) {verdict}, though greater ones are carried: only "
                f"multipliers from {_rounded_up(perhaps)} to {lower:.4g} are proved safe{floats}",
                "fails-under-less",
                "Do not read the multiplier as a factor of safety. Check the footing under the "
                "least vertical load that it will have, and add weight or width.",
            )
        ]
    if held.any() and surely > 0:
        return [
            WarningText(
                "the held actions fail alone, and are carried only together with the others: "
                f"multipliers from {_rounded_up(perhaps)} to {lower:.4g} are proved safe",
                "held-actions-fail",
                "Make sure that the held actions never act without the others, also during "
                "construction. Otherwise enlarge the footing.",
            )
        ]
    return []


def _rounded_up(value: float) -> str:
    step = 10.0 ** (math.floor(math.log10(value)) - 2)
    return f"{math.ceil(value / step) * step:.3g}"
