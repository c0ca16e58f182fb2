"""Collapse mechanisms, kept to estimate the safety of other grounds and actions with no solve.

By the upper bound theorem, a mechanism fails the footing when the work E that drives it exceeds
the power R that resists it. Its *safety margin* is ln(R / E). Under a vertical load that is
ln(capacity / load). It is ln(V tan φ / H) for sliding on sand, and ln(V B / 2M) for overturning.

A footing on the surface lifts with R = E = 0, where that ratio has no meaning. So a small offset is
added to both. It keeps the margin smooth, and never changes its sign.
"""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bearcap import _core
from bearcap._checks import Array
from bearcap.methods.questions import Growing
from bearcap.reliability.space import Space

MIRROR = np.array([1.0, -1.0, -1.0])
MAX_MARGIN = 12.0
# The offset is this fraction of the work along the load path that found the mechanism.
OFFSET = 0.05
# The upper bound converges sooner, so the truth usually lies this fraction of a bracket under it.
UPPER_BOUND_ERROR = 0.35


@dataclass(frozen=True, eq=False)
class Mechanism:
    """The upper bound's mechanism from one limit analysis.

    Attributes:
        motion: The footing's settlement, sway and rotation.
        power: That dissipated in its own ground, in kN/m.
        excess: About how much the upper bound overestimates that power.
        dead_works: The work of a slope's weight, and that of the overburden on the base.
        offset: What is added to both R and E.
        gradient: Of the power in each random property's factors, (properties, nz, nx).
        factors: Those of its own ground.
        factor_derivatives: Of those factors in their scores.
        actions: Those under which its own ground collapses.
        mode: The kind of failure, as `Result.mode` names it.
        depth: Of its plastic zone, in m.
    """

    motion: Array
    power: float
    excess: float
    dead_works: Array
    offset: float
    gradient: Array
    factors: Array
    factor_derivatives: Array
    actions: Array
    mode: str
    depth: float

    @property
    def resistance(self) -> float:
        """R on its own ground, under its own actions, with the offset."""
        works = np.append(self.dead_works, self.actions * self.motion)
        return max(self.power, 0.0) + float((-works).clip(min=0).sum()) + self.offset

    @property
    def action_fraction(self) -> float:
        """The actions' part of its works. It is near 0 where a slope falls by itself."""
        return min(
            (float(np.abs(self.actions * self.motion).sum()) + self.offset) / self.resistance, 1.0
        )

    @property
    def is_symmetric(self) -> bool:
        return not self.motion[1:].any() and np.allclose(self.gradient, self.gradient[..., ::-1])

    def margin_gradient(self) -> Array:
        """The gradient of the safety margin in the ground's scores."""
        gradient: Array = self.gradient * self.factor_derivatives / self.resistance
        return gradient

    def mirrored(self) -> Mechanism:
        """Its mirror image in the centre line, which is also a mechanism on level ground."""
        return dataclasses.replace(
            self,
            motion=self.motion * MIRROR,
            gradient=self.gradient[..., ::-1],
            factors=self.factors[..., ::-1],
            factor_derivatives=self.factor_derivatives[..., ::-1],
            actions=self.actions * MIRROR,
        )


