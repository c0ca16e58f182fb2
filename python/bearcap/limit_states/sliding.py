"""Sliding on the base (EN 1997-1:2004, 6.5.3). The soil beside the footing is not counted."""

import math

import numpy as np
from numpy.typing import ArrayLike, NDArray

from bearcap._checks import Array
from bearcap.limit_states.footing_base import ACROSS, Base
from bearcap.limit_states.limit_state import Lines, Rule, ratio, shown
from bearcap.limit_states.load_case import LoadCase
from bearcap.model.footing import CODE_CONTACT_FRICTION, roughness_of
from bearcap.model.reduction import USUAL_CRITICAL_FRICTION


class Sliding(Rule):
    name = "sliding"
    definition = (
        "H over V′ tan δ on drained soil, where δ is at most φ′cv. On undrained soil it is H over "
        "B′ su, and that resistance is at most 0.4 V where the base can lift."
    )

    def utilisation(self, case: LoadCase) -> float:
        return ratio(abs(case.actions[1]), _design_resistance(case))

    def hand_check(self, case: LoadCase) -> Lines:
        (vertical, horizontal, _), base = case.actions, case.base
        if not horizontal:
            return [("H", "none")]
        factors, lines = case.combination.factors, []
        tangent, adhesion = _design_strengths(case)
        if tangent is not None:
            rule = f"V′ tan δ / γR = {vertical - base.uplift:.1f} × {tangent:.3f}"
            lines.append(("drained", f"{rule} / {factors.sliding:g}"))
        if adhesion is not None:
            rule = f"B′ su / γR = {base.effective_width(case.actions):.3f} × {adhesion:.2f}"
            cap = f", and at most {_cap(base):g} V = {_cap(base):g} × {vertical:.1f}"
            lines.append(
                ("undrained", f"{rule} / {factors.sliding:g}" + cap * (_cap(base) < math.inf))
            )
        resistance = _design_resistance(case)
        quotient = f"{abs(horizontal):.1f} / {resistance:.1f} = {shown(self.utilisation(case))}"
        return [*lines, ("design resistance", f"{resistance:.1f} kN/m"), ("utilisation", quotient)]

    def fails(self, base: Base, actions: Array, strengths: Array | None) -> NDArray[np.bool_]:
        if strengths is None:
            strengths = base.strengths[base.is_drained][None]
        fractions = base.effective_width(actions) / base.footing.width
        mean = mean_under_load(interface_strengths(base, strengths), fractions, actions[:, 2])
        if base.is_drained:
            resistance = _drained_resistance(base, actions, mean)
        else:
            resistance = _undrained_resistance(base, actions, mean)
        return np.asarray(np.abs(actions[:, 1]) > resistance.clip(min=0))


SLIDING = Sliding()


def interface_strengths(base: Base, strengths: Array, *, is_drained: bool | None = None) -> Array:
    """The tan δ of friction angles, or the adhesion of undrained strengths, with no factor.

    Sliding shears the soil far past its peak. So δ is the least of φ′cv, φ′ and Davis's angle.
    """
    band, roughness = base.band, roughness_of(base.footing.base)
    if not (base.is_drained if is_drained is None else is_drained):
        return roughness * (band.anisotropy.direct if band.anisotropy else 1.0) * strengths
    critical = math.tan(math.radians(band.critical_friction or USUAL_CRITICAL_FRICTION))
    reduced = band.reduction.davis_factor(strengths) * np.tan(np.radians(strengths))
    tangents: Array = roughness * np.minimum(reduced, critical)
    return tangents


def mean_under_load(values: Array, fractions: ArrayLike, moments: ArrayLike) -> Array:
    """The mean of values (points, across the base) over B′, which lies at the edge that M presses.

    `fractions` are B′ / B.
    """
    senses = np.where(np.asarray(moments) < 0, -1.0, 1.0)[..., None]
    # The point nearest to the edge always counts, so that the mean exists when B′ is 0.
    is_within = senses * ACROSS >= np.minimum(0.5 - np.asarray(fractions)[..., None], ACROSS[-1])
    means: Array = (values * is_within).sum(axis=-1) / is_within.sum(axis=-1)
    return means


def assumes_critical_friction(base: Base) -> bool:
    """Whether δ rests on the usual φ′cv, since the soil gives none."""
    friction = base.strengths[1]
    return base.band.critical_friction is None and bool(
        friction.any() and (base.random_strength or friction.max() > USUAL_CRITICAL_FRICTION)
    )


def _cap(base: Base) -> float:
    """The most H over V on clay."""
    if base.footing.tension:
        return math.inf
    return min(base.footing.contact_friction or math.inf, CODE_CONTACT_FRICTION)


def _drained_resistance(base: Base, actions: ArrayLike, tangent: ArrayLike) -> Array:
    resistance: Array = (np.asarray(actions)[..., 0] - base.uplift) * np.asarray(tangent)
    return resistance


def _undrained_resistance(base: Base, actions: ArrayLike, adhesion: ArrayLike) -> Array:
    resistance: Array = base.effective_width(actions) * np.asarray(adhesion)
    if base.footing.tension:
        return resistance
    return np.minimum(resistance, _cap(base) * np.asarray(actions)[..., 0])


def _design_strengths(case: LoadCase) -> tuple[float | None, float | None]:
    """The design tan δ and adhesion. Each is None where the base has no such soil under it."""
    base, factors = case.base, case.combination.factors
    cohesion, friction = base.strengths

    def characteristic(values: Array, is_drained: bool) -> float:
        if base.random_strength:
            fraction = base.effective_width(case.actions) / base.footing.width
            return base.random_strength(float(fraction))
        return float(interface_strengths(base, values, is_drained=is_drained).min())

    tangent = adhesion = None
    if friction.any():
        tangent = characteristic(friction[friction > 0], True) / factors.friction
    if not friction.all():
        adhesion = characteristic(cohesion[friction == 0], False) / factors.undrained
    return tangent, adhesion


def _design_resistance(case: LoadCase) -> float:
    (tangent, adhesion), factor = _design_strengths(case), case.combination.factors.sliding
    resistances = []
    if tangent is not None:
        resistances.append(_drained_resistance(case.base, case.actions, tangent / factor))
    if adhesion is not None:
        resistances.append(_undrained_resistance(case.base, case.actions, adhesion / factor))
    return max(min(map(float, resistances)), 0.0)
