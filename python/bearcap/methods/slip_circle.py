"""The optimised slip circle of Raymond (1967) and Reddy & Srinivasan (1967), for clay."""

import math
from dataclasses import dataclass

import numpy as np
import polars as pl

from bearcap import _checks as check
from bearcap import _core
from bearcap._checks import Array
from bearcap.errors import WarningText
from bearcap.methods.base import Method, Rows, Solution, batch_table, refuse_friction, share_warning
from bearcap.methods.mechanism import Mechanism
from bearcap.methods.plain_ground import plain_ground
from bearcap.methods.task import Task
from bearcap.model.footing import Footing

AT_LIMIT = WarningText(
    "the circle touches the edge of the grid or of the search range, so a lower capacity may lie "
    "beyond. Enlarge the grid, or raise reach in SlipCircle",
    "search-at-limit",
    "The capacity may be too high. Enlarge the grid or the method's reach, or confirm the answer "
    "by limit analysis on an open grid.",
)


@dataclass(frozen=True)
class CircleMechanism(Mechanism):
    """A segment of soil that turns with the footing.

    Attributes:
        centre: (x, z) in m. z is negative above the surface.
        radius: In m.
    """

    centre: tuple[float, float]
    radius: float

    @property
    def depth(self) -> float:
        """Of the lowest point, in m."""
        return self.centre[1] + self.radius

    @property
    def angle(self) -> float:
        """That the arc subtends at the centre, in degrees."""
        return 2 * math.degrees(math.acos(-self.centre[1] / self.radius))

    def lines(self) -> list[Array]:
        turns = np.radians(np.linspace(-self.angle / 2, self.angle / 2, 65))
        return [self.radius * np.column_stack([np.sin(turns), np.cos(turns)]) + self.centre]

    def _rows(self) -> list[tuple[str, str]]:
        x, z = self.centre
        return [
            ("centre (m)", f"({x:.3g}, {z:.3g})"),
            ("radius", f"{self.radius:.3g} m"),
            ("arc", f"{self.angle:.1f}°, {self.depth:.3g} m deep"),
        ]


@dataclass(frozen=True, kw_only=True)
class SlipCircle(Method):
    """The weakest circle on which the footing and the clay under it can turn as one body.

    That moves the footing sideways and tilts it, so the answer is an upper bound only for a
    footing that is free to sway and tilt. For any other it is an estimate.

    Args:
        anisotropy: The horizontal strength over the vertical, which the cohesion then stands for.
            Between them the strength follows `bearcap.formulas.directional_strength`.
        psi: The angle in degrees between the slip line and the major principal stress, which
            matters only with anisotropy. The default is Lo's (1965) measured mean. Only 45 obeys
            the flow rule that an upper bound needs.
        reach: How far from the footing's edges the circle may come up, in footing widths.
    """

    anisotropy: float = 1.0
    psi: float = 34.0
    reach: float = 10.0

    _title = "the slip circle"
    _is_a_mechanism = True

    def __post_init__(self) -> None:
        check.settle(
            self,
            anisotropy=check.number("anisotropy", self.anisotropy, at_least=0.01, at_most=100),
            psi=check.number("psi", self.psi, above=0, below=90),
            reach=check.number("reach", self.reach, at_least=0.1, at_most=1e4),
        )

    def _check(self, task: Task) -> None:
        refuse_friction(self, task)

    def _is_bound(self, footing: Footing) -> bool:
        return footing.sway and footing.tilt and (self.anisotropy == 1 or self.psi == 45)

    def _solve(self, task: Task) -> Solution:
        footing, ground = task.footing, task.ground
        found = _core.slip_circle.solve(plain_ground(ground), footing.width, self)
        pressure = found["pressure"]
        return Solution(
            pressure=pressure,
            upper=pressure if self._is_bound(footing) else None,
            mechanism=CircleMechanism((found["centre_x"], found["centre_z"]), found["radius"]),
            warnings=(AT_LIMIT,) if found["at_limit"] else (),
        )

    def _solve_batch(self, task: Task, batch: _core.Batch) -> Rows:
        return _core.slip_circle.solve_batch(batch, task.footing.width, self)

    def _tabulate(self, task: Task, rows: Rows) -> pl.DataFrame:
        table = batch_table(rows)
        return table.with_columns(upper="pressure") if self._is_bound(task.footing) else table

    def _study_warnings(self, task: Task, table: pl.DataFrame) -> list[WarningText]:
        return share_warning(table["at_limit"], AT_LIMIT)
