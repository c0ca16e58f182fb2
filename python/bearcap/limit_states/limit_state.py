"""What every limit state gives to the verdict, to β and to the report."""

import math
from abc import ABC, abstractmethod
from typing import ClassVar

import numpy as np
from numpy.typing import NDArray

from bearcap._checks import Array
from bearcap.limit_states.footing_base import Base
from bearcap.limit_states.load_case import LoadCase

Lines = list[tuple[str, str]]
"""The steps of a hand calculation, each with its label."""


class LimitState(ABC):
    """One way to fail a design check."""

    name: ClassVar[str]
    definition: ClassVar[str]
    """Its utilisation in words, for the report."""

    @abstractmethod
    def utilisation(self, case: LoadCase) -> float:
        """The design effect over the design resistance. Over 1 fails."""

    def combination(self, case: LoadCase) -> str:
        """The combination that gives that utilisation."""
        return case.label

    @abstractmethod
    def hand_check(self, case: LoadCase) -> Lines:
        """The steps by which a checker can follow the utilisation."""


class Rule(LimitState):
    """A limit state that a formula decides, with no limit analysis."""

    @abstractmethod
    def fails(self, base: Base, actions: Array, strengths: Array | None) -> NDArray[np.bool_]:
        """Whether unfactored actions (points, 3) fail it. This is the failure that β counts.

        `strengths` (points, across the base) are su or φ′, where the soil at the base is random.
        """


def ratio(effect: float, resistance: float) -> float:
    """A utilisation. It is 0 with no effect, and otherwise infinite with no resistance."""
    if effect <= 0:
        return 0.0
    return float(effect / resistance) if resistance > 0 else math.inf


def shown(utilisation: float | None) -> str:
    """A utilisation rounded up, so that one which fails never reads as 1."""
    if utilisation is None:
        return ""
    if not utilisation < 1000:
        return "∞" if math.isinf(utilisation) else "over 1000"
    return f"{math.ceil(utilisation * 1000 - 1e-9) / 1000 + 0.0:.3f}"
