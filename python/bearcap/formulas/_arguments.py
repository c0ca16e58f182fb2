"""How every formula takes numbers or arrays, and gives back the same."""

import numpy as np
from numpy.typing import ArrayLike

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap.errors import InputError, WarningText, warn
from bearcap.model.makeup import MAX_STRESS

Values = float | Array


def within(name: str, value: ArrayLike, **limits: float) -> Array:
    """Finite numbers within the limits, which are those of `check.number`."""
    values = check.array(name, value)
    for extreme in (values.min(), values.max()):
        check.number(name, extreme, **limits)
    return values


def amount(name: str, value: ArrayLike) -> Array:
    """A stress, a depth or a rate that cannot be negative."""
    # Adding 0 turns -0.0 into 0.0, whose reciprocal has the right sign.
    return np.asarray(within(name, value, at_least=0, at_most=MAX_STRESS) + 0.0)


def footing_width(value: ArrayLike) -> Array:
    return within("width", value, at_least=1e-6, at_most=1e6)


def together(**arguments: Array) -> tuple[Array, ...]:
    """The arguments, broadcast to one shape."""
    try:
        return tuple(np.broadcast_arrays(*arguments.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {at.shape}" for name, at in arguments.items() if at.ndim)
        raise InputError(f"the arrays' shapes must broadcast together, got {shapes}") from None


def warn_outside(name: str, values: Array, low: float, high: float, why: str) -> None:
    """Warn of the first value outside the range over which a formula is known to hold."""
    outside = values[(values < low * (1 - 1e-9)) | (values > high * (1 + 1e-9))]
    if outside.size:
        warn(
            WarningText(
                f"{name} is {outside[0]:.4g}, outside the range from {low:g} to {high:g} {why}",
                "outside-formula-range",
                "Check the value and its unit. If it is right, the formula is extrapolated, so "
                "confirm the answer by limit analysis.",
            )
        )


def plain(values: ArrayLike) -> Values:
    """A float where every argument was a number."""
    result = np.array(values, dtype=np.float64)
    return result if result.ndim else float(result)
