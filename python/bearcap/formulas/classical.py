"""The classical bearing capacity factors, and the formula of EN 1997-1:2004, Annex D."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap.formulas._arguments import Values, amount, footing_width, plain, together, within
from bearcap.formulas.uniform import prandtl_nc, reissner_nq

SOURCES = ("annex_d", "meyerhof", "hansen", "vesic")


class BearingFactors(NamedTuple):
    nc: Values
    nq: Values
    ngamma: Values


class AnnexD(NamedTuple):
    """The three terms are in kPa, and act on the `effective_width`."""

    effective_width: Values
    nc: Values
    nq: Values
    ngamma: Values
    ic: Values
    iq: Values
    igamma: Values
    cohesion_term: Values
    overburden_term: Values
    weight_term: Values
    resistance: Values
    """In kN/m. It is 0 where the footing slides or overturns."""


def bearing_factors(friction: ArrayLike, source: str = "annex_d") -> BearingFactors:
    """Nc, Nq and Nγ of a rough strip. All four sources take the exact Nc and Nq, and fit Nγ.

    Args:
        friction: φ in degrees.
        source: "annex_d" for Nγ = 2 (Nq − 1) tan φ, "meyerhof" for (Nq − 1) tan 1.4φ, "hansen" for
            1.5 (Nq − 1) tan φ, or "vesic" for 2 (Nq + 1) tan φ.

    >>> round(bearing_factors(30).ngamma, 1)  # The exact value is 14.75 (Martin 2005).
    20.1
    """
    name = source.lower().replace("ć", "c").replace(" ", "_") if isinstance(source, str) else source
    name = check.choice("source", name, SOURCES)
    # Meyerhof's tangent has its pole at 64.3°.
    steepest = 64 if name == "meyerhof" else 89
    angle = np.radians(within("friction (degrees)", friction, at_least=0, at_most=steepest))
    nq = np.asarray(reissner_nq(friction))
    ngamma = {
        "annex_d": 2 * (nq - 1) * np.tan(angle),
        "meyerhof": (nq - 1) * np.tan(1.4 * angle),
        "hansen": 1.5 * (nq - 1) * np.tan(angle),
        "vesic": 2 * (nq + 1) * np.tan(angle),
    }
    return BearingFactors(prandtl_nc(friction), plain(nq), plain(ngamma[name]))


def annex_d(
    width: ArrayLike,
    vertical: ArrayLike,
    horizontal: ArrayLike = 0,
    moment: ArrayLike = 0,
    *,
    cohesion: ArrayLike = 0,
    friction: ArrayLike = 0,
    unit_weight: ArrayLike = 0,
    overburden: ArrayLike = 0,
) -> AnnexD:
    """The bearing resistance of a strip with a level base, on uniform, level ground.

    With no friction it is undrained, and in total stress. With friction, give effective values:
    V less the water's uplift, and the buoyant unit weight where that applies.

    Args:
        width: In m.
        vertical: V in kN/m, which must press down.
        horizontal: H in kN/m.
        moment: M in kNm/m.
        cohesion: su or c′.
        friction: φ′ in degrees.
        unit_weight: Of the soil under the base.
        overburden: The vertical stress beside the base, in kPa.
    """
    width, vertical, push, turn, cohesion, friction, unit_weight, overburden = together(
        width=footing_width(width),
        vertical=within("vertical", vertical, above=0),
        horizontal=np.abs(within("horizontal", horizontal)),
        moment=np.abs(within("moment", moment)),
        cohesion=amount("cohesion", cohesion),
        friction=within("friction (degrees)", friction, at_least=0, at_most=89),
        unit_weight=amount("unit_weight", unit_weight),
        overburden=amount("overburden", overburden),
    )
    effective = np.maximum(width - 2 * turn / vertical, 0)
    nc, nq, ngamma = (np.asarray(each) for each in bearing_factors(friction))
    adhesion, tangent = effective * cohesion, np.tan(np.radians(friction))
    drained, undrained = _drained(push, vertical, adhesion, tangent, nc), _undrained(push, adhesion)
    ic, iq, igamma = (
        np.where(friction > 0, *pair) for pair in zip(drained, undrained, strict=True)
    )
    terms = (
        cohesion * nc * ic,
        overburden * nq * iq,
        unit_weight * effective * ngamma * igamma / 2,
    )
    slides = (friction == 0) & (push > adhesion)
    resistance = np.where(slides, 0.0, effective * np.maximum(np.sum(terms, axis=0), 0))
    return AnnexD(*map(plain, (effective, nc, nq, ngamma, ic, iq, igamma, *terms, resistance)))


def _undrained(push: Array, adhesion: Array) -> tuple[Array, Array, Array]:
    """ic = (1 + √(1 − H / B′su)) / 2, and the overburden counts in full."""
    used = np.divide(push, adhesion, out=np.asarray(np.sign(push)), where=adhesion > 0)
    return (1 + np.sqrt(np.maximum(1 - used, 0))) / 2, np.ones_like(push), np.ones_like(push)


def _drained(
    push: Array, vertical: Array, adhesion: Array, tangent: Array, nc: Array
) -> tuple[Array, Array, Array]:
    """iq = r² and iγ = r³, with r = 1 − H / (V + B′c′ cot φ′); ic = iq − (1 − iq) / Nc tan φ′."""
    tangent = np.where(tangent > 0, tangent, 1.0)
    spare = np.maximum(1 - push / (vertical + adhesion / tangent), 0)
    return spare**2 - (1 - spare**2) / (nc * tangent), spare**2, spare**3
