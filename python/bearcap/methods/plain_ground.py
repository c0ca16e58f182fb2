"""A ground as the mechanisms and the finite elements take it: cells, or one profile."""

from bearcap import _core
from bearcap.model.ground import Ground
from bearcap.model.makeup import QUANTITIES, joined_layers
from bearcap.model.strata import Model, makeup_of


def plain_ground(ground: Ground | Model) -> _core.PlainGround:
    """A model must have nothing random in it, and is a half-space."""
    if isinstance(ground, Ground):
        return _core.PlainGround.cells(
            ground.cohesion, ground.friction, ground.cell, ground.unit_weight, ground.surcharge
        )
    makeup = makeup_of(ground)
    cohesion, friction = (joined_layers(makeup, quantity) for quantity in QUANTITIES)
    return _core.PlainGround.layered(
        cohesion, friction, makeup.bands[0].unit_weight, makeup.surcharge
    )
