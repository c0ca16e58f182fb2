"""Fields that an input gained after its release."""

import dataclasses
from typing import Any

LATER = {"later": True}
"""The `metadata` of such a field."""


def lasting_repr(value: Any) -> str:
    """A dataclass's repr, without later fields that are at their defaults.

    A sweep names each store by the repr of its values, so the repr of an old input must not change.
    """
    settings = [
        f"{field.name}={getattr(value, field.name)!r}"
        for field in dataclasses.fields(value)
        if field.repr
        if field.metadata != LATER or getattr(value, field.name) != field.default
    ]
    return f"{type(value).__qualname__}({', '.join(settings)})"
