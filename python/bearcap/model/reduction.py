"""Reduced strengths: Davis's rule for non-associated flow, and then a design code's factors.

The core applies the same rule to a whole ground, in `ground/reduction.rs`.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bearcap._checks import Array

BOLTON = "bolton"
"""The `dilation` of a soil whose angle follows Bolton's rule at each point."""
USUAL_CRITICAL_FRICTION = 32.0
"""φ′cv in degrees, where none is given. It is usual for quartz sand."""


@dataclass(frozen=True, kw_only=True)
class Reduction:
    """How a layer's strength is reduced before limit analysis. By default it is not.

    Attributes:
        dilation: The angle ψ in degrees, if it is fixed.
        bolton_angle: φ′cv in degrees, if ψ = (φ′ − φ′cv) / 0.8 (Bolton 1986).
        friction: The partial factor that divides tan φ′.
        cohesion: That on c′.
        undrained: That on su.
    """

    dilation: float | None = None
    bolton_angle: float | None = None
    friction: float = 1.0
    cohesion: float = 1.0
    undrained: float = 1.0

    @property
    def is_associated(self) -> bool:
        return self.dilation is None and self.bolton_angle is None

    def davis_factor(self, friction: ArrayLike) -> Array:
        """Davis's (1968) factor on c′ and tan φ′: cos ψ cos φ′ / (1 − sin ψ sin φ′)."""
        angle = dilation = np.asarray(friction, float)
        if self.is_associated:
            return np.ones_like(angle)
        if self.dilation is not None:
            dilation = np.minimum(self.dilation, angle)
        elif self.bolton_angle is not None:
            dilation = ((angle - self.bolton_angle) / 0.8).clip(0, angle)
        phi, psi = np.radians(angle), np.radians(dilation)
        factor: Array = np.cos(psi) * np.cos(phi) / (1 - np.sin(psi) * np.sin(phi))
        return factor

    def reduced_friction(self, friction: ArrayLike) -> Array:
        """The reduced friction angle, in degrees."""
        tangent = self.davis_factor(friction) * np.tan(np.radians(friction)) / self.friction
        angle: Array = np.degrees(np.arctan(tangent))
        return angle

    def friction_needed(self, reduced: Array) -> Array:
        """The friction angle that is reduced to this one."""
        angles = np.linspace(0, 89.99, 9000)
        needed: Array = np.interp(reduced, self.reduced_friction(angles), angles, right=90.0)
        return needed
