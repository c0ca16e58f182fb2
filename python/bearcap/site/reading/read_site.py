"""`read_site`: any mix of site files into one table."""

from collections.abc import Iterable, Mapping
from os import PathLike
from typing import Any

import polars as pl

from bearcap import _checks as check
from bearcap.errors import InputError, WarningText, warn
from bearcap.site.reading import assembly, positions
from bearcap.site.reading.block import QUANTITIES
from bearcap.site.reading.cleaning import cleaned
from bearcap.site.reading.conversion import convert
from bearcap.site.reading.detection import TABLES, read_blocks
from bearcap.site.reading.hints import Options, hints_for
from bearcap.site.reading.log import CHANGES, Log, labels
from bearcap.site.reading.parsing import Parsed, parse_block
from bearcap.site.reading.push import Push
from bearcap.site.reading.soundings import name_across_files, name_soundings
from bearcap.site.reading.splitting import pushes_of
from bearcap.site.site import Site

# Ground levels that differ by more than this, in m, put one depth in different soil.
LEVEL_GROUND = 0.5
MOST_WARNINGS = 10
MOST_REASONS = 3


def read_site(
    paths: str | PathLike[str] | Iterable[str | PathLike[str]],
    *,
    columns: Mapping[str, str | None] | None = None,
    units: Mapping[str, str] | None = None,
    sheet: str | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    per_file: Mapping[Any, Options] | None = None,
) -> Site:
    """Read cone tests and measured undrained strengths.

    The files may be GEF, BRO-XML, DOV-XML, AGS, SGF, text tables, xlsx or xls. Print the result to
    see how each was understood. The options are needed only where an error asks for them.

    Args:
        paths: One file or several.
        columns: For tables, the heading of a quantity, as in `{"qc": "Tip"}`, or its place, as in
            `"#3"`. `None` leaves a quantity out.
        units: The unit of a quantity, as in `{"qc": "MPa"}`. Among several files, it serves those
            that give no usable unit. A lone file's unit is overruled.
        sheet: The one sheet of a workbook to read.
        decimal: "." or ",".
        encoding: The code page of text that is not Unicode; by default "cp1252".
        per_file: Those options for one file, as in `{"a.csv": {"units": {"qc": "MPa"}}}`.
    """
    several = isinstance(paths, Iterable) and not isinstance(paths, str | bytes)
    files = [check.path("each of paths", path) for path in (paths if several else [paths])]  # type: ignore[union-attr]
    if not files or len(set(files)) < len(files):
        raise check.refusal("paths", list(map(str, files)), "one or more files, each named once")
    shared = Options(columns=columns, units=units, sheet=sheet, decimal=decimal, encoding=encoding)
    names = labels(files)
    logs = [Log(path, name) for path, name in zip(files, names, strict=True)]
    formats, by_file = [], []
    for hints, log in zip(hints_for(files, names, shared, per_file), logs, strict=True):
        kind, blocks = read_blocks(hints, log)
        formats.append(kind)
        by_file.append([parse_block(block, hints, log) for block in blocks])
    parsed = [(kind, each) for kind, own in zip(formats, by_file, strict=True) for each in own]
    _refuse_unused_headings([each for kind, each in parsed if kind in TABLES])
    convert([each for _, each in parsed])

    pushes_by_file = [_pushes(blocks, log) for blocks, log in zip(by_file, logs, strict=True)]
    name_across_files(pushes_by_file)
    pushes = [push for own in pushes_by_file for push in own]
    positions.settle_site(pushes)
    readings = assembly.readings_table(pushes)
    soundings = assembly.soundings_table(readings)
    _note_uneven_ground(soundings, logs[0])
    changes = pl.DataFrame([row for log in logs for row in log.changes], CHANGES, orient="row")
    used = {id(push.source) for push in pushes}
    site = Site(
        table=readings.select(QUANTITIES),
        details=readings.select(assembly.DETAILS),
        soundings=soundings,
        sources=assembly.sources_table([pair for pair in parsed if id(pair[1]) in used]),
        changes=changes,
        files=tuple(files),
        warnings=tuple(warning for log in logs for warning in log.warnings),
    )
    for message in site.warnings[:MOST_WARNINGS]:
        warn(message)
    if (more := len(site.warnings) - MOST_WARNINGS) > 0:
        warn(
            WarningText(
                f"reading gave {more:,} more warnings, which are in the site's `warnings` and "
                "`changes`",
                "more-warnings",
                "Read them all in the site's table of changes, where their action is 'warning'.",
            )
        )
    return site


def _refuse_unused_headings(tables: list[Parsed]) -> None:
    """A heading given for all files need be in only one."""
    for quantity, heading in tables[0].hints.shared.columns.items() if tables else ():
        if heading and not any(quantity in each.block.hinted for each in tables):
            raise InputError(f"no file has a column {heading!r} for {quantity}")


def _pushes(blocks: list[Parsed], log: Log) -> list[Push]:
    pushes = []
    for parsed in blocks:
        for note in parsed.block.notes:
            log.note(note)
        own = [push for push in map(cleaned, pushes_of(parsed)) if len(push)]
        positions.settle_block(own)
        pushes += own
    if not pushes:
        reasons = dict.fromkeys(reason for *_, action, reason in log.changes if action != "assumed")
        told = "; ".join(list(reasons)[-MOST_REASONS - 1 :])
        raise log.fault(None, f"it has no readings{f' ({told})' if told else ''}")
    return name_soundings(pushes)


def _note_uneven_ground(soundings: pl.DataFrame, log: Log) -> None:
    levels = soundings["ground_level"].drop_nulls().to_numpy()
    if soundings["datum"].drop_nulls().n_unique() > 1:
        log.note("the site's ground levels are from more than one datum")
    elif levels.size and levels.max() - levels.min() > LEVEL_GROUND:
        log.note(
            f"the site's ground levels run from {levels.min():g} to {levels.max():g} m, and each "
            "sounding's depths are from its own surface"
        )
