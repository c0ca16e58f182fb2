"""A model of the ground as a stack of sheets, which is what a `Soil` and a `Strata` both are."""

import dataclasses
import hashlib
import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap.errors import InputError, WarningText
from bearcap.model.anisotropy import Anisotropy
from bearcap.model.fields import Bounded, RandomField
from bearcap.model.grid import Grid
from bearcap.model.makeup import QUANTITIES, Band, Layers, Makeup, Trend
from bearcap.model.profiles import (
    DepthProfile,
    as_profile,
    check_not_negative,
    layers_of,
    means_between,
    value_range,
)
from bearcap.model.provenance import Provenance
from bearcap.model.reduction import USUAL_CRITICAL_FRICTION, Reduction
from bearcap.model.slope import Slope

Property = float | DepthProfile | RandomField
# A sheet's fields and site-wide factors take this many streams of random numbers.
STREAMS = 4
# Ching & Phoon (2013), as Li et al. (2021) apply it. Cells beyond the second are too coarse.
CELL_OVER_THETA, MAX_CELL_OVER_THETA = 0.18, 0.5
# Each of a sheet's own rows puts a line across the mesh.
MOST_OWN_ROWS = 24
MAX_TURNS_IN_WORDS = 4


def mean_profile(value: Property) -> DepthProfile:
    return as_profile(value.mean if isinstance(value, RandomField) else value)


@dataclass(frozen=True, kw_only=True)
class Sheet:
    """One layer. Its profiles are measured from its own top."""

    top: float = 0.0
    bottom: float = math.inf
    name: str = ""
    cohesion: Property
    friction: Property
    unit_weight: float
    anisotropy: Anisotropy | None
    cross_correlation: float
    critical_friction: float | None = None
    dilation: float | str | None = None
    provenance: Provenance | None = None
    keeps_to_the_grid: bool = False
    """It never has rows of its own, as in stores of format 2."""

    @property
    def thickness(self) -> float:
        return self.bottom - self.top

    @property
    def has_friction(self) -> bool:
        return value_range(mean_profile(self.friction), self.thickness)[1] > 0

    @property
    def reduction(self) -> Reduction:
        if isinstance(self.dilation, str):
            return Reduction(bolton_angle=self.critical_friction or USUAL_CRITICAL_FRICTION)
        return Reduction(dilation=self.dilation)


@dataclass(frozen=True, kw_only=True)
class Stack:
    sheets: tuple[Sheet, ...]
    surcharge: float
    water_table: float | None = None
    slope: Slope | None = None
    features: frozenset[str]
    unit_warnings: tuple[WarningText, ...]
    by_rows: bool = False
    """Each row of cells takes its profile's mean, as in stores of format 1."""


@dataclass(frozen=True)
class Source:
    """A random property of one sheet."""

    index: int
    sheet: Sheet
    quantity: str
    field: RandomField
    label: str


def sources(stack: Stack) -> Iterator[Source]:
    for index, sheet in enumerate(stack.sheets):
        owner = sheet.name or (f"layer {index + 1}" if len(stack.sheets) > 1 else "")
        for quantity in QUANTITIES:
            if isinstance(field := getattr(sheet, quantity), RandomField):
                label = f"{quantity} of {owner}" if owner else quantity
                yield Source(index, sheet, quantity, field, label)


def first_stream(stack: Stack, index: int) -> int:
    """A sheet's random numbers follow its name, or else its position."""
    name = stack.sheets[index].name
    if not name or len(stack.sheets) == 1:
        return STREAMS * index
    namesakes = sum(sheet.name == name for sheet in stack.sheets[:index])
    digest = hashlib.sha256(f"{namesakes}:{name}".encode(errors="surrogatepass")).digest()
    return STREAMS * int.from_bytes(digest[:7])


def check_sheet(sheet: Sheet, depth: float) -> None:
    """Down to a depth under its own top."""
    greatest = value_range(mean_profile(sheet.friction), depth)[1]
    if math.isinf(greatest):
        raise InputError("friction rises without end. Use a Profile, which levels off below 90°")
    check.number("friction (degrees)", greatest, below=90)
    for quantity in QUANTITIES:
        value = getattr(sheet, quantity)
        name = "mean" if isinstance(value, RandomField) and math.isfinite(depth) else quantity
        check_not_negative(name, mean_profile(value), depth)


def own_row_height(sheet: Sheet, grid: Grid) -> float | None:
    """A sheet whose θz is too short for the grid has finer rows of its own, which fill it exactly.

    None where it has no need of them, or is too thick for them. Nor do they suit a dipping field.
    """
    values = (getattr(sheet, quantity) for quantity in QUANTITIES)
    correlations = [at.correlation for at in values if isinstance(at, RandomField) and at.cov]
    theta = min((each.theta_z for each in correlations), default=math.inf)
    is_needed = grid.cell > MAX_CELL_OVER_THETA * theta and not sheet.keeps_to_the_grid
    if not is_needed or sheet.bottom > grid.depth or any(each.dip for each in correlations):
        return None
    wanted = math.ceil(sheet.thickness / (CELL_OVER_THETA * theta))
    height = sheet.thickness / min(wanted, MOST_OWN_ROWS, grid.shape[0])
    return height if height < grid.cell else None


def kept_to_the_grid(stack: Stack) -> Stack:
    sheets = (dataclasses.replace(sheet, keeps_to_the_grid=True) for sheet in stack.sheets)
    return dataclasses.replace(stack, sheets=tuple(sheets))


def _rows(sheet: Sheet, grid: Grid) -> tuple[float, float]:
    """The depth at which a sheet's rows begin, and their height."""
    height = own_row_height(sheet, grid)
    return (sheet.top, height) if height else (0.0, grid.cell)


