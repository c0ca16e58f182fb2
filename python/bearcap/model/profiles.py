"""Properties that vary with depth alone."""

import numbers
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap.errors import InputError, WarningText
from bearcap.model import unit_checks
from bearcap.model.makeup import MAX_STRESS, Layers, layer_values
from bearcap.model.unit_checks import HasUnits, warn_of_units

# How far into its last, endless layer a profile's values are typical, in m.
TYPICAL_DEPTH = 10.0


class DepthProfile(ABC):
    """A piecewise linear function of depth. Call it for its values."""

    @abstractmethod
    def _layers(self) -> Layers:
        """Each layer's top, value at the top and gradient, from the surface down without end."""

    def __call__(self, depth: ArrayLike) -> Array:
        """The values at these depths; on a step, the one below it."""
        depths = check.array("depth", depth, at_least=0)
        return layer_values(self._layers(), depths)


@dataclass(frozen=True)
class Linear(DepthProfile):
    """surface + gradient · z, with the gradient per m."""

    surface: float
    gradient: float

    def __post_init__(self) -> None:
        check.settle(
            self,
            surface=check.number("surface", self.surface, at_least=0),
            gradient=check.number("gradient", self.gradient),
        )

    def _layers(self) -> Layers:
        return [(0.0, self.surface, self.gradient)]


@dataclass(frozen=True)
class Bilinear(DepthProfile, HasUnits):
    """A crust that weakens down to `transition`, over soil that strengthens again.

    Args:
        surface: The value at the surface.
        decrease: The fall per m above the transition, as a positive number.
        increase: The rise per m below it.
        transition: The depth of the least value, in m.
    """

    surface: float
    decrease: float
    increase: float
    transition: float

    def __post_init__(self) -> None:
        for name in ("surface", "decrease", "increase", "transition"):
            check.settle(self, **{name: check.number(name, getattr(self, name), at_least=0)})
        if self.decrease * self.transition > self.surface * (1 + 1e-12):
            allowed = f"at most surface / transition = {self.surface / self.transition:g}"
            raise check.refusal("decrease", self.decrease, allowed)
        warn_of_units(self)

    def _unit_warnings(self) -> list[WarningText]:
        return unit_checks.length("transition", self.transition)

    def _layers(self) -> Layers:
        least = max(self.surface - self.decrease * self.transition, 0.0)
        crust = [(0.0, self.surface, -self.decrease)] if self.transition else []
        return [*crust, (self.transition, least, self.increase)]


@dataclass(frozen=True)
class Profile(DepthProfile, HasUnits):
    """Straight lines between points, level above the first and below the last.

    A repeated depth makes a step: `Profile([0, 2, 2], [50, 50, 10])` is a crust 2 m thick.
    """

    depths: Sequence[float]
    values: Sequence[float]

    def __post_init__(self) -> None:
        depths = check.array("depths", self.depths, at_least=0)
        values = check.array("values", self.values, at_least=0)
        if depths.ndim != 1 or depths.shape != values.shape:
            raise InputError(
                "depths and values must be lists of the same length, "
                f"got shapes {depths.shape} and {values.shape}"
            )
        if (np.diff(depths) < 0).any() or (depths[2:] == depths[:-2]).any():
            raise check.refusal("depths", self.depths, "in increasing order, each at most twice")
        check.settle(self, depths=tuple(depths.tolist()), values=tuple(values.tolist()))
        warn_of_units(self)

    def _unit_warnings(self) -> list[WarningText]:
        return unit_checks.depths("a profile's depth", self.depths)

    def _layers(self) -> Layers:
        points = [(0.0, self.values[0]), *zip(self.depths, self.values, strict=True)]
        return [
            (top, upper, (lower - upper) / (bottom - top))
            for (top, upper), (bottom, lower) in pairwise(points)
            if bottom > top
        ] + [(*points[-1], 0.0)]


@dataclass(frozen=True)
class Piecewise(DepthProfile):
    """Any straight parts, for the package's own use."""

    layers: tuple[tuple[float, float, float], ...]

    def _layers(self) -> Layers:
        return list(self.layers)


def check_value(
    name: str, value: object, *, above: float = -1, fields: bool = False
) -> float | DepthProfile:
    """A profile, or a number that is not negative."""
    if isinstance(value, DepthProfile):
        return value
    if not isinstance(value, numbers.Real):
        allowed = "a number, a profile or a random field (arrays go in a Ground)"
        raise check.refusal(name, value, allowed if fields else "a number or a profile")
    least = {"above": above} if above >= 0 else {"at_least": 0.0}
    return check.number(name, value, at_most=MAX_STRESS, **least)


def as_profile(value: float | DepthProfile) -> DepthProfile:
    return value if isinstance(value, DepthProfile) else Linear(value, 0.0)


def layers_of(profile: DepthProfile) -> Layers:
    return profile._layers()


def means_between(profile: DepthProfile, edges: Array, cell: float) -> Array:
    """The exact mean between each two increasing depths, so that no thin layer is missed."""
    tops = np.array([top for top, _, _ in layers_of(profile)])
    tops = tops[(edges[0] < tops) & (tops < edges[-1])]
    next_edge = np.searchsorted(edges, tops)
    to_an_edge = np.minimum(edges[next_edge] - tops, tops - edges[next_edge - 1])
    cuts = np.union1d(edges, tops[to_an_edge > 1e-9 * cell])
    firsts = np.searchsorted(cuts, edges[:-1])
    shares = np.diff(cuts) / np.repeat(np.diff(edges), np.diff([*firsts, len(cuts) - 1]))
    means: Array = np.add.reduceat(profile((cuts[:-1] + cuts[1:]) / 2) * shares, firsts)
    return means


def value_range(profile: DepthProfile, depth: float) -> tuple[float, float]:
    """The least and greatest value down to `depth`, which may be infinite."""
    layers = [layer for layer in layers_of(profile) if layer[0] < depth or not layer[0]]
    bottoms = [top for top, _, _ in layers[1:]] + [depth]
    ends = [value for _, value, _ in layers] + [
        round(value + gradient * (bottom - top), 12)
        for (top, value, gradient), bottom in zip(layers, bottoms, strict=True)
        if gradient
    ]
    return min(ends), max(ends)


def typical_values(profile: DepthProfile) -> list[float]:
    """At the top of each layer, and some way into the last."""
    layers = layers_of(profile)
    _, last, gradient = layers[-1]
    return [*(value for _, value, _ in layers), last + gradient * TYPICAL_DEPTH]


def check_not_negative(name: str, profile: DepthProfile, depth: float) -> None:
    if value_range(profile, depth)[0] < 0:
        top, value, gradient = layers_of(profile)[-1]
        raise InputError(
            f"{name} must not be negative, but {profile} is below {top - value / gradient:g} m. "
            "Use a Profile or Bilinear, which can level off"
        )
