"""The extended Prandtl mechanism of Li et al. (2021), for clay."""

from __future__ import annotations

import functools
import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl

from bearcap import _checks as check
from bearcap import _core
from bearcap._checks import Array
from bearcap.errors import InputError, WarningText
from bearcap.methods.base import (
    Method,
    Rows,
    Solution,
    batch_table,
    refuse_friction,
    share_warning,
)
from bearcap.methods.mechanism import Mechanism, Scene
from bearcap.methods.plain_ground import plain_ground
from bearcap.methods.result import Result, check_one, result_of
from bearcap.methods.task import Task, checked_task
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid, core_cells
from bearcap.model.ground import Ground
from bearcap.model.strata import Model

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart

EQUATION_28 = ("AC", "BC", "ACD", "CD", "BCF", "CF", "DE", "FG")
MOST_TIPS = 1e6
MOST_HALF_MECHANISMS = 1e9
AT_LIMIT = WarningText(
    "the mechanism touches the edge of the grid or of the search range, so a lower capacity may "
    "lie beyond. Enlarge the grid, or raise tip_width, tip_depth or reach in ExtendedPrandtl",
    "search-at-limit",
    "The capacity may be too high. Enlarge the grid or the method's search range, or confirm the "
    "answer by limit analysis on an open grid.",
)

_latest_search = functools.lru_cache(maxsize=1)(_core.extended_prandtl.RepeatedSearch)


@dataclass(frozen=True, eq=False)
class PrandtlMechanism(Mechanism):
    """A wedge ABC, fans ACD and BCF, and blocks ADE and BFG.

    Attributes:
        points: (x, z) of "A" to "G" in m. A, D and E are on the left.
        angles: In degrees: "theta1" is CAD, "theta2" CBF, "theta3" CAB and "theta4" CBA.
        dissipation: The eight terms of Li et al.'s Eq. 28 in kN/m, per unit settlement rate.
        cells: Each cell that each part crosses, with its strength and the length in it (∬ dr dθ
            for a fan). It has no rows for a profile.
    """

    points: dict[str, tuple[float, float]]
    angles: dict[str, float]
    dissipation: dict[str, float]
    cells: pl.DataFrame

    def lines(self) -> list[Array]:
        lines = []
        for names, sign, fan in (("ADE", 1, "theta1"), ("BFG", -1, "theta2")):
            pole, end, surface = (np.array(self.points[name]) for name in names)
            across, down = self.points["C"] - pole
            turns = math.atan2(down, across) + sign * np.radians(
                np.linspace(0, self.angles[fan], 33)
            )
            arc = pole + math.hypot(across, down) * np.column_stack([np.cos(turns), np.sin(turns)])
            lines += [np.vstack([pole, arc, surface]), np.vstack([pole, end])]
        return lines

    def _rows(self) -> list[tuple[str, str]]:
        points = (
            f"{name} ({x:.3g}, {z:.3g})" for name, (x, z) in self.points.items() if name > "B"
        )
        return [
            ("points (m)", ", ".join(points)),
            ("θ1 to θ4", ", ".join(f"{angle:.1f}°" for angle in self.angles.values())),
            ("terms (kN/m)", ", ".join(f"{k} {v:.3g}" for k, v in self.dissipation.items())),
        ]

    def _plot(self, scene: Scene, **options: Any) -> Chart:
        named = {name: point for name, point in self.points.items() if name > "B"}
        return super()._plot(scene, **{"points": named} | options)


