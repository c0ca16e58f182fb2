"""Case files: a whole problem in TOML, for the command line."""

import re
import tomllib
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from bearcap import _checks as check
from bearcap.description import check_keys, rebuild
from bearcap.errors import InputError, warn
from bearcap.files.grid import read_grid
from bearcap.files.profile import read_profile
from bearcap.files.text import read_text
from bearcap.methods.base import Method
from bearcap.methods.task import ActionsGiven
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.ground import Ground
from bearcap.model.partial_factors import checked_approach
from bearcap.model.strata import Model
from bearcap.model.unit_checks import unit_warnings
from bearcap.report.heading import Heading

FORMAT = 2
PARTS = ("footing", "soil", "grid", "method", "actions", "held")
SETTINGS = {
    "study": ["n", "seed", "threads", "bracket"],
    "design": ["load", "beta", "seed", "gap", "analyses", "threads", "model_factor"],
    "check": [
        *("permanent", "variable", "approach", "equ", "upl", "least_width"),
        *("gap", "seed", "analyses", "with_beta", "threads"),
    ],
}
HEADING = ("title", "job", "author", "checker", "date", "notes", "warnings", "sources")
KEYS = ["format", *HEADING, *PARTS, "strata", "ground", *SETTINGS]
CHOICES = ("base", "sides", "generator", "mechanism")

# An assignment of one plain value, with whatever follows it on the line.
_VALUE = r"(?m)^(\s*[\w.\- ]+=\s*){}(\s*(?:#.*)?)$"
# 1,000 may be one or a thousand, so it is left for the parser to refuse.
_DECIMAL_COMMA = re.compile(
    _VALUE.format(r"([+-]?(?![1-9]\d{0,2},\d{3}\b)\d+),(\d+(?:[eE][+-]?\d+)?)")
)
_FLAG = re.compile(_VALUE.format(r"(?i:(true|false))"))
_CURLY_QUOTES = re.compile(_VALUE.format(r"[“„]([^\"\\\n]*)[”“]"))


@dataclass(frozen=True, kw_only=True)
class CaseFile:
    """What a case file holds."""

    path: Path
    text: str
    heading: Heading
    footing: Footing
    restraint: dict[str, Any]
    """What the file itself says of the footing, besides its width."""
    soil: Model | Ground
    actions: ActionsGiven = None
    held: ActionsGiven = None
    grid: Grid | None = None
    method: Method | None = None
    study: dict[str, Any]
    design: dict[str, Any]
    check: dict[str, Any]

    @property
    def title(self) -> str:
        return self.heading.title

    def settings(self, name: str, *, required: list[str]) -> dict[str, Any]:
        """The keyword arguments under [study], [design] or [check]."""
        table: dict[str, Any] = getattr(self, name)
        for key in required:
            if key not in table:
                raise InputError(f"{self.path}: the key {key!r} is missing in [{name}]")
        return table


def read_case(path: Path) -> CaseFile:
    """Read and check a case file. Errors name the file, and the line or the table."""
    text = read_text(path)
    try:
        case = _case(path, text, _normalised(_parsed(text)))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    except RecursionError:
        raise InputError(f"{path}: its tables are nested too deeply") from None
    for warning in unit_warnings(case.footing, case.soil, case.grid, case.design.get("load")):
        warn(warning)
    return case


def _parsed(text: str) -> dict[str, Any]:
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError:
        # What word processors and spreadsheets do to a value, where it has only one reading.
        text = _DECIMAL_COMMA.sub(r"\1\2.\3\4", text.replace("\N{NO-BREAK SPACE}", " "))
        text = _FLAG.sub(lambda found: found[1] + found[2].lower() + found[3], text)
        text = _CURLY_QUOTES.sub(r'\1"\2"\3', text)
    try:
        return tomllib.loads(text)
    except tomllib.TOMLDecodeError as error:
        place = re.search(r"line (\d+)", str(error))
        line = text.split("\n")[int(place[1]) - 1].strip() if place else ""
        advice = "Write numbers as 1500.5, without units, and text in quotes"
        raise InputError(f"{error}{f': {line[:80]!r}' if line else ''}. {advice}") from None


