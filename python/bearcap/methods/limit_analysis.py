"""Finite-element limit analysis: a strict lower and upper bound for any ground."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from bearcap import _checks as check
from bearcap import _core
from bearcap._checks import Array
from bearcap.errors import InputError
from bearcap.methods.base import Method, Rows, Solution, batch_table, share_warning
from bearcap.methods.mechanism import Mechanism, Scene
from bearcap.model.backdrop import backdrop_of
from bearcap.model.core_ground import core_ground
from bearcap.model.footing import Footing
from bearcap.model.ground import Ground
from bearcap.model.soil import Soil

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart

# Beyond this, one factorisation outlasts the second within which Ctrl-C must act.
MOST_ELEMENTS = 40_000
AT_LIMIT = (
    "the plastic zone reaches the fixed sides or base of the grid, which raise both bounds. "
    "Enlarge the grid, unless they are real"
)
WIDE = (
    "refinement ended before the gap that was asked for, at the element limit or after solves "
    "that failed their check. Both bounds hold; to narrow them, raise max_elements in LimitAnalysis"
)
# Bounds this close, in kPa, differ by rounding alone, as on soil that carries nothing.
NEGLIGIBLE = 1e-12


@dataclass(frozen=True, eq=False)
class CollapseField(Mechanism):
    """The flow that gives the upper bound, per unit settlement of the footing's centre.

    Attributes:
        triangles: The elements' corners, (elements, 3, 2), as x and z in m.
        velocities: (elements, 6, 2): along x and z at the corners, then at the middles of the
            sides that start at them.
        dissipation: Each element's power per unit area, in kPa/m, with the slip along its sides.
            In frictional soil it includes the work of lifting the overburden. Over the area it
            sums to (upper bound − surcharge) × width.
        depth: The depth of the plastic zone, in m.
        left: Its least x, in m.
        right: Its greatest x. 0.2% of the power lies beyond each of these three limits. The mesh
            spreads slip lines into bands, so the zone is up to a third larger than the exact one.
        sway: The footing's movement along x.
        tilt: Its rotation in degrees per m, positive when the right edge goes down.
        gap: (upper − lower) / (upper + lower).
        steps: How many meshes were solved.
    """

    triangles: Array
    velocities: Array
    dissipation: Array
    depth: float
    left: float
    right: float
    sway: float
    tilt: float
    gap: float
    steps: int

    @property
    def extent(self) -> float:
        """The width of the plastic zone, in m."""
        return self.right - self.left

    def velocity_at(self, x: ArrayLike, z: ArrayLike) -> Array:
        """The velocity at points, its x and z parts along a last axis; 0 outside the mesh."""
        x, z = check.array("x", x), check.array("z", z)
        try:
            points = np.stack(np.broadcast_arrays(x, z), axis=-1)
        except ValueError:
            raise InputError(f"x and z differ in shape: {x.shape} and {z.shape}") from None
        corners = np.concatenate([self.triangles, np.ones((len(self.triangles), 3, 1))], axis=2)
        to_shapes = np.linalg.inv(corners).transpose(1, 2, 0).reshape(3, -1)
        velocities = np.zeros_like(points)
        for point, velocity in zip(points.reshape(-1, 2), velocities.reshape(-1, 2), strict=True):
            shapes = (np.append(point, 1) @ to_shapes).reshape(3, -1)
            element = shapes.min(axis=0).argmax()
            if (own := shapes[:, element]).min() > -1e-9:
                weights = np.append(own * (2 * own - 1), 4 * own * np.roll(own, -1))
                velocity[:] = weights @ self.velocities[element]
        return velocities

    def _rows(self) -> list[tuple[str, str]]:
        zone = f"{self.depth:.3g} m deep, from x = {self.left:.3g} to {self.right:.3g} m"
        return [
            ("gap", f"{self.gap:.2%}"),
            ("plastic zone", zone),
            ("mesh", f"{len(self.triangles):,} elements after {self.steps} steps"),
        ]

    def _plot(self, scene: Scene, *, quantity: str = "cohesion", **options: Any) -> Chart:
        from bearcap.plots.collapse import CollapseFlow, collapse_chart

        zone = np.array([[self.left, self.depth], [self.right, self.depth]])
        flow = CollapseFlow(self.triangles, self.dissipation, zone, self.velocity_at)
        backdrop = backdrop_of(scene.footing, scene.ground, quantity)
        title = f"{scene.heading}: {scene.lower:.4g} to {scene.upper:.4g} kPa"
        return collapse_chart(flow, backdrop, scene.overlay, title, **options)


@dataclass(frozen=True)
class LimitAnalysis(Method):
    """A strict lower and a strict upper bound, on a mesh that is refined until they are close.

    Args:
        gap: Refinement ends when (upper − lower) / (upper + lower) is at most this, both with
            and without the surcharge. The midpoint is then within this share of the truth.
        max_elements: Refinement also ends at a mesh of about this size, with a wider bracket
            and a warning. Half of a `Soil` is analysed, and that half is counted.
    """

    gap: float = 0.01
    _: KW_ONLY
    max_elements: int = 20_000

    _title = "limit analysis"

    def __post_init__(self) -> None:
        most = check.integer("max_elements", self.max_elements, at_least=100, at_most=MOST_ELEMENTS)
        gap = check.number("gap", self.gap, at_least=1e-5, below=1)
        check.settle(self, gap=gap, max_elements=most)

    def _check(self, footing: Footing, ground: Ground | Soil) -> None:
        """Every footing and ground can be treated."""

    def _solve(self, footing: Footing, ground: Ground | Soil) -> Solution:
        summary, elements = _core.limit_analysis.solve(footing, core_ground(ground), self)
        lower, upper, mirrored = summary["lower"], summary["upper"], summary["mirrored"]
        triangles = elements[:, :6].reshape(-1, 3, 2)
        velocities = elements[:, 6:18].reshape(-1, 6, 2)
        areas = np.abs(np.linalg.det(triangles[:, 1:] - triangles[:, :1])) / 2
        dissipation = elements[:, 18] * footing.width / areas
        if mirrored:
            triangles, velocities = (
                np.vstack([at * [-1, 1], at]) for at in (triangles, velocities)
            )
            dissipation = np.tile(dissipation / 2, 2)
        for array in (triangles, velocities, dissipation):
            array.flags.writeable = False
        gap = (upper - lower) / (upper + lower) if upper - lower > NEGLIGIBLE else 0.0
        doubts = {
            AT_LIMIT: summary["at_limit"] and not mirrored,
            f"the gap is {gap:.2%}: {WIDE}": gap > self.gap,
        }
        return Solution(
            pressure=(lower + upper) / 2,
            lower=lower,
            upper=upper,
            mechanism=CollapseField(
                triangles,
                velocities,
                dissipation,
                depth=summary["depth"],
                left=summary["left"],
                right=summary["right"],
                sway=summary["sway"],
                tilt=summary["tilt"],
                gap=gap,
                steps=summary["steps"],
            ),
            warnings=tuple(doubt for doubt, applies in doubts.items() if applies),
        )

    def _solve_batch(self, footing: Footing, batch: _core.Batch) -> Rows:
        return _core.limit_analysis.solve_batch(footing, batch, self)

    def _tabulate(self, footing: Footing, rows: Rows) -> pl.DataFrame:
        lower, upper = pl.col("lower"), pl.col("upper")
        gap = (upper - lower) / (upper + lower)
        gap = pl.when(upper - lower <= NEGLIGIBLE).then(0.0).otherwise(gap)
        table = batch_table(rows).drop("mirrored")
        return table.with_columns(
            pressure=(lower + upper) / 2,
            gap=gap,
            wide=gap > self.gap,
        )

    def _study_warnings(self, footing: Footing, table: pl.DataFrame) -> list[str]:
        at_limit = share_warning(table["at_limit"], AT_LIMIT)
        return at_limit + share_warning(table["wide"], WIDE, tolerated=0)
