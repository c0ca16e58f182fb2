"""What an input uses, by name, so that a method can refuse all that it has not heard of."""

import dataclasses
from typing import Any


def features_of(kind: str, given: Any) -> frozenset[str]:
    """The fields that do not have their defaults, such as "footing.depth".

    A field that is left out of comparisons, such as a soil's provenance, cannot change an answer.
    """
    return frozenset(
        f"{kind}.{field.name}"
        for field in dataclasses.fields(given)
        if field.compare
        if field.default is dataclasses.MISSING or getattr(given, field.name) != field.default
    )
