"""The warnings that were issued when an input was made. Results list them, and stay silent."""

from collections.abc import Iterable

from bearcap.errors import WarningText
from bearcap.model.nested import nested_inputs
from bearcap.model.provenance import Provenance
from bearcap.model.unit_checks import unit_warnings


class _AlreadyIssued(WarningText):
    """The user was told of it when the input was made."""


def input_warnings(*inputs: object) -> list[WarningText]:
    """The unit warnings of these inputs, and the warnings of any fit behind them, each once."""
    found = unit_warnings(*inputs)
    for item in nested_inputs(inputs):
        if isinstance(item, Provenance):
            found += item.warnings
    return [_AlreadyIssued(text, text.code, text.advice) for text in dict.fromkeys(found)]


def not_yet_issued(warnings: Iterable[WarningText]) -> list[WarningText]:
    """A result's warnings, without those that came from `input_warnings`."""
    return [warning for warning in warnings if not isinstance(warning, _AlreadyIssued)]
