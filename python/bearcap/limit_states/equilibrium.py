"""Destabilising over stabilising effects: the rule that overturning and uplift share.

Each source's V and M are taken apart, so that they cannot cancel. The water's force on the base
destabilises on every soil, with a factor of 1. The soil beside the footing is not counted.
"""

from abc import abstractmethod
from collections.abc import Iterator
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bearcap._checks import Array
from bearcap.limit_states.combinations import Part, arrangement_words
from bearcap.limit_states.footing_base import Base
from bearcap.limit_states.limit_state import Lines, Rule, ratio, shown
from bearcap.limit_states.load_case import LoadCase
from bearcap.model.actions import Triple, unscaled
from bearcap.model.partial_factors import PartialFactors

SYMBOLS = "VHM"


class Term(NamedTuple):
    """One effect, which destabilises if it is positive, and the factor that it takes."""

    name: str
    factor: float
    effect: float


class Balance(NamedTuple):
    """The effects of one combination in one motion of the footing."""

    combination: str
    motion: str
    terms: list[Term]

    def total(self, sign: int) -> float:
        return sum(term.factor * max(sign * term.effect, 0.0) for term in self.terms)

    @property
    def utilisation(self) -> float:
        return ratio(self.total(1), self.total(-1))


class Equilibrium(Rule):
    """The loss of equilibrium of the footing as a rigid body."""

    unit: ClassVar[str]

    @abstractmethod
    def motions(self, width: float) -> dict[str, Triple]:
        """Each motion by name, with the destabilising effect of a unit V, H and M in it."""

    @abstractmethod
    def factors(self, case: LoadCase) -> PartialFactors:
        """The factors of EQU or of UPL."""

    def utilisation(self, case: LoadCase) -> float:
        return self._worst(case).utilisation

    def combination_ratio(self, case: LoadCase) -> float:
        """The ratio under the combination's own factors alone."""
        return max(balance.utilisation for balance in self._combination_balances(case))

    def combination(self, case: LoadCase) -> str:
        return self._worst(case).combination

    def hand_check(self, case: LoadCase) -> Lines:
        balance = self._worst(case)
        if not balance.total(1):
            return [("destabilising", "none")]
        lines = []
        for label, sign in (("destabilising", 1), ("stabilising", -1)):
            products = [
                f"{term.factor:g} × {abs(term.effect):.1f} ({term.name})"
                for term in balance.terms
                if sign * term.effect * term.factor > 0
            ]
            total = f"{' + '.join(products) or 'none'} = {balance.total(sign):.1f} {self.unit}"
            lines.append((f"{label}{balance.motion}", total))
        quotient = f"{balance.total(1):.1f} / {balance.total(-1):.1f}"
        return [*lines, ("utilisation", f"{quotient} = {shown(balance.utilisation)}")]

    def fails(self, base: Base, actions: Array, strengths: Array | None) -> NDArray[np.bool_]:
        motions = np.array(list(self.motions(base.footing.width).values()))
        return np.asarray(((actions - [base.uplift, 0, 0]) @ motions.T > 0).any(axis=1))

    def _worst(self, case: LoadCase) -> Balance:
        balances = [*self._code_balances(case), *self._combination_balances(case)]
        return max(balances, key=lambda balance: balance.utilisation)

    def _combination_balances(self, case: LoadCase) -> Iterator[Balance]:
        for name, motion in self.motions(case.base.footing.width).items():
            terms = [
                Term(label, part.factor * part.psi0, effect)
                for part in case.combination.parts
                for label, effect in _effects(part, motion)
            ]
            yield Balance(case.label, name, [*terms, _water(case.base, motion)])

    def _code_balances(self, case: LoadCase) -> Iterator[Balance]:
        factors = self.factors(case)
        for arrangement in case.combination.arrangements:
            combination = f"{factors.name}: {arrangement_words(arrangement)}"
            for name, motion in self.motions(case.base.footing.width).items():
                terms = [
                    Term(label, part.psi0 * _factor(factors, part, effect), effect)
                    for part in arrangement
                    for label, effect in _worse_effects(part, motion)
                ]
                yield Balance(combination, name, [*terms, _water(case.base, motion)])


def _effects(part: Part, motion: Triple) -> Iterator[tuple[str, float]]:
    for symbol, action, lever in zip(SYMBOLS, unscaled(part.actions), motion, strict=True):
        yield f"{symbol} of {part.source.name}", action * lever


def _worse_effects(part: Part, motion: Triple) -> Iterator[tuple[str, float]]:
    """EQU and UPL factor the soil too, so an earth pressure takes that value where it is worse."""
    factored = part._replace(actions=part.source.on_factored_ground)
    for (label, own), (_, other) in zip(
        _effects(part, motion), _effects(factored, motion), strict=True
    ):
        yield (f"{label}*", other) if other > own else (label, own)


def _water(base: Base, motion: Triple) -> Term:
    return Term("water", 1.0, -base.uplift * motion[0])


def _factor(factors: PartialFactors, part: Part, effect: float) -> float:
    """A variable action that stabilises cannot be counted on."""
    if part.is_permanent:
        return factors.permanent if effect > 0 else factors.permanent_favourable
    return factors.variable if effect > 0 else 0.0
