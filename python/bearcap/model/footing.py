"""The footing."""

import numbers
from dataclasses import KW_ONLY, dataclass, field
from typing import Literal

from bearcap import _checks as check
from bearcap.errors import WarningText
from bearcap.model import unit_checks
from bearcap.model.later_fields import LATER, lasting_repr
from bearcap.model.unit_checks import HasUnits, warn_of_units

FACES = {"rough": 1.0, "smooth": 0.0}
CODE_CONTACT_FRICTION = 0.4
"""Of V: the most H on clay, where water or air can reach the base (EN 1997-1:2004, 6.5.3)."""

Roughness = Literal["rough", "smooth"] | float


@dataclass(frozen=True)
class Footing(HasUnits):
    """A rigid strip, centred on x = 0: a block from the surface down to its base.

    Args:
        width: In m.
        base: "rough" (as strong as the soil), "smooth", or a number from 0 to 1: the share of the
            soil's c and tan φ that the face has.
        sway: Free to move sideways. The papers hold it. Under `Actions` it is always free.
        tilt: Free to rotate. Likewise.
        depth: Of the base, in m.
        sides: As `base`.
        tension: Whether the soil sticks to it, as in the papers. If not, its faces can lift off.
        unit_weight: Of the block, backfill included, in kN/m³. Its weight is a dead load.
        contact_friction: On undrained soil, a face that can lift off carries a shear of at most
            this times its pressure. On drained soil such a face then has no cohesion. With None,
            a face keeps its adhesion where it has lifted, but a design check takes 0.4.
    """

    width: float
    _: KW_ONLY
    base: Roughness = "rough"
    sway: bool = False
    tilt: bool = False
    depth: float = 0.0
    sides: Roughness = "smooth"
    tension: bool = False
    unit_weight: float = 0.0
    contact_friction: float | None = field(default=None, metadata=LATER)

    __repr__ = lasting_repr

    def __post_init__(self) -> None:
        check.settle(
            self,
            width=check.number("width", self.width, at_least=1e-6, at_most=1e6),
            base=_checked_roughness("base", self.base),
            sway=check.flag("sway", self.sway),
            tilt=check.flag("tilt", self.tilt),
            depth=check.number("depth", self.depth, at_least=0, at_most=1e6),
            sides=_checked_roughness("sides", self.sides),
            tension=check.flag("tension", self.tension),
            unit_weight=check.number("unit_weight", self.unit_weight, at_least=0, at_most=1e15),
        )
        if self.contact_friction is not None:
            ratio = check.number(
                "contact_friction", self.contact_friction, at_least=0.01, at_most=5
            )
            check.settle(self, contact_friction=ratio)
        warn_of_units(self)

    def _unit_warnings(self) -> list[WarningText]:
        return [
            *unit_checks.length("the footing's width", self.width),
            *unit_checks.length("the footing's depth", self.depth),
            *unit_checks.unit_weight(self.unit_weight),
        ]

    def __str__(self) -> str:
        def face(value: Roughness) -> str:
            return value if isinstance(value, str) else f"{value:.0%} rough"

        parts = [f"{self.width:g} m wide", face(self.base)]
        if self.depth:
            parts.append(f"{self.depth:g} m deep with {face(self.sides)} sides")
            parts.append(f"{self.unit_weight:g} kN/m³" if self.unit_weight else "weightless")
        freedoms = [name for name in ("sway", "tilt") if getattr(self, name)]
        parts.append("free to " + " and ".join(freedoms) if freedoms else "held")
        if self.tension:
            parts.append("bonded to the soil")
        elif self.contact_friction:
            parts.append(f"contact friction {self.contact_friction:g}")
        return ", ".join(parts)


def roughness_of(face: Roughness) -> float:
    return FACES[face] if isinstance(face, str) else face


def _checked_roughness(name: str, value: object) -> Roughness:
    if isinstance(value, numbers.Real) and not isinstance(value, bool) and 0 <= float(value) <= 1:
        return float(value)
    if isinstance(value, str) and value in FACES:
        return "rough" if value == "rough" else "smooth"
    raise check.refusal(name, value, "one of 'rough', 'smooth', or a number from 0 to 1")
