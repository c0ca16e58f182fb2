"""Measured values that a random field is conditioned on."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bearcap import _checks as check
from bearcap.errors import InputError, WarningText
from bearcap.model import unit_checks
from bearcap.model.unit_checks import HasUnits


@dataclass(frozen=True, init=False, repr=False)
class Readings(HasUnits):
    """Point measurements. A single number serves for all of them.

    Args:
        x: In m from the footing's centre.
        z: In m below the surface.
        values: In the property's own unit.
        noise: The coefficient of variation of each measurement's error.
    """

    x: Sequence[float]
    z: Sequence[float]
    values: Sequence[float]
    noise: Sequence[float]

    def __init__(self, x: ArrayLike, z: ArrayLike, values: ArrayLike, noise: ArrayLike = 0) -> None:
        given = {
            "x": check.array("x", x),
            "z": check.array("z", z, at_least=0),
            "values": check.array("values", values, at_least=0),
            "noise": check.array("noise", noise, at_least=0),
        }
        shape = np.atleast_1d(given["values"]).shape
        shape = (
            max((column.shape for column in given.values()), key=len) if shape == (1,) else shape
        )
        if any(column.shape not in ((), shape) for column in given.values()):
            shapes = ", ".join(f"{name} {column.shape}" for name, column in given.items())
            raise InputError(f"readings must all have one shape or be numbers, got {shapes}")
        allowed = "a coefficient of variation of at most 2, and not a value in kPa or degrees"
        if given["noise"].max() > 2:
            raise check.refusal("noise", given["noise"].max(), allowed)
        for name, column in given.items():
            check.settle(self, **{name: tuple(np.broadcast_to(column, shape).ravel().tolist())})

    def _unit_warnings(self) -> list[WarningText]:
        return unit_checks.depths("a reading's depth", self.z)

    def __len__(self) -> int:
        return len(self.values)

    def __add__(self, other: "Readings") -> "Readings":
        return Readings(*(vars(self)[name] + vars(other)[name] for name in vars(self)))

    def __repr__(self) -> str:
        return f"<{len(self):,} readings>"
