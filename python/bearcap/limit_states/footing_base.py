"""The footing's base, with the soil and the water under it."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from bearcap._checks import Array
from bearcap.model.actions import Triple
from bearcap.model.footing import Footing
from bearcap.model.makeup import QUANTITIES, Band, Makeup, band_at, values_at, water_pressure

# Soil this fraction of the width under the base is the soil that it stands on.
JUST_UNDER = 1e-9
ACROSS = (np.arange(64) + 0.5) / 64 - 0.5
"""The points at which that soil is read, as fractions of the width from the centre."""


@dataclass(frozen=True, eq=False)
class Base:
    """The base of a footing on one ground.

    Attributes:
        footing: It has no weight of its own, since that is among the actions.
        makeup: The ground, whose bands hold any partial factors.
        random_strength: Where the soil at the base is random, it gives the characteristic su or
            tan δ that resists sliding, for an effective width as a fraction of the whole.
    """

    footing: Footing
    makeup: Makeup
    random_strength: Callable[[float], float] | None = None

    @property
    def depth(self) -> float:
        return self.footing.depth + JUST_UNDER * self.footing.width

    @property
    def band(self) -> Band:
        return band_at(self.makeup, self.depth)

    @cached_property
    def strengths(self) -> tuple[Array, Array]:
        """The cohesion and the friction angle at each of `ACROSS`, before any reduction."""
        x, z = self.footing.width * ACROSS, np.array([self.depth])
        cohesion, friction = (values_at(self.makeup, name, x, z)[0] for name in QUANTITIES)
        return cohesion, friction

    @property
    def is_drained(self) -> bool:
        return bool(self.strengths[1].all())

    @property
    def uplift(self) -> float:
        """The water's force on the base, in kN/m."""
        return water_pressure(self.makeup, self.footing.depth) * self.footing.width

    @property
    def held(self) -> Triple:
        """The part of any actions that only balances the uplift. Undrained soil feels no water."""
        return (self.uplift if self.is_drained else 0.0), 0.0, 0.0

    def effective_width(self, actions: ArrayLike) -> Array:
        """B′ = B − 2|M| / V (Meyerhof 1953), with V less the uplift where it is drained."""
        vertical, _, moment = np.asarray(actions, float).T
        pressing = vertical - self.held[0]
        eccentricity = np.abs(moment) / np.where(pressing > 0, pressing, 1.0)
        return np.where(pressing > 0, (self.footing.width - 2 * eccentricity).clip(min=0), 0.0)
