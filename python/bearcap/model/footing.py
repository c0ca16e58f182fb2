"""The footing."""

from dataclasses import KW_ONLY, dataclass
from typing import Literal

from bearcap import _checks as check
from bearcap.model import unit_slips
from bearcap.model.unit_slips import HasUnits, Slip, warn_of_slips


@dataclass(frozen=True)
class Footing(HasUnits):
    """A rigid strip on the surface, at the centre of the grid, under a central vertical load.

    Args:
        width: In m.
        base: "rough" (no slip against the soil) or "smooth".
        sway: Free to move sideways. The papers hold it.
        tilt: Free to rotate. The papers hold it.
    """

    width: float
    _: KW_ONLY
    base: Literal["rough", "smooth"] = "rough"
    sway: bool = False
    tilt: bool = False

    def __post_init__(self) -> None:
        check.settle(
            self,
            width=check.number("width", self.width, at_least=1e-6, at_most=1e6),
            base=check.choice("base", self.base, ["rough", "smooth"]),
            sway=check.flag("sway", self.sway),
            tilt=check.flag("tilt", self.tilt),
        )
        warn_of_slips(self)

    def _slips(self) -> list[Slip]:
        return unit_slips.length("the footing's width", self.width)

    def __str__(self) -> str:
        freedoms = [name for name in ("sway", "tilt") if getattr(self, name)]
        restraint = "free to " + " and ".join(freedoms) if freedoms else "held"
        return f"{self.width:g} m wide, {self.base}, {restraint}"
