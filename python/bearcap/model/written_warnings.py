"""Warnings as case files and stores hold them."""

from collections.abc import Mapping

from bearcap import _checks as check
from bearcap.errors import InputError, WarningText

KEYS = ("text", "code", "advice")


def warning_table(warning: WarningText) -> dict[str, str]:
    return {"text": str(warning), "code": warning.code, "advice": warning.advice}


def read_warnings(given: object) -> tuple[WarningText, ...]:
    """From one item or a list. Each item is a table as `warning_table` writes it, or plain text."""
    items = given if isinstance(given, list | tuple) else [given]
    return tuple(map(_read_warning, items))


def _read_warning(given: object) -> WarningText:
    if isinstance(given, WarningText):
        return given
    table = given if isinstance(given, Mapping) else {"text": given}
    for key in table:
        check.choice("a warning's key", key, KEYS)
    if "text" not in table:
        raise InputError("the key 'text' is missing in a warning")
    warning = WarningText(
        str(table["text"]),
        "stated-in-case",
        "Settle this before relying on the result, or record why it does not matter.",
    )
    warning.code = str(table.get("code", warning.code))
    warning.advice = str(table.get("advice", warning.advice))
    return warning
