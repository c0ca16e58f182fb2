"""The tables of a `Site`, from its pushes."""

from collections import Counter

import numpy as np
import polars as pl

from bearcap.site.reading.block import FACTS, NUMBERS, QUANTITIES
from bearcap.site.reading.parsing import Parsed
from bearcap.site.reading.push import Push

DETAILS = ("qt", "area_ratio", "test", "push", "file", "line")
SOURCES = ("file", "format", "part", "quantity", "heading", "unit")
_KEPT = (*QUANTITIES[1:], "qt", *FACTS[2:])


def readings_table(pushes: list[Push]) -> pl.DataFrame:
    """Every column, in order of sounding and depth."""
    counts: Counter[str] = Counter()
    numbers = []
    for push in pushes:
        counts[push.name] += push.is_cone
        numbers.append(counts[push.name] if push.is_cone else None)
    by_push = pl.DataFrame(
        {
            "sounding": [push.name for push in pushes],
            "push": numbers,
            "file": [push.source.log.label for push in pushes],
            "datum": [push.source.block.datum or None for push in pushes],
        },
        schema_overrides={"push": pl.Int64, "datum": pl.String},
    )
    owners = np.repeat(np.arange(len(pushes)), [len(push) for push in pushes])
    values = {name: np.concatenate([push[name] for push in pushes]) for name in _KEPT}
    tests = [test for push in pushes for test in push.tests]
    table = pl.DataFrame(values, nan_to_null=True).hstack(by_push[owners])
    table = table.with_columns(
        line=np.concatenate([push.lines for push in pushes]), test=pl.Series(tests, dtype=pl.String)
    )
    return table.with_columns(
        pl.col("x", "y").forward_fill().backward_fill().over("sounding"),
        pl.when(pl.col("su").is_not_null()).then("test").alias("test"),
        pl.when(pl.col("area_ratio").is_between(0, 1, closed="right")).then("area_ratio"),
    ).sort("sounding", "depth", maintain_order=True)


def soundings_table(readings: pl.DataFrame) -> pl.DataFrame:
    return readings.group_by("sounding", maintain_order=True).agg(
        pl.col("file", "x", "y", "ground_level", "datum").drop_nulls().first(),
        pl.col("water_depth").min(),
        pl.col("predrilled").abs().min(),
        pl.col("area_ratio").drop_nulls().first(),
        top=pl.col("depth").min(),
        bottom=pl.col("depth").max(),
        rows=pl.len().cast(pl.Int64),
    )


def sources_table(blocks: list[tuple[str, Parsed]]) -> pl.DataFrame:
    """Which heading became which quantity, for blocks with their format's name."""
    rows = []
    for kind, parsed in blocks:
        for quantity in ("sounding", *NUMBERS):
            column = parsed.block.columns.get(quantity)
            if column and column.heading and (quantity in parsed.values or quantity == "sounding"):
                unit = parsed.units[quantity].name if quantity in parsed.units else None
                name = "qt" if quantity == "qc" and parsed.only_qt else quantity
                part = parsed.block.part or None
                rows.append((parsed.log.label, kind, part, name, column.heading, unit))
    schema = dict.fromkeys(SOURCES, pl.String)
    return pl.DataFrame(list(dict.fromkeys(rows)), schema=schema, orient="row")
