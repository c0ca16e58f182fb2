"""Collapse flows, kept to price other realisations and other actions without a solve.

A flow fails the footing when the work that drives it exceeds the power and the work that resist
it. Its *margin* is the logarithm of their ratio. That is ln(capacity / load) under a vertical load,
ln(V tan φ / H) for sliding on sand, and ln(V B / 2M) for overturning.
"""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from bearcap import _core
from bearcap._checks import Array

MIRROR = np.array([1.0, -1.0, -1.0])
# No margin counts as further from 0 than this, as when nothing drives a flow.
FARTHEST_MARGIN = 12.0


class Flow(NamedTuple):
    motion: Array
    """The footing's settlement, sway and rotation."""
    power: float
    """On its own ground, in kN/m."""
    dead_works: Array
    """Of a slope's weight, and of the overburden on the base."""
    slopes: Array
    """Of the power in each random property's factors, (properties, nz, nx)."""
    factors: Array
    factor_slopes: Array
    """Of the factors in their scores."""
    actions: Array
    """Those that it was found under."""

    def works(self, actions: Array) -> tuple[Array, Array]:
        """What resists and what drives, on its own ground, under actions (points, 3)."""
        return _works(self.power, self.dead_works, actions * self.motion)

    def margin(self, actions: Array) -> Array:
        return _margin(*self.works(actions))

    @property
    def resisting(self) -> float:
        resisting, driving = self.works(self.actions)
        return float(max(float(resisting), float(driving) * math.exp(-FARTHEST_MARGIN), 1e-300))

    def gradient(self) -> Array:
        """Of the margin in the soil's scores."""
        gradient: Array = self.slopes * self.factor_slopes / self.resisting
        return gradient


def flow_of(found: _core.reliability.Outcome, at_rest: Array, actions: Array) -> Flow | None:
    summary, slopes = found["summary"], found["slopes"]
    if summary is None or slopes is None:
        return None
    assert found["factors"] is not None
    assert found["factor_slopes"] is not None
    motion = np.array([summary["settlement"], summary["sway"], math.radians(summary["tilt"])])
    dead_works = np.array([summary["slope_work"], -at_rest @ motion])
    power = summary["resistance"] + dead_works.sum()
    return Flow(
        motion, power, dead_works, slopes, found["factors"], found["factor_slopes"], actions
    )


def _works(power: Array | float, dead_works: Array, works: Array) -> tuple[Array, Array]:
    """Each work, along a last axis, resists if it is negative."""
    resisting = power + (-dead_works).clip(min=0).sum(-1) + (-works).clip(min=0).sum(-1)
    return resisting, dead_works.clip(min=0).sum(-1) + works.clip(min=0).sum(-1)


def _margin(resisting: Array, driving: Array) -> Array:
    margin: Array = np.log(np.maximum(resisting, 1e-300)) - np.log(np.maximum(driving, 1e-300))
    return margin.clip(-FARTHEST_MARGIN, FARTHEST_MARGIN)


@dataclass(frozen=True)
class Library:
    """Flows side by side. Cohesion enters the power linearly, and friction the margin."""

    slopes: Array
    """(flows, properties, cells)"""
    motions: Array
    dead_works: Array
    powers: Array
    """With no random cohesion."""
    own_friction: Array
    """Each flow's product with its own ground's friction."""
    resisting: Array
    has_mirror: bool

    @classmethod
    def of(
        cls, flows: Sequence[Flow], is_friction: NDArray[np.bool_], *, has_mirror: bool
    ) -> Library:
        products = np.array([(flow.slopes * flow.factors).sum(axis=(1, 2)) for flow in flows])
        slopes = np.array([flow.slopes for flow in flows])
        return cls(
            slopes=slopes.reshape(*slopes.shape[:2], math.prod(slopes.shape[2:])),
            motions=np.array([flow.motion for flow in flows]),
            dead_works=np.array([flow.dead_works for flow in flows]),
            powers=np.array([flow.power for flow in flows]) - products[:, ~is_friction].sum(axis=1),
            own_friction=products[:, is_friction].sum(axis=1),
            resisting=np.array([flow.resisting for flow in flows]),
            has_mirror=has_mirror,
        )

    def margins(self, products: Array, actions: Array) -> Array:
        """(points, flows): by each flow or by its mirror image, whichever is less.

        `products` is (points, images, flows, 2), over the cohesions and over the frictions.
        """
        images = []
        for image, signs in enumerate([np.ones(3), MIRROR][: 1 + self.has_mirror]):
            of_cohesion, of_friction = np.moveaxis(products[:, image], -1, 0)
            works = (actions * signs)[:, None] * self.motions
            margins = _margin(*_works(self.powers + of_cohesion, self.dead_works, works))
            images.append(margins + (of_friction - self.own_friction) / self.resisting)
        least: Array = np.min(images, axis=0)
        return least
