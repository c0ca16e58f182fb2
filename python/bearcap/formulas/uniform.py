"""The exact factors of Prandtl and Reissner, for uniform, weightless soil: p = c Nc + q Nq."""

import numpy as np
from numpy.typing import ArrayLike

from bearcap._checks import Array
from bearcap.formulas._arguments import Values, plain, warn_outside, within


def prandtl_nc(friction: ArrayLike = 0) -> Values:
    """Nc = (Nq − 1) cot φ, which is 2 + π at φ = 0.

    Args:
        friction: φ in degrees, up to 89. It warns above 50.
    """
    angle, log_nq = _log_nq(friction)
    # Below 1e-17 the limit is exact to rounding.
    limit = np.full_like(angle, 2 + np.pi)
    return plain(np.divide(np.expm1(log_nq), np.tan(angle), out=limit, where=angle > 1e-17))


def reissner_nq(friction: ArrayLike = 0) -> Values:
    """Nq = exp(π tan φ) tan²(45° + φ/2).

    Args:
        friction: φ in degrees, up to 89. It warns above 50.
    """
    return plain(np.exp(_log_nq(friction)[1]))


def _log_nq(friction: ArrayLike) -> tuple[Array, Array]:
    """φ in radians, and ln Nq in a form that keeps its digits as φ tends to 0."""
    degrees = within("friction (degrees)", friction, at_least=0, at_most=89)
    warn_outside("friction (degrees)", degrees, 0, 50, "that soils have")
    angle = np.radians(degrees)
    return angle, np.pi * np.tan(angle) + 2 * np.arctanh(np.sin(angle))
