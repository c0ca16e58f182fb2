"""Elasto-plastic finite elements for clay: load against settlement, up to collapse."""

from __future__ import annotations

from dataclasses import KW_ONLY, dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl

from bearcap import _checks as check
from bearcap import _core
from bearcap._checks import Array
from bearcap.errors import InputError, WarningText
from bearcap.methods.base import Method, Rows, Solution, batch_table, refuse_friction, share_warning
from bearcap.methods.mechanism import Mechanism, Scene, plain_backdrop
from bearcap.methods.plain_ground import plain_ground
from bearcap.methods.task import Task
from bearcap.model.footing import CODE_CONTACT_FRICTION, roughness_of
from bearcap.model.later_fields import LATER, lasting_repr

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart

# The error that remains is up to about twice the last change.
NOTABLE_MESH_CHANGE = 0.02
# Beyond this, one factorisation outlasts the second within which Ctrl-C must act.
MOST_ELEMENTS = 30_000
# With fewer, the coarser uniform mesh that measures convergence would be no coarser.
FEWEST_UNDER_FOOTING = 4
# The plastic zone ends at the depth that has this fraction of the flow above it.
PLASTIC_ZONE = 0.99
AT_LIMIT = WarningText(
    "the mechanism reaches the fixed sides or base of the grid, which raise the capacity. "
    "Enlarge the grid, unless they are real",
    "failure-at-walls",
    "The capacity may be too high. Unless the walls are real, enlarge the grid, or use "
    "LimitAnalysis on an open one.",
)
IN_TENSION = WarningText(
    "the base is in tension at collapse. FiniteElement glues it to the soil, so a footing that can "
    "lift off carries less. Use LimitAnalysis()",
    "base-in-tension",
    "Unless the base is bonded to the soil, run again with LimitAnalysis as the method, which "
    "lets the base lift off.",
)
COARSE_MESH = WarningText(
    f"the last refinement of the mesh changed the capacity by over {NOTABLE_MESH_CHANGE:.0%}, so "
    "it has not converged. Raise elements in FiniteElement, with no element_size, or use "
    "LimitAnalysis()",
    "coarse-mesh",
    "Give FiniteElement more elements and no element_size, or run again with LimitAnalysis as the "
    "method.",
)


@dataclass(frozen=True, eq=False)
class PlasticFlow(Mechanism):
    """The footing's way to collapse, and the soil's state at the end of it.

    Attributes:
        curve: A row for each step: `settlement` of the centre (m), `pressure` (kPa), `sway` (m)
            and `tilt` (degrees, positive when the right edge goes down).
        stiffness: Pressure over settlement before any soil yields, in kPa/m.
        triangles: The elements' corners, (elements, 3, 2), as x and z in m.
        plastic_strain: Each element's accumulated plastic shear strain, |ε1 − ε3|.
        flow: Each element's plastic shear strain per m of settlement on the plateau.
        iterations: Newton iterations along the curve.
        mesh_change: The relative change of the net capacity from the mesh before the last.
        tension: The greatest tensile total stress under the base at collapse, in kPa. It is 0
            unless the base pulls with over 5% of its load.
    """

    curve: pl.DataFrame
    stiffness: float
    triangles: Array
    plastic_strain: Array
    flow: Array
    iterations: int
    mesh_change: float
    tension: float = 0.0

    def settlement_at(self, pressure: float) -> float:
        """The settlement in m under a pressure in kPa, from the surcharge up to the capacity."""
        pressures = self.curve["pressure"].cum_max().to_numpy()
        pressure = check.number("pressure", pressure, at_least=pressures[0], at_most=pressures[-1])
        return float(np.interp(pressure, pressures, self.curve["settlement"].to_numpy()))

    def _bottom(self) -> float:
        areas = np.abs(np.linalg.det(self.triangles[:, 1:] - self.triangles[:, :1])) / 2
        depths = self.triangles[:, :, 1].mean(axis=1)
        order = np.argsort(depths)
        flow_above = np.cumsum((self.flow * areas)[order])
        return float(depths[order][np.argmax(flow_above >= PLASTIC_ZONE * flow_above[-1])])

    def _rows(self) -> list[tuple[str, str]]:
        start, end = self.curve["pressure"][0], self.curve["pressure"][-1]
        working = start + (end - start) / 3
        half_width, depth = self.triangles.max(axis=(0, 1))
        return [
            ("stiffness", f"{self.stiffness:.4g} kPa/m"),
            ("settlement", f"{self.settlement_at(working):.3g} m under {working:.4g} kPa"),
            ("fixed box", f"{2 * half_width:g} m x {depth:g} m; settlement depends on its size"),
            ("mesh", f"{len(self.flow):,} elements; last refinement {self.mesh_change:+.2%}"),
            ("solve", f"{len(self.curve) - 1} steps, {self.iterations} iterations"),
        ]

    def _plot(self, scene: Scene, **options: Any) -> Chart:
        from bearcap.plots.plastic_flow import Loading, flow_chart

        loading = Loading(
            curve=self.curve,
            plateau=scene.pressure,
            triangles=self.triangles,
            plastic_strain=self.plastic_strain,
            flow=self.flow,
        )
        backdrop = plain_backdrop(scene)
        title = f"{scene.heading}: {scene.pressure:.4g} kPa, no bound"
        return flow_chart(loading, backdrop, scene.overlay, title, **options)


