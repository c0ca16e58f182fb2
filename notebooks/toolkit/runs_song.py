"""The limit analyses behind the notebook for Song, Fu & Li (2021)."""

from typing import Any

import polars as pl

from companion.data import published
from companion.song.inputs import STANDARD, TABLES, VARIED, Base, slip_depth, solve
from toolkit.pieces import Pieces
from toolkit.sampled import combinations

# With no strength at the surface the soil fails in a skin, which no mesh brackets as closely.
GAP, GAP_IN_A_SKIN = 0.003, 0.01


def tabled(base: Base, case: int, threads: int | None) -> pl.DataFrame:
    row = published(f"song_2021_table_{TABLES[base]}").row(case - 1, named=True)
    inputs = (row[name] for name in ("width", "surface", "gradient", "surcharge"))
    width, surface, gradient, surcharge = inputs
    result = solve(width, surface, gradient, surcharge, base, GAP if surface else GAP_IN_A_SKIN)
    flow: Any = result.mechanism
    bounds = {"lower": result.lower, "upper": result.upper}
    return pl.DataFrame({**bounds, "depth": slip_depth(result), "zone": flow.depth})


def varied(name: str, value: float, threads: int | None) -> pl.DataFrame:
    inputs = STANDARD | {name: value}
    result = solve(inputs["width"], inputs["surface"], inputs["gradient"])
    return pl.DataFrame({"lower": result.lower, "upper": result.upper})


RUNS = [
    Pieces(
        "song_tables",
        tabled,
        combinations(base=TABLES, case=range(1, 21)),
        {"gaps": (GAP, GAP_IN_A_SKIN)},
    ),
    Pieces(
        "song_varied",
        varied,
        [{"name": name, "value": value} for name, values in VARIED.items() for value in values],
        STANDARD,
    ),
]
