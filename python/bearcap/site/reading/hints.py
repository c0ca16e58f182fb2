"""What the user has said of ambiguous files, and how to ask for more."""

import shlex
from collections.abc import Mapping
from dataclasses import dataclass, field
from os import PathLike
from pathlib import Path
from typing import Any, TypedDict, TypeVar

from bearcap import _checks as check
from bearcap.errors import InputError
from bearcap.site.reading.block import QUANTITIES

HINTED = (*QUANTITIES, "qt", "level", "ground_level", "water_depth", "predrilled")
FLAGS = {"columns": "--column", "units": "--unit"}

Key = TypeVar("Key")
Value = TypeVar("Value")


class Options(TypedDict, total=False):
    """The options of `read_site` that can be given for one file."""

    columns: Mapping[str, str | None] | None
    units: Mapping[str, str] | None
    sheet: str | None
    decimal: str | None
    encoding: str | None


@dataclass(frozen=True)
class Given:
    """Checked options. An empty heading means that the quantity is not to be read."""

    columns: dict[str, str] = field(default_factory=dict)
    units: dict[str, str] = field(default_factory=dict)
    sheet: str | None = None
    decimal: str | None = None
    encoding: str | None = None

    @classmethod
    def of(cls, options: Options) -> "Given":
        for name in _mapping("each of per_file", options):
            if name not in Options.__annotations__:
                advice = check.suggestion(str(name), Options.__annotations__)
                raise InputError(f"unknown option {name!r} in per_file. {advice}")
        decimal = options.get("decimal")
        return cls(
            _by_quantity("columns", options.get("columns")),
            _by_quantity("units", options.get("units")),
            options.get("sheet"),
            decimal and check.choice("decimal", decimal, ".,"),
            options.get("encoding"),
        )


@dataclass(frozen=True)
class Hints:
    """For one file. Its `own` are obeyed, and the `shared` fill what the file leaves open."""

    own: Given
    shared: Given
    label: str
    """How `per_file` names the file. Empty if it is the only one."""

    @property
    def columns(self) -> dict[str, str]:
        return self.shared.columns | self.own.columns

    @property
    def sheet(self) -> str | None:
        return self.shared.sheet if self.own.sheet is None else self.own.sheet

    def advice(self, option: str, quantity: str, value: str | None = None) -> str:
        """How to give a column or a unit for this file, in Python and on the command line."""
        python = f"{{{quantity!r}: {'...' if value is None else repr(value)}}}"
        blank = "HEADING" if option == "columns" else "UNIT"
        return self._both_ways(option, python, f"{quantity}={blank if value is None else value}")

    def setting(self, option: str, value: str) -> str:
        return self._both_ways(option, repr(value), value)

    def _both_ways(self, option: str, python: str, typed: str) -> str:
        flag = FLAGS.get(option, f"--{option}")
        if not self.label:
            return f"{option}={python} or {flag} {shlex.quote(typed)}"
        typed = shlex.quote(f"{self.label}:{typed}")
        return f"per_file={{{self.label!r}: {{{option!r}: {python}}}}} or {flag} {typed}"


def hints_for(
    files: list[Path], labels: list[str], shared: Options, per_file: Mapping[Any, Options] | None
) -> list[Hints]:
    common = Given.of(shared)
    own: dict[Path, Options] = {}
    for key, options in _mapping("per_file", per_file).items():
        named = files_named(key, files)
        if len(named) != 1:
            problem = "several of the files" if named else "none of the files"
            advice = check.suggestion(str(key), labels)
            raise InputError(f"{str(key)!r} in per_file names {problem}. {advice}")
        Given.of(options)
        own[named[0]] = options
    if len(files) == 1:
        alone = Given.of(own.get(files[0], {}))
        merged = Given(
            common.columns | alone.columns,
            common.units | alone.units,
            common.sheet if alone.sheet is None else alone.sheet,
            alone.decimal or common.decimal,
            alone.encoding or common.encoding,
        )
        return [Hints(merged, Given(), "")]
    pairs = zip(files, labels, strict=True)
    return [Hints(Given.of(own.get(file, {})), common, label) for file, label in pairs]


def files_named(key: object, files: list[Path]) -> list[Path]:
    """By their path, or by its end."""
    if not isinstance(key, str | PathLike) or not str(key):
        return []
    ending = Path(key).parts
    exact = [file for file in files if file == check.path("a key of per_file", key)]
    return exact or [file for file in files if file.parts[-len(ending) :] == ending]


def _mapping(name: str, given: Mapping[Key, Value] | None) -> Mapping[Key, Value]:
    if not isinstance(given, Mapping | None):
        raise check.refusal(name, given, "a dict")
    return given or {}


def _by_quantity(name: str, given: Mapping[str, str | None] | None) -> dict[str, str]:
    checked = {}
    for quantity, value in _mapping(name, given).items():
        if quantity not in HINTED:
            advice = check.suggestion(str(quantity), HINTED)
            raise InputError(f"unknown quantity {quantity!r} in {name}. {advice}")
        checked[quantity] = "" if value is None else str(value)
    return checked
