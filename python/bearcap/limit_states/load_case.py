"""One combination of actions on one design ground: all that a limit state reads."""

from dataclasses import dataclass
from typing import NamedTuple

from bearcap.limit_states.combinations import Combination
from bearcap.limit_states.footing_base import Base
from bearcap.model.actions import Triple
from bearcap.model.partial_factors import PartialFactors


class Bounds(NamedTuple):
    """Bounds on the greatest multiple of some actions that is carried, beside the held uplift."""

    lower: float = 0.0
    upper: float = 0.0
    mode: str = "bearing"
    zone_depth: float = 0.0
    reason: str = ""
    """Why nothing is carried."""
    at_wall: bool = False

    @property
    def gap(self) -> float:
        return (self.upper - self.lower) / (self.upper + self.lower) if self.upper else 0.0


NOT_ANALYSED = Bounds()


@dataclass(frozen=True, kw_only=True)
class LoadCase:
    """A combination on a design ground, with what limit analysis found of it.

    Attributes:
        term: "short term" or "long term", or "" where the ground has one state.
        equ: The factors on the actions in overturning.
        upl: Those in uplift.
        bounds: Those on the multiplier of the design actions.
        min_multiplier: The least multiple of the design actions that is proved to be carried, or 0
            if that is far under 1. Too little load can fail too, as when the soil heaves.
    """

    term: str
    combination: Combination
    base: Base
    equ: PartialFactors
    upl: PartialFactors
    bounds: Bounds = NOT_ANALYSED
    min_multiplier: float = 0.0

    @property
    def label(self) -> str:
        heading = ", ".join(filter(None, [self.combination.factors.name, self.term]))
        return f"{heading}: {self.combination}"

    @property
    def actions(self) -> Triple:
        return self.combination.actions
