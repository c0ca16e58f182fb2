"""The groups of an AGS4 or AGS3 file. It is read by lines, so that damage stays in its row."""

import csv
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field

AGS4_ROWS = ("GROUP", "HEADING", "UNIT", "TYPE", "DATA")
# A text with line breaks in it runs over no more lines than this.
LONGEST_TEXT = 50
TRUNCATED = "the file is truncated: it ends inside quotes"

Record = dict[str, str]


@dataclass
class Group:
    name: str
    headings: list[str] = field(default_factory=list)
    unit_cells: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    rows: list[Record] = field(default_factory=list)
    damage: list[tuple[int, str]] = field(default_factory=list)
    """The line and the fault of each row that could not be read."""

    def unit(self, heading: str) -> str:
        return dict(zip(self.headings, self.unit_cells, strict=False)).get(heading, "")

    def has(self, heading: str) -> bool:
        return heading in self.headings and any(row.get(heading) for row in self.rows)


def read_groups(text: str) -> tuple[int, list[Group]]:
    """The version, and the groups. One that comes in parts is joined where it can be."""
    start = re.search(r'(?im)^[ \t]*(?:"?GROUP"?[ ]*([,;\t])|"?\*\*)', text)
    version = 4 if start and start[1] else 3
    found = start if version == 4 else re.search(r'"([,;\t])"\*', text)
    delimiter = found[1] if found else ","
    groups = [Group("")]
    for line, joined in _logical_lines(text, version, delimiter):
        expected = len(groups[-1].headings) + (version == 4)
        cells = _cells(joined, delimiter, expected)
        if not any(cells):
            continue
        if version == 4:
            _add_version_4(groups, line, cells)
        else:
            _add_version_3(groups, line, cells, joined.endswith(delimiter))
    last = text.rsplit("\n", 1)[-1].strip()
    if last.count('"') % 2 and (not last.endswith('"') or last.endswith(f'{delimiter}"')):
        groups[-1].damage.insert(0, (text.count("\n") + 1, TRUNCATED))
    return version, _joined(groups[1:])


def _logical_lines(text: str, version: int, delimiter: str) -> Iterator[tuple[int, str]]:
    """A line break inside a text does not end its row."""
    opening = rf'"?({"|".join(AGS4_ROWS)})"?\s*{delimiter}' if version == 4 else r'"[^,]|"",'
    starts_row = re.compile(opening, re.IGNORECASE).match
    first, parts = 0, list[str]()
    for number, line in enumerate(text.split("\n"), start=1):
        if not (line := line.strip(" ")):
            continue
        if parts and len(parts) < LONGEST_TEXT and not starts_row(line) and _is_open(parts):
            parts.append(line)
            continue
        if parts:
            yield first, " ".join(parts)
        first, parts = number, [line]
    if parts:
        yield first, " ".join(parts)


def _is_open(parts: list[str]) -> bool:
    return sum(part.count('"') for part in parts) % 2 == 1


def _cells(line: str, delimiter: str, expected: int) -> list[str]:
    """By the rules, or else by the quoted separators alone, which forgives a bare inch mark."""
    strict = None
    with suppress(csv.Error):
        strict = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True, strict=True))
    if strict is None or (len(strict) != expected and line.startswith('"')):
        inner = line.rstrip(f"{delimiter} \t").removeprefix('"').removesuffix('"')
        loose = re.split(f'" ?{delimiter} ?"', inner) if '"' in inner else inner.split(delimiter)
        if strict is None or len(loose) == expected:
            strict = loose
    return [cell.strip() for cell in strict]


def _add_version_4(groups: list[Group], line: int, cells: list[str]) -> None:
    kind, values, group = cells[0].upper(), cells[1:], groups[-1]
    if kind == "GROUP" and values:
        groups.append(Group(values[0].upper().strip('"')))
    elif kind == "HEADING":
        headings = [cell.upper() for cell in values if cell]
        if group.headings and (group.rows or group.damage):
            # The line that names its group is lost, but its headings name it too.
            groups.append(Group(headings[-1][:4] if headings else ""))
        groups[-1].headings += headings
    elif kind == "UNIT":
        group.unit_cells = values
    elif kind == "DATA":
        _add_row(group, line, values)
    elif kind != "TYPE":
        group.damage.append(
            (line, f"a row of the group {group.name} starts with {cells[0][:20]!r}")
        )


def _add_version_3(groups: list[Group], line: int, cells: list[str], goes_on: bool) -> None:
    kind, group = cells[0].upper(), groups[-1]
    if kind.startswith("**"):
        groups.append(Group(kind.lstrip("*?")))
    elif kind.startswith("*") and not group.rows:
        # Long lines of headings and of units are wrapped, each part ending with a comma.
        group.headings += [cell.upper().lstrip("*?") for cell in cells if cell]
    elif kind == "<UNITS>":
        group.unit_cells = ["", *cells[1 : len(cells) - goes_on]]
    elif _continues_units(group, cells):
        group.unit_cells += cells[: len(cells) - goes_on]
    elif kind == "<CONT>" and group.rows:
        for heading, cell in zip(group.headings[1:], cells[1:], strict=False):
            group.rows[-1][heading] += cell
    else:
        _add_row(group, line, cells)


def _continues_units(group: Group, cells: list[str]) -> bool:
    unfinished = 0 < len(group.unit_cells) < len(group.headings)
    return unfinished and not group.rows and len(cells) < len(group.headings)


def _add_row(group: Group, line: int, cells: list[str]) -> None:
    count = len(group.headings)
    if len(cells) >= count and not any(cells[count:]):
        group.lines.append(line)
        group.rows.append(dict(zip(group.headings, cells, strict=False)))
    else:
        cause = f"it has {len(cells)} values for {count} headings. Is a quote missing?"
        group.damage.append((line, f"the row is truncated or malformed: {cause}"))


def _joined(parts: list[Group]) -> list[Group]:
    """A wide group is written as two, each with the key headings and some of the others."""
    groups: list[Group] = []
    first: dict[str, Group] = {}
    for part in parts:
        whole = first.setdefault(part.name, part)
        if whole is part or not _widen(whole, part):
            groups.append(part)
    return groups


def _widen(whole: Group, part: Group) -> bool:
    keys = [heading for heading in part.headings if heading in whole.headings]
    added = [heading for heading in part.headings if heading not in keys]
    if not added or not keys:
        return False
    own, theirs = (
        [tuple(row.get(key, "") for key in keys) for row in group.rows] for group in (whole, part)
    )
    by_key = dict(zip(own, whole.rows, strict=True))
    if own != theirs and (len(by_key) < len(own) or not by_key.keys() >= set(theirs)):
        return False
    targets = whole.rows if own == theirs else [by_key[key] for key in theirs]
    for target, row in zip(targets, part.rows, strict=True):
        target |= row
    whole.unit_cells = [*map(whole.unit, whole.headings), *map(part.unit, added)]
    whole.headings += added
    whole.damage += part.damage
    return True
