"""Everything but the seed that a study's rows depend on."""

from dataclasses import dataclass

from bearcap import _checks as check
from bearcap.methods.base import Method, check_treats, checked_method
from bearcap.methods.broken_line import BrokenLine
from bearcap.methods.extended_prandtl import ExtendedPrandtl
from bearcap.model.default_grid import default_grid
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid, check_holds
from bearcap.model.soil import Soil


@dataclass(frozen=True, init=False)
class Case:
    """A footing on a soil, with the grid and the method of a study.

    The grid is `default_grid(footing, soil)` unless given. The method is the fastest mechanism
    that suits the soil: `ExtendedPrandtl()` on clay, and `BrokenLine()` where there is friction.
    """

    footing: Footing
    soil: Soil
    grid: Grid
    method: Method

    def __init__(
        self, footing: Footing, soil: Soil, grid: Grid | None = None, method: Method | None = None
    ) -> None:
        check.instance("footing", footing, Footing)
        check.instance("soil", soil, Soil)
        grid = default_grid(footing, soil) if grid is None else check.instance("grid", grid, Grid)
        if method is None:
            method = BrokenLine() if soil.has_friction else ExtendedPrandtl()
        check_holds(grid, footing)
        check_treats(checked_method(method), footing, soil)
        check.settle(self, footing=footing, soil=soil, grid=grid, method=method)
