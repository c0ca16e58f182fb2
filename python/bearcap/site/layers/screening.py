"""Which of a layer's readings speak for it, and whether it drains."""

import math

import numpy as np
import polars as pl

from bearcap.site.layers.trend import RobustTrend

# In m: how far from a boundary the cone still feels the other soil, when it is in the weaker of
# the two and in the stronger. These are about three and six cone diameters.
SMEARED_IN_WEAK, SMEARED_IN_STRONG = 0.1, 0.2
LEAST_CLEAR_READINGS = 3
# In a seam this thin, in m, between soils this many times as strong, the cone's trace is a trough.
# Only readings near its floor, which is this quantile, are the seam's.
SEAM, SEAM_CONTRAST, TROUGH = 0.7, 2.0, 0.1
# With this share of clay a layer is undrained, since a slip surface can keep to the clay.
CLAY_GOVERNS = 0.3
# A lens or a stone is this many standard deviations over the trend, and at least this ratio.
INCLUSION_DEVIATIONS, INCLUSION_RATIO = 3.5, 1.5


def clear_of_boundaries(own: pl.DataFrame, above: float, below: float) -> pl.Series:
    """A layer's unsmeared readings. `above` and `below` are its neighbours' qt − σv0."""
    typical = own["resistance"].to_numpy().mean()
    reaches = [
        SMEARED_IN_WEAK if other > typical else SMEARED_IN_STRONG for other in (above, below)
    ]
    clear = ~own["from_cone"] | (
        (own["below_top"] >= reaches[0]) & (own["above_bottom"] >= reaches[1])
    )
    is_seam = (own["below_top"] + own["above_bottom"]).to_numpy().max() < SEAM
    if is_seam and min(above, below) > SEAM_CONTRAST * typical:
        trough = np.quantile(own["resistance"].to_numpy(), TROUGH)
        clear &= ~own["from_cone"] | (own["resistance"] < INCLUSION_RATIO * trough)
    if clear.sum() >= min(LEAST_CLEAR_READINGS, len(own)):
        return clear
    # In so thin a layer the cone never settles, and the weaker readings are the safe ones.
    return own["resistance"] <= own["resistance"].median()


def clay_share(readings: pl.DataFrame) -> float:
    return float(readings["undrained"].to_numpy().mean())


def inclusions(readings: pl.DataFrame) -> pl.Series:
    """Readings far over the trend, which would raise the mean of soil that they are not."""
    z, logs = readings["z"].to_numpy(), readings["resistance"].log().to_numpy()
    trend = RobustTrend.of(z, logs)
    limit = max(INCLUSION_DEVIATIONS * trend.scatter, math.log(INCLUSION_RATIO))
    # Measured strengths alone are too few to tell an inclusion from scatter.
    return pl.Series(logs - trend(z) > limit) & readings["from_cone"].any()
