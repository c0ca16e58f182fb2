"""The warnings that were issued when an input was made. Results list them, and stay silent."""

from collections.abc import Iterable

from bearcap.errors import WarningText
from bearcap.model.unit_checks import unit_warnings


class _AlreadyIssued(WarningText):
    """The user was told of it when the input was made."""


def input_warnings(*inputs: object) -> list[WarningText]:
    """The warnings of these inputs and of all that they hold, each once."""
    found = unit_warnings(*inputs)
    return [_AlreadyIssued(text, text.code, text.advice) for text in dict.fromkeys(found)]


def not_yet_issued(warnings: Iterable[WarningText]) -> list[WarningText]:
    """A result's warnings, without those that came from `input_warnings`."""
    return [warning for warning in warnings if not isinstance(warning, _AlreadyIssued)]
