"""Inputs as plain tables and back, for stored studies and case files.

A table's keys are the arguments of the class that its `type` names.
"""

import dataclasses
import inspect
import re
from collections.abc import Iterator, Mapping
from typing import Any

from bearcap import _checks as check
from bearcap.errors import InputError, WarningText
from bearcap.methods.base import Method
from bearcap.methods.optimizers import Optimizer
from bearcap.model.actions import PARTS, Actions
from bearcap.model.anisotropy import Anisotropy
from bearcap.model.correlations import Correlation
from bearcap.model.design_action import DesignAction
from bearcap.model.fields import RandomField
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.loads import RandomLoad
from bearcap.model.partial_factors import PartialFactors
from bearcap.model.profiles import DepthProfile, Piecewise
from bearcap.model.provenance import Provenance, ValueSource
from bearcap.model.readings import Readings
from bearcap.model.slope import Slope
from bearcap.model.soil import Soil
from bearcap.model.strata import Layer, Strata
from bearcap.model.written_warnings import read_warnings, warning_table

# What a table under each key can be. A key with one class needs no `type`.
KINDS: dict[str, tuple[type, ...]] = {
    "footing": (Footing,),
    "soil": (Soil, Strata),
    "strata": (Strata,),
    "layers": (Layer,),
    "long_term": (Soil,),
    "slope": (Slope,),
    "anisotropy": (Anisotropy,),
    "provenance": (Provenance,),
    "sources": (ValueSource,),
    "actions": (Actions,),
    "held": (Actions,),
    "scale": (RandomLoad,),
    "model_factor": (RandomLoad,),
    "grid": (Grid,),
    "method": (Method,),
    "optimizer": (Optimizer,),
    "cohesion": (RandomField, DepthProfile),
    "friction": (RandomField, DepthProfile),
    "mean": (DepthProfile,),
    "correlation": (Correlation,),
    "load": (RandomLoad, Actions),
    "readings": (Readings,),
    "permanent": (DesignAction,),
    "variable": (DesignAction,),
    "earth_pressure": (Actions,),
    "scatter": (RandomLoad,),
    "approach": (PartialFactors,),
}
# These keys may hold a list of tables.
LISTS = ("layers", "actions", "held", "load", "permanent", "variable", "sources")
# Within another table, these keys hold nothing but tables.
TABLES = ("layers", "soil", "long_term", "slope", "provenance", "sources")


def describe(value: Any, key: str = "") -> Any:
    """Plain numbers, text, lists and tables. Every setting is written, defaults included."""
    if isinstance(value, tuple | list):
        return [describe(item, key) for item in value]
    if isinstance(value, WarningText):
        return warning_table(value)
    if isinstance(value, dict):
        return {name: describe(item, name) for name, item in value.items()}
    if not dataclasses.is_dataclass(value):
        return value
    name = type(value).__name__
    table = {} if KINDS.get(key) == (type(value),) or isinstance(value, Soil) else {"type": name}
    for field in dataclasses.fields(value):
        if (setting := getattr(value, field.name)) is not None:
            table[field.name] = describe(setting, field.name)
    if isinstance(value, Strata):
        _gather_warnings(table)
    return table


def rebuild(table: object, path: str) -> Any:
    """The input that `describe` wrote. `path`, such as "soil.cohesion", places it in errors."""
    name = path.rpartition(".")[2].partition(" ")[0]
    if isinstance(table, list) and name in LISTS:
        return [rebuild(each, f"{path} {number}") for number, each in enumerate(table, start=1)]
    if not isinstance(table, Mapping):
        raise check.refusal(path, table, f"a table, written {_heading(path, name)}")
    classes = {kind.__name__: kind for kind in _classes(KINDS[name])}
    settings = dict(table)
    kind = _named_class(settings.pop("type", None) or _implied_type(name, settings), classes, path)
    parameters = inspect.signature(kind).parameters
    required = [key for key, given in parameters.items() if given.default is given.empty]
    allowed = [key for key in parameters if not key.startswith("_")]
    fit_warnings = settings.pop("warnings", ()) if kind is Strata else ()
    _check_nesting(kind, settings, path)
    check_keys(settings, path, allowed=allowed, required=required)
    for key, setting in settings.items():
        is_due = key in TABLES or (key == "anisotropy" and kind is Soil)
        if key in KINDS and (isinstance(setting, Mapping) or is_due):
            settings[key] = rebuild(setting, f"{path}.{key}")
    try:
        built = kind(**settings)
        return _with_warnings(built, read_warnings(fit_warnings)) if fit_warnings else built
    except InputError as error:
        raise InputError(f"in [{path}], {error}") from None


