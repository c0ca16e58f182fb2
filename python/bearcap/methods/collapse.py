"""The flow that limit analysis finds."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

from bearcap import _checks as check
from bearcap import _core
from bearcap._checks import Array
from bearcap.errors import InputError
from bearcap.methods.mechanism import Mechanism, Scene, mechanism_chart
from bearcap.methods.questions import Question
from bearcap.model.actions import Triple
from bearcap.model.backdrop import backdrop_of
from bearcap.model.footing import Footing
from bearcap.model.ground import Ground
from bearcap.model.makeup import Makeup, core_ground, joined_layers
from bearcap.model.strata import Model, makeup_of

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart

MODE_WORDS = {
    "bearing": "bearing: the soil is pushed out from under the base",
    "sliding": "sliding on the base",
    "overturning": "overturning: over two thirds of the base lifts",
    "punching": "punching into weaker soil below",
    "slope": "the slope gives way",
    "uplift": "uplift: the footing is pulled out",
}


@dataclass(frozen=True, eq=False)
class CollapseField(Mechanism):
    """The flow that gives the upper bound, and the contact stresses that give the lower.

    Velocities are per unit settlement of the footing's centre. Under `Actions` they are for a unit
    motion along the actions, with the rotation times the width as its third part.

    Attributes:
        triangles: The elements' corners, (elements, 3, 2), as x and z in m.
        velocities: (elements, 6, 2): along x and z at the corners, then at the middles of the
            sides that start at them.
        dissipation: Each element's power per unit area, in kPa/m, with the slip along its sides.
            In frictional soil it includes the work of lifting the overburden. For a surface footing
            on level ground under a vertical load, it sums to (upper bound − surcharge) × width.
        depth: The depth of the plastic zone, in m.
        left: Its least x, in m.
        right: Its greatest x. 0.2% of the power lies beyond each of these three limits. The mesh
            spreads slip lines into bands, so the zone is up to a third larger than the exact one.
        settlement: The movement of the base's centre, downwards.
        sway: Its movement along x.
        tilt: Its rotation in degrees per m, positive when the right edge goes down.
        mode: "bearing", "sliding", "overturning", "punching", "slope" or "uplift".
        contact: The total `pressure` under the base, and the `shear` on the soil towards +x, in
            kPa against `x`. It is one distribution that carries the lower bound, of many.
        lifted: The stretches of the base that lift off, each as the x of its two ends.
        gap: (upper − lower) / (upper + lower), of the multiplier if there is one.
        steps: How many meshes were solved.
        history: A row for each: its `elements`, each bound's iterations, the best bounds so far
            (in kPa, or as multipliers) and its `seconds`.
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
    settlement: float
    mode: str
    contact: pl.DataFrame
    lifted: tuple[tuple[float, float], ...]
    history: pl.DataFrame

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

    def _bottom(self) -> float:
        return self.depth

    def _rows(self) -> list[tuple[str, str]]:
        zone = f"{self.depth:.3g} m deep, from x = {self.left:.3g} to {self.right:.3g} m"
        lifted = " and ".join(f"from x = {start:.3g} to {end:.3g} m" for start, end in self.lifted)
        return [
            ("gap", f"{self.gap:.2%}"),
            ("failure", MODE_WORDS[self.mode]),
            *([("the base lifts", lifted)] if lifted else []),
            ("plastic zone", zone),
            ("mesh", f"{len(self.triangles):,} elements after {self.steps} steps"),
        ]

    def _plot(self, scene: Scene, *, quantity: str = "", **options: Any) -> Chart:
        from bearcap.plots.collapse import CollapseFlow, collapse_chart, contact_chart

        if scene.multiplier:
            title = "Multiplier on the actions: {:.4g} to {:.4g}".format(*scene.multiplier)
        else:
            title = f"{scene.heading}: {scene.lower:.4g} to {scene.upper:.4g} kPa"
        if options.get("view") == "contact":
            return contact_chart(self.contact, self.lifted, title, options.get("pixels", 640))
        makeup = makeup_of(scene.ground)
        zone = np.array([[self.left, self.depth], [self.right, self.depth]])
        right, depth = self.triangles.max(axis=(0, 1))
        if makeup.grid and makeup.grid.open:
            right, depth = (
                max(makeup.grid.width / 2, *abs(zone[:, 0])),
                max(makeup.grid.depth, self.depth),
            )
        has_friction = any(any(at[1:]) for at in joined_layers(makeup, "friction"))
        flow = CollapseFlow(
            self.triangles, self.dissipation, zone, (right, depth), self.velocity_at, has_friction
        )
        has_cohesion = any(any(at[1:]) for band in makeup.bands for at in band.cohesion.layers)
        quantity = quantity or ("cohesion" if has_cohesion else "friction")
        backdrop = backdrop_of(scene.footing, makeup, quantity, actions=scene.actions)
        return collapse_chart(flow, backdrop, scene.overlay, title, **options)


def collapse_field(answer: _core.limit_analysis.Answer, width: float, gap: float) -> CollapseField:
    summary, flow = answer["summary"], answer["flow"]
    assert flow is not None
    triangles, velocities = flow["triangles"], flow["velocities"]
    areas = np.abs(np.linalg.det(triangles[:, 1:] - triangles[:, :1])) / 2
    dissipation = flow["power"] * width / areas
    if flow["mirrored"]:
        triangles, velocities = (np.vstack([at * [-1, 1], at]) for at in (triangles, velocities))
        dissipation = np.tile(dissipation / 2, 2)
    for array in (triangles, velocities, dissipation):
        array.flags.writeable = False
    return CollapseField(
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
        settlement=summary["settlement"],
        mode=_core.limit_analysis.MODES[summary["mode"]],
        contact=pl.DataFrame(answer["contact"]),
        lifted=tuple(flow["lifted"]),
        history=pl.DataFrame(answer["history"]),
    )


def flow_picture(
    footing: Footing,
    ground: Ground | Model,
    makeup: Makeup,
    question: Question,
    actions: Triple,
    options: dict[str, Any],
) -> tuple[Chart, str]:
    """The flow that answers a question of `makeup`, drawn on `ground` under `actions`; and its
    mode. The chart is for its caller to title."""
    core = core_ground(makeup, footing.width)
    answer = _core.limit_analysis.solve(footing, core, question, None)
    flow = collapse_field(answer, footing.width, question.gap)
    scene = Scene(
        footing=footing,
        ground=ground,
        heading="",
        pressure=0.0,
        lower=0.0,
        upper=0.0,
        multiplier=None,
        actions=actions,
        overlay={},
    )
    return mechanism_chart(flow, scene, **options), flow.mode
