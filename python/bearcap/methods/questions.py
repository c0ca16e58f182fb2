"""Single questions to the core's limit analysis, in the terms that it reads."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bearcap import _core
from bearcap._checks import Array
from bearcap.model.actions import Triple
from bearcap.model.footing import Footing
from bearcap.model.makeup import Makeup, core_ground

NONE: Triple = (0.0, 0.0, 0.0)


@dataclass(frozen=True)
class Growing:
    """The value is the greatest m for which `held` + m × `live` is carried."""

    live: Triple
    held: Triple = NONE
    is_free: bool = True
    """If not, the load is vertical, and the footing keeps its own restraints."""


@dataclass(frozen=True)
class Tangent:
    """The value is the greatest work in the motion `driven`, beyond that of `centre`, of actions
    whose part number `fixed` is `centre`'s."""

    driven: Triple
    fixed: int
    centre: Triple


@dataclass(frozen=True, kw_only=True)
class Question:
    loads: Growing | Tangent | None = None
    """None for a central vertical load, whose pressure is then the value."""
    gap: float
    max_elements: int = 20_000
    decide: float | None = None
    """Stop as soon as the bracket excludes this value."""
    expects_more: bool = False
    """With `decide`, try the lower bound first."""
    degree: int | None = None


def triple(values: Array | Sequence[float]) -> Triple:
    vertical, horizontal, moment = map(float, values)
    return vertical, horizontal, moment


def ask(
    footing: Footing, makeup: Makeup, questions: Sequence[Question], threads: int | None = None
) -> list[_core.limit_analysis.Summary]:
    ground = core_ground(makeup, footing.width)
    return _core.limit_analysis.solve_each(footing, ground, list(questions), threads)


def floating(footing: Footing, makeup: Makeup) -> Array:
    """The actions under which the base presses as the soil that it replaced did. Level ground
    always carries them."""
    overburden = core_ground(makeup, footing.width).overburden(footing.depth)
    return np.array([footing.width * (overburden - footing.unit_weight * footing.depth), 0, 0])


def carrying(
    actions: Array, at_rest: Array, *, has_slope: bool, is_free: bool = True
) -> list[Growing]:
    """These very actions are carried if every value exceeds 1, and not if any is under 1.

    The set of carried actions is convex, so it is enough to pass them on the way from `at_rest`,
    the `floating` actions. A slope may not carry those, and so needs a way back as well.
    """
    away = actions - at_rest
    if not away.any():
        away = np.array([1e-6 * max(at_rest[0], 1.0), 0, 0])
    outward = Growing(triple(away), triple(actions - away), is_free)
    return [outward, Growing(triple(-away), triple(actions + away), is_free)][: 1 + has_slope]
