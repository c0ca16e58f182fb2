"""The capacity of one footing on one ground."""

from bearcap import _checks as check
from bearcap._progress import showing_brackets
from bearcap.errors import warn
from bearcap.methods.base import Method, checked_method
from bearcap.methods.limit_analysis import LimitAnalysis
from bearcap.methods.result import Result, check_one, solve
from bearcap.methods.task import ActionsGiven, checked_task
from bearcap.model.footing import Footing
from bearcap.model.ground import Ground
from bearcap.model.input_warnings import not_yet_issued
from bearcap.model.strata import Model


def capacity(
    footing: Footing,
    ground: Ground | Model,
    *,
    method: Method | None = None,
    actions: ActionsGiven = None,
    held: ActionsGiven = None,
    progress: bool = True,
) -> Result:
    """The ultimate, unfactored bearing capacity of a footing.

    Args:
        footing: The footing.
        ground: A `Ground`; or a `Soil` or `Strata` with nothing random in it, as a half-space.
        method: By default `LimitAnalysis()`, which gives a lower and an upper bound.
        actions: They grow until collapse, and the result has their `multiplier`. The footing is
            then free to sway and tilt. By default the load is central and vertical.
        held: Actions that stay as they are beside those.
        progress: In terminals and notebooks, show the bracket of a solve that takes over 2 s.

    Raises:
        InputError: The method cannot treat this input, or the footing carries nothing.
        SolverError: The solve failed.
    """
    method = checked_method(LimitAnalysis() if method is None else method)
    task = checked_task(footing, ground, actions, held)
    check_one(method, task)
    with showing_brackets(check.flag("progress", progress)):
        result = solve(method, task)
    for message in not_yet_issued(result.warnings):
        warn(message)
    return result
