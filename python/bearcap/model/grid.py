"""The grid of square cells that holds a ground."""

import math
from dataclasses import KW_ONLY, InitVar, dataclass
from typing import Any

import numpy as np

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap.errors import InputError, WarningText
from bearcap.model import unit_checks
from bearcap.model.footing import Footing
from bearcap.model.unit_checks import HasUnits, warn_of_units

MAX_CELLS = 25_000_000
# A generator's factors grow with the length of a side, however thin the grid.
MAX_CELLS_ALONG = 50_000


def check_cell_count(count: float, description: str) -> None:
    if count > MAX_CELLS:
        raise InputError(
            f"{description} has {count:.3g} cells, too large for memory: at most {MAX_CELLS:,} "
            "are allowed. Use a larger cell or a smaller grid"
        )


@dataclass(frozen=True)
class Grid(HasUnits):
    """A box of square cells, centred on the footing.

    Args:
        width: In m; a whole number of cells.
        depth: In m; a whole number of cells.
        cell: The side of a cell, in m.
        open: Whether the soil goes on beyond the cells, as a half-space. If not, the sides and the
            base are fixed walls, as in the papers.
    """

    width: float
    depth: float
    cell: float
    open: bool = False
    _: KW_ONLY
    # No field, so that it is neither compared nor stored; but `dataclasses.replace` passes it on.
    _default_for: InitVar[tuple[Any, Any] | None] = None

    def __post_init__(self, _default_for: tuple[Any, Any] | None) -> None:
        check.settle(
            self,
            _default_for=_default_for,
            width=check.number("width", self.width, above=0, at_most=1e9),
            depth=check.number("depth", self.depth, above=0, at_most=1e9),
            cell=check.number("cell", self.cell, at_least=1e-9),
            open=check.flag("open", self.open),
        )
        check_cell_count(self.width / self.cell * self.depth / self.cell, repr(self))
        for name, length in (("width", self.width), ("depth", self.depth)):
            cells = length / self.cell
            if cells > MAX_CELLS_ALONG:
                raise check.refusal(
                    name, length, f"at most {MAX_CELLS_ALONG:,} cells, to fit memory"
                )
            if not math.isclose(cells, round(cells), rel_tol=1e-9):
                nearest = f"{math.ceil(cells) * self.cell:.10g}"
                allowed = f"a whole number of cells of {self.cell:g} m, such as {nearest}"
                raise check.refusal(name, length, allowed)
        warn_of_units(self)

    def _unit_warnings(self) -> list[WarningText]:
        return unit_checks.cell(self.cell)

    @property
    def shape(self) -> tuple[int, int]:
        """(nz, nx): the numbers of rows and columns."""
        return round(self.depth / self.cell), round(self.width / self.cell)

    @property
    def x(self) -> Array:
        """The columns' centres, in m from the footing's centre."""
        columns = self.shape[1]
        return (np.arange(columns, dtype=np.float64) - (columns - 1) / 2) * self.cell

    @property
    def z(self) -> Array:
        """The rows' centres, in m below the surface."""
        return (np.arange(self.shape[0], dtype=np.float64) + 0.5) * self.cell

    def __str__(self) -> str:
        rows, columns = self.shape
        cells = f"{columns} x {rows} cells of {self.cell:g} m"
        return f"{self.width:g} m x {self.depth:g} m, {cells}" + (", open" if self.open else "")


def default_for(grid: Grid) -> tuple[Any, Any] | None:
    """The footing and soil, if the grid came from `default_grid`, which was once closed."""
    return vars(grid).get("_default_for")


def core_cells(grid: Grid) -> tuple[int, int, float]:
    """The rows, the columns and the side of a cell."""
    return (*grid.shape, grid.cell)


def row_edges(grid: Grid) -> Array:
    return np.arange(grid.shape[0] + 1, dtype=np.float64) * grid.cell


def check_holds(grid: Grid, footing: Footing) -> None:
    if footing.width >= grid.width * (1 - 1e-9):
        allowed = f"less than the grid's width of {grid.width:g} m"
        raise check.refusal("the footing's width", footing.width, allowed)
    if footing.depth >= grid.depth * (1 - 1e-9):
        allowed = f"less than the grid's depth of {grid.depth:g} m"
        raise check.refusal("the footing's depth", footing.depth, allowed)