@dataclass(frozen=True, kw_only=True)
class ExtendedPrandtl(Method):
    """An upper bound on clay, by exhaustive search over a lattice of mechanisms.

    The footing moves straight down without slip, which every base and restraint allows, so the
    answer bounds them all. The settings are in footing widths, and the defaults are the paper's.

    Args:
        step: The spacing of the positions tried for C, E and G.
        tip_width: The width of the box, centred under the footing, that holds the wedge's tip C.
        tip_depth: The depth of that box.
        reach: How far from the footing's edges E and G may lie.
    """

    step: float = 0.025
    tip_width: float = 1.0
    tip_depth: float = 1.0
    reach: float = 3.0

    _title = "the extended Prandtl mechanism"
    _is_a_mechanism = True

    def __post_init__(self) -> None:
        step = check.number("step", self.step, at_least=1e-4, at_most=0.5)
        check.settle(
            self,
            step=step,
            tip_width=check.number("tip_width", self.tip_width, at_least=0),
            tip_depth=check.number("tip_depth", self.tip_depth, at_least=step),
            reach=check.number("reach", self.reach, above=0.5),
        )
        tips = (self.tip_width / step + 1) * self.tip_depth / step
        if tips > MOST_TIPS or max(tips, 1000) * self.reach / step > MOST_HALF_MECHANISMS:
            raise InputError(f"{self} has too many mechanisms to try. Use a larger step")

    def evaluate(
        self,
        footing: Footing,
        ground: Ground | Model,
        *,
        tip: Sequence[float],
        left_exit: float,
        right_exit: float,
    ) -> Result:
        """The upper bound from one mechanism of your choosing, on or off the lattice.

        Args:
            footing: The footing.
            ground: A `Ground`, or a `Soil` with nothing random in it.
            tip: (x, z) of C, in m.
            left_exit: |AE| in m, from the left edge to where the slip line comes up.
            right_exit: |BG| in m.
        """
        task = checked_task(footing, ground)
        check_one(self, task)
        point = check.array("tip", tip)
        if point.shape != (2,) or point[1] <= 0:
            raise check.refusal("tip", tip, "(x, z) with z above 0")
        left = check.number("left_exit", left_exit, above=0)
        right = check.number("right_exit", right_exit, above=0)
        x, z = point.tolist()
        solution = self._solution(footing, ground, (x, z), left, right)
        return result_of(self, task, solution)

    def _check(self, task: Task) -> None:
        refuse_friction(self, task)

    def _check_grid(self, footing: Footing, grid: Grid) -> None:
        _core.extended_prandtl.check_fits(core_cells(grid), footing.width, self)

    def _solve(self, task: Task) -> Solution:
        footing, ground = task.footing, task.ground
        found = _core.extended_prandtl.search(plain_ground(ground), footing.width, self)
        return self._solution(
            footing,
            ground,
            tip=(found["tip_x"], found["tip_z"]),
            left_exit=found["left_exit"],
            right_exit=found["right_exit"],
            warnings=(AT_LIMIT,) if found["at_limit"] else (),
        )

    def _solution(
        self,
        footing: Footing,
        ground: Ground | Model,
        tip: tuple[float, float],
        left_exit: float,
        right_exit: float,
        warnings: tuple[WarningText, ...] = (),
    ) -> Solution:
        sides = _core.extended_prandtl.evaluate(
            plain_ground(ground), footing.width, tip, left_exit, right_exit
        )
        left, right, edge = sides["left"], sides["right"], footing.width / 2
        parts = {
            "AC": left["wedge"],
            "ACD": left["fan"],
            "CD": left["arc"],
            "DE": left["block"],
            "BC": right["wedge"],
            "BCF": right["fan"],
            "CF": right["arc"],
            "FG": right["block"],
        }
        terms = {name: part["dissipation"] for name, part in parts.items()}
        mechanism = PrandtlMechanism(
            points={
                "A": (-edge, 0.0),
                "B": (edge, 0.0),
                "C": tip,
                "D": left["fan_end"],
                "E": (-edge - left_exit, 0.0),
                "F": right["fan_end"],
                "G": (edge + right_exit, 0.0),
            },
            angles={
                "theta1": left["fan_angle"],
                "theta2": right["fan_angle"],
                "theta3": math.degrees(math.atan2(tip[1], edge + tip[0])),
                "theta4": math.degrees(math.atan2(tip[1], edge - tip[0])),
            },
            dissipation={name: terms[name] for name in EQUATION_28},
            cells=_cell_table(ground, {name: part["lengths"] for name, part in parts.items()}),
        )
        pressure = sum(terms.values()) / footing.width + ground.surcharge
        return Solution(
            pressure=pressure,
            upper=pressure,
            mechanism=mechanism,
            warnings=warnings,
        )

    def _solve_batch(self, task: Task, batch: _core.Batch) -> Rows:
        return _latest_search(batch.cells, task.footing.width, self, batch.threads).solve(batch)

    def _tabulate(self, task: Task, rows: Rows) -> pl.DataFrame:
        return batch_table(rows).with_columns(upper="pressure")

    def _study_warnings(self, task: Task, table: pl.DataFrame) -> list[WarningText]:
        return share_warning(table["at_limit"], AT_LIMIT)


def _cell_table(ground: Ground | Model, parts: dict[str, list[tuple[int, float]]]) -> pl.DataFrame:
    strengths = ground.cohesion if isinstance(ground, Ground) else np.empty((0, 0))
    rows = [
        (part, *divmod(cell, strengths.shape[1]), strengths.item(cell), length)
        for part, cells in parts.items()
        for cell, length in cells
    ]
    schema = {"part": str, "row": int, "column": int, "cohesion": float, "length": float}
    return pl.DataFrame(rows, schema=schema, orient="row")
