"""The capacity of one footing on one ground."""

from bearcap import _checks as check
from bearcap.errors import InputError, warn
from bearcap.methods.base import Method
from bearcap.methods.limit_analysis import LimitAnalysis
from bearcap.methods.result import Result
from bearcap.model.footing import Footing
from bearcap.model.ground import Ground
from bearcap.model.soil import Soil


def capacity(footing: Footing, ground: Ground | Soil, *, method: Method | None = None) -> Result:
    """The ultimate, unfactored bearing capacity of a footing.

    Args:
        footing: The footing.
        ground: A `Ground`, or a `Soil` with nothing random in it, which is a half-space.
        method: By default `LimitAnalysis()`, which gives a lower and an upper bound.

    Raises:
        InputError: The method cannot treat this input.
        SolverError: The solve failed.
    """
    method = checked_method(LimitAnalysis() if method is None else method)
    check_problem(method, footing, ground)
    result = method._solve(footing, ground)
    for message in result.warnings:
        warn(message)
    return result


def checked_method(method: object) -> Method:
    if not isinstance(method, Method):
        allowed = "a method with its brackets, such as bearcap.ExtendedPrandtl()"
        raise check.refusal("method", method, allowed)
    return method


def check_problem(method: Method, footing: Footing, ground: Ground | Soil) -> None:
    check.instance("footing", footing, Footing)
    if isinstance(ground, Ground):
        ground.grid._check_holds(footing)
    elif not isinstance(ground, Soil):
        raise check.refusal("ground", ground, "a bearcap.Ground or a bearcap.Soil")
    elif ground.is_random:
        raise InputError(
            "ground is a random Soil, which has no single capacity. Pass "
            "soil.realize(grid, seed=...), or use monte_carlo"
        )
    method._check(footing, ground)
