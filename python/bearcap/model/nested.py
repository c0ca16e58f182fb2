"""The inputs that an input holds, such as a soil's field and that field's correlation."""

import dataclasses
from collections.abc import Iterable, Iterator


def nested_inputs(inputs: Iterable[object]) -> Iterator[object]:
    """Each of these that is a dataclass, followed by those in its fields, to any depth."""
    for item in inputs:
        if dataclasses.is_dataclass(item):
            yield item
            yield from nested_inputs(
                getattr(item, field.name) for field in dataclasses.fields(item)
            )
        elif isinstance(item, tuple) and item and dataclasses.is_dataclass(item[0]):
            yield from nested_inputs(item)
