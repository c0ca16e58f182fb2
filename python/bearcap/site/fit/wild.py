"""Single readings far from their neighbours: a stone, a rod change or a slip of the pen."""

import math

import numpy as np
import polars as pl
from numpy.lib.stride_tricks import sliding_window_view

from bearcap._checks import Array
from bearcap.errors import WarningText

MAD_TO_DEVIATION = 1.4826
# A wild reading is this many standard deviations from the median around it (Hampel's filter),
WILD_DEVIATIONS = 5.0
# and differs by at least this ratio; or by the second, where it stands for much soil.
WILD_RATIO, SPARSE_WILD_RATIO = 1.5, 3.0
# In m: the steps up to which two readings together may be wild, and over which they are sparse.
DENSE_STEP, SPARSE_STEP = 0.05, 0.15
# A low sparse reading is believed if another, within this many m of depth, is within this ratio.
SAME_DEPTH, AS_LOW = 1.0, 2.0
LEAST_READINGS = 4
MOST_LISTED = 5


def wild_readings(readings: pl.DataFrame, column: str) -> pl.Series:
    """Which rows are wild in this column, which is positive."""
    indexed = readings.with_row_index("row").sort("depth")
    soundings = [
        (own["row"].to_numpy(), own["depth"].to_numpy(), own[column].log().to_numpy())
        for own in indexed.partition_by("sounding", "from_cone")
        if len(own) >= LEAST_READINGS
    ]
    steps = [float(np.median(np.diff(depths))) for _, depths, _ in soundings]
    # A few vanes say little of their own scatter, so sparse soundings share one.
    sparse = [each[2] for each, step in zip(soundings, steps, strict=True) if step > SPARSE_STEP]
    shared_scatter = _scatter(sparse) if sparse else 0.0
    wild, sparse_and_low = np.zeros((2, len(readings)), bool)
    for (rows, _, logs), step in zip(soundings, steps, strict=True):
        excess = _excess(logs, 2 if step <= DENSE_STEP else 1)
        is_sparse = step > SPARSE_STEP
        scatter = shared_scatter if is_sparse else _scatter([logs])
        ratio = SPARSE_WILD_RATIO if is_sparse else WILD_RATIO
        wild[rows] = np.abs(excess) > max(WILD_DEVIATIONS * scatter, math.log(ratio))
        if is_sparse:
            sparse_and_low[rows] = wild[rows] & (excess < 0)
            # Nothing under the last reading says that it is not the top of a weak layer.
            wild[rows[-1]] &= excess[-1] > 0
    depths, values = readings["depth"].to_numpy(), readings[column].to_numpy()
    for row in np.flatnonzero(sparse_and_low):
        alike = (np.abs(depths - depths[row]) <= SAME_DEPTH) & (values < AS_LOW * values[row])
        wild[row] &= alike.sum() == 1
    return pl.Series("wild", wild)


def _scatter(soundings: list[Array]) -> float:
    """From the steps between neighbours, which a trend or a boundary hardly affects."""
    steps = np.concatenate([np.diff(logs) for logs in soundings])
    return MAD_TO_DEVIATION * float(np.median(np.abs(steps))) / math.sqrt(2)


def _excess(logs: Array, reach: int) -> Array:
    """Over the median of the readings within `reach` places, which keeps a step sharp."""
    reach = min(reach, (len(logs) - 1) // 2)
    medians = np.median(sliding_window_view(logs, 2 * reach + 1), axis=1)
    excess: Array = logs - np.pad(medians, reach, mode="edge")
    return excess


def listed(readings: pl.DataFrame) -> str:
    """Where the first few of these readings are."""
    rows = readings.select("sounding", "depth").head(MOST_LISTED).rows()
    places = ", ".join(f"{name} at {depth:g} m" for name, depth in rows)
    return places + (
        f" and {len(readings) - len(rows):,} more" if len(readings) > len(rows) else ""
    )


def wild_warnings(wild: pl.DataFrame) -> list[WarningText]:
    if wild.is_empty():
        return []
    return [
        WarningText(
            f"single wild readings are set aside, and listed in `set_aside`: {listed(wild)}. Check "
            "that no low one is a weak seam",
            "wild-readings",
            "Look at each of these readings in its log. If a low one is a weak seam, give the "
            "seam a layer of its own.",
        )
    ]
