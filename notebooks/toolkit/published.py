"""The papers' tables, from data/published."""

from pathlib import Path

import polars as pl

FOLDER = Path(__file__).parents[2] / "data" / "published"


def published(name: str) -> pl.DataFrame:
    return pl.read_csv(FOLDER / f"{name}.csv")
