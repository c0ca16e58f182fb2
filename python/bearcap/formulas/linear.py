"""Clay whose strength rises linearly with depth (Song, Fu & Li 2021).

The paper's k is `gradient_ratio` here. Its fits were checked from 0 to 120 and at infinity, and
they warn in between.
"""

from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap.formulas._arguments import (
    Values,
    amount,
    footing_width,
    plain,
    together,
    warn_outside,
    within,
)

Base = Literal["rough", "smooth"]
NC = 2 + np.pi
# The one constant that tells Eq. 11 from Eqs. 8 and 9.
BASE_CONSTANTS = {"rough": 1.0, "smooth": 0.6}


class UndrainedProfile(NamedTuple):
    """The strength at the surface in kPa and its rise in kPa/m, as `bearcap.Linear` takes them."""

    surface: Values
    gradient: Values


def undrained_strength(
    *, cu_cohesion: ArrayLike, cu_friction: ArrayLike, consolidation_stress: ArrayLike
) -> Values:
    """cu = (c cos φ + σ' sin φ) / (1 − sin φ), in kPa (Song et al. 2021, Eq. 2).

    Args:
        cu_cohesion: c in kPa, the total-stress intercept from consolidated-undrained tests.
        cu_friction: φ in degrees, from the same tests. It warns above 30, where cu exceeds σ'.
        consolidation_stress: σ' in kPa, the mean effective stress before shearing.
    """
    cohesion, angle, stress = together(
        cu_cohesion=amount("cu_cohesion", cu_cohesion),
        cu_friction=_cu_angle(cu_friction),
        consolidation_stress=amount("consolidation_stress", consolidation_stress),
    )
    return plain(_strength(cohesion, angle, stress))


def undrained_profile(
    *,
    cu_cohesion: ArrayLike,
    cu_friction: ArrayLike,
    effective_unit_weight: ArrayLike,
    earth_pressure_coefficient: ArrayLike,
) -> UndrainedProfile:
    """`undrained_strength` under σ' = (1 + K0) γ' z / 2 (Song et al. 2021, Eqs. 3 and 4).

    Args:
        cu_cohesion: As in `undrained_strength`.
        cu_friction: As in `undrained_strength`.
        effective_unit_weight: γ' in kN/m³.
        earth_pressure_coefficient: K0, at rest.
    """
    cohesion, angle, weight, at_rest = together(
        cu_cohesion=amount("cu_cohesion", cu_cohesion),
        cu_friction=_cu_angle(cu_friction),
        effective_unit_weight=amount("effective_unit_weight", effective_unit_weight),
        earth_pressure_coefficient=amount("earth_pressure_coefficient", earth_pressure_coefficient),
    )
    rise = _strength(0.0, angle, (1 + at_rest) * weight / 2)
    return UndrainedProfile(plain(_strength(cohesion, angle, 0.0)), plain(rise))


def gradient_ratio(width: ArrayLike, surface: ArrayLike, gradient: ArrayLike) -> Values:
    """k = c_inc B / c0 (Song et al. 2021, Eq. 7): 0 with no gradient, else infinite at c0 = 0.

    Args:
        width: B in m.
        surface: c0, the undrained strength at the surface, in kPa.
        gradient: c_inc, its rise in kPa/m.
    """
    return plain(_ratio(*_problem(width, surface, gradient)[:3]))


def depth_coefficient(gradient_ratio: ArrayLike, *, base: Base = "rough") -> Values:
    """α = 1 − exp(−m/√k), the depth of slip over Prandtl's (Song et al. 2021, Eqs. 8 and 11).

    m is 1 for a rough base and 0.6 for a smooth one. k may be infinite.
    """
    return plain(-np.expm1(-_exponent(_given_ratio(gradient_ratio), base)))


def shape_coefficient(gradient_ratio: ArrayLike, *, base: Base = "rough") -> Values:
    """β = 1 + √k / (m √2 (2 + π)), with m as for α (Song et al. 2021, Eqs. 9 and 11)."""
    exponent = _exponent(_given_ratio(gradient_ratio), base)
    with np.errstate(divide="ignore"):
        return plain(1 + 1 / (exponent * np.sqrt(2) * NC))


