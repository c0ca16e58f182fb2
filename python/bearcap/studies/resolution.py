"""Whether rows of cells, each with a profile's mean, hide a weakness that the profile has."""

import dataclasses
import functools

import numpy as np

from bearcap.errors import InputError, SolverError
from bearcap.methods.limit_analysis import LimitAnalysis
from bearcap.methods.result import solve
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.profiles import DepthProfile, Profile, checked_row_means, layers_of, row_means
from bearcap.model.soil import Soil, at_its_mean, mean_profile, realization_doubts

# On linear profiles, rows whose weakest point has this share of their mean add about 1%.
EVEN_ENOUGH = 0.85
TOLERATED_EXCESS = 0.03


def grid_doubts(footing: Footing, soil: Soil, grid: Grid) -> list[str]:
    """What makes this footing's capacities on this grid doubtful, as those of the soil."""
    excess = _excess_on_rows(footing, at_its_mean(soil), grid)
    coarse = (
        f"rows of cells {grid.cell:g} m thick average out the weak part of the profile, which "
        f"raises the capacity on the mean strength by about {excess:.0%}. Use smaller cells, with "
        "any step on a cell's edge"
    )
    return [*realization_doubts(soil, grid), *([coarse] if excess > TOLERATED_EXCESS else [])]


@functools.lru_cache(maxsize=64)
def _excess_on_rows(footing: Footing, soil: Soil, grid: Grid) -> float:
    """By limit analysis of both as half-spaces, so that the grid's walls play no part."""
    profiles = {name: mean_profile(getattr(soil, name)) for name in ("cohesion", "friction")}
    uneven = {name: each for name, each in profiles.items() if not _is_even(each, grid)}
    if not uneven:
        return 0.0
    try:
        rows = {name: _in_rows(name, profile, grid) for name, profile in uneven.items()}
        exact, stepped = (
            solve(LimitAnalysis(max_elements=4000), footing, each).pressure
            for each in (soil, dataclasses.replace(soil, **rows))  # type: ignore[arg-type]
        )
    except (InputError, SolverError):
        # A profile that serves within the grid may be no half-space, as when it falls without end.
        return 0.0
    return stepped / exact - 1 if exact else 0.0


def _is_even(profile: DepthProfile, grid: Grid) -> bool:
    """A profile is weakest beside one of its corners, or beside the edge of a row."""
    corners = [top for top, _, _ in layers_of(profile)]
    cuts = np.append(corners, np.arange(grid.shape[0] + 1) * grid.cell)
    depths = np.add.outer(cuts, [-1e-6 * grid.cell, 1e-6 * grid.cell]).ravel()
    depths = depths[(depths > 0) & (depths < grid.depth)]
    means = row_means(profile, grid)[(depths / grid.cell).astype(int)]
    return bool((profile(depths) >= EVEN_ENOUGH * means).all())


def _in_rows(name: str, profile: DepthProfile, grid: Grid) -> Profile:
    edges = np.arange(grid.shape[0] + 1) * grid.cell
    values = checked_row_means(name, profile, grid)
    return Profile(edges.repeat(2)[1:-1].tolist(), values.repeat(2).tolist())
