"""A grid for a study whose user gave none."""

import math

import numpy as np

from bearcap import _checks as check
from bearcap.model.fields import RandomField
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.profiles import row_means, value_range
from bearcap.model.soil import Soil, mean_profile, random_fields

# Ching & Phoon (2013), as Li et al. (2021) apply it.
CELL_OVER_THETA = 0.18
# The most that the mean may change from one row to the next, as a share of its level.
ROW_CHANGE = 0.1
MOST_CELLS = 40_000
# Conditioning factorises the cells' covariance.
MOST_CONDITIONED_CELLS = 4_700
STEEPEST_FRICTION = 55.0
CELLS_PER_WIDTH = (2, 4, 6, 8, 10, 12, 16, 20, 24, 32)


def default_grid(footing: Footing, soil: Soil) -> Grid:
    """A grid that holds the failure, with cells that resolve the soil's variation.

    On clay it is 8 footing widths by 4, and it grows with the friction angle. The footing's edges
    fall on cell edges.
    """
    width = check.instance("footing", footing, Footing).width
    fields = random_fields(check.instance("soil", soil, Soil)).values()
    half_width, depth = _extent(soil, width)
    limit = MOST_CONDITIONED_CELLS if any(field.readings for field in fields) else MOST_CELLS
    counts = [count for count in CELLS_PER_WIDTH if 2 * half_width * depth * count**2 <= limit]
    fine_enough = (count for count in counts if count >= 4 and _resolves(soil, width, count))
    count = next(fine_enough, max(counts, default=2))
    return Grid(2 * half_width * width, depth * width, width / count)


def _extent(soil: Soil, width: float) -> tuple[int, int]:
    """The half-width and depth in footing widths: Prandtl's mechanism with room to wander."""
    spread = soil.friction.cov if isinstance(soil.friction, RandomField) else 0.0
    high_angle = value_range(mean_profile(soil.friction), 2 * width)[1] * (1 + spread)
    friction = math.radians(min(high_angle, STEEPEST_FRICTION))
    wedge = math.pi / 4 + friction / 2
    reach = math.tan(wedge) * math.exp(math.pi / 2 * math.tan(friction))
    depth = math.cos(friction) / (2 * math.cos(wedge)) * math.exp(wedge * math.tan(friction))
    return round(1.8 + 2.2 * reach), max(4, math.ceil(2.5 * depth))


def _resolves(soil: Soil, width: float, count: int) -> bool:
    cell = width / count
    for field in random_fields(soil).values():
        if cell > CELL_OVER_THETA * min(field.correlation.theta_x, field.correlation.theta_z):
            return False
    for value in (soil.cohesion, soil.friction):
        rows = row_means(mean_profile(value), Grid(cell, width, cell))
        # The median passes over steps, which no cell size would smooth.
        if np.median(np.abs(np.diff(rows))) > ROW_CHANGE * rows[: count // 2].mean():
            return False
    return True