def slip_depth(
    width: ArrayLike, surface: ArrayLike, gradient: ArrayLike, *, base: Base = "rough"
) -> Values:
    """Zmax = α B / √2 in m (Song et al. 2021, Eq. 6). Arguments as in `linear_capacity`."""
    width, surface, gradient, _ = _problem(width, surface, gradient)
    alpha = depth_coefficient(_ratio(width, surface, gradient), base=base)
    return plain(alpha * width / np.sqrt(2))


def linear_capacity(
    width: ArrayLike,
    surface: ArrayLike,
    gradient: ArrayLike,
    *,
    base: Base = "rough",
    surcharge: ArrayLike = 0,
) -> Values:
    """pu = (c0 + β c_inc Zmax / 2)(2 + π) + q in kPa (Song et al. 2021, Eqs. 5 and 10).

    Ultimate and unfactored. It is a fit, within 4% of limit analysis on either side, and no bound.
    It is exact with no gradient, and at c0 = 0, where it is c_inc B / 4 + q.

    Args:
        width: B in m.
        surface: c0, the undrained strength at the surface, in kPa.
        gradient: c_inc, its rise in kPa/m. It cannot be negative.
        base: "rough" or "smooth".
        surcharge: q in kPa.
    """
    from scipy import special  # Slow to load, so not at the top.

    width, surface, gradient, surcharge = _problem(width, surface, gradient, surcharge)
    exponent = _exponent(_ratio(width, surface, gradient), base)
    alpha = -np.expm1(-exponent)
    # αβ = α + (1 − exp(−x)) / (x √2 Nc), which stays finite where α is 0 and β infinite.
    product = alpha + special.exprel(-exponent) / (np.sqrt(2) * NC)
    return plain((surface + product * gradient * width / np.sqrt(8)) * NC + surcharge)


def _cu_angle(cu_friction: ArrayLike) -> Array:
    name = "cu_friction (degrees)"
    degrees = within(name, cu_friction, at_least=0, at_most=89)
    warn_outside(name, degrees, 0, 30, "of clays. Is it an effective-stress angle?")
    return np.radians(degrees)


def _strength(cohesion: Values, angle: Array, stress: Values) -> Array:
    return np.asarray((cohesion * np.cos(angle) + stress * np.sin(angle)) / (1 - np.sin(angle)))


def _problem(
    width: ArrayLike, surface: ArrayLike, gradient: ArrayLike, surcharge: ArrayLike = 0
) -> tuple[Array, ...]:
    return together(
        width=footing_width(width),
        surface=amount("surface", surface),
        gradient=amount("gradient", gradient),
        surcharge=amount("surcharge", surcharge),
    )


def _ratio(width: Array, surface: Array, gradient: Array) -> Array:
    with np.errstate(all="ignore"):
        return np.where(gradient > 0, gradient * width / surface, 0.0)


def _given_ratio(value: ArrayLike) -> Array:
    """k, which alone among the arguments may be infinite."""
    try:
        infinite = np.isposinf(np.asarray(value, dtype=np.float64))
        finite = value if np.ma.is_masked(value) else np.where(infinite, 0, value)
    except (TypeError, ValueError, OverflowError):
        infinite, finite = np.array(False), value
    checked = check.array("gradient_ratio", finite if infinite.any() else value, at_least=0)
    return np.where(infinite, np.inf, checked + 0.0)


def _exponent(ratio: Array, base: Base) -> Array:
    """x = m / √k."""
    constant = BASE_CONSTANTS[check.choice("base", base, BASE_CONSTANTS)]
    why = "over which Song et al. checked their fit. LimitAnalysis() has no such limit"
    warn_outside("gradient_ratio", ratio[np.isfinite(ratio)], 0, 120, why)
    with np.errstate(divide="ignore"):
        return constant / np.sqrt(ratio)
