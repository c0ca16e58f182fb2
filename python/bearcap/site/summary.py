"""What a printed `Site` shows: enough of each file for a user to catch a misreading."""

import textwrap
from collections.abc import Iterator

import polars as pl

from bearcap._display import Summary

WIDTH = 80
MOST_CHANGES_SHOWN = 12
MOST_NAMES_SHOWN = 5
MOST_LAYOUTS_SHOWN = 8
# The changes that can make a number wrong come first.
URGENCY = {"warning": 0, "assumed": 1, "note": 2}


def site_summary(
    table: pl.DataFrame, soundings: pl.DataFrame, sources: pl.DataFrame, changes: pl.DataFrame
) -> Summary:
    counts = {name: table[name].count() for name in ("qc", "fs", "u2", "su")}
    rows = [
        ("soundings", f"{len(soundings):,}"),
        ("depths", _span(table["depth"])),
        ("readings", ", ".join(f"{count:,} of {name}" for name, count in counts.items() if count)),
    ]
    by_file = soundings.partition_by("file", as_dict=True)
    for file, own in sources.partition_by("file", as_dict=True).items():
        rows.append(("file", str(file[0])))
        rows += [("", line) for line in _file_lines(by_file[file], own)]
    return Summary(f"Site with {len(table):,} rows", tuple(rows), _notes(changes))


def _span(values: pl.Series) -> str:
    present = values.drop_nulls().to_numpy()
    low, high = present.min(), present.max()
    return f"{low:g} m" if low == high else f"{low:g} to {high:g} m"


def _file_lines(soundings: pl.DataFrame, sources: pl.DataFrame) -> Iterator[str]:
    names = ", ".join(soundings["sounding"][:MOST_NAMES_SHOWN])
    if len(soundings) > MOST_NAMES_SHOWN:
        names += f" and {len(soundings) - MOST_NAMES_SHOWN:,} more"
    depths = _span(pl.concat([soundings["top"], soundings["bottom"]]))
    count = f"{len(soundings):,} sounding{'s' if len(soundings) > 1 else ''}"
    yield f"{sources['format'][0]}, {count} ({names}), depths {depths}"
    facts = {"ground level": "ground_level", "water at a depth of": "water_depth"}
    known = [
        f"{words} {_span(soundings[name])}"
        for words, name in facts.items()
        if soundings[name].count()
    ]
    if known:
        yield ", ".join(known)
    layouts: dict[str, list[str]] = {}
    for (part,), own in sources.partition_by("part", as_dict=True).items():
        pairs = [
            f"{quantity} from {heading!r}{f' in {unit}' if unit else ''}"
            for quantity, heading, unit in own.select("quantity", "heading", "unit").rows()
        ]
        layouts.setdefault(", ".join(pairs), []).append(str(part or ""))
    for layout, parts in list(layouts.items())[:MOST_LAYOUTS_SHOWN]:
        more = f" and {len(parts) - 1:,} more" if parts[1:] else ""
        yield from textwrap.wrap(f"{parts[0]}{more}: {layout}" if parts[0] else layout, WIDTH)
    if len(layouts) > MOST_LAYOUTS_SHOWN:
        yield "The table `sources` has the rest."


def _notes(changes: pl.DataFrame) -> tuple[str, ...]:
    kinds = changes.group_by("file", "action", "reason", maintain_order=True).agg("line").rows()
    kinds.sort(key=lambda kind: URGENCY.get(kind[1], len(URGENCY)))
    notes = [
        f"{file}{_lines(lines)}: {action}: {reason}"
        for file, action, reason, lines in kinds[:MOST_CHANGES_SHOWN]
    ]
    if len(kinds) > MOST_CHANGES_SHOWN:
        notes.append(f"The table `changes` has all {len(changes):,} entries.")
    return tuple(notes)


def _lines(lines: list[int | None]) -> str:
    if lines[0] is None:
        return ""
    return f", line {lines[0]}" + (f" and {len(lines) - 1:,} more" if lines[1:] else "")
