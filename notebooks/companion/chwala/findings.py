"""The stored runs, reduced to what the figures and the verdicts need."""

from collections.abc import Callable

import numpy as np
import polars as pl

from companion.chance import Array
from companion.chwala.inputs import SAMPLE, SCALES, UNIT_WEIGHT
from companion.data import stored

STATISTICS: dict[str, Callable[[Array], Array]] = {
    "Mean": lambda values: values.mean(axis=-1),
    "SD": lambda values: values.std(axis=-1, ddof=1),
    "COV": lambda values: values.std(axis=-1, ddof=1) / values.mean(axis=-1),
}
# The stored runs' names for their set-ups, in words.
SET_UPS = {
    "one-sided, short": "One-sided, the paper's optimiser",
    "one-sided, long": "One-sided, the paper's optimiser",
    "one-sided, ours": "One-sided, our optimiser",
    "double-sided, short": "Double-sided, the paper's optimiser",
    "double-sided, long": "Double-sided, the paper's optimiser",
    "double-sided, ours": "Double-sided, our optimiser",
}


def loads(table: pl.DataFrame, set_up: str, unit_weight: float = UNIT_WEIGHT) -> Array:
    return table.filter(set_up=set_up, unit_weight=unit_weight)["load"].to_numpy()


def fifty() -> pl.DataFrame:
    """Each mechanism's mean over the same 50 fields, against limit analysis of either footing."""
    table = pl.concat([stored("chwala_example"), stored("chwala_example_beside")])
    held, swaying = loads(table, "bounds, held"), loads(table, "bounds, swaying")
    rows = []
    for set_up in (
        "one-sided, long",
        "one-sided, ours",
        "double-sided, long",
        "double-sided, ours",
    ):
        mean = loads(table, set_up)[:SAMPLE].mean()
        excesses = (100 * (mean / truth.mean() - 1) for truth in (held, swaying))
        rows.append((SET_UPS[set_up], mean, *excesses))
    columns = ["Mechanism", "Mean (kN/m)", "Over the held footing (%)", "Over the swaying one (%)"]
    return pl.DataFrame(rows, columns, orient="row")


def uniform() -> pl.DataFrame:
    """Fig. 4's loads, and their `excess` in % over the middle of the bounds."""
    table = stored("chwala_uniform")
    is_bounded = pl.col("set_up") == "bounds, held"
    middle = pl.col("load").filter(is_bounded).first().over("friction")
    return table.with_columns(excess=100 * (pl.col("load") / middle - 1))


def by_scale(table: pl.DataFrame, quantity: str) -> Array:
    """(scales, realisations). A realisation has the same random numbers at every scale."""
    return np.array([table.filter(theta_x=scale)[quantity] for scale in SCALES], dtype=float)


def studies() -> dict[str, pl.DataFrame]:
    """Those of Fig. 6, the paper's set-up first."""
    ours = stored("chwala_scales_beside")
    return {
        "One-sided, the paper's optimiser, θz = 0.5 m": stored("chwala_scales"),
        "Double-sided, ours, θz = 0.5 m": ours.filter(isotropic=False),
        "Double-sided, ours, θz = θx": ours.filter(isotropic=True),
    }
