"""A source of actions, with what a design code needs to know of it."""

from dataclasses import KW_ONLY, dataclass, field
from typing import Any

from bearcap import _checks as check
from bearcap.errors import InputError
from bearcap.model.actions import PARTS, Actions, fixed_sum, unscaled
from bearcap.model.later_fields import LATER, lasting_repr

RANDOM_SCALE = (
    "a design check takes characteristic values, and a random scale does not say which value that "
    "is. Give the characteristic action as DesignAction(V, H, M, scatter=...), "
    "where scatter is the real action over it, such as GumbelLoad(0.6, 0.35)"
)


@dataclass(frozen=True)
class DesignAction:
    """Characteristic `Actions` from one source. A plain `Actions` will do where it needs no more.

    Args:
        vertical: As in `Actions`.
        horizontal: Likewise.
        moment: Likewise.
        name: For the combinations. By default G1, G2 and so on, or Q1, Q2.
        psi0: ψ0, the share of a variable action that accompanies another.
        earth_pressure: Marks an earth pressure, and gives its value from the factored strength:
            as `Actions`, or as a multiple of the characteristic one, such as 1.23.
        scatter: For β, the distribution of the real action over the characteristic one.
        group: Variable actions of one group never act together, such as wind from two sides.
    """

    vertical: float = 0.0
    horizontal: float = 0.0
    moment: float = 0.0
    _: KW_ONLY
    name: str = ""
    psi0: float = 1.0
    earth_pressure: Actions | float | None = None
    scatter: Any = None
    group: str | None = field(default=None, metadata=LATER)

    __repr__ = lasting_repr

    def __post_init__(self) -> None:
        checked = Actions(self.vertical, self.horizontal, self.moment)
        check.settle(self, **{part: getattr(checked, part) for part in PARTS})
        if not isinstance(self.name, str):
            raise check.refusal("name", self.name, "text")
        if not isinstance(self.group, str | None):
            raise check.refusal("group", self.group, "text, or None")
        check.settle(self, psi0=check.number("psi0", self.psi0, at_least=0, at_most=1))
        if isinstance(self.earth_pressure, Actions):
            check.settle(self, earth_pressure=fixed_sum("earth_pressure", self.earth_pressure))
        elif self.earth_pressure is not None:
            ratio = check.number("earth_pressure", self.earth_pressure, at_least=0, at_most=10)
            check.settle(self, earth_pressure=ratio)
        if self.scatter is not None and not Actions(scale=self.scatter).is_random:
            raise check.refusal(
                "scatter", self.scatter, "a distribution, such as GumbelLoad(1, 0.3)"
            )

    @property
    def characteristic(self) -> Actions:
        return Actions(self.vertical, self.horizontal, self.moment)

    @property
    def on_factored_ground(self) -> Actions:
        """Before any factor on the action itself."""
        if isinstance(self.earth_pressure, Actions):
            return self.earth_pressure
        ratio = 1.0 if self.earth_pressure is None else self.earth_pressure
        return Actions(*(ratio * part for part in unscaled(self.characteristic)))


def design_actions(name: str, given: object) -> tuple[DesignAction, ...]:
    several: list[Any] = list(given) if isinstance(given, list | tuple) else [given]
    if not all(isinstance(each, Actions | DesignAction) for each in several):
        raise check.refusal(name, given, "a bearcap.Actions or DesignAction, or a list of them")
    if any(isinstance(each, Actions) and each.is_random for each in several):
        raise InputError(f"in {name}, {RANDOM_SCALE}")
    return tuple(
        DesignAction(*unscaled(fixed_sum(name, each))) if isinstance(each, Actions) else each
        for each in several
    )
