"""One actual ground, cell by cell."""

from __future__ import annotations

import dataclasses
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap.errors import InputError, WarningText
from bearcap.model import unit_checks
from bearcap.model.backdrop import backdrop_of
from bearcap.model.grid import Grid, check_cell_count, core_cells
from bearcap.model.makeup import MAX_STRESS, Band, Makeup, Trend
from bearcap.model.stack import Sheet
from bearcap.model.unit_checks import HasUnits, warn_of_units
from bearcap.plots.backdrop import QUANTITY_LABELS, CellColours

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart

# Enough to tell an array's unit.
MOST_CELLS_JUDGED = 1000


@dataclass(frozen=True, kw_only=True, eq=False)
class Origin:
    """What a realisation knows beyond its cells' means."""

    makeup: Makeup
    cohesion: Array
    friction: Array
    mean_cohesion: float
    features: frozenset[str]
    sheets: tuple[Sheet, ...]
    """Its model's layers, which have the provenance of any fit."""
    unit_warnings: tuple[WarningText, ...]
    """Its model's, since its own would be chance."""


@dataclass(frozen=True, init=False, eq=False, repr=False)
class Ground(HasUnits):
    """Soil with one value in each square cell. The arrays are copied and read-only.

    A realisation also keeps its model's exact trends, layers, water and slope, which limit analysis
    takes. Its arrays are then each cell's mean, and its `unit_weight` is the top layer's.

    Args:
        cohesion: In kPa, shape (nz, nx), row 0 at the surface. It is the undrained strength
            where friction is 0.
        cell: The side of a cell, in m.
        friction: In degrees: a number, or an array of the same shape.
        unit_weight: In kN/m³.
        surcharge: The pressure on the surface beside the footing, in kPa.
        open: Whether the edge cells go on outward for ever. If not, the sides and the base are
            fixed walls.
    """

    cohesion: Array
    cell: float
    friction: Array
    unit_weight: float
    surcharge: float
    open: bool
    _origin: Origin | None

    def __init__(
        self,
        cohesion: ArrayLike,
        *,
        cell: float,
        friction: ArrayLike = 0,
        unit_weight: float = 0,
        surcharge: float = 0,
        open: bool = False,
        _origin: Origin | None = None,
    ) -> None:
        if isinstance(cohesion, np.ndarray):
            check_cell_count(cohesion.size, f"cohesion of shape {cohesion.shape}")
        strengths = check.array("cohesion", cohesion, at_least=0)
        if strengths.ndim != 2:
            raise InputError(f"cohesion must have shape (nz, nx), got shape {strengths.shape}")
        check.number("the greatest cohesion", strengths.max(), at_most=MAX_STRESS)
        angles = check.array("friction", friction, at_least=0)
        if angles.shape not in ((), strengths.shape):
            raise InputError(
                f"friction must be a number or have cohesion's shape {strengths.shape}, "
                f"got shape {angles.shape}"
            )
        check.number("friction (degrees)", angles.max(), below=90)
        check.settle(
            self,
            cohesion=strengths,
            cell=check.number("cell", cell, at_least=1e-9, at_most=1e6),
            friction=np.broadcast_to(angles, strengths.shape),
            unit_weight=check.number("unit_weight", unit_weight, at_least=0, at_most=MAX_STRESS),
            surcharge=check.number("surcharge", surcharge, at_least=0, at_most=MAX_STRESS),
            open=check.flag("open", open),
        )
        check.settle(self, _origin=_origin and self._still_of(_origin))
        warn_of_units(self)

    def _still_of(self, origin: Origin) -> Origin | None:
        """`dataclasses.replace` passes the origin on, with whatever it has changed."""
        makeup = origin.makeup
        has_its_cells = (
            makeup.cells == core_cells(self.grid)
            and np.array_equal(self.cohesion, origin.cohesion)
            and np.array_equal(self.friction, origin.friction)
        )
        first = dataclasses.replace(makeup.bands[0], unit_weight=self.unit_weight)
        is_plain = len(makeup.bands) == 1 and not (makeup.slope or first.anisotropy)
        is_plain = is_plain and makeup.water_table is None
        if not is_plain and not (has_its_cells and self.unit_weight == makeup.bands[0].unit_weight):
            raise InputError(
                "new cells or a new weight would lose this ground's layers, water, slope or "
                "anisotropy. Change its model, and realise that"
            )
        if not has_its_cells:
            return None
        makeup = dataclasses.replace(
            makeup, bands=(first, *makeup.bands[1:]), surcharge=self.surcharge, grid=self.grid
        )
        # The source of the old weight must not be claimed for a new one.
        top_sheet = dataclasses.replace(origin.sheets[0], unit_weight=self.unit_weight)
        return dataclasses.replace(
            origin,
            sheets=(top_sheet, *origin.sheets[1:]),
            makeup=makeup,
            cohesion=self.cohesion,
            friction=self.friction,
        )

    def _unit_warnings(self) -> list[WarningText]:
        if self._origin:
            return list(self._origin.unit_warnings)
        strengths = _typical_values(self.cohesion)
        steepest = float(self.friction.max())
        return [
            *unit_checks.cohesion(strengths, has_friction=steepest > 0),
            *unit_checks.friction(steepest),
            *unit_checks.unit_weight(self.unit_weight, strengths=strengths),
            *unit_checks.surcharge(self.surcharge),
            *unit_checks.cell(self.cell),
        ]

    @property
    def grid(self) -> Grid:
        rows, columns = self.cohesion.shape
        return Grid(columns * self.cell, rows * self.cell, self.cell, open=self.open)

    @property
    def has_friction(self) -> bool:
        return bool(self.friction.any())

    @property
    def reference_cohesion(self) -> float:
        """What `factor` divides by: the model's mean at the surface, or else the array's mean."""
        return self._origin.mean_cohesion if self._origin else float(self.cohesion.mean())

    def plot(self, quantity: str = "cohesion") -> Chart:
        """The "cohesion" or the "friction" at true scale."""
        from bearcap.plots.section import cells_chart

        cells = cell_colours(self, quantity)
        return cells_chart(cells, backdrop_of(None, ground_makeup(self), cells=cells))

    def __repr__(self) -> str:
        def span(values: Array) -> str:
            low, high = values.min(), values.max()
            return f"{low:.3g}" if low == high else f"{low:.3g} to {high:.3g}"

        return (
            f"Ground({self.grid}; cohesion {span(self.cohesion)} kPa, friction "
            f"{span(self.friction)}°, unit weight {self.unit_weight:g} kN/m³, "
            f"surcharge {self.surcharge:g} kPa)"
        )


