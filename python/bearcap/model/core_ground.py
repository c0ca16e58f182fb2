"""One ground, as the core takes it."""

import math

from bearcap import _core
from bearcap.model.ground import Ground
from bearcap.model.profiles import check_not_negative, layers_of
from bearcap.model.soil import Soil, check_friction, mean_profile


def core_ground(ground: Ground | Soil) -> _core.Ground:
    """A soil must have nothing random in it, and is a half-space."""
    if isinstance(ground, Ground):
        return _core.Ground.cells(
            ground.cohesion, ground.friction, ground.cell, ground.unit_weight, ground.surcharge
        )
    check_friction(ground, math.inf)
    cohesion, friction = mean_profile(ground.cohesion), mean_profile(ground.friction)
    check_not_negative("cohesion", cohesion, math.inf)
    check_not_negative("friction", friction, math.inf)
    return _core.Ground.layered(
        layers_of(cohesion), layers_of(friction), ground.unit_weight, ground.surcharge
    )
