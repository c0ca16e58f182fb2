"""The capacity of one footing on one ground."""

from bearcap.errors import warn
from bearcap.methods.base import Method, check_problem, checked_method
from bearcap.methods.limit_analysis import LimitAnalysis
from bearcap.methods.result import Result, solve
from bearcap.model.footing import Footing
from bearcap.model.ground import Ground
from bearcap.model.soil import Soil
from bearcap.model.unit_slips import without_slips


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
    result = solve(method, footing, ground)
    for message in without_slips(result.warnings):
        warn(message)
    return result
