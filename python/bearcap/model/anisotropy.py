"""Undrained strength that depends on the direction of shearing."""

from dataclasses import dataclass

from bearcap import _checks as check


@dataclass(frozen=True)
class Anisotropy:
    """The elliptical locus of Davis & Christian (1971). The cohesion is the active strength.

    Args:
        passive: The strength in plane-strain extension, over the active.
        direct: The strength in direct simple shear, over the active.
    """

    passive: float
    direct: float

    def __post_init__(self) -> None:
        for name in ("passive", "direct"):
            label = f"{name} (a ratio to the active strength)"
            ratio = check.number(label, getattr(self, name), at_least=0.05, at_most=5)
            check.settle(self, **{name: ratio})
