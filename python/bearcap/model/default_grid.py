"""A grid for a study whose user gave none."""

import dataclasses
import math

import numpy as np

from bearcap import _checks as check
from bearcap.errors import InputError
from bearcap.model.fields import RandomField
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.makeup import QUANTITIES
from bearcap.model.profiles import value_range
from bearcap.model.slope import face_of
from bearcap.model.stack import (
    CELL_OVER_THETA,
    MAX_CELL_OVER_THETA,
    Sheet,
    Stack,
    check_sheet,
    kept_to_the_grid,
    mean_profile,
    own_row_height,
    row_means,
    sources,
    trends,
)
from bearcap.model.strata import Model, checked_model, stack_of
from bearcap.model.weak_layers import Reach, punching_reach

# The most that the mean may change from one row to the next, as a share of its level.
ROW_CHANGE = 0.1
MOST_CELLS = 40_000
# Conditioning factorises the cells' covariance.
MOST_CONDITIONED_CELLS = 4_700
STEEPEST_FRICTION = 55.0
CELLS_PER_WIDTH = (2, 4, 6, 8, 10, 12, 16, 20, 24, 32)
# A deeper layer is held if it could govern when this many times weaker than its mean.
ALLOWANCE = 1.5
# A layer thinner than this many footing widths does not set the size of all cells.
THIN = 0.5
# Nor does the θz of one up to this thick, if rows of its own can resolve that.
THIN_IN_DEPTH = 1.0
# A slope's failure reaches this many heights past its toe, and this many down.
SLOPE_REACH = (1.0, 2.0)


def default_grid(footing: Footing, soil: Model) -> Grid:
    """An open grid that holds the failure, with cells that resolve the soil's variation.

    On clay it is 8 footing widths by 4. It grows with the friction angle and the footing's depth,
    to hold a slope, and to reach into any weaker layer that the footing could punch into. The
    footing's edges fall on cell edges.
    """
    check.instance("footing", footing, Footing)
    grid = _open_grid(footing, stack_of(checked_model("soil", soil)))
    return dataclasses.replace(grid, _default_for=(footing, soil))


def _open_grid(footing: Footing, stack: Stack) -> Grid:
    width = footing.width
    least = _prandtl_extent(footing, stack)
    half_width, depth = least
    least_depth = depth
    for reach in _other_reaches(footing, stack, depth * width):
        half_width = max(half_width, math.ceil(reach.half_width / width))
        depth = max(depth, math.ceil(reach.depth / width))
        least_depth = max(least_depth, math.ceil(reach.least_depth / width))
    # The soil goes on beyond the cells, and its scatter counts for little out there. So the grid
    # gives up extent before it gives up resolution, and keeps to the layers that matter.
    count = round(width / _grid(footing, stack, *least, open=True).cell)
    most_area = _most_cells(stack) / (2 * count**2)
    if (excess := half_width * depth / most_area) > 1:
        depth = max(int(depth / math.sqrt(excess)), least_depth)
        half_width = max(min(half_width, int(most_area / depth)), least[0])
    try:
        check_sheet(stack.sheets[-1], max(depth * width - stack.sheets[-1].top, 0))
    except InputError:
        # A trend that turns negative further down is held level under the least grid.
        depth = least[1]
    return _grid(footing, stack, half_width, depth, open=True)


def second_default_grid(footing: Footing, soil: Model) -> Grid:
    """The default grid of stores of format 2, in which no layer had rows of its own."""
    return _open_grid(footing, kept_to_the_grid(stack_of(soil)))


def first_default_grid(footing: Footing, soil: Model) -> Grid:
    """The default grid of stores of format 1: closed, and blind to weaker layers."""
    stack = stack_of(soil)
    return _grid(footing, stack, *_prandtl_extent(footing, stack), open=False)


def _most_cells(stack: Stack) -> int:
    is_conditioned = any(source.field.readings for source in sources(stack))
    return MOST_CONDITIONED_CELLS if is_conditioned else MOST_CELLS


