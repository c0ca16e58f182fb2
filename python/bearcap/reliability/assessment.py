"""What a method of reliability is allowed to spend, and what it finds."""

from dataclasses import dataclass
from typing import NamedTuple

import polars as pl

from bearcap.errors import WarningText
from bearcap.methods.questions import Growing
from bearcap.model.actions import Triple
from bearcap.model.ground import Ground
from bearcap.model.strata import Model
from bearcap.reliability.estimate import Estimate


class Effort(NamedTuple):
    """The numbers of limit analyses, and their gaps."""

    analyses: int
    """Those that decide the sample."""
    gap: float | None
    """None leaves it to be set from how fast the probability changes with the capacity."""
    pilots: int = 0
    """Those that train the surrogate."""
    pilot_gap: float = 0.0


class LikeliestFailure(NamedTuple):
    """The governing design point."""

    ground: Ground | Model
    actions: Triple
    path: Growing | None
    """A load path to its mechanism. None stands for a central vertical load."""
    mode: str
    depth: float = 0.0
    """Of its plastic zone, in m."""


@dataclass(frozen=True, kw_only=True)
class Assessment:
    """The probability of failure by each bound.

    Attributes:
        possible: That the footing is not proved safe.
        certain: That it is proved to fail.
        ground_failure: That the slope is proved to fall with no load on it.
        ravelling: The part of that in which a face of sand ravels.
    """

    possible: Estimate
    certain: Estimate
    likeliest: LikeliestFailure
    importance: pl.DataFrame
    warnings: tuple[WarningText, ...] = ()
    ground_failure: float = 0.0
    ravelling: float = 0.0
