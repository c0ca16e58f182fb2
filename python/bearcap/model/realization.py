"""Drawing actual grounds from a model."""

import dataclasses
import math

from bearcap import _checks as check
from bearcap import _core
from bearcap.errors import InputError, SolverError, WarningText, warn
from bearcap.model.fields import Lognormal, log_variance, random_property
from bearcap.model.grid import Grid, core_cells
from bearcap.model.ground import Ground, Origin
from bearcap.model.makeup import QUANTITIES, core_ground
from bearcap.model.profiles import value_range
from bearcap.model.sampler import RandomProperty, Rows
from bearcap.model.stack import (
    MAX_CELL_OVER_THETA,
    Source,
    Stack,
    cannot_go_on,
    first_stream,
    mean_profile,
    own_row_height,
    reference_cohesion,
    row_means,
    row_shares,
    sources,
    trends,
)
from bearcap.model.unit_checks import unit_warnings

# A cell's chance of a friction angle of 90° that is worth a warning.
NOTABLE_CHANCE = 1e-7


def core_sampler(stack: Stack, grid: Grid, footing_width: float = 0.0) -> _core.field.Sampler:
    """The width places a slope, which only limit analysis looks at."""
    mean_ground = core_ground(trends(stack, grid), footing_width)
    rows = [
        Rows(
            row_shares(sheet, grid).tolist(),
            *(row_means(sheet, q, grid).tolist() for q in QUANTITIES),
        )
        for sheet in stack.sheets
    ]
    listed = list(sources(stack))
    properties = [_property(stack, grid, source, listed) for source in listed]
    return _core.field.Sampler(core_cells(grid), mean_ground, rows, properties)


def _property(stack: Stack, grid: Grid, source: Source, listed: list[Source]) -> RandomProperty:
    sheet, is_friction = source.sheet, source.quantity == "friction"
    leader = None
    if sheet.cross_correlation:
        # A conditioned field stands alone, and otherwise the cohesion does.
        pair = [k for k, other in enumerate(listed) if other.index == source.index]
        leading = pair[bool(listed[pair[1]].field.readings)]
        leader = None if listed[leading] is source else (leading, sheet.cross_correlation)
    means = row_means(sheet, source.quantity, grid)
    return dataclasses.replace(
        random_property(source.field, grid, means, sheet.top, own_row_height(sheet, grid)),
        band=source.index,
        is_friction=is_friction,
        stream=first_stream(stack, source.index) + is_friction,
        leader=leader,
    )


def realize(stack: Stack, grid: Grid, seed: int, index: int) -> Ground:
    """For users: it checks its arguments, and warns."""
    check.instance("grid", grid, Grid)
    ground = realized(stack, grid, check.seed(seed), check.integer("index", index))
    for message in realization_warnings(stack, grid):
        warn(message)
    return ground


def realized(stack: Stack, grid: Grid, seed: int, index: int) -> Ground:
    try:
        return ground_of(stack, grid, core_sampler(stack, grid).realize(seed, index))
    except SolverError:
        raise InputError(
            f"the lognormal friction angle reaches 90° in realisation {index}, and must stay "
            "below 90°. Use a Bounded field"
        ) from None


def ground_of(stack: Stack, grid: Grid, drawn: "_core.field.Realization") -> Ground:
    makeup = trends(stack, grid)
    bands = list(makeup.bands)
    for source, factors in zip(sources(stack), drawn["factors"], strict=True):
        band = bands[source.index]
        trend = dataclasses.replace(getattr(band, source.quantity), factors=factors)
        bands[source.index] = dataclasses.replace(band, **{source.quantity: trend})
    origin = Origin(
        makeup=dataclasses.replace(makeup, bands=tuple(bands)),
        cohesion=drawn["cohesion"],
        friction=drawn["friction"],
        mean_cohesion=reference_cohesion(stack),
        features=stack.features,
        sheets=stack.sheets,
        unit_warnings=(*stack.unit_warnings, *unit_warnings(grid)),
    )
    return Ground(
        drawn["cohesion"],
        cell=grid.cell,
        friction=drawn["friction"],
        unit_weight=bands[0].unit_weight,
        surcharge=stack.surcharge,
        open=grid.open,
        _origin=origin,
    )


def realization_warnings(stack: Stack, grid: Grid) -> list[WarningText]:
    """Where realisations on this grid may not represent the model."""
    warnings = []
    for source in sources(stack):
        correlation = source.field.correlation
        height = own_row_height(source.sheet, grid) or grid.cell
        sides = ((grid.cell, correlation.theta_x), (height, correlation.theta_z))
        side, theta = max(sides, key=lambda pair: pair[0] / pair[1])
        is_coarse = side > MAX_CELL_OVER_THETA * theta
        if source.field.cov and is_coarse and source.sheet.top < grid.depth:
            warnings.append(
                WarningText(
                    f"cells of {side:g} m are too coarse for the {source.label}'s scale of "
                    f"fluctuation θ = {theta:g} m. Use cells of about θ/5, and at most θ/2",
                    "coarse-cells",
                    "Give the grid a smaller cell, of about θ/5, and see whether the answer "
                    "changes.",
                )
            )
        if (chance := _chance_of_a_right_angle(source, grid)) > NOTABLE_CHANCE:
            warnings.append(
                WarningText(
                    f"the lognormal friction angle has a chance of {chance:.1g} of reaching 90° in "
                    "a cell. It is never clipped: such a realisation fails. Use a Bounded field",
                    "unbounded-friction",
                    "Describe the friction angle by a Bounded field, whose upper limit is under "
                    "90°.",
                )
            )
    for quantity in QUANTITIES:
        if grid.open and cannot_go_on(stack.sheets[-1], quantity):
            warnings.append(
                WarningText(
                    f"the {quantity}'s trend cannot go on without end, so it is held level under "
                    f"the grid, from {grid.depth:g} m. Use a Profile to say what lies deeper",
                    "trend-held-level",
                    "Give the mean as a Profile, or add a layer, to say what lies under the grid.",
                )
            )
    return warnings


def _chance_of_a_right_angle(source: Source, grid: Grid) -> float:
    if source.quantity != "friction" or not isinstance(source.field, Lognormal):
        return 0.0
    depth = min(source.sheet.thickness, max(grid.depth - source.sheet.top, 0))
    mean, variance = value_range(mean_profile(source.field), depth)[1], log_variance(source.field)
    if not (mean and variance):
        return 0.0
    score = (math.log(90 / mean) + variance / 2) / math.sqrt(variance)
    return math.erfc(score / math.sqrt(2)) / 2
