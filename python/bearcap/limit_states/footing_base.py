"""The soil at the footing's base, and its resistance to sliding there."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from bearcap._checks import Array
from bearcap.model.actions import Triple
from bearcap.model.footing import Footing, roughness_of
from bearcap.model.makeup import QUANTITIES, Band, Makeup, values_at, water_pressure

# Soil this share of the width under the base is the soil that it stands on.
JUST_UNDER = 1e-9
POINTS_ACROSS = 64
# Of V, on clay where water or air can reach a base that lifts (EN 1997-1:2004, 6.5.3).
MOST_ADHESION = 0.4


@dataclass(frozen=True)
class Base:
    footing: Footing
    makeup: Makeup

    @property
    def depth(self) -> float:
        return self.footing.depth + JUST_UNDER * self.footing.width

    @property
    def band(self) -> Band:
        return [band for band in self.makeup.bands if band.top <= self.depth][-1]

    @cached_property
    def strengths(self) -> tuple[Array, Array]:
        """The cohesion and the friction angle at points across the base."""
        x = self.footing.width * ((np.arange(POINTS_ACROSS) + 0.5) / POINTS_ACROSS - 0.5)
        cohesion, friction = (
            values_at(self.makeup, name, x, np.array([self.depth]))[0] for name in QUANTITIES
        )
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

    def effective_width(self, actions: Triple) -> float:
        """B′ = B − 2|M| / V, with V less the uplift where it is drained."""
        pressing, moment = actions[0] - self.held[0], abs(actions[2])
        if pressing <= 0:
            return 0.0 if moment else self.footing.width
        return max(self.footing.width - 2 * moment / pressing, 0.0)

    @property
    def grip(self) -> float:
        """tan δ: the least under the base, of the soil that has friction."""
        friction = self.strengths[1]
        least = float(friction[friction > 0].min())
        return roughness_of(self.footing.base) * math.tan(math.radians(least))

    @property
    def adhesion(self) -> float:
        """The su that the base can slide on: the least, of the soil that has no friction."""
        cohesion, friction = self.strengths
        direct = self.band.anisotropy.direct if self.band.anisotropy else 1.0
        return roughness_of(self.footing.base) * direct * float(cohesion[friction == 0].min())

    def sliding_resistance(self, actions: Triple, factor: float) -> float:
        """V′ tan δ, or B′ su, over the factor. The soil beside the footing adds nothing to it."""
        resistances = []
        if self.strengths[1].any():
            resistances.append((actions[0] - self.uplift) * self.grip / factor)
        if not self.is_drained:
            resistances.append(self.effective_width(actions) * self.adhesion / factor)
            resistances += [] if self.footing.tension else [MOST_ADHESION * actions[0]]
        return max(min(resistances), 0.0)
