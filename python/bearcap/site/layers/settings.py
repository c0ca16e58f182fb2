"""What the user tells `Site.fit_layers`, checked."""

import numbers
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np

from bearcap import _checks as check
from bearcap.errors import InputError
from bearcap.model.profiles import DepthProfile, as_profile, check_value
from bearcap.model.reduction import BOLTON, USUAL_CRITICAL_FRICTION
from bearcap.model.soil import checked_critical_friction, checked_dilation
from bearcap.site.cone.interpretation import Cone
from bearcap.site.fit.model_choice import MODELS, known_values

# In degrees: the range of a drained layer's mean φ′.
MEAN_FRICTION = (20.0, 50.0)


@dataclass(frozen=True, kw_only=True)
class LayerSettings:
    cone: Cone | None
    tops: Sequence[float] | None
    water_table: float | None
    theta_x: float | None
    theta_z: float | None
    noise: float | None
    drained: Sequence[bool | None] | Mapping[int, bool] | None
    unit_weight: float | DepthProfile | Sequence[float] | None
    friction_cap: float | None
    critical_friction: float | None
    dilation: float | Literal["bolton"] | None
    ground_level: float | None
    by_level: bool
    trend: str
    correlation: str

    def __post_init__(self) -> None:
        limits: dict[str, dict[str, Any]] = {
            "water_table": {"at_least": 0},
            "friction_cap": {"at_least": MEAN_FRICTION[0], "below": 90},
            "ground_level": {},
        }
        for name, limit in limits.items():
            if getattr(self, name) is not None:
                check.settle(self, **{name: check.number(name, getattr(self, name), **limit)})
        check.settle(
            self,
            tops=None if self.tops is None else _checked_tops(self.tops),
            unit_weight=self._checked_weight(),
            critical_friction=checked_critical_friction(self.critical_friction),
            dilation=checked_dilation(self.dilation),
            by_level=check.flag("by_level", self.by_level),
            trend=check.choice("trend", self.trend, ["linear", "constant"]),
            correlation=check.choice("correlation", self.correlation, MODELS),
        )

    def _checked_weight(self) -> DepthProfile | tuple[float, ...] | None:
        given = self.unit_weight
        if given is None:
            return as_profile(self.cone.unit_weight) if self.cone else None
        if isinstance(given, DepthProfile | numbers.Real):
            return as_profile(check_value("unit_weight", given, above=0))
        weights = check.array("unit_weight", given).ravel()
        return tuple(check.number("each unit_weight", each, above=0) for each in weights)

    @property
    def known(self) -> dict[str, float]:
        return known_values({name: getattr(self, name) for name in ("theta_x", "theta_z", "noise")})

    @property
    def dilation_words(self) -> str:
        """The drained layers' dilation, and where it comes from."""
        if self.dilation != BOLTON:
            return (
                "none: associated flow"
                if self.dilation is None
                else f"{self.dilation:g}°, as given"
            )
        critical = self.critical_friction or USUAL_CRITICAL_FRICTION
        origin = "as given" if self.critical_friction else "which is assumed"
        return (
            f"by Bolton's (1986) rule, ψ = (φ′ − φ′cv) / 0.8, with φ′cv = {critical:g}°, {origin}"
        )

    def weights(self, count: int) -> DepthProfile | Sequence[float]:
        if isinstance(self.unit_weight, DepthProfile):
            return self.unit_weight
        if not isinstance(self.unit_weight, tuple):
            raise InputError("layers need a unit weight: give unit_weight= or --unit-weight")
        return _one_each("unit_weight", self.unit_weight, count)

    def classes(self, count: int) -> list[bool | None]:
        """Whether the user calls each layer drained."""
        given: object = {} if self.drained is None else self.drained
        if isinstance(given, Mapping):
            for number in given:
                check.integer("a layer's number in drained", number, at_least=1, at_most=count)
            given = [given.get(k + 1) for k in range(count)]
        if not isinstance(given, list | tuple):
            raise check.refusal("drained", given, "a list, or a dictionary such as {2: False}")
        listed = _one_each("drained", given, count)
        return [None if each is None else check.flag("each of drained", each) for each in listed]


def _one_each(name: str, values: Sequence[Any], count: int) -> Sequence[Any]:
    if len(values) != count:
        raise InputError(
            f"{name} lists {len(values)} layers, and there are {count}. Fit without it to see "
            "them, or give their tops"
        )
    return values


def _checked_tops(given: Sequence[float]) -> tuple[float, ...]:
    """The first layer's 0 may be left out."""
    tops = check.array("tops", given, at_least=0)
    if tops.ndim != 1 or (np.diff(tops) <= 0).any():
        raise check.refusal("tops", given, "a list of depths in increasing order")
    return (0.0, *tops[tops > 0].tolist())
