"""A soil model."""

from dataclasses import KW_ONLY, dataclass

from bearcap import _core
from bearcap.model.profiles import DepthProfile, as_profile


@dataclass(frozen=True)
class Soil:
    cohesion: float | DepthProfile
    _: KW_ONLY
    friction: float | DepthProfile = 0
    unit_weight: float = 0
    surcharge: float = 0
    cross_correlation: float = 0

    @property
    def is_random(self) -> bool:
        return False

    @property
    def has_friction(self) -> bool:
        return self.friction != 0

    @property
    def reference_cohesion(self) -> float:
        return float(as_profile(self.cohesion)(0))

    def _to_core(self) -> _core.Ground:
        layers = [as_profile(value)._layers() for value in (self.cohesion, self.friction)]
        return _core.Ground.layered(layers[0], layers[1], self.unit_weight, self.surcharge)
