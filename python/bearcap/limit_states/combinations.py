"""The arrangements of the variable actions, and their combinations under partial factors."""

import itertools
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from bearcap.errors import InputError
from bearcap.methods.questions import triple
from bearcap.model.actions import Actions, Triple, unscaled
from bearcap.model.design_action import DesignAction
from bearcap.model.partial_factors import PartialFactors

MAX_COMBINATIONS = 2048


class Part(NamedTuple):
    """One source of actions in a combination."""

    source: DesignAction
    is_permanent: bool
    actions: Actions
    """Before the factor. They differ from the source's own only for an earth pressure."""
    psi0: float = 1.0
    """It is 1 unless the source accompanies another."""
    factor: float = 1.0

    @property
    def design_actions(self) -> Triple:
        return triple(self.factor * self.psi0 * np.array(unscaled(self.actions)))

    def __str__(self) -> str:
        mark = "" if self.actions == self.source.characteristic else "*"
        return f"{round(self.factor * self.psi0, 4)} {self.source.name}{mark}"


Arrangement = tuple[Part, ...]
"""The actions that act together, with no partial factors."""


def arrangement_words(arrangement: Arrangement) -> str:
    """Such as "G + wind + 0.7 snow"."""
    names = (str(part) if part.psi0 != 1 else part.source.name for part in arrangement)
    return " + ".join(names)


def total_of(parts: Sequence[Part]) -> Triple:
    return triple(np.sum([(0.0, 0.0, 0.0), *(part.design_actions for part in parts)], axis=0))


class Combination(NamedTuple):
    """An arrangement with a partial factor on each part."""

    factors: PartialFactors
    parts: tuple[Part, ...]
    arrangements: tuple[Arrangement, ...]
    """Its own, and any others that give the same design actions."""

    @property
    def actions(self) -> Triple:
        """The design V, H and M."""
        return total_of(self.parts)

    def __str__(self) -> str:
        return " + ".join(map(str, self.parts))


def arrangements(
    permanent: Sequence[DesignAction], variable: Sequence[DesignAction]
) -> Iterator[Arrangement]:
    """Each variable action leads in turn, with each other one accompanying or absent.

    At most one of a group acts. In the last arrangement all are absent.
    """
    always = tuple(Part(source, True, source.characteristic) for source in permanent)
    groups: dict[int | str, list[Part]] = {}
    for number, source in enumerate(variable):
        key = number if source.group is None else source.group
        groups.setdefault(key, []).append(Part(source, False, source.characteristic))
    for key, members in groups.items():
        choices = [
            [*(part._replace(psi0=part.source.psi0) for part in others if part.source.psi0), None]
            for other_key, others in groups.items()
            if other_key != key
        ]
        for leading, *accompanying in itertools.product(members, *choices):
            yield *always, *filter(None, (leading, *accompanying))
    yield always


def combinations(
    factors: PartialFactors, permanent: Sequence[DesignAction], variable: Sequence[DesignAction]
) -> list[Combination]:
    """Every combination, the most unfavourable first. Those with equal actions are listed once."""
    distinct: dict[Triple, Combination] = {}
    for arrangement in arrangements(permanent, variable):
        if not any(any(part.design_actions) for part in arrangement):
            continue
        for parts in itertools.product(*(_factored(part, factors) for part in arrangement)):
            first = distinct.setdefault(total_of(parts), Combination(factors, parts, ()))
            if arrangement not in first.arrangements:
                alike = (*first.arrangements, arrangement)
                distinct[first.actions] = first._replace(arrangements=alike)
            if len(distinct) > MAX_COMBINATIONS:
                raise InputError(
                    f"{factors.name} has over {MAX_COMBINATIONS:,} combinations of these actions. "
                    "Add together those that come from one source, and give one group to those "
                    "that never act together"
                )
    return list(distinct.values())


def _factored(part: Part, factors: PartialFactors) -> list[Part]:
    """The part as unfavourable and, if it is permanent, as favourable too."""
    source, actions = part.source, part.actions
    factor = factors.permanent if part.is_permanent else factors.variable
    if source.earth_pressure is not None:
        factor = (
            factors.permanent_earth if part.is_permanent else factors.variable_earth
        ) or factor
        # Where the ground is factored, an earth pressure comes from its factored strength.
        actions = source.on_factored_ground if factors.weakens_the_ground else actions
    unfavourable = part._replace(actions=actions, factor=factor)
    favourable = part._replace(factor=factors.permanent_favourable)
    has_two = part.is_permanent and favourable != unfavourable and any(part.design_actions)
    return [unfavourable, favourable] if has_two else [unfavourable]
