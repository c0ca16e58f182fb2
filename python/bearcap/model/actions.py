"""The forces on a footing."""

import numbers
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

from bearcap import _checks as check
from bearcap.errors import InputError
from bearcap.model.loads import Load

PARTS = ("vertical", "horizontal", "moment")
GREATEST = 1e15

Triple = tuple[float, float, float]
"""V, H and M."""


@dataclass(frozen=True)
class Actions:
    """Forces at the centre of the base, for each m of footing.

    Args:
        vertical: In kN/m, positive down.
        horizontal: In kN/m, positive towards +x.
        moment: In kNm/m, positive when it presses the +x edge down.
        scale: Multiplies all three. For `reliability` it may be a distribution, such as
            `GumbelLoad(1, 0.3)` or one of SciPy's.
    """

    vertical: float = 0.0
    horizontal: float = 0.0
    moment: float = 0.0
    _: KW_ONLY
    scale: Any = 1.0

    def __post_init__(self) -> None:
        for name in PARTS:
            value = check.number(name, getattr(self, name), at_least=-GREATEST, at_most=GREATEST)
            check.settle(self, **{name: value})
        if isinstance(self.scale, numbers.Real):
            check.settle(self, scale=check.number("scale", self.scale))
        else:
            Load(self.scale, name="scale", is_positive=False)

    @property
    def is_random(self) -> bool:
        return not isinstance(self.scale, float)

    def __str__(self) -> str:
        sizes = f"V = {self.vertical:.5g}, H = {self.horizontal:.5g} kN/m"
        text = f"{sizes}, M = {self.moment:.5g} kNm/m"
        if self.is_random:
            return f"{text}, times {Load(self.scale, is_positive=False).in_words(unit='')}"
        return text if self.scale == 1 else f"{text}, times {self.scale:g}"


def unscaled(actions: Actions | None) -> Triple:
    if actions is None:
        return 0.0, 0.0, 0.0
    return actions.vertical, actions.horizontal, actions.moment


def listed(name: str, given: object) -> list[Actions]:
    several: list[Any] = list(given) if isinstance(given, list | tuple) else [given]
    if not several or not all(isinstance(each, Actions) for each in several):
        raise check.refusal(name, given, "a bearcap.Actions, or a list of them")
    return several


def fixed_sum(name: str, given: Actions | Sequence[Actions] | None) -> Actions | None:
    """One `Actions` with a scale of 1."""
    if given is None:
        return None
    several = listed(name, given)
    if any(each.is_random for each in several):
        raise InputError(
            f"{name} has a random scale, so there is no single capacity. Give the scale a number, "
            "or use reliability"
        )
    return Actions(*(sum(getattr(each, part) * each.scale for each in several) for part in PARTS))
