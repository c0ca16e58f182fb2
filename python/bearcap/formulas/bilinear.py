"""Clay under a crust, and its uniform equivalent (Jamshidi Chenari, Zhalehjoo & Karimian 2014)."""

import math
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from bearcap import _checks as check
from bearcap.errors import WarningText, warn
from bearcap.formulas._arguments import Values, amount, footing_width, plain, together, within
from bearcap.model.profiles import DepthProfile, as_profile, check_not_negative, check_value

Rule = Literal["third", "semicircle", "width"]
DEPTHS_IN_WIDTHS = {"third": 1 / 3, "semicircle": 2 / math.pi, "width": 1.0}


def semicircle_capacity(
    width: ArrayLike,
    surface: ArrayLike,
    decrease: ArrayLike,
    increase: ArrayLike,
    transition: ArrayLike,
    *,
    surcharge: ArrayLike = 0,
) -> Values:
    """The ultimate pressure in kPa that turns a semicircle of radius B about the footing's edge.

    p = 2π c0 − 4 λ1 B + 4 (λ1 + λ2)(√(B² − Zt²) − Zt arccos(Zt/B)) + q, without the third term
    for Zt ≥ B. This is Eq. 2 of Jamshidi Chenari et al. (2014) with its missing factor Zt. It
    holds for any profile that stays positive, but it is 22% too high even on uniform clay.

    Args:
        width: B in m.
        surface: c0, the undrained strength at the surface, in kPa.
        decrease: λ1, its fall in kPa/m above the transition, as a positive number.
        increase: λ2, its rise in kPa/m below.
        transition: Zt, the depth of the least strength, in m. With 0 the profile is linear.
        surcharge: q in kPa.
    """
    width, surface, decrease, increase, transition, surcharge = together(
        width=footing_width(width),
        surface=amount("surface", surface),
        decrease=amount("decrease", decrease),
        increase=amount("increase", increase),
        transition=amount("transition", transition),
        surcharge=amount("surcharge", surcharge),
    )
    negative = decrease * transition > surface * (1 + 1e-12)
    if negative.any():
        most = surface[negative][0] / transition[negative][0]
        allowed = f"at most surface / transition = {most:g}"
        raise check.refusal("decrease", decrease[negative][0], allowed)
    crust = np.minimum(transition / width, 1)
    below = np.sqrt(1 - crust**2) - crust * np.arccos(crust)
    change = 4 * width * ((decrease + increase) * below - decrease)
    return plain(2 * np.pi * surface + change + surcharge)


def representative_depth(width: ArrayLike, *, rule: Rule = "third") -> Values:
    """The depth in m whose strength stands for a profile (Jamshidi Chenari et al. 2014, Eqs. 7-9).

    Args:
        width: B in m.
        rule: "third" for Raymond's B/3, which the paper recommends; "semicircle" for 2B/π, the
            mean depth of the semicircle; or "width" for B.
    """
    share = DEPTHS_IN_WIDTHS[check.choice("rule", rule, DEPTHS_IN_WIDTHS)]
    return plain(share * footing_width(width))


def equivalent_capacity(
    width: ArrayLike, profile: DepthProfile | float, *, rule: Rule = "third"
) -> Values:
    """(2 + π) times the strength at the `representative_depth`: a net ultimate pressure in kPa.

    It is a rule of thumb, and no bound. It warns where the strength at B/3 is over twice or under
    half that at the surface. On a linear profile, twice puts B/3's answer about 22% too high.

    Args:
        width: B in m.
        profile: The undrained strength in kPa, such as a `bearcap.Bilinear`.
        rule: As in `representative_depth`.
    """
    strength = as_profile(check_value("profile", profile))
    depth = representative_depth(width, rule=rule)
    check_not_negative("profile", strength, float(np.max(depth)))
    top, third = strength(0), strength(representative_depth(width))
    if ((third > 2 * top) | (third < top / 2)).any():
        warn(
            WarningText(
                "the strength changes more than twofold over a third of the footing's width, so "
                "no one depth stands for it. Use LimitAnalysis()",
                "no-representative-depth",
                "Compute the capacity by limit analysis, which takes the whole profile.",
            )
        )
    return plain((2 + np.pi) * strength(depth))


def factor_of_conservatism(pressure: ArrayLike, equivalent_pressure: ArrayLike) -> Values:
    """FOC, the capacity over its uniform equivalent's (Jamshidi Chenari et al. 2014, Eq. 10).

    Below 1, a design on the uniform equivalent errs on the unsafe side.
    """
    actual, equivalent = together(
        pressure=amount("pressure", pressure),
        equivalent_pressure=within("equivalent_pressure", equivalent_pressure, above=0),
    )
    return plain(actual / equivalent)