def cell_colours(ground: Ground, quantity: str = "cohesion") -> CellColours:
    label = QUANTITY_LABELS[check.choice("quantity", quantity, QUANTITY_LABELS)]
    return CellColours(label, getattr(ground, quantity), ground.cell)


def ground_makeup(ground: Ground) -> Makeup:
    if ground._origin:
        return ground._origin.makeup

    def trend(values: Array) -> Trend:
        if values.min() == values.max():
            return Trend([(0.0, float(values.flat[0]), 0.0)])
        return Trend([(0.0, 1.0, 0.0)], np.pad(values, ((0, 1), (1, 1)), mode="edge"))

    band = Band(0.0, trend(ground.cohesion), trend(ground.friction), ground.unit_weight)
    return Makeup((band,), ground.surcharge, grid=ground.grid)


def ground_features(ground: Ground) -> frozenset[str]:
    return ground._origin.features if ground._origin else frozenset()


def ground_sheets(ground: Ground) -> tuple[Sheet, ...]:
    return ground._origin.sheets if ground._origin else ()


def _typical_values(values: Array) -> list[float]:
    """The first and the last decile, which pass over a few odd cells."""
    ordered = np.sort(values.flat[:: -(-values.size // MOST_CELLS_JUDGED)])
    tenth = len(ordered) // 10
    return [float(ordered[tenth]), float(ordered[-1 - tenth])]
