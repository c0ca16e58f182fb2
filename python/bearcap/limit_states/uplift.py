"""Uplift (UPL): water or upward actions lift the footing, or the soil under it heaves."""

from bearcap.limit_states.equilibrium import Equilibrium
from bearcap.limit_states.limit_state import Lines, shown
from bearcap.limit_states.load_case import LoadCase
from bearcap.model.actions import Triple
from bearcap.model.partial_factors import PartialFactors

HEAVES = "a smaller load lets the ground heave under the base"


class Uplift(Equilibrium):
    name = "uplift"
    definition = (
        "The water's force and the upward actions, over the downward permanent ones: under the "
        "factors of UPL, or the combination's own if they give more."
    )
    unit = "kN/m"

    def motions(self, width: float) -> dict[str, Triple]:
        return {"": (-1.0, 0.0, 0.0)}

    def factors(self, case: LoadCase) -> PartialFactors:
        return case.upl

    def heaves(self, case: LoadCase) -> bool:
        """Whether heave of the soil is nearer than the loss of balance."""
        return case.min_multiplier > super().utilisation(case)

    def utilisation(self, case: LoadCase) -> float:
        return case.min_multiplier if self.heaves(case) else super().utilisation(case)

    def combination(self, case: LoadCase) -> str:
        return case.label if self.heaves(case) else super().combination(case)

    def hand_check(self, case: LoadCase) -> Lines:
        if not self.heaves(case):
            return super().hand_check(case)
        needed = f"limit analysis needs {shown(case.min_multiplier)} times the design actions"
        return [("heave", f"{HEAVES}: {needed}")]


UPLIFT = Uplift()
