"""Checks of arguments. Each names the argument, its value and what is allowed."""

import difflib
import math
import numbers
import os
import reprlib
from collections.abc import Iterable
from pathlib import Path
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from bearcap.errors import InputError

Array = NDArray[np.float64]
T = TypeVar("T")


def refusal(name: str, value: object, allowed: str) -> InputError:
    """The error for an argument that is not what it must be."""
    plain = value.item() if isinstance(value, np.generic) else value
    return InputError(f"{name} must be {allowed}, got {reprlib.repr(plain)}")


def number(
    name: str,
    value: object,
    *,
    above: float = -math.inf,
    at_least: float = -math.inf,
    below: float = math.inf,
    at_most: float = math.inf,
) -> float:
    """A finite number within the limits, as a float."""
    if isinstance(value, numbers.Real) and not isinstance(value, bool):
        try:
            result = float(value)
        except OverflowError:
            result = math.inf
        if above < result < below and at_least <= result <= at_most:
            return result
    limits = {"above": above, "of at least": at_least, "below": below, "at most": at_most}
    stated = " and ".join(f"{word} {at:g}" for word, at in limits.items() if math.isfinite(at))
    raise refusal(name, value, f"a finite number {stated}".strip())


def integer(name: str, value: object, *, at_least: int = 0, at_most: int = 2**63 - 1) -> int:
    """A whole number within the limits. 1e6 counts as one."""
    whole = isinstance(value, numbers.Integral) or (isinstance(value, float) and value.is_integer())
    if whole and not isinstance(value, bool):
        result: int = int(value)  # type: ignore[call-overload]
        if at_least <= result <= at_most:
            return result
    raise refusal(name, value, f"a whole number from {at_least:,} to {at_most:,}")


def seed(value: object) -> int:
    return integer("seed", value, at_most=2**64 - 1)


def threads(value: object) -> int | None:
    """A number of threads, or None for one on each core."""
    return None if value is None else integer("threads", value, at_least=1, at_most=1024)


def path(name: str, value: object) -> Path:
    if isinstance(value, str | os.PathLike) and os.fspath(value):
        return Path(value).expanduser().absolute()
    raise refusal(name, value, "a path")


def flag(name: str, value: object) -> bool:
    if isinstance(value, bool | np.bool_):
        return bool(value)
    raise refusal(name, value, "True or False")


def choice(name: str, value: object, options: Iterable[str]) -> str:
    options = list(options)
    if isinstance(value, str) and value in options:
        return value
    raise refusal(name, value, "one of " + ", ".join(map(repr, options)))


def instance(name: str, value: object, kind: type[T]) -> T:
    if isinstance(value, kind):
        return value
    raise refusal(name, value, f"a bearcap.{kind.__name__}")


def array(name: str, value: object, *, at_least: float = -math.inf) -> Array:
    """A read-only, row-major float copy of finite numbers, of any shape but empty."""
    if np.ma.is_masked(value):
        raise InputError(f"{name} has masked entries; fill them first")
    try:
        given = np.asarray(value)
        if given.dtype.kind not in "iufO":
            raise TypeError
        result = given.astype(np.float64, order="C")
    except (TypeError, ValueError, OverflowError):
        raise refusal(name, value, "real numbers in rows of equal length") from None
    except MemoryError:
        raise InputError(f"{name} is too large for memory") from None
    if result.size == 0:
        raise InputError(f"{name} must not be empty, got shape {result.shape}")
    bad = ~np.isfinite(result) | (result < at_least)
    if bad.any():
        where = np.unravel_index(bad.argmax(), bad.shape)
        label = f"{name}[{', '.join(map(str, where))}]" if where else name
        number(label, result[where], at_least=at_least)
    result.flags.writeable = False
    return result


def suggestion(word: str, options: Iterable[str]) -> str:
    """The end of a message about an unknown name: the nearest valid one, then all of them."""
    options = list(options)
    nearest = difflib.get_close_matches(word, options, n=1, cutoff=0.5)
    hint = f"Did you mean {nearest[0]!r}? " if nearest else ""
    return f"{hint}Valid here: {', '.join(options)}"


def settle(frozen: object, **checked: object) -> None:
    """Store checked values on a frozen dataclass, from its `__post_init__`."""
    for name, value in checked.items():
        object.__setattr__(frozen, name, value)
