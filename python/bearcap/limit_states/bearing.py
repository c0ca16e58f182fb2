"""Bearing resistance, with punching and the fall of a slope, by limit analysis."""

import math

import numpy as np

from bearcap.limit_states.limit_state import LimitState, Lines, ratio, shown
from bearcap.limit_states.load_case import LoadCase
from bearcap.limit_states.overturning import OVERTURNING
from bearcap.limit_states.sliding import SLIDING
from bearcap.model.actions import Triple
from bearcap.model.footing import roughness_of

# Where the footing slides, its bearing is found under this fraction of the most H that it carries.
JUST_SHORT_OF_SLIDING = 0.97
OFF_THE_BASE = "the resultant of the design actions and the water does not press within the base"
NOTHING_CARRIED = "no multiple of these actions is shown to be carried"


class Bearing(LimitState):
    name = "bearing"
    definition = (
        "The factor on the resistance, over the lower bound on the multiplier of the design "
        "actions on the factored ground. It covers punching and the slope too. Under a drained "
        "base the water's uplift is held, and the rest is scaled."
    )

    def utilisation(self, case: LoadCase) -> float:
        return self._by(case, case.bounds.lower)

    def by_upper_bound(self, case: LoadCase) -> float:
        """The least that the utilisation can truly be."""
        return self._by(case, case.bounds.upper)

    def _by(self, case: LoadCase, multiplier: float) -> float:
        # The soil beside an embedded footing could still hold it, but a design may not count on it.
        if is_off_the_base(case):
            return math.inf
        return ratio(case.combination.factors.bearing, multiplier)

    def reason(self, case: LoadCase) -> str:
        """Why it fails, where the number alone does not say."""
        if case.bounds.reason:
            return case.bounds.reason
        if is_off_the_base(case):
            return OFF_THE_BASE
        if not case.bounds.lower:
            return NOTHING_CARRIED
        if (analysed := analysed_actions(case)) == case.actions:
            return ""
        return (
            f"the footing slides, so its bearing is found under H = {analysed[1]:.1f} kN/m, which "
            "the base can just carry"
        )

    def hand_check(self, case: LoadCase) -> Lines:
        bounds, factor = case.bounds, case.combination.factors.bearing
        result = shown(self.utilisation(case))
        reason = [("note", self.reason(case))] if self.reason(case) else []
        if is_off_the_base(case):
            return [*reason, ("utilisation", result)]
        multiplier = f"{bounds.lower:.4g} (lower bound) to {bounds.upper:.4g}"
        quotient = f"γR / multiplier = {factor:g} / {bounds.lower:.4g} = {result}"
        return [*reason, ("multiplier", multiplier), ("utilisation", quotient)]


BEARING = Bearing()


def is_off_the_base(case: LoadCase) -> bool:
    return OVERTURNING.combination_ratio(case) >= 1 - 1e-12


def analysed_actions(case: LoadCase) -> Triple:
    """The actions whose multiplier is found: the design actions, unless they slide.

    On the surface, no multiple is carried once H / V passes the base's friction. Sliding then says
    by how much the design fails, and an infinite utilisation in bearing would only hide that.
    """
    (vertical, horizontal, moment), base = case.actions, case.base
    footing = base.footing
    if footing.depth or footing.tension or SLIDING.utilisation(case) <= 1:
        return case.actions
    friction = footing.contact_friction or math.inf
    if base.is_drained:
        angle = base.band.reduction.reduced_friction(base.strengths[1].min())
        friction = roughness_of(footing.base) * math.tan(math.radians(angle))
    limit = JUST_SHORT_OF_SLIDING * friction * max(vertical, 1e-300)
    return vertical, float(np.clip(horizontal, -limit, limit)), moment
