"""What a method that takes one value in each cell misses of a profile."""

import dataclasses
import functools

import numpy as np

from bearcap.errors import InputError, SolverError, WarningText
from bearcap.methods.base import Method, find_solution, is_a_mechanism
from bearcap.methods.questions import Question, ask
from bearcap.methods.task import Task
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid, row_edges
from bearcap.model.makeup import QUANTITIES, Layers, Makeup, Trend, joined_layers, layer_values
from bearcap.model.profiles import Piecewise, means_between
from bearcap.model.soil import Soil
from bearcap.model.strata import makeup_of

# Rows may change a method's answer by this share, and it still claims its bound.
TOLERATED = 0.01
# A mechanism may miss what the rows hide. This is allowed for that, by limit analysis.
TOLERATED_BY_ANALYSIS = 0.03
# Rows whose values lie within this share of their means cannot change an answer by that much.
EVEN_ENOUGH = 0.03
# On linear profiles, rows whose weakest point is within this share of their mean add about 1%.
EVEN_ENOUGH_FOR_ANALYSIS = 0.12
AVERAGED_LAYER = WarningText(
    "a thin layer varies over less than a cell's height, and this method takes each cell's mean, "
    "so its answer is no bound. Use LimitAnalysis(), which takes the layer's own rows",
    "averaged-layer",
    "Do not design on this number. Run again with LimitAnalysis as the method.",
)


def averaging_warnings(method: Method, footing: Footing, makeup: Makeup) -> list[WarningText]:
    """Where there is one, the method's answer is no bound for the ground that was described."""
    if (grid := makeup.grid) is None:
        return []
    if any(band.row_height for band in makeup.bands):
        return [AVERAGED_LAYER]
    makeup = _at_mean_factors(makeup) if len(makeup.bands) > 1 else makeup
    cohesion, friction = (Piecewise(tuple(joined_layers(makeup, name))) for name in QUANTITIES)
    weight = makeup.bands[0].unit_weight
    exact = Soil(cohesion, friction=friction, unit_weight=weight, surcharge=makeup.surcharge)
    if not (excess := _excess(method, footing, exact, grid)):
        return []
    change = "raises" if excess > 0 else "lowers"
    return [
        WarningText(
            f"rows of cells {grid.cell:g} m thick average out the profile, which {change} the "
            f"capacity on the mean strength by about {abs(excess):.0%}, so this method's answer "
            "is no bound. Use LimitAnalysis(), which takes the profile exactly, or smaller cells "
            "with any step on an edge",
            "averaged-profile",
            "Run again with LimitAnalysis as the method, or with smaller cells that have any step "
            "in strength on an edge.",
        )
    ]


def _at_mean_factors(makeup: Makeup) -> Makeup:
    """Layers with one trend may still differ in a realisation, and meet within a row."""

    def scaled(trend: Trend) -> Trend:
        factor = 1.0 if trend.factors is None else float(trend.factors[-1].mean())
        return Trend([(top, factor * value, factor * rise) for top, value, rise in trend.layers])

    bands = (
        dataclasses.replace(at, cohesion=scaled(at.cohesion), friction=scaled(at.friction))
        for at in makeup.bands
    )
    return dataclasses.replace(makeup, bands=tuple(bands))


@functools.lru_cache(maxsize=64)
def _excess(method: Method, footing: Footing, exact: Soil, grid: Grid) -> float:
    """Of the rows over the profile, both as half-spaces; 0 if it is too small to matter."""
    profiles = {name: getattr(exact, name) for name in QUANTITIES}
    unevenness = {name: _unevenness(profile, grid) for name, profile in profiles.items()}
    # Capacity changes about five times as fast as the friction angle.
    worst = max(unevenness["cohesion"], 5 * unevenness["friction"])
    if worst <= EVEN_ENOUGH:
        return 0.0
    rows = {name: _in_rows(profile, grid) for name, profile in profiles.items()}
    soils = (exact, dataclasses.replace(exact, **rows))  # type: ignore[arg-type]
    is_own = is_a_mechanism(method)
    try:
        if is_own:
            own = _change(*(find_solution(method, Task(footing, at)).pressure for at in soils))
            if abs(own) > TOLERATED:
                return own
        if worst <= EVEN_ENOUGH_FOR_ANALYSIS:
            return 0.0
        question = Question(gap=0.01 if is_own else 0.004, max_elements=4000)
        found = [ask(footing, makeup_of(soil), [question])[0] for soil in soils]
    except (InputError, SolverError):
        # What has no answer on the exact profile cannot be claimed for it.
        return worst
    true = _change(*((each["lower"] + each["upper"]) / 2 for each in found))
    return true if abs(true) > (TOLERATED_BY_ANALYSIS if is_own else TOLERATED) else 0.0


def _change(exact: float, in_rows: float) -> float:
    return in_rows / exact - 1 if exact else 0.0


def _unevenness(profile: Piecewise, grid: Grid) -> float:
    """A profile is furthest from its row's mean beside a corner, or beside the row's edge."""
    cuts = np.append([top for top, _, _ in profile.layers], row_edges(grid))
    depths = np.add.outer(cuts, [-1e-6 * grid.cell, 1e-6 * grid.cell]).ravel()
    depths = depths[(depths > 0) & (depths < grid.depth)]
    means = means_between(profile, row_edges(grid), grid.cell)[(depths / grid.cell).astype(int)]
    differences = np.abs(layer_values(list(profile.layers), depths) - means)
    return float((differences / np.where(means > 0, means, 1)).max())


def _in_rows(profile: Piecewise, grid: Grid) -> Piecewise:
    """It stays exact under the grid, since only the rows are in question."""
    means = means_between(profile, row_edges(grid), grid.cell).clip(min=0).tolist()
    steps = [row for row, mean in enumerate(means) if row == 0 or mean != means[row - 1]]
    layers: Layers = [(row * grid.cell, means[row], 0.0) for row in steps]
    gradient = [each for each in profile.layers if each[0] <= grid.depth][-1][2]
    layers.append((grid.depth, float(profile(grid.depth)), gradient))
    return Piecewise((*layers, *(each for each in profile.layers if each[0] > grid.depth)))
