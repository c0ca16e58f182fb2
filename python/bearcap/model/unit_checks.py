"""Unit checks: numbers that are allowed, but were probably typed in another unit.

Each check takes plain numbers, and gives a list of one warning or none. An input applies the checks
in its `_unit_warnings`, and calls `warn_of_units` at the end of its constructor.
"""

import inspect
import math
from collections.abc import Iterable, Sequence

from bearcap.errors import COPYING_MODULES, WarningText, warn
from bearcap.model.nested import nested_inputs

# In kPa. Rock may pass the first, so a ground that also has soil in it is taken as meant.
LEAST_IN_PASCALS, STRONGEST_SOIL = 10_000.0, 500.0
# In kPa, and well under the 1 of a normalised problem.
WEAKEST_CLAY = 0.3
GREATEST_SURCHARGE = 5000.0
# From 6° to 57°. A smaller number is a way to come near to clay.
RADIANS = (0.1, 1.0)
# The range of soil's unit weight in other units, and what one of each is in kN/m³.
OTHER_UNIT_WEIGHTS = {
    "t/m³": ((1.2, 2.4), 9.81),
    "lb/ft³": ((60.0, 170.0), 0.157),
    "kg/m³": ((500.0, 4000.0), 0.00981),
    "N/m³": ((4000.0, math.inf), 0.001),
}
GREATEST_NORMALISED_WEIGHT = 10.0
# In m.
LONGEST = 200.0
LARGEST_CELL = 50.0
# Depths that start beyond the first and end beyond the second are a sounding's, in mm.
SOUNDING_IN_MILLIMETRES = (10.0, 1000.0)
# A θ this long says that the field is one random variable.
ENDLESS_THETA = 1e5
GREATEST_COV = 2.0
# The functions that stand between a user's line and the input that it makes.
MAKERS = {"__init__", "__post_init__", "from_lengths", "read_profile"}


class HasUnits:
    """A dataclass of input whose numbers can be in the wrong unit."""

    def _unit_warnings(self) -> list[WarningText]:
        """Those of its own numbers, and not of the inputs that it holds."""
        raise NotImplementedError


def unit_warnings(*inputs: object) -> list[WarningText]:
    """The unit warnings of these inputs and of all that they hold, each once."""
    checked = [item for item in nested_inputs(inputs) if isinstance(item, HasUnits)]
    return list(dict.fromkeys(warning for item in checked for warning in item._unit_warnings()))


def warn_of_units(new: HasUnits) -> None:
    """Call this from the constructor itself. Copies that the package makes stay silent."""
    if _is_made_by_user():
        for warning in new._unit_warnings():
            warn(warning)


def cohesion(values: Sequence[float], *, has_friction: bool) -> list[WarningText]:
    """`values` span the strengths. A zero, as at a mudline, says nothing of the unit."""
    positive = [value for value in values if value > 0]
    if not positive:
        return []
    least, greatest = min(positive), max(positive)
    if greatest >= LEAST_IN_PASCALS and least > STRONGEST_SOIL:
        return _suspect_unit("cohesion", greatest, "kPa", likely="Pa", factor=0.001)
    if greatest < WEAKEST_CLAY and not has_friction:
        return _suspect_unit("cohesion", greatest, "kPa", likely="MPa", factor=1000)
    return []


def friction(greatest: float) -> list[WarningText]:
    return angle("friction", greatest)


def angle(name: str, greatest: float) -> list[WarningText]:
    if RADIANS[0] <= greatest < RADIANS[1]:
        return _suspect_unit(name, greatest, "degrees", likely="radians", factor=math.degrees(1))
    return []


def unit_weight(value: float, *, strengths: Sequence[float] = ()) -> list[WarningText]:
    """`strengths` tell a normalised problem, where a small weight stands for γB/c."""
    is_normalised = value == 2 or 1 in strengths
    if is_normalised and value < GREATEST_NORMALISED_WEIGHT:
        return []
    for unit, ((low, high), factor) in OTHER_UNIT_WEIGHTS.items():
        if low < value <= high:
            return _suspect_unit("unit_weight", value, "kN/m³", likely=unit, factor=factor)
    return []


def surcharge(value: float) -> list[WarningText]:
    if value >= GREATEST_SURCHARGE:
        return _suspect_unit("surcharge", value, "kPa", likely="Pa", factor=0.001)
    return []


def length(name: str, value: float) -> list[WarningText]:
    """A footing's width, or one depth."""
    return _millimetres(name, value) if value > LONGEST else []


def depths(name: str, values: Iterable[float]) -> list[WarningText]:
    """One far depth after ordinary ones is only a way to say "and so on"."""
    positive = [value for value in values if value > 0]
    if not positive:
        return []
    first, last = min(positive), max(positive)
    is_sounding = first >= SOUNDING_IN_MILLIMETRES[0] and last > SOUNDING_IN_MILLIMETRES[1]
    return _millimetres(name, last) if first > LONGEST or is_sounding else []


def cell(value: float) -> list[WarningText]:
    return _millimetres("cell", value) if value >= LARGEST_CELL else []


def scales_of_fluctuation(theta_x: float, theta_z: float) -> list[WarningText]:
    """The shorter decides, since level strata have a θx of any length."""
    shorter = min(theta_x, theta_z)
    is_a_round_infinity = theta_x == theta_z and math.log10(shorter).is_integer()
    if LONGEST < shorter < ENDLESS_THETA and not is_a_round_infinity:
        return _millimetres("the scale of fluctuation θ", shorter)
    return []


def cov(name: str, value: float) -> list[WarningText]:
    if value > GREATEST_COV:
        message = (
            f"{name} of {value:g} is a scatter of {value:.0%}. If it is in per cent, "
            f"give {value / 100:g}"
        )
        advice = "Give a coefficient of variation as a fraction, such as 0.3 for 30%."
        return [WarningText(message, "cov-in-percent", advice)]
    return []


def _millimetres(name: str, value: float) -> list[WarningText]:
    return _suspect_unit(name, value, "m", likely="mm", factor=0.001)


def _suspect_unit(
    name: str, value: float, unit: str, *, likely: str, factor: float
) -> list[WarningText]:
    message = (
        f"{name} of {value:,g} is taken in {unit}, but looks like {likely}. "
        f"If so, give {value * factor:.4g}"
    )
    advice = "Check the value's unit. Every input is in m, kPa, kN/m³ or degrees."
    return [WarningText(message, "suspect-unit", advice)]


def _is_made_by_user() -> bool:
    frame = inspect.currentframe()
    while frame:
        module = frame.f_globals.get("__name__", "")
        if module.partition(".")[0] == "bearcap":
            if module != __name__ and frame.f_code.co_name not in MAKERS:
                return False
        elif module not in COPYING_MODULES:
            return True
        frame = frame.f_back
    return True