@dataclass(frozen=True)
class FiniteElement(Method):
    """The load-settlement curve of a rigid footing on Tresca clay. An estimate, and no bound.

    Args:
        stiffness_ratio: Young's modulus over the local undrained strength.
        poisson: Poisson's ratio.
        elements: How many six-node triangles the mesh is refined to.
        max_settlement: In m. The solve fails if the load is still rising here. By default the
            footing is pushed as far as the plateau needs.
        element_size: In m. The mesh is then uniform, of squares with this side cut in two, and
            `elements` is not used. Such a mesh overstates the capacity.
    """

    stiffness_ratio: float = 200.0
    poisson: float = 0.49
    _: KW_ONLY
    elements: int = 800
    max_settlement: float | None = None
    element_size: float | None = field(default=None, metadata=LATER)

    __repr__ = lasting_repr

    _title = "elasto-plastic finite elements"

    def __post_init__(self) -> None:
        ratio, most, size = self.stiffness_ratio, self.max_settlement, self.element_size
        check.settle(
            self,
            stiffness_ratio=check.number("stiffness_ratio", ratio, at_least=1, at_most=1e9),
            poisson=check.number("poisson", self.poisson, at_least=0, at_most=0.4999),
            elements=check.integer("elements", self.elements, at_least=200, at_most=MOST_ELEMENTS),
            max_settlement=most if most is None else check.number("max_settlement", most, above=0),
            element_size=size if size is None else check.number("element_size", size, above=0),
        )

    def _check(self, task: Task) -> None:
        refuse_friction(self, task)
        if 0 < roughness_of(task.footing.base) < 1:
            raise InputError("FiniteElement needs a rough or a smooth base. Use LimitAnalysis()")
        # Under a vertical load, a base on clay needs a shear of under 0.4 times its pressure.
        if (task.footing.contact_friction or 1) < CODE_CONTACT_FRICTION:
            raise InputError(
                "FiniteElement cannot treat a contact_friction under 0.4. Use LimitAnalysis()"
            )
        largest = task.footing.width / FEWEST_UNDER_FOOTING
        if self.element_size is not None and self.element_size > largest:
            allowed = (
                f"at most {largest:g} m, for {FEWEST_UNDER_FOOTING} elements under the footing"
            )
            raise check.refusal("element_size", self.element_size, allowed)

    def _solve(self, task: Task) -> Solution:
        footing, ground = task.footing, task.ground
        found = _core.finite_element.solve(footing, plain_ground(ground), self)
        summary = found["summary"]
        for array in (found["triangles"], found["plastic_strain"], found["flow"]):
            array.flags.writeable = False
        mechanism = PlasticFlow(
            curve=pl.DataFrame(found["curve"]),
            stiffness=summary["stiffness"],
            triangles=found["triangles"],
            plastic_strain=found["plastic_strain"],
            flow=found["flow"],
            iterations=summary["iterations"],
            mesh_change=summary["mesh_change"],
            tension=summary["tension"],
        )
        conditions = {
            AT_LIMIT: summary["at_limit"],
            COARSE_MESH: abs(summary["mesh_change"]) > NOTABLE_MESH_CHANGE,
            IN_TENSION: summary["in_tension"] and not footing.tension,
        }
        return Solution(
            pressure=summary["pressure"],
            mechanism=mechanism,
            warnings=tuple(warning for warning, applies in conditions.items() if applies),
        )

    def _solve_batch(self, task: Task, batch: _core.Batch) -> Rows:
        return _core.finite_element.solve_batch(task.footing, batch, self)

    def _tabulate(self, task: Task, rows: Rows) -> pl.DataFrame:
        return batch_table(rows).with_columns(
            coarse_mesh=pl.col("mesh_change").abs() > NOTABLE_MESH_CHANGE,
        )

    def _study_warnings(self, task: Task, table: pl.DataFrame) -> list[WarningText]:
        warnings = share_warning(table["at_limit"], AT_LIMIT)
        warnings += share_warning(table["coarse_mesh"], COARSE_MESH)
        # A store may have rows, or only rows, from before this column.
        if "in_tension" in table and not task.footing.tension:
            warnings += share_warning(table["in_tension"].drop_nulls(), IN_TENSION)
        return warnings
