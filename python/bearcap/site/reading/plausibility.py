"""Whether values in m and kPa can be those of soil."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from bearcap._checks import Array
from bearcap.errors import WarningText
from bearcap.files.units import FOOT

Mask = NDArray[np.bool_]

# Beyond these, the unit must be wrong.
GREATEST = {"depth": 500, "length": 500, "qc": 200_000, "fs": 10_000, "u2": 50_000, "su": 10_000}
GREATEST_OF_ANYTHING = 1e9
# No drift of a gauge, and no suction, goes as low as these.
LEAST = {"qc": -90, "qt": -90, "fs": -50, "u2": -900, "su": 0}
# Water cavitates near these, in kPa, so they are voids only where no other reading comes close.
VOIDS_LIKE_SUCTION, DEEP_SUCTION = (-99.0, -99.9), -60
# Above these, a row of nines is a logger's void.
NINES_ARE_VOID_ABOVE = {
    "depth": 500,
    "length": 500,
    "qc": 99_000,
    "qt": 99_000,
    "fs": 2000,
    "u2": 9000,
    "su": 900,
}
NINES = [
    float(f"{'9' * whole}.{'9' * decimals}")
    for whole in range(1, 10)
    for decimals in range(7)
    if whole + decimals > 2
]
# Half of a sounding is not harder than this, in kPa.
GREATEST_MEDIAN_QC = 130_000
# The cone bears at least the soil's weight, which for peat is twice this, in kN/m³.
LIGHTEST_SOIL = 5
LEAST_MEDIAN_QC = 5
# Dense sand in MPa stays under this, and only mud does in kPa.
LEAST_USUAL_QC = 60
# Soils lie from 0.1% to 15%. A mix-up of MPa and kPa lands outside these.
FRICTION_RATIOS = (0.0002, 0.5)
GREATEST_U2_OVER_QC = 5
LEAST_MEDIAN_SU = 0.5
# Clay in tsf or kg/cm² stays under the first of these, and clay in psf exceeds the second.
USUAL_SU = (3, 400)
# Under water, from this depth in m, u2 exceeds this many kPa somewhere.
SURELY_WET = (3, 2)
# The usual metric steps of a cone, as they appear in feet.
STEPS_IN_FEET = np.array([0.02, 0.025, 0.05]) / FOOT
# Neighbouring readings that differ by this factor, and stay so, have changed their unit.
UNIT_JUMP = 400
JUMP_WINDOW = 2
# A cone that enters the ground starts from nothing, so rows above this, in m, prove little.
ENTRY_DEPTH = 0.5


def voids(quantity: str, raw: Array, scale: float) -> Mask:
    """Marks that only their size gives away."""
    scaled = raw * scale
    impossible: Mask = scaled < LEAST.get(quantity, -np.inf)
    if quantity == "u2":
        marks = np.isin(raw, VOIDS_LIKE_SUCTION)
        if not ((scaled < DEEP_SUCTION) & ~marks & ~impossible).any():
            impossible |= marks
    high = abs(scaled) > NINES_ARE_VOID_ABOVE.get(quantity, np.inf)
    return impossible | (high & np.isin(abs(raw), NINES))


def beyond_soil(quantity: str, values: Array) -> Mask:
    return abs(values) > GREATEST.get(quantity, GREATEST_OF_ANYTHING)


def median(values: Array) -> float:
    """Of those that are neither void nor zero, or NaN."""
    present = values[~np.isnan(values) & (values != 0)]
    return float(np.median(present)) if present.size else np.nan


def objection(quantity: str, values: Array, others: Mapping[str, Array]) -> str:
    """Why these cannot be values of the quantity, beside those already converted."""
    typical = median(values)
    if quantity == "qc":
        depth = abs(median(others.get("depth", others.get("length", values * np.nan))))
        if typical < max(LEAST_MEDIAN_QC, LIGHTEST_SOIL * np.nan_to_num(depth)):
            found = f"qc is about {typical:.3g} kPa at a depth of about {depth:.3g} m"
            return f"{found}, which is too small for soil. Is it in MPa, or are the depths wrong?"
        if typical > GREATEST_MEDIAN_QC:
            return f"qc is about {typical / 1000:.3g} MPa, which is too large for soil"
    if quantity == "su" and typical < LEAST_MEDIAN_SU:
        return f"su is about {typical:.3g} kPa, which is too small for soil. Is it in MPa?"
    if quantity in ("fs", "u2") and "qc" in others:
        ratio = median(values / np.where(others["qc"] > 0, others["qc"], np.nan))
        if quantity == "fs" and (0 < ratio < FRICTION_RATIOS[0] or ratio > FRICTION_RATIOS[1]):
            return (
                f"fs is {100 * ratio:.2g}% of qc, where soil gives a few per cent. Are the columns "
                "swapped, or MPa and kPa?"
            )
        if quantity == "u2" and abs(ratio) > GREATEST_U2_OVER_QC:
            return f"u2 is {abs(ratio):.3g} times qc, which is too large for soil"
    return ""


def objection_to_default(quantity: str, values: Array, is_cone: bool) -> str:
    """Why a column with no unit is not to be taken as m or kPa."""
    present = abs(values[~np.isnan(values)])
    if quantity == "su" and 0 < present.max(initial=0) < USUAL_SU[0]:
        return "its values are very small for kPa"
    if quantity in ("depth", "length") and is_cone and len(present) > 10:
        steps = abs(np.diff(present))
        step = median(steps)
        if step >= 1 and present.max() > 100:
            return "its steps are very long for m"
        even = steps[abs(steps - step) < step / 2]
        if even.size and np.isclose(even.mean(), STEPS_IN_FEET, rtol=0.005).any():
            return "its steps are those of a cone in feet"
    return ""


def suspicion(quantity: str, values: Array, others: Mapping[str, Array]) -> str:
    """What is unlikely in one sounding, though not impossible. Rows are in order of depth."""
    present = values[~np.isnan(values) & (values != 0)]
    if not present.size:
        return ""
    if found := objection(quantity, values, others):
        return found
    deepest = others["depth"][~np.isnan(values)].max()
    if (
        quantity == "qc"
        and present.max() < LEAST_USUAL_QC
        and deepest > ENTRY_DEPTH
        and len(present) > 1
    ):
        return f"qc never exceeds {present.max():.3g} kPa. Is it in MPa?"
    if quantity == "u2" and deepest > SURELY_WET[0] and abs(present).max() < SURELY_WET[1]:
        return f"u2 never exceeds {abs(present).max():.3g} kPa. Is it in MPa, or is the ground dry?"
    if quantity in ("qc", "su") and (depth := _jump(values, others["depth"])) is not None:
        return f"{quantity} changes about a thousandfold at {depth:g} m. Does its unit change?"
    return ""


def unit_warning(text: str) -> WarningText:
    """For readings that are unlikely in the unit that they were read in."""
    advice = (
        "Check the readings and their unit against the original log. If the unit is wrong, give "
        "the right one, and read the file again."
    )
    return WarningText(text, "suspect-file-unit", advice)


def _jump(values: Array, depths: Array) -> float | None:
    kept = (values > 0) & (depths > ENTRY_DEPTH)
    logs = np.log(values[kept])
    if len(logs) < 2 * JUMP_WINDOW:
        return None
    windows = np.lib.stride_tricks.sliding_window_view(logs, JUMP_WINDOW)
    low, high = windows.min(axis=1), windows.max(axis=1)
    rises, falls = low[JUMP_WINDOW:] - high[:-JUMP_WINDOW], low[:-JUMP_WINDOW] - high[JUMP_WINDOW:]
    found = np.flatnonzero(np.maximum(rises, falls) > np.log(UNIT_JUMP))
    return float(depths[kept][found[0] + JUMP_WINDOW]) if found.size else None
