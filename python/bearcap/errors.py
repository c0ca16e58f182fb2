"""The errors and the warnings that bearcap raises."""

import inspect
import warnings
from typing import Any, Self

# Their `replace` stands between a user's line and a constructor.
COPYING_MODULES = ("dataclasses", "copy")


class InputError(ValueError):
    """An input is impossible, or outside what the chosen method can treat."""


class SolverError(RuntimeError):
    """The input is sound, but the solve failed."""


class WarningText(str):
    """The text of a warning, as a result lists it in `.warnings`.

    Attributes:
        code: The kind of warning, such as "wide-gap". Programs should test this and not the
            text: a code stays the same in later releases, and the wording may not.
        advice: What to do about it.
    """

    code: str
    advice: str

    def __new__(cls, text: str, code: str, advice: str) -> Self:
        warning = super().__new__(cls, text)
        warning.code, warning.advice = code, advice
        return warning

    def __reduce__(self) -> tuple[Any, ...]:
        # Results are pickled on their way back from workers.
        return type(self), (str(self), self.code, self.advice)

    def prefixed(self, words: str) -> Self:
        """The same warning, with words before it that say where it arose."""
        return type(self)(f"{words}{self}", self.code, self.advice)


class ModelWarning(UserWarning):
    """The answer was computed, but something in the set-up makes it doubtful.

    It has the `code` and the `advice` of the `WarningText` that it was issued for.
    """

    def __init__(self, *args: object) -> None:
        super().__init__(*args)
        # A user's own code may issue one with plain text.
        text = args[0] if args else ""
        self.code: str = getattr(text, "code", "")
        self.advice: str = getattr(text, "advice", "")


def warn(text: WarningText) -> None:
    """Issue a `ModelWarning` that points at the caller's line and not at ours."""
    level, frame = 1, inspect.currentframe()
    passed_over = ("bearcap", *COPYING_MODULES)
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] in passed_over:
        level, frame = level + 1, frame.f_back
    warnings.warn(ModelWarning(text), stacklevel=level)
