"""The record of what reading one file changed, assumed or warned of."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import polars as pl

from bearcap.errors import InputError, WarningText
from bearcap.files.text import fault

CHANGES = {"file": pl.String, "line": pl.Int64, "action": pl.String, "reason": pl.String}


@dataclass
class Log:
    path: Path
    label: str
    """The file's name, with as many of its folders as tell it from the other files."""
    changes: list[tuple[str, int | None, str, str]] = field(default_factory=list)
    warnings: list[WarningText] = field(default_factory=list)
    _said: set[tuple[str, str]] = field(default_factory=set)

    def record(self, line: int | None, action: str, reason: str) -> None:
        """What concerns no one line is said once."""
        if line is None:
            if (action, reason) in self._said:
                return
            self._said.add((action, reason))
        self.changes.append((self.label, line, action, reason))

    def record_each(self, lines: Iterable[int], action: str, reason: str) -> None:
        self.changes += [(self.label, int(line), action, reason) for line in lines]

    def note(self, reason: str) -> None:
        self.record(None, "note", reason)

    def warn(self, warning: WarningText) -> None:
        """For what may well make a number wrong. `read_site` issues it as a warning."""
        self.record(None, "warning", str(warning))
        labelled = warning.prefixed(f"{self.label}: ")
        if labelled not in self.warnings:
            self.warnings.append(labelled)

    def fault(self, line: int | None, cause: str) -> InputError:
        return fault(self.path, None if line is None else int(line), cause)


def labels(paths: list[Path]) -> list[str]:
    """The shortest ending of each path that no other has."""
    by_name: dict[str, list[Path]] = {}
    for path in paths:
        by_name.setdefault(path.name, []).append(path)
    found: dict[Path, str] = {}
    for namesakes in by_name.values():
        count = 1
        while len({path.parts[-count:] for path in namesakes}) < len(namesakes):
            count += 1
        found |= {path: Path(*path.parts[-count:]).as_posix() for path in namesakes}
    return [found[path] for path in paths]
