"""Strong lenses that few soundings meet. A footing cannot count on them, so they are no layers."""

import dataclasses
import math

import numpy as np

from bearcap.site.layers.layering import Layering
from bearcap.site.layers.search import find_layers, jump

# A lens is this many times as strong as the soil over and under it,
LENS_RATIO = 1.5
# and is met, for this many cells, by under this share of the soundings that pass its depth.
LEAST_CELLS, FEW = 2, 0.4


def without_strong_lenses(layering: Layering) -> Layering:
    """Searched again without their readings, since each lens cuts a layer in two."""
    traces, edges = layering.traces, layering.edges
    hidden = np.zeros(traces.logs.shape, bool)
    for k in range(1, len(layering) - 1):
        own = traces.between(edges[:, k], edges[:, k + 1])
        above, below = (traces.between(*edges.T[span]) for span in ([0, k], [k + 1, -1]))
        meeting = own.sum(axis=1) >= LEAST_CELLS
        passing = meeting | (above.any(axis=1) & below.any(axis=1))
        is_strong = min(jump(layering, k), -jump(layering, k + 1)) > math.log(LENS_RATIO)
        if is_strong and meeting.sum() < FEW * passing.sum():
            hidden |= own
    # Every sounding keeps some readings.
    hidden[~(traces.present & ~hidden).any(axis=1)] = False
    if not hidden.any():
        return layering
    return find_layers(dataclasses.replace(traces, logs=np.where(hidden, np.nan, traces.logs)))
