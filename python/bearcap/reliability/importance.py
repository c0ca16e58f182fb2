"""What a risk is owed to."""

import numpy as np
import polars as pl

from bearcap._checks import Array
from bearcap.reliability.space import Directions, Space


def importance(space: Space, directions: Directions, shares: Array) -> pl.DataFrame:
    """Each source's share of a design direction's variance, its α², averaged over the ways to fail
    by their `shares` of the risk."""
    of_soil = np.tensordot(shares, space.model.shifted(directions.soil).variances(), 1)
    rows = []
    for source, (scatter, site_wide) in zip(space.sources, of_soil, strict=True):
        rows += [(f"{source.label}: scatter", "scatter", scatter)] * bool(source.field.cov)
        rows += [(f"{source.label}: site-wide", "site-wide", site_wide)] * bool(
            source.field.mean_cov
        )
    of_actions = shares @ directions.load**2
    for label, share in zip(space.demand.labels, of_actions, strict=True):
        rows.append((label, "model" if label == "model factor" else "action", share))
    return importance_table(rows)


def importance_table(rows: list[tuple[str, str, float]]) -> pl.DataFrame:
    schema = {"source": pl.String, "kind": pl.String, "share": pl.Float64}
    # Properties that are correlated against each other can each take a little off the variance.
    share = pl.col("share").clip(lower_bound=0)
    table = pl.DataFrame(rows, schema=schema, orient="row").with_columns(share / share.sum())
    return table.fill_nan(0).sort("share", descending=True, maintain_order=True)
