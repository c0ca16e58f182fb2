"""A slope beside the footing."""

import math
from dataclasses import dataclass
from typing import NamedTuple

from bearcap import _checks as check
from bearcap.errors import WarningText
from bearcap.model import unit_checks
from bearcap.model.unit_checks import HasUnits, warn_of_units


@dataclass(frozen=True)
class Slope(HasUnits):
    """The surface falls towards +x from a crest, and is level again past the toe.

    Args:
        angle: Of the face, in degrees from the horizontal.
        height: From the crest to the toe, in m.
        setback: From the footing's edge to the crest, in m.
    """

    angle: float
    height: float
    setback: float = 0.0

    def __post_init__(self) -> None:
        check.settle(
            self,
            angle=check.number("the slope's angle (degrees)", self.angle, at_least=0.1, at_most=90),
            height=check.number("the slope's height", self.height, at_least=1e-6, at_most=1e6),
            setback=check.number("setback", self.setback, at_least=0, at_most=1e6),
        )
        warn_of_units(self)

    def _unit_warnings(self) -> list[WarningText]:
        return [
            *unit_checks.angle("the slope's angle", self.angle),
            *unit_checks.length("the slope's height", self.height),
            *unit_checks.length("setback", self.setback),
        ]

    def __str__(self) -> str:
        return f"{self.angle:g}°, {self.height:g} m high, {self.setback:g} m from the footing"


class Face(NamedTuple):
    """A slope in place: the x of its crest and of its toe."""

    crest: float
    toe: float
    height: float


def face_of(slope: Slope | None, footing_width: float) -> Face | None:
    if slope is None:
        return None
    crest = footing_width / 2 + slope.setback
    run = 0.0 if slope.angle == 90 else slope.height / math.tan(math.radians(slope.angle))
    return Face(crest, crest + run, slope.height)
