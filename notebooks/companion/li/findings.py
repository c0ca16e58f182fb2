"""The stored runs, reduced to what the figures and the verdicts need."""

import numpy as np
import polars as pl

from companion.chance import STANDARD_ERRORS_IN_95
from companion.data import stored
from companion.li.inputs import EXACT, PARAMETRIC_SAMPLE

COV, SCALE = "COV of strength", "θ / W"
MEAN, SPREAD = "Mean factor", "COV of the factor"


def uniform_mesh_excess() -> float:
    """How far a uniform mesh with the paper's nodes lies over our fitted one, on random fields."""
    both = stored("li_uniform_mesh").join(
        stored("li_compared").filter(method="elements"), on=["theta", "index"]
    )
    return float(np.mean((both["factor"] / both["factor_right"]).to_numpy())) - 1


def compared(other_seed: int | None = None) -> pl.DataFrame:
    """Each field's factor by the mechanism, by our elements, and by elements like the paper's."""
    factors = stored("li_compared", other_seed).pivot(
        "method", index=["theta", "index"], values="factor"
    )
    return factors.with_columns(uniform=pl.col("elements") * (1 + uniform_mesh_excess()))


def with_bounds() -> pl.DataFrame:
    """The first hundred fields of `compared`, with the bounds of limit analysis."""
    bounds = stored("li_bounds").select("theta", "index", "lower", "upper")
    return compared().join(bounds, on=["theta", "index"], maintain_order="left")


def parametric(run: str, other_seed: int | None = None) -> pl.DataFrame:
    """The points of Figs. 10 and 11, with 95% intervals for the mean.

    Prandtl's fixed mechanism has a mean of exactly 2 + π on any field that keeps its mean strength.
    So we sample only what the search saves on the same fields, which varies far less.
    """
    points = stored(run, other_seed).group_by("theta", "cov", maintain_order=True)
    error = pl.col("saving_deviation").mean() / (PARAMETRIC_SAMPLE * pl.len()).sqrt()
    table = points.agg(
        (EXACT - pl.col("saving").mean()).alias(MEAN),
        (pl.col("deviation").pow(2).mean().sqrt() / pl.col("mean").mean()).alias(SPREAD),
        margin=STANDARD_ERRORS_IN_95 * error,
    )
    return table.rename({"theta": SCALE, "cov": COV}).with_columns(
        low=pl.col(MEAN) - pl.col("margin"), high=pl.col(MEAN) + pl.col("margin")
    )
