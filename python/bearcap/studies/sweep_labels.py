"""The names of a sweep's values, in its table and for its folders. No two values share one."""

import dataclasses
import hashlib
import itertools
import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import polars as pl

from bearcap.studies.first_format import first_repr

PLAIN = str | int | float | None
# In the repr of a function or a plain object. It differs from run to run.
ADDRESS = re.compile(r" at 0x[0-9a-fA-F]+")


def label_column(name: str, values: Sequence[Any]) -> pl.Series:
    """A label for each value. Values that would look alike are numbered."""
    identities = [_identity(value) for value in values]
    column = pl.Series(name, [_label(value, repr) for value in values], strict=False)
    labels = column.to_list()
    if len(set(zip(labels, identities, strict=True))) == len(set(labels)):
        return column
    # Such as 1 and "1", or arrays whose repr leaves out where they differ.
    texts = [ADDRESS.sub("", repr(value)) for value in values]
    numbers: dict[str, dict[Hashable, int]] = defaultdict(dict)
    for text, identity in zip(texts, identities, strict=True):
        numbers[text].setdefault(identity, len(numbers[text]) + 1)
    numbered = [
        f"{text} #{numbers[text][identity]}" if len(numbers[text]) > 1 else text
        for text, identity in zip(texts, identities, strict=True)
    ]
    return pl.Series(name, numbered)


def folders_for(store: Path, point: Mapping[str, Any]) -> Iterator[Path]:
    """A readable name that is safe on any file system, and then the same name with numbers.

    A store of format 1 is found under the name that it was given.
    """
    first = _named_folder(store, point, first_repr)
    folder = first if first.is_dir() else _named_folder(store, point, repr)
    yield folder
    yield from (folder.with_name(f"{folder.name}-{number}") for number in itertools.count(2))


def is_shown_whole(value: object) -> bool:
    """Whether its repr is known to leave nothing out."""
    if type(value) is dict:
        return is_shown_whole(list(value.items()))
    if isinstance(value, tuple | list):
        return all(map(is_shown_whole, value))
    if dataclasses.is_dataclass(value) and type(value).__module__.startswith("bearcap."):
        fields = dataclasses.fields(value)
        is_generated = vars(type(value))["__dataclass_params__"].repr
        return is_generated and all(is_shown_whole(getattr(value, at.name)) for at in fields)
    return isinstance(value, PLAIN)


def _identity(value: object) -> Hashable:
    """Equal only for values that are known to be the same."""
    if type(value) in (int, float) and value == value:
        return value
    return repr(value) if is_shown_whole(value) else ("object", id(value))


def _named_folder(store: Path, point: Mapping[str, Any], as_text: Callable[[object], str]) -> Path:
    labels = {name: _label(value, as_text) for name, value in sorted(point.items())}
    text = "_".join(f"{name}-{label}" for name, label in labels.items())
    exact = [float(at) if type(at) is int else at for at in labels.values()]
    text = re.sub(r"(?<=\d)\.0(?=_|$)", "", text)
    digest = hashlib.sha256(repr([*labels, *exact]).encode()).hexdigest()[:8]
    return store / f"{re.sub(r'[^A-Za-z0-9._-]+', '-', text)[:60]}_{digest}"


def _label(value: object, as_text: Callable[[object], str]) -> object:
    return value if isinstance(value, PLAIN) else ADDRESS.sub("", as_text(value))
