"""The partial factors of a design code."""

import dataclasses
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass
from typing import Any

from bearcap import _checks as check
from bearcap.errors import InputError

# These may take something off an action. Every other factor adds safety, so it is at least 1.
RELIEVING = ("permanent_favourable",)
OPTIONAL = ("permanent_earth", "variable_earth")
GREATEST = 10.0


@dataclass(frozen=True)
class PartialFactors:
    """One set of factors. Each is 1 unless given, so `bearing=3` is a global factor of safety.

    Args:
        name: For tables.
        permanent: On an unfavourable permanent action.
        permanent_favourable: On a favourable one.
        variable: On an unfavourable variable action. A favourable one is absent.
        friction: tan φ′ is divided by it.
        cohesion: c′ is.
        undrained: su is.
        bearing: The resistance is, in every failure that limit analysis finds.
        sliding: The base's resistance to sliding is.
        permanent_earth: On an unfavourable earth pressure. By default it is `permanent`.
        variable_earth: Likewise.
    """

    name: str = "own factors"
    _: KW_ONLY
    permanent: float = 1.0
    permanent_favourable: float = 1.0
    variable: float = 1.0
    friction: float = 1.0
    cohesion: float = 1.0
    undrained: float = 1.0
    bearing: float = 1.0
    sliding: float = 1.0
    permanent_earth: float | None = None
    variable_earth: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.name, str):
            raise check.refusal("name", self.name, "text")
        for name in FACTORS:
            if (value := getattr(self, name)) is None and name in OPTIONAL:
                continue
            least, most = (0.0, 1.0) if name in RELIEVING else (1.0, GREATEST)
            label = f"the partial factor {name!r}"
            check.settle(self, **{name: check.number(label, value, at_least=least, at_most=most)})

    @property
    def weakens_the_ground(self) -> bool:
        return max(self.friction, self.cohesion, self.undrained) > 1


FACTORS = [field.name for field in dataclasses.fields(PartialFactors)][1:]

# The recommended values of EN 1997-1:2004, Annex A.
_A1: dict[str, Any] = {"permanent": 1.35, "variable": 1.5}
_M2: dict[str, Any] = {"friction": 1.25, "cohesion": 1.25, "undrained": 1.4}
FOR_SLOPES = PartialFactors("DA1-2", variable=1.3, **_M2)
APPROACHES = {
    "DA1": (PartialFactors("DA1-1", **_A1), FOR_SLOPES),
    "DA2": (PartialFactors("DA2", bearing=1.4, sliding=1.1, **_A1),),
    "DA3": (PartialFactors("DA3", permanent_earth=1.0, variable_earth=1.3, **_A1, **_M2),),
}

# The factors on the actions in overturning and in uplift. They hold under every approach.
EQU = PartialFactors("EQU", permanent=1.1, permanent_favourable=0.9, variable=1.5)
UPL = PartialFactors("UPL", permanent=1.0, permanent_favourable=0.9, variable=1.5)
ON_ACTIONS = ("permanent", "permanent_favourable", "variable")


def overridden(usual: PartialFactors, given: object) -> PartialFactors:
    """EQU's or UPL's factors, with any that a table or a set of factors gives in their place."""
    keyword = usual.name.lower()
    if isinstance(given, PartialFactors):
        given = {name: getattr(given, name) for name in ON_ACTIONS}
    if given is None:
        return usual
    if not isinstance(given, Mapping):
        raise check.refusal(keyword, given, "a table of factors, such as {'variable': 1.6}")
    for key in given:
        if key not in ON_ACTIONS:
            advice = check.suggestion(str(key), ON_ACTIONS)
            raise InputError(f"{keyword} has the unknown factor {key!r}. {advice}")
    return dataclasses.replace(usual, **given)


def checked_approach(given: object) -> tuple[PartialFactors, ...]:
    """From a name, a set of factors, a table of them, or a list or a table by name of those."""
    if isinstance(given, str):
        return APPROACHES[check.choice("approach", given.upper().replace(" ", ""), APPROACHES)]
    if isinstance(given, PartialFactors):
        return (given,)
    if isinstance(given, Mapping) and given:
        if all(isinstance(each, Mapping) for each in given.values()):
            return checked_approach([{"name": name, **own} for name, own in given.items()])
        for key in given:
            if key not in ("name", *FACTORS):
                advice = check.suggestion(str(key), FACTORS)
                raise InputError(f"approach has the unknown factor {key!r}. {advice}")
        return (PartialFactors(**given),)
    if not isinstance(given, list | tuple) or not given:
        allowed = "'DA1', 'DA2' or 'DA3', or a table of partial factors, or a list of those"
        raise check.refusal("approach", given, allowed)
    sets = list(dict.fromkeys(factors for each in given for factors in checked_approach(each)))
    names = [each.name for each in sets]
    return tuple(
        dataclasses.replace(each, name=f"{each.name} {k + 1}")
        if names.count(each.name) > 1
        else each
        for k, each in enumerate(sets)
    )