def row_shares(sheet: Sheet, grid: Grid) -> Array:
    first, height = _rows(sheet, grid)
    edges = np.arange(grid.shape[0] + 1.0)
    top, bottom = (sheet.top - first) / height, (sheet.bottom - first) / height
    shares: Array = np.diff(edges.clip(top, bottom))
    return np.where(shares > 1e-9, shares, 0.0)


def row_means(sheet: Sheet, quantity: str, grid: Grid) -> Array:
    """The exact mean over the sheet's part of each row. A row outside it has the nearest value."""
    profile = mean_profile(getattr(sheet, quantity))
    first, height = _rows(sheet, grid)
    edges = first + np.arange(grid.shape[0] + 1.0) * height
    own = (edges - sheet.top).clip(0, sheet.thickness * (1 - 1e-12))
    means = profile(own[:-1])
    if (rows := np.flatnonzero(row_shares(sheet, grid))).size:
        means[rows] = means_between(profile, own[rows[0] : rows[-1] + 2], height)
    return means.clip(min=0)


def cannot_go_on(sheet: Sheet, quantity: str) -> bool:
    """Whether a trend would turn negative, or pass a limit, far down in an endless sheet."""
    value = getattr(sheet, quantity)
    gradient = layers_of(mean_profile(value))[-1][2]
    has_a_limit = quantity == "friction" or isinstance(value, Bounded)
    return math.isinf(sheet.bottom) and (gradient < 0 or (gradient > 0 and has_a_limit))


def trends(stack: Stack, grid: Grid | None) -> Makeup:
    """The ground with every field at its mean, before any conditioning."""
    bands = []
    for sheet in stack.sheets:
        is_cut = grid is not None and math.isinf(sheet.bottom)
        check_sheet(sheet, max(grid.depth - sheet.top, 0) if grid and is_cut else sheet.thickness)
        cohesion, friction = (Trend(_layers(stack, sheet, name, grid)) for name in QUANTITIES)
        band = Band(sheet.top, cohesion, friction, sheet.unit_weight, sheet.anisotropy, sheet.name)
        height = own_row_height(sheet, grid) if grid else None
        band = dataclasses.replace(band, row_height=height, reduction=sheet.reduction)
        bands.append(dataclasses.replace(band, critical_friction=sheet.critical_friction))
    return Makeup(tuple(bands), stack.surcharge, stack.water_table, stack.slope, grid)


def _layers(stack: Stack, sheet: Sheet, quantity: str, grid: Grid | None) -> Layers:
    if grid is not None and stack.by_rows:
        means = row_means(sheet, quantity, grid).tolist()
        steps = [row for row, mean in enumerate(means) if row == 0 or mean != means[row - 1]]
        return [(row * grid.cell, means[row], 0.0) for row in steps]
    profile = mean_profile(getattr(sheet, quantity))
    layers = layers_of(profile)
    if grid is not None and cannot_go_on(sheet, quantity):
        level = max(grid.depth - sheet.top, layers[-1][0])
        kept = [layer for layer in layers if layer[0] < level]
        layers = [*kept, (level, max(float(profile(level)), 0.0), 0.0)]
    above = [(0.0, layers[0][1], 0.0)] if sheet.top else []
    return above + [(sheet.top + top, value, gradient) for top, value, gradient in layers]


def reference_cohesion(stack: Stack) -> float:
    return float(mean_profile(stack.sheets[0].cohesion)(0))


def trend_words(value: Property, unit: str, thickness: float) -> str:
    """A property's mean within a sheet, such as "35 kPa +2 per m"."""
    layers = [each for each in layers_of(mean_profile(value)) if each[0] < thickness]
    if len(layers) > 1:
        return _profile_words(layers, thickness) + unit
    _, first, gradient = layers[0]
    return f"{first:.4g}{unit}" + (f" {gradient:+.3g} per m" if gradient else "")


def _profile_words(layers: Layers, thickness: float) -> str:
    """A profile's values from the top down, at its ends and wherever it turns back."""
    bottom = min(thickness, layers[-1][0] + 1)
    bottoms = [*(top for top, _, _ in layers[1:]), bottom]
    values: list[float] = []
    for (top, first, gradient), end in zip(layers, bottoms, strict=True):
        for value in (first, first + gradient * (end - top)):
            if values and math.isclose(value, values[-1], abs_tol=1e-9):
                continue
            if len(values) > 1 and (values[-1] - values[-2]) * (value - values[-1]) > 0:
                values.pop()
            values.append(value)
    if len(values) > MAX_TURNS_IN_WORDS:
        return f"between {min(values):.3g} and {max(values):.3g}"
    if len(values) == 2:
        return (
            f"{values[0]:.3g} {'falling' if values[1] < values[0] else 'rising'} to {values[1]:.3g}"
        )
    return " to ".join(f"{value:.3g}" for value in values)


def sheet_caption(sheet: Sheet) -> str:
    """Its strength and weight in a few words."""

    def words(value: Property, unit: str) -> str:
        text = trend_words(value, unit, sheet.thickness)
        return f"{text} (COV {value.cov:.3g})" if isinstance(value, RandomField) else text

    if sheet.has_friction:
        parts = [f"φ′ {words(sheet.friction, '°')}", f"c′ {words(sheet.cohesion, ' kPa')}"]
    else:
        parts = [f"su {words(sheet.cohesion, ' kPa')}"]
    if ratios := sheet.anisotropy:
        parts.append(f"passive {ratios.passive:g}, direct {ratios.direct:g}")
    return ", ".join([*parts, f"γ {sheet.unit_weight:g} kN/m³"])
