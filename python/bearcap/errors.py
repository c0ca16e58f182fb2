"""The errors and the warning that bearcap raises."""

import inspect
import warnings

# Their `replace` stands between a user's line and a constructor.
COPYING_MODULES = ("dataclasses", "copy")


class InputError(ValueError):
    """An input is impossible, or outside what the chosen method can treat."""


class SolverError(RuntimeError):
    """The input is sound, but the solve failed."""


class ModelWarning(UserWarning):
    """The answer was computed, but something in the set-up makes it doubtful."""


def warn(message: str) -> None:
    """Issue a `ModelWarning` that points at the caller's line and not at ours."""
    level, frame = 1, inspect.currentframe()
    passed_over = ("bearcap", *COPYING_MODULES)
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in passed_over:
        level, frame = level + 1, frame.f_back
    warnings.warn(str(message), ModelWarning, stacklevel=level)
