"""Whether a failure reaches fitted soil at depths where the site has no readings."""

import math

from bearcap.errors import WarningText
from bearcap.model.ground import Ground
from bearcap.model.provenance import Span
from bearcap.model.stack import Sheet
from bearcap.model.strata import Model, sheets_in

# In m. A reading speaks for the soil this near to it.
TOLERATED_GAP = 0.25


def unread_soil_warnings(ground: Ground | Model, top: float, bottom: float) -> list[WarningText]:
    """One warning, or none, for a failure between two depths in m.

    `top` is usually the depth of the footing's base. Only fitted soil is judged: the user answers
    for a soil that they typed in.
    """
    # A failure as shallow as sliding still rests on the soil just under it.
    deepest = max(top, bottom - TOLERATED_GAP)
    reached = [
        (upper, lower)
        for upper, lower in unread_depths(ground)
        if upper <= deepest and lower - max(upper, top) > TOLERATED_GAP
    ]
    if not reached:
        return []
    places = " and ".join(
        f"below {upper:g} m" if math.isinf(lower) else f"from {upper:g} to {lower:g} m"
        for upper, lower in reached
    )
    return [
        WarningText(
            f"the failure reaches soil that has no readings, {places}. Its strength is assumed",
            "failure-in-unread-soil",
            "The result rests on a guess. Test the soil at these depths, or give it a layer of "
            "its own with values that you can justify.",
        )
    ]


def unread_depths(ground: Ground | Model) -> list[Span]:
    """The stretches of fitted soil that have no readings, from the surface down."""
    gaps: list[Span] = []
    for sheet in sheets_in(ground):
        for upper, lower in _gaps_within(sheet):
            # A gap that runs on across a boundary is one gap.
            is_continued = bool(gaps) and gaps[-1][1] == upper
            gaps.append((gaps.pop()[0] if is_continued else upper, lower))
    return gaps


def _gaps_within(sheet: Sheet) -> list[Span]:
    if sheet.provenance is None or (spans := sheet.provenance.reading_depths) is None:
        return []
    uppers = [0.0, *(bottom for _, bottom in spans)]
    lowers = [*(top for top, _ in spans), math.inf]
    clipped = [
        (max(upper, sheet.top), min(lower, sheet.bottom))
        for upper, lower in zip(uppers, lowers, strict=True)
    ]
    return [(upper, lower) for upper, lower in clipped if lower > upper]
