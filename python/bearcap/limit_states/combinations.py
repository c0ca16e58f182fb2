"""Every way in which a set of partial factors can combine the actions."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from bearcap.errors import InputError
from bearcap.methods.questions import triple
from bearcap.model.actions import Actions, Triple, unscaled
from bearcap.model.design_action import DesignAction
from bearcap.model.partial_factors import PartialFactors

MOST = 2048


class Part(NamedTuple):
    """One source in a combination."""

    source: DesignAction
    factor: float
    actions: Actions
    """Before the factor."""
    share: float = 1.0
    """ψ0 where it accompanies another."""

    def __str__(self) -> str:
        mark = "" if self.actions == self.source.characteristic else "*"
        return f"{round(self.factor * self.share, 4)} {self.source.name}{mark}"


class Combination(NamedTuple):
    factors: PartialFactors
    parts: tuple[Part, ...]

    @property
    def actions(self) -> Triple:
        """The design V, H and M."""
        each = (at.factor * at.share * np.array(unscaled(at.actions)) for at in self.parts)
        return triple(sum(each, np.zeros(3)))

    def __str__(self) -> str:
        return " + ".join(map(str, self.parts))


def combinations(
    factors: PartialFactors, permanent: Sequence[DesignAction], variable: Sequence[DesignAction]
) -> list[Combination]:
    """The most unfavourable first. Of those with the same design actions, the first is kept."""
    ways = [_permanent_ways(factors, source) for source in permanent]
    distinct: dict[Triple, Combination] = {}
    for live in _variable_ways(factors, variable):
        for dead in itertools.product(*ways):
            combination = Combination(factors, (*dead, *live))
            distinct.setdefault(combination.actions, combination)
            if len(distinct) > MOST:
                raise InputError(
                    f"{factors.name} has over {MOST:,} combinations of these actions. Add together "
                    "those that come from one source, or that always act the same way"
                )
    return [combination for actions, combination in distinct.items() if any(actions)]


def _unfavourable(
    factors: PartialFactors, source: DesignAction, usual: float, of_earth: float | None
) -> Part:
    """Where the ground is factored, an earth pressure comes from its factored strength."""
    if source.earth_pressure is None:
        return Part(source, usual, source.characteristic)
    actions = source.on_factored_ground if factors.weakens_the_ground else source.characteristic
    return Part(source, of_earth or usual, actions)


def _permanent_ways(factors: PartialFactors, source: DesignAction) -> list[Part]:
    worse = _unfavourable(factors, source, factors.permanent, factors.permanent_earth)
    better = Part(source, factors.permanent_favourable, source.characteristic)
    is_one = worse[1:] == better[1:] or not any(unscaled(source.characteristic))
    return [worse] if is_one else [worse, better]


def _variable_ways(
    factors: PartialFactors, sources: Sequence[DesignAction]
) -> Iterator[tuple[Part, ...]]:
    """Each leads in turn, with each other one accompanying or absent. Then all are absent."""
    full = [_unfavourable(factors, at, factors.variable, factors.variable_earth) for at in sources]
    for k, leading in enumerate(full):
        others = [at._replace(share=at.source.psi0) for at in (*full[:k], *full[k + 1 :])]
        others = [part for part in others if part.share]
        for present in itertools.product((True, False), repeat=len(others)):
            yield leading, *itertools.compress(others, present)
    yield ()
