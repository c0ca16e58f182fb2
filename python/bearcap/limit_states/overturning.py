"""Overturning (EQU): the footing tips about an edge of its base."""

from bearcap.limit_states.equilibrium import Equilibrium
from bearcap.limit_states.load_case import LoadCase
from bearcap.model.actions import Triple
from bearcap.model.partial_factors import PartialFactors


class Overturning(Equilibrium):
    name = "overturning"
    definition = (
        "The destabilising over the stabilising moments about each edge of the base: under the "
        "factors of EQU, or the combination's own if they give more."
    )
    unit = "kNm/m"

    def motions(self, width: float) -> dict[str, Triple]:
        return {
            ", about the +x edge": (-width / 2, 0.0, 1.0),
            ", about the −x edge": (-width / 2, 0.0, -1.0),
        }

    def factors(self, case: LoadCase) -> PartialFactors:
        return case.equ


OVERTURNING = Overturning()