def mechanism_of(
    found: _core.reliability.Outcome, path: Growing, at_rest: Array
) -> Mechanism | None:
    """The mechanism that an analysis along a load path found, if it found one."""
    summary, gradient = found["summary"], found["gradient"]
    if summary is None or gradient is None:
        return None
    assert found["factors"] is not None
    assert found["factor_derivatives"] is not None
    motion = np.array([summary["settlement"], summary["sway"], math.radians(summary["tilt"])])
    dead_works = np.array([summary["slope_work"], -at_rest @ motion])
    lower, upper = summary["lower"], max(summary["upper"], 0.0)
    overshoot = UPPER_BOUND_ERROR * (upper - lower) if lower > 0 else 0.0
    live_work = abs(float(motion @ path.live))
    power = summary["resistance"] + dead_works.sum()
    # The footing takes no part in such a fall, so its motion says nothing of the kind.
    slope_falls = summary["carries_nothing"] and summary["slope_work"] > 0
    return Mechanism(
        motion=motion,
        power=power,
        # A mechanism with no power, such as lifting, is exact: its gap is the lower bound's.
        excess=min(overshoot * live_work, max(power, 0.0) / 2),
        dead_works=dead_works,
        offset=OFFSET * live_work * (1.0 if summary["carries_nothing"] else upper),
        gradient=gradient,
        factors=found["factors"],
        factor_derivatives=found["factor_derivatives"],
        actions=np.add(path.held, (upper - overshoot) * np.array(path.live)),
        mode="slope" if slope_falls else _core.limit_analysis.MODES[summary["mode"]],
        depth=summary["depth"],
    )


class Library:
    """Mechanisms side by side, to find all their margins at once.

    A mechanism's power is linear in the cohesion, which is exact. A change of friction needs
    another mechanism, so friction enters the margin to first order.

    Args:
        space: That of the analyses.
        mechanisms: At least one.
        is_corrected: Take each mechanism's excess off its power. That is the better estimate,
            but a negative margin then no longer proves failure.
    """

    def __init__(
        self, space: Space, mechanisms: Sequence[Mechanism], *, is_corrected: bool
    ) -> None:
        self.mechanisms = list(mechanisms)
        self.gradients = np.array([each.gradient for each in mechanisms])
        self._is_friction = np.array([each.quantity == "friction" for each in space.properties])
        self._motions = np.array([each.motion for each in mechanisms])
        dead_works = np.array([each.dead_works for each in mechanisms])
        offsets = np.array([each.offset for each in mechanisms])
        self._resistances = np.array([each.resistance for each in mechanisms])
        own = np.array([(each.gradient * each.factors).sum(axis=(1, 2)) for each in mechanisms])
        own_cohesion, self._own_friction = self._by_quantity(own).T
        powers = np.array([each.power - is_corrected * each.excess for each in mechanisms])
        # A work resists if it is negative, and otherwise drives.
        self._resisting = powers - own_cohesion + (-dead_works).clip(min=0).sum(axis=1) + offsets
        self._driving = dead_works.clip(min=0).sum(axis=1) + offsets

    def _by_quantity(self, by_property: Array) -> Array:
        """Sums over the last axis: of the cohesions, and of the friction angles."""
        is_friction = self._is_friction.astype(bool)
        sums = [by_property[..., chosen].sum(axis=-1) for chosen in (~is_friction, is_friction)]
        return np.stack(sums, axis=-1)

    def products(self, factors: Array) -> Array:
        """As `Space.screen` gives them, for factors of shape (grounds, properties, nz, nx)."""
        by_property = np.einsum("gpzx,mpzx->gmp", factors, self.gradients, optimize=True)
        return self._by_quantity(by_property)

    def friction_terms(self, products: Array) -> Array:
        """What each ground's friction adds to each margin, (grounds, mechanisms)."""
        terms: Array = (products[..., 1] - self._own_friction) / self._resistances
        return terms

    def margins(self, products: Array, actions: Array) -> Array:
        """The margins (points, mechanisms) under actions (points, 3).

        `products` is (points, mechanisms, 2), or has one row that serves every point.
        """
        resisting, driving = self._resisting + products[..., 0], self._driving
        for action, motion in zip(actions.T, self._motions.T, strict=True):
            work = action[:, None] * motion
            resisting, driving = resisting + (-work).clip(min=0), driving + work.clip(min=0)
        margins = np.log(resisting.clip(min=1e-300)) - np.log(driving.clip(min=1e-300))
        margins += self.friction_terms(products)
        clipped: Array = margins.clip(-MAX_MARGIN, MAX_MARGIN)
        return clipped
