"""AGS4 and AGS3, the British exchange formats."""

import csv
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

from bearcap.files.numbers import Cell, decimal_marks
from bearcap.files.text import fault
from bearcap.site.reading.block import Block, Column

# For each group, the headings of each quantity, the preferred first.
SPECIMEN = ("SPEC_DPTH", "SAMP_TOP")
GROUPS: dict[str, dict[str, tuple[str, ...]]] = {
    "SCPT": {
        "depth": ("SCPT_DPTH",),
        "qc": ("SCPT_RES",),
        "qt": ("SCPT_QT",),
        "fs": ("SCPT_FRES",),
        "u2": ("SCPT_PWP2",),
    },
    "STCN": {
        "depth": ("STCN_DPTH",),
        "qc": ("STCN_RES",),
        "fs": ("STCN_FRES",),
        "u2": ("STCN_PWP2",),
    },
    "IVAN": {"depth": ("IVAN_DPTH",), "su": ("IVAN_IVAN",)},
    "LVAN": {"depth": SPECIMEN, "su": ("LVAN_VNPK",)},
    "TRIT": {"depth": SPECIMEN, "su": ("TRIT_CU",)},
    "TRIX": {"depth": SPECIMEN, "su": ("TRIX_CU",)},
}
HOLE = ("LOCA_ID", "HOLE_ID")
POSITION = {
    "x": ("LOCA_NATE", "HOLE_NATE", "LOCA_LOCX"),
    "y": ("LOCA_NATN", "HOLE_NATN", "LOCA_LOCY"),
}
OF_INTEREST = {*GROUPS, "LOCA", "HOLE", "SCPG"}


@dataclass
class Group:
    headings: list[str] = field(default_factory=list)
    units: list[str] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    rows: list[list[str]] = field(default_factory=list)

    def column(self, headings: tuple[str, ...]) -> Column | None:
        """In each row, the first of these headings that has a value."""
        places = [self.headings.index(name) for name in headings if name in self.headings]
        places = [k for k in places if any(row[k] for row in self.rows)]
        if not places:
            return None
        cells: list[Cell] = [next((row[k] for k in places if row[k]), None) for row in self.rows]
        return Column(cells, self.units[places[0]] if places[0] < len(self.units) else "")

    def look_up(
        self, keys: list[tuple[str, ...]], headings: tuple[str, ...], other: "Group"
    ) -> Column | None:
        """A column of this group, for each row of the other that has the same keys."""
        values = self.column(headings)
        pairs = [(self.column(key), other.column(key)) for key in keys]
        shared = [(own.cells, theirs.cells) for own, theirs in pairs if own and theirs]
        if not values or not shared:
            return None
        own_keys, their_keys = (zip(*side, strict=True) for side in zip(*shared, strict=True))
        by_key = dict(zip(own_keys, values.cells, strict=True))
        return Column([by_key.get(key) for key in their_keys], values.unit)


def read(path: Path, text: str) -> list[Block]:
    groups = _groups(path, text)
    holes = groups.get("LOCA") or groups.get("HOLE") or Group()
    blocks = []
    for name, group in groups.items():
        if name not in GROUPS:
            continue
        found = {
            key: group.column(headings)
            for key, headings in (GROUPS[name] | {"sounding": HOLE}).items()
        }
        if not any(found.get(key) for key in ("qc", "qt", "su")):
            continue
        if not found["depth"]:
            raise fault(path, group.lines[0], f"the group {name} has no {GROUPS[name]['depth'][0]}")
        found |= {
            axis: holes.look_up([HOLE], headings, group) for axis, headings in POSITION.items()
        }
        if name == "SCPT":
            cones = groups.get("SCPG", Group())
            found["area_ratio"] = cones.look_up([HOLE, ("SCPG_TESN",)], ("SCPG_CAR",), group)
        columns = {key: column for key, column in found.items() if column}
        numbers = (cell for key in columns.keys() - {"sounding"} for cell in columns[key].cells)
        blocks.append(Block(group.lines, columns, decimal_marks(numbers) or {"."}))
        blocks[-1].notes.append(f"read {len(group.rows)} rows of the group {name}")
        blocks[-1].use_corrected_resistance()
    if not blocks:
        raise fault(path, None, f"it has no readings in any of the groups {', '.join(GROUPS)}")
    return blocks


def _records(path: Path, text: str) -> Iterator[tuple[int, list[str]]]:
    found = re.search(r'(?im)^\s*"?GROUP"?\s*([;\t])', text)
    lines = text.split("\n")
    if lines[-1].count('"') % 2:
        raise fault(path, len(lines), "the file is truncated: it ends inside quotes")
    reader = csv.reader(
        (f"{line}\n" for line in lines), delimiter=found[1] if found else ",", skipinitialspace=True
    )
    try:
        for record in reader:
            if "".join(record).strip():
                yield reader.line_num, [cell.strip() for cell in record]
    except csv.Error as error:
        raise fault(path, reader.line_num, f"it cannot be read as AGS ({error})") from None


def _groups(path: Path, text: str) -> dict[str, Group]:
    groups: dict[str, Group] = {}
    name, group, version_4 = "", Group(), False
    for line, record in _records(path, text):
        kind = record[0].upper()
        if (kind == "GROUP" and record[1:]) or kind.startswith("**"):
            version_4 = kind == "GROUP"
            name = record[1].upper() if version_4 else kind.lstrip("*?")
            if name in groups:
                raise fault(path, line, f"the group {name} comes twice")
            group = groups[name] = Group()
        elif kind == "HEADING" or kind.startswith("*"):
            # AGS3 wraps long lines of headings and of units, ending each part with a comma.
            group.headings += [cell.upper().lstrip("*?") for cell in record[version_4:] if cell]
        elif kind in ("UNIT", "<UNITS>"):
            group.units = record[1:] if version_4 else ["", *record[1:]]
        elif not version_4 and group.units and len(record) < len(group.headings) and not group.rows:
            group.units[-1:] = record
        elif kind == "<CONT>" and group.rows:
            group.rows[-1][1:] = map(
                "".join,
                zip(group.rows[-1][1:], record[1:] + [""] * len(group.headings), strict=False),
            )
        elif kind == "DATA" or not version_4:
            cells = record[version_4:]
            whole = len(cells) >= len(group.headings) and not any(cells[len(group.headings) :])
            if not whole and (name in OF_INTEREST or line == text.count("\n") + 1):
                counts = f"{len(cells)} values for {len(group.headings)} headings"
                raise fault(path, line, f"the row is truncated or malformed: it has {counts}")
            group.lines.append(line)
            group.rows.append(cells)
        elif kind != "TYPE" and name in OF_INTEREST:
            raise fault(path, line, f"a row of the group {name} starts with {record[0][:20]!r}")
    return groups