def _grid(footing: Footing, stack: Stack, half_width: int, depth: int, *, open: bool) -> Grid:
    width, limit = footing.width, _most_cells(stack)
    counts = [count for count in CELLS_PER_WIDTH if 2 * half_width * depth * count**2 <= limit]
    sheets = [sheet for sheet in stack.sheets if sheet.top < depth * width]
    sheets = [sheet for sheet in sheets if sheet.thickness >= THIN * width]
    fine_enough = (
        count for count in counts if count >= 4 and _resolves(sheets, width, depth, count)
    )
    count = next(fine_enough, max(counts, default=2))
    return Grid(2 * half_width * width, depth * width, width / count, open=open)


def prandtl_depth(degrees: float) -> float:
    """In footing widths: the lowest point of the logarithmic spiral."""
    friction = math.radians(min(degrees, STEEPEST_FRICTION))
    wedge = math.pi / 4 + friction / 2
    return math.cos(friction) / (2 * math.cos(wedge)) * math.exp(wedge * math.tan(friction))


def _prandtl_extent(footing: Footing, stack: Stack) -> tuple[int, int]:
    """The half-width and depth in footing widths: Prandtl's mechanism with room to wander."""
    bottom = footing.depth + 2 * footing.width
    near = [each for each in stack.sheets if each.top < bottom and each.bottom > footing.depth]
    high_angle = max(_high_angle(sheet, min(bottom, sheet.bottom) - sheet.top) for sheet in near)
    friction = math.radians(min(high_angle, STEEPEST_FRICTION))
    wedge = math.pi / 4 + friction / 2
    reach = math.tan(wedge) * math.exp(math.pi / 2 * math.tan(friction))
    depth = prandtl_depth(high_angle)
    buried = footing.depth / footing.width
    half_width = round(1.8 + 2.2 * reach + 2 * buried * math.tan(wedge))
    return half_width, max(4, math.ceil(2.5 * depth)) + math.ceil(buried)


def _high_angle(sheet: Sheet, depth: float) -> float:
    spread = sheet.friction.cov if isinstance(sheet.friction, RandomField) else 0.0
    return value_range(mean_profile(sheet.friction), depth)[1] * (1 + spread)


def _other_reaches(footing: Footing, stack: Stack, depth: float) -> list[Reach]:
    # One cell of the least depth stands for the grid under which a trend may be held level.
    makeup = trends(stack, Grid(depth, depth, depth, open=True))
    reaches = [punching_reach(footing, makeup, allowance=ALLOWANCE)]
    if face := face_of(stack.slope, footing.width):
        reaches.append(
            Reach(
                face.toe + SLOPE_REACH[0] * face.height, SLOPE_REACH[1] * face.height, face.height
            )
        )
    return [reach for reach in reaches if reach]


def _resolves(sheets: list[Sheet], width: float, depth: int, count: int) -> bool:
    cell = width / count
    for sheet in sheets:
        is_thin = sheet.thickness <= THIN_IN_DEPTH * width
        own_rows = is_thin and own_row_height(sheet, Grid(cell, depth * width, cell))
        for quantity in QUANTITIES:
            value = getattr(sheet, quantity)
            if isinstance(value, RandomField):
                theta_x, theta_z = value.correlation.theta_x, value.correlation.theta_z
                if own_rows and own_rows <= MAX_CELL_OVER_THETA * theta_z:
                    theta_z = math.inf
                if cell > CELL_OVER_THETA * min(theta_x, theta_z):
                    return False
            on_the_grid = dataclasses.replace(sheet, keeps_to_the_grid=True)
            rows = row_means(on_the_grid, quantity, Grid(cell, width, cell))
            # The median passes over steps, which no cell size would smooth.
            if np.median(np.abs(np.diff(rows))) > ROW_CHANGE * rows[: count // 2].mean():
                return False
    return True
