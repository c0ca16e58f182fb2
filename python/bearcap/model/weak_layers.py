"""Which weaker soil under the footing a failure may reach, by a rough and cautious rule.

The soil at a depth h widths under the base bears about what it would at the surface, with the load
spread over 1 + h/2 + h²/4 widths. Limit analysis finds more spread in crusts and fills.
"""

from typing import NamedTuple

import numpy as np

from bearcap.model.footing import Footing
from bearcap.model.makeup import Makeup, core_ground

# In footing widths: where the soil that the footing stands on is sampled. Weaker soil above the
# last of these is within any ordinary failure.
NEAR = np.array([0.1, 0.3, 0.5])
# The half-width and the depth of the flow in the weaker soil, over the width that loads it.
FLOW_SIZE = (2.5, 1.5)
WEAKER = 0.98


class Reach(NamedTuple):
    """The box that holds a failure, in m."""

    half_width: float
    depth: float
    least_depth: float
    """That which just reaches into the soil that fails."""


def punching_reach(footing: Footing, makeup: Makeup, *, allowance: float = 1.0) -> Reach | None:
    """None if no deeper soil could govern, even were it `allowance` times weaker."""
    ground, width = core_ground(makeup, footing.width), footing.width
    breaks, nudge = np.array(ground.breaks()), 1e-6 * width
    has_factors = any(
        at.factors is not None for band in makeup.bands for at in (band.cohesion, band.friction)
    )
    rows = makeup.grid.z if makeup.grid and has_factors else np.empty(0)
    first = footing.depth + NEAR[-1] * width
    depths = np.unique(
        np.concatenate([[first], breaks - nudge, breaks + nudge, rows]).clip(min=first)
    )
    bearings, under = (
        np.array(ground.bearings(depths.tolist(), width)),
        (depths - footing.depth) / width,
    )
    own = np.median(ground.bearings((footing.depth + NEAR * width).tolist(), width))
    # Only where the soil gets weaker: what lies deeper in the same soil cannot govern instead.
    is_weaker = bearings < WEAKER * np.append(own, bearings[:-1])
    reached = is_weaker & (bearings * (1 + under / 2 + under**2 / 4) < allowance * own)
    if not reached.any():
        return None
    top, loaded = depths[reached].max(), width * (1 + 2 * under[reached].max())
    return Reach(FLOW_SIZE[0] * loaded, top + FLOW_SIZE[1] * loaded, top + width)
