"""The first readings of a push, taken before the cone bears fully on the soil."""

import numpy as np
import polars as pl
from numpy.typing import NDArray

from bearcap._checks import Array

# In m. A cone needs about three diameters to develop its resistance.
RUN_IN = 0.1
# The readings down to this far below the start show what it develops, if there are enough.
SETTLED = 0.35
LEAST_SETTLED_READINGS = 5
# A reading under this share of theirs has not got there.
DEVELOPED = 0.8


def run_in(table: pl.DataFrame) -> pl.Series:
    """Which rows of a site's table, with its details, are such readings."""
    flags = np.zeros(len(table), bool)
    cone = table.with_row_index("row").drop_nulls("qc")
    for push in cone.select("row", "sounding", "push", "depth", "qc").partition_by(
        "sounding", "push"
    ):
        rows, depth, qc = (push[name].to_numpy() for name in ("row", "depth", "qc"))
        # A gap is where the hole was drilled on, and the cone started again.
        for part in np.split(np.arange(len(push)), np.flatnonzero(np.diff(depth) > SETTLED) + 1):
            flags[rows[part]] = _low_at_the_start(depth[part], qc[part])
    return pl.Series("run_in", flags)


def _low_at_the_start(depth: Array, qc: Array) -> NDArray[np.bool_]:
    travelled = (depth - depth[0]).round(6)
    settled = qc[(travelled >= RUN_IN) & (travelled <= SETTLED)]
    if len(settled) < LEAST_SETTLED_READINGS:
        return np.zeros(len(qc), bool)
    return np.logical_and.accumulate((travelled < RUN_IN) & (qc < DEVELOPED * np.median(settled)))
