"""The papers' tables, and the runs that are too long for a notebook."""

from pathlib import Path

import polars as pl

NOTEBOOKS = Path(__file__).parents[1]
# `bearcap notebooks` puts the data beside the notebooks. A checkout has it one folder up.
DATA = NOTEBOOKS / "data" if (NOTEBOOKS / "data").is_dir() else NOTEBOOKS.parent / "data"


def published(name: str) -> pl.DataFrame:
    return pl.read_csv(DATA / "published" / f"{name}.csv")


def run_name(name: str, other_seed: int | None) -> str:
    """A checkout also keeps the runs that decide verdicts as other seeds drew them."""
    return name if other_seed is None else f"seed_{other_seed}/{name}"


def stored(name: str, other_seed: int | None = None) -> pl.DataFrame:
    path = DATA / "results" / f"{run_name(name, other_seed)}.parquet"
    return pl.read_parquet(path.read_bytes())