def _normalised(table: Mapping[str, Any]) -> dict[str, Any]:
    """Keys and named choices in lower case."""
    result: dict[str, Any] = {}
    for given, value in table.items():
        key = re.sub(r"[\s\-]+", "_", given.strip().lower())
        if key in result:
            raise InputError(f"the key {key!r} is given twice")
        if isinstance(value, Mapping):
            value = _normalised(value)
        elif isinstance(value, list):
            value = [_normalised(each) if isinstance(each, Mapping) else each for each in value]
        result[key] = value.strip().lower() if key in CHOICES and isinstance(value, str) else value
    return result


def _case(path: Path, text: str, tables: dict[str, Any]) -> CaseFile:
    if check.integer("format", tables.get("format", FORMAT), at_least=1) > FORMAT:
        raise InputError(f"it has format {tables['format']}, newer than {FORMAT}. Upgrade bearcap")
    check_keys(tables, "", allowed=KEYS, required=["footing"])
    if sum(name in tables for name in ("soil", "strata", "ground")) != 1:
        raise InputError(
            "give either a [soil] or [strata] model or a [ground] of cells, and not both"
        )
    parts = {
        name: rebuild(_with_profiles(tables[name], path.parent), name)
        for name in (*PARTS, "strata")
        if name in tables
    }
    if "strata" in parts:
        parts["soil"] = parts.pop("strata")
    if "ground" in tables and "grid" in tables:
        raise InputError("a [ground] has its own cells, so it takes no [grid]")
    if "ground" in tables:
        parts["soil"] = _ground(_table(tables, "ground"), path.parent)
    for name, allowed in SETTINGS.items():
        parts[name] = dict(_table(tables, name))
        check_keys(parts[name], name, allowed=allowed, required=[])
    if isinstance(load := parts["design"].get("load"), Mapping | list):
        parts["design"]["load"] = rebuild(load, "design.load")
    if isinstance(factor := parts["design"].get("model_factor"), Mapping):
        parts["design"]["model_factor"] = rebuild(
            {"type": "Lognormal", **factor}, "design.model_factor"
        )
    for name in parts["check"].keys() & {"permanent", "variable"}:
        parts["check"][name] = rebuild(parts["check"][name], f"check.{name}")
    if "approach" in parts["check"]:
        parts["check"]["approach"] = checked_approach(parts["check"]["approach"])
    restraint = {
        key: value for key, value in tables["footing"].items() if key not in ("width", "type")
    }
    heading = Heading(
        **{"title": path.stem} | {key: tables[key] for key in HEADING if key in tables}
    )
    return CaseFile(path=path, text=text, heading=heading, restraint=restraint, **parts)


def _table(tables: Mapping[str, Any], name: str) -> Mapping[str, Any]:
    table = tables.get(name, {})
    if not isinstance(table, Mapping):
        raise check.refusal(name, table, f"a table, written [{name}]")
    return table


def _with_profiles(table: Any, folder: Path) -> Any:
    """Replaces the name of a CSV file, where a property or a mean is due, with its profile."""
    if isinstance(table, list):
        return [_with_profiles(each, folder) for each in table]
    if not isinstance(table, Mapping):
        return table
    return {
        key: read_profile(folder / value)
        if key in ("cohesion", "friction", "mean") and _is_file_name(value)
        else _with_profiles(value, folder)
        for key, value in table.items()
    }


def _ground(table: Mapping[str, Any], folder: Path) -> Ground:
    allowed = ["cohesion", "cell", "friction", "unit_weight", "surcharge", "open"]
    check_keys(table, "ground", allowed=allowed, required=allowed[:2])
    arguments: dict[str, Any] = {
        key: read_grid(folder / value) if _is_file_name(value) else value
        for key, value in table.items()
    }
    return Ground(**arguments)


def _is_file_name(value: object) -> bool:
    return isinstance(value, str) and value.lower().endswith((".csv", ".txt", ".tsv", ".xlsx"))
