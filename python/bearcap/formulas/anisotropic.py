"""Uniform clay whose strength depends on direction (Al-Shamrani & Moghal 2015).

The paper's k, the horizontal strength over the vertical, is `anisotropy` here. `psi` is the angle
in degrees between the slip plane and the major principal stress. The paper covers k from 0.5 to 2
and ψ from 30° to 40°, and the formulas warn outside those. Each factor multiplies the vertical
strength. The mechanisms slide under the footing, so their factors are for a smooth base.
"""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap.errors import InputError
from bearcap.formulas._arguments import Values, amount, plain, together, warn_outside, within

Solution = Literal["exact", "eq26", "eq28"]
PSI = 34.0
COVERED = "that Al-Shamrani & Moghal cover"


def directional_strength(
    vertical: ArrayLike, anisotropy: ArrayLike, inclination: ArrayLike
) -> Values:
    """c = (k + (1 − k) cos² i) cv, in kPa (Al-Shamrani & Moghal 2015, Eq. 3).

    Args:
        vertical: cv in kPa, the undrained strength in vertical compression.
        anisotropy: k, the horizontal strength over the vertical.
        inclination: i in degrees, of the major principal stress from the vertical.
    """
    strength, ratio, angle = together(
        vertical=amount("vertical", vertical),
        anisotropy=_anisotropy(anisotropy),
        inclination=check.array("inclination", inclination),
    )
    return plain((ratio + (1 - ratio) * np.cos(np.radians(angle)) ** 2) * strength)


def hill_factor(anisotropy: ArrayLike) -> Values:
    """Nc = (1 + k)(2 + π) / 2, from Hill's wedges of 45° (Al-Shamrani & Moghal 2015, Eq. 29)."""
    return plain((1 + _anisotropy(anisotropy)) * (2 + np.pi) / 2)


def modified_hill_angle(
    anisotropy: ArrayLike, *, psi: ArrayLike = PSI, solution: Solution = "exact"
) -> Values:
    """The best wedge angle β = α, in degrees (Al-Shamrani & Moghal 2015).

    With D = (1 − k) cos 2ψ, it solves sin 2β tan 2β = (1 + k − D) / D (Eq. 13b).

    Args:
        anisotropy: k, the horizontal strength over the vertical.
        psi: ψ in degrees.
        solution: "exact"; "eq26", which takes sin 2β as 1; or "eq28", which also takes cos 2ψ as
            3/8 and so needs ψ = 34°.
    """
    return plain(np.degrees(_wedge_angle(*_terms(anisotropy, psi, solution), solution)))


def modified_hill_factor(
    anisotropy: ArrayLike, *, psi: ArrayLike = PSI, solution: Solution = "exact"
) -> Values:
    """Nc = (1 + k)(cot β + 2β) − D cot β cos 2β (Al-Shamrani & Moghal 2015, Eqs. 15 and 27).

    β, D and the arguments are those of `modified_hill_angle`.
    """
    total, difference = _terms(anisotropy, psi, solution)
    beta = _wedge_angle(total, difference, solution)
    return plain(2 * beta * total + (total - difference * np.cos(2 * beta)) / np.tan(beta))


def translational_factor(anisotropy: ArrayLike, *, psi: ArrayLike = PSI) -> Values:
    """Nc = √(8 ((1 + k)² − D²)), with D = (1 − k) cos 2ψ (Al-Shamrani & Moghal 2015, Eq. 25)."""
    total, difference = _terms(anisotropy, psi)
    return plain(np.sqrt(8 * (total**2 - difference**2)))


def translational_depth(anisotropy: ArrayLike, *, psi: ArrayLike = PSI) -> Values:
    """d/B = √((1 + k − D) / (8 (1 + k + D))) (Al-Shamrani & Moghal 2015, Eq. 22, corrected)."""
    total, difference = _terms(anisotropy, psi)
    return plain(np.sqrt((total - difference) / (8 * (total + difference))))


def ellipse_ratio(anisotropy: ArrayLike, *, diagonal: ArrayLike | None = None) -> Values:
    """b/a = c45 / √(cv ch), the shape of Davis & Christian's (1971) ellipse of strengths.

    Args:
        anisotropy: k, the horizontal strength over the vertical.
        diagonal: c45 / cv, the strength at 45° over the vertical. By default (1 + k) / 2, as
            `directional_strength` has it.
    """
    return plain(_ellipse(anisotropy, diagonal)[1])


def davis_christian_factor(anisotropy: ArrayLike, *, diagonal: ArrayLike | None = None) -> Values:
    """Nc = (1 + k)(1 + E(1 − b²/a²)), by slip lines (Al-Shamrani & Moghal 2015, Eq. 32).

    E is the complete elliptic integral of the second kind, which replaces the graph of Davis &
    Christian (1971). b/a and the arguments are those of `ellipse_ratio`.
    """
    from scipy import special  # Slow to load, so not at the top.

    ratio, axes = _ellipse(anisotropy, diagonal)
    return plain((1 + ratio) * (1 + special.ellipe(1 - axes**2)))


def _anisotropy(value: ArrayLike) -> Array:
    ratio = within("anisotropy", value, at_least=1e-6, at_most=1e6)
    warn_outside("anisotropy", ratio, 0.5, 2, COVERED)
    return ratio


def _terms(
    anisotropy: ArrayLike, psi: ArrayLike, solution: Solution = "exact"
) -> tuple[Array, Array]:
    """1 + k, and D = (1 − k) cos 2ψ."""
    check.choice("solution", solution, ["exact", "eq26", "eq28"])
    degrees = within("psi (degrees)", psi, above=0, below=90)
    ratio, degrees = together(anisotropy=_anisotropy(anisotropy), psi=degrees)
    if solution == "eq28" and (degrees != PSI).any():
        raise InputError(f"solution='eq28' holds only for psi={PSI:g}. Use 'eq26' or 'exact'")
    warn_outside("psi (degrees)", degrees, 30, 40, COVERED)
    cosine = 3 / 8 if solution == "eq28" else np.cos(2 * np.radians(degrees))
    return 1 + ratio, (1 - ratio) * cosine


def _wedge_angle(total: Array, difference: Array, solution: Solution) -> Array:
    rest = total - difference
    if solution == "exact":
        # Eq. 13b is the quadratic D x² + (1 + k − D) x − D = 0 in x = cos 2β.
        return np.arccos(2 * difference / (rest + np.hypot(rest, 2 * difference))) / 2
    # The printed arctangent takes the wrong branch for k ≥ 1.
    return np.arctan2(rest, difference) / 2


def _ellipse(anisotropy: ArrayLike, diagonal: ArrayLike | None) -> tuple[Array, Array]:
    """k and b/a."""
    ratio = _anisotropy(anisotropy)
    given = (1 + ratio) / 2 if diagonal is None else diagonal
    ratio, strength = together(
        anisotropy=ratio, diagonal=within("diagonal", given, above=0, at_most=1e6)
    )
    return ratio, strength / np.sqrt(ratio)
