"""A footing and its ground, as the section charts take them."""

from bearcap import _checks as check
from bearcap.model.footing import Footing
from bearcap.model.ground import Ground, cell_colours
from bearcap.model.soil import Soil, mean_profile
from bearcap.plots.backdrop import QUANTITY_LABELS, Backdrop, Colours, DepthColours


def backdrop_of(footing: Footing, ground: Ground | Soil, quantity: str = "cohesion") -> Backdrop:
    """`quantity` is the property that colours the ground."""
    return Backdrop(colours=_colours(ground, quantity), footing_width=footing.width)


def _colours(ground: Ground | Soil, quantity: str) -> Colours:
    if isinstance(ground, Ground):
        return cell_colours(ground, quantity)
    label = QUANTITY_LABELS[check.choice("quantity", quantity, QUANTITY_LABELS)]
    return DepthColours(label, mean_profile(getattr(ground, quantity)))