def _gather_warnings(strata: dict[str, Any]) -> None:
    """Every fitted layer holds all the fit's warnings, so they are written once, for the strata."""
    records = [layer["soil"].get("provenance", {}) for layer in strata["layers"]]
    by_text = {table["text"]: table for record in records for table in record.pop("warnings", [])}
    if by_text:
        strata["warnings"] = list(by_text.values())


def _with_warnings(strata: Strata, warnings: tuple[WarningText, ...]) -> Strata:
    """Gives each layer the warnings that `_gather_warnings` took from it."""
    layers = []
    for layer in strata.layers:
        provenance = layer.soil.provenance or Provenance()
        provenance = dataclasses.replace(provenance, warnings=(*provenance.warnings, *warnings))
        soil = dataclasses.replace(layer.soil, provenance=provenance)
        layers.append(dataclasses.replace(layer, soil=soil))
    return dataclasses.replace(strata, layers=layers)


def _heading(path: str, name: str) -> str:
    """As it is typed in a case file, where a list's tables have no numbers."""
    typed = re.sub(r" \d+", "", path)
    return f"[[{typed}]]" if name in ("layers", "sources") else f"[{typed}]"


def _check_nesting(kind: type, settings: Mapping[str, object], path: str) -> None:
    """The likeliest mistakes in writing layers, which the nearest valid key would not explain."""
    if kind is Strata and isinstance(settings.get("layers"), Mapping):
        raise InputError(f"each layer begins with [[{path}.layers]], in double brackets")
    of_soil = settings.keys() & {field.name for field in dataclasses.fields(Soil)}
    if kind is Layer and of_soil:
        raise InputError(
            f"in [{path}], {min(of_soil)!r} belongs to the layer's soil. Write soil.{min(of_soil)}"
        )


def _implied_type(name: str, settings: Mapping[str, object]) -> str | None:
    if name == "soil":
        return "Strata" if "layers" in settings else "Soil"
    is_actions = settings.keys() & set(PARTS) or not settings.keys() & {"mean", "cov"}
    return "Actions" if name == "load" and is_actions else None


def check_keys(
    table: Mapping[str, object], path: str, *, allowed: list[str], required: list[str]
) -> None:
    place = f"in [{path}]" if path else "at the top level"
    for key in table:
        if key not in allowed:
            raise InputError(f"unknown key {key!r} {place}. {check.suggestion(key, allowed)}")
    for key in required:
        if key not in table:
            raise InputError(f"the key {key!r} is missing {place}")


def _classes(kinds: tuple[type, ...]) -> Iterator[type]:
    for kind in kinds:
        if (
            dataclasses.is_dataclass(kind)
            and not inspect.isabstract(kind)
            and kind is not Piecewise
        ):
            yield kind
        yield from _classes(tuple(kind.__subclasses__()))


def _named_class(name: object, classes: dict[str, type], path: str) -> type:
    if name is None and len(classes) == 1:
        return next(iter(classes.values()))
    if name is None:
        raise InputError(f"the key 'type' is missing in [{path}]. Valid: {', '.join(classes)}")
    plain = "".join(filter(str.isalnum, str(name).lower().replace("é", "e")))
    for known, kind in classes.items():
        if plain in (known.lower(), known.lower().removesuffix("load")):
            return kind
    raise InputError(f"unknown type {name!r} in [{path}]. {check.suggestion(str(name), classes)}")
