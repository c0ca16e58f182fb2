"""Importance factors: each random variable's part in the risk."""

import numpy as np
import polars as pl

from bearcap._checks import Array
from bearcap.reliability.demand import MODEL_FACTOR
from bearcap.reliability.mixture import Mixture
from bearcap.reliability.space import Space


def importance(space: Space, directions: Array, centres: Mixture) -> pl.DataFrame:
    """Each variable's α² at the centres of failure, averaged over them by their fractions."""
    weights = centres.fractions / (centres.distances**2).clip(min=1e-12)
    variances = space.ground.shifted(directions).variances()
    of_ground = np.tensordot(weights * centres.ground_distances**2, variances, 1)
    rows = []
    for source, (scatter, site_wide) in zip(space.properties, of_ground, strict=True):
        if source.field.cov:
            rows.append((f"{source.label}: scatter", "scatter", scatter))
        if source.field.mean_cov:
            rows.append((f"{source.label}: site-wide", "site-wide", site_wide))
    of_actions = weights @ centres.action_scores**2
    for label, factor in zip(space.demand.labels, of_actions, strict=True):
        rows.append((label, "model" if label == MODEL_FACTOR else "action", factor))
    return importance_table(rows)


def importance_table(rows: list[tuple[str, str, float]]) -> pl.DataFrame:
    """The rows with their shares scaled to a sum of 1, the largest first."""
    schema = {"source": pl.String, "kind": pl.String, "share": pl.Float64}
    # Properties that are correlated against each other can each take a little off the variance.
    share = pl.col("share").clip(lower_bound=0)
    table = pl.DataFrame(rows, schema=schema, orient="row").with_columns(share / share.sum())
    return table.fill_nan(0).sort("share", descending=True, maintain_order=True)
