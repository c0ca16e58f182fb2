"""The multi-block mechanisms with broken lines of Chwała & Zhang, for soil with friction."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, Literal

import numpy as np
import polars as pl

from bearcap import _checks as check
from bearcap import _core
from bearcap._checks import Array
from bearcap.errors import InputError, WarningText
from bearcap.methods.base import Method, Rows, Solution, batch_table, share_warning
from bearcap.methods.mechanism import Mechanism, Scene
from bearcap.methods.optimizers import MultiStart, Optimizer
from bearcap.methods.plain_ground import plain_ground
from bearcap.methods.task import Task
from bearcap.model.footing import Footing, roughness_of
from bearcap.model.ground import Ground
from bearcap.model.makeup import joined_layers
from bearcap.model.strata import Model, makeup_of

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart

KINDS = {0: "double-sided", 1: "one-sided right", -1: "one-sided left", 2: "hill"}
SIDES = {"auto": [0, 1, -1], "double-sided": [0], "one-sided": [1, -1], "hill": [2]}
DOMINANT_SHARE = 0.5
AT_LIMIT = WarningText(
    "the mechanism touches the edge of the grid, and a larger grid may give a lower capacity",
    "search-at-limit",
    "The capacity may be too high. Enlarge the grid, or confirm the answer by limit analysis on "
    "an open grid.",
)
WEIGHT_DOMINATES = WarningText(
    "self-weight gives over half of the capacity, and this mechanism's Nγ is 40% or more too high. "
    "Use LimitAnalysis()",
    "weight-dominates",
    "Do not design on this number. Run again with LimitAnalysis as the method.",
)
FRICTION_GRADIENT = WarningText(
    "the friction angle changes within a layer, and the lines follow it in steps of 0.06°. The "
    "pressure is close to an upper bound, but is not given as one",
    "friction-gradient",
    "For strict bounds, run again with LimitAnalysis as the method.",
)


@dataclass(frozen=True, eq=False)
class Border:
    """A broken line between two blocks.

    Attributes:
        points: Its corners, (points, 2), in m.
        blocks: The two blocks' numbers. None is the ground at rest.
    """

    points: Array
    blocks: tuple[int, int | None]


@dataclass(frozen=True, eq=False)
class Block:
    """A rigid block.

    Attributes:
        outline: Its corners in order, (points, 2), in m.
        velocity: (x, z) per unit settlement rate: its point on the hodograph.
        area: In m².
    """

    outline: Array
    velocity: tuple[float, float]
    area: float


@dataclass(frozen=True, eq=False)
class BrokenLineMechanism(Mechanism):
    """A wedge under the footing, and a fan of blocks on one side of it or on both.

    Attributes:
        kind: The one that won: "double-sided", "one-sided left", "one-sided right" or "hill".
        blocks: The wedge, then each fan's blocks outwards, the right fan first. In Hill's
            mechanism each fan follows its own wedge.
        borders: The lines between them.
        volume: In m³ per m of footing.
        work: The load in kN/m, split into "cohesion", "weight" and "surcharge".
    """

    kind: str
    blocks: tuple[Block, ...]
    borders: tuple[Border, ...]
    volume: float
    work: dict[str, float]

    @property
    def hodograph(self) -> Array:
        """Each block's velocity, (blocks, 2)."""
        return np.array([block.velocity for block in self.blocks])

    def lines(self) -> list[Array]:
        return [border.points for border in self.borders]

    def plot_hodograph(self, *, pixels: int = 320) -> Chart:
        """The blocks' velocities and the jumps between them."""
        from bearcap.plots.blocks import hodograph_chart

        pairs = [border.blocks for border in self.borders]
        return hodograph_chart(self.hodograph, pairs, self.kind, pixels)

    def plot_work(self) -> Chart:
        """The load split into its three parts."""
        from bearcap.plots.blocks import work_chart

        return work_chart(self.work)

    def _rows(self) -> list[tuple[str, str]]:
        return [
            ("mechanism", f"{self.kind}, {len(self.blocks)} blocks, {self.volume:.3g} m³/m"),
            ("work (kN/m)", ", ".join(f"{name} {at:.4g}" for name, at in self.work.items())),
        ]

    def _plot(self, scene: Scene, *, numbered: bool = False, **options: Any) -> Chart:
        defaults: dict[str, Any] = (
            {"quantity": "friction"} if _friction_varies(scene.ground) else {}
        )
        if numbered:
            defaults["regions"] = {str(k): _centroid(b.outline) for k, b in enumerate(self.blocks)}
        return super()._plot(scene, **defaults | options)


@dataclass(frozen=True, kw_only=True)
class BrokenLine(Method):
    """An upper bound on soil with cohesion, friction and weight, from rigid blocks.

    The footing does not turn. It slips on the soil only in Hill's mechanism.

    Args:
        blocks: In each fan. The paper's 5 make 6 blocks one-sided and 11 double-sided.
        mechanism: "double-sided"; "one-sided", in both directions, which needs a footing free to
            sway; "auto" for those of the two that the footing admits; or "hill", whose two wedges
            slide apart under a smooth base.
        optimizer: `MultiStart()`, or the paper's `SubsetSimulation()`.
        seed: The optimiser's. The same seed gives the same answer.
    """

    blocks: int = 5
    mechanism: Literal["auto", "one-sided", "double-sided", "hill"] = "auto"
    optimizer: Optimizer = field(default_factory=MultiStart)
    seed: int = 0

    _title = "the broken-line mechanism"
    _is_a_mechanism = True

    def __post_init__(self) -> None:
        check.settle(
            self,
            blocks=check.integer("blocks", self.blocks, at_least=1, at_most=50),
            mechanism=check.choice("mechanism", self.mechanism, SIDES),
            seed=check.seed(self.seed),
        )
        if not isinstance(self.optimizer, Optimizer):
            allowed = "bearcap.MultiStart() or bearcap.SubsetSimulation()"
            raise check.refusal("optimizer", self.optimizer, allowed)

    def _check(self, task: Task) -> None:
        if self.mechanism == "one-sided" and not task.footing.sway:
            raise InputError(
                "a one-sided mechanism moves the footing sideways, so it needs Footing(sway=True). "
                "For a held footing use mechanism='double-sided'"
            )
        if self.mechanism == "hill" and roughness_of(task.footing.base) > 0:
            raise InputError(
                "Hill's mechanism slides under the footing at no cost, so it needs "
                "Footing(base='smooth'). For any other base use mechanism='auto'"
            )

    def _search(self, footing: Footing) -> _core.broken_line.Search:
        is_held = self.mechanism == "auto" and not footing.sway
        sides = SIDES["double-sided" if is_held else self.mechanism]
        return _core.broken_line.Search(
            footing.width, footing.sway, sides, self.blocks, self.optimizer, self.seed
        )

    def _solve(self, task: Task) -> Solution:
        footing, ground = task.footing, task.ground
        found = self._search(footing).solve(plain_ground(ground))
        summary = found["summary"]
        pressure, kind = summary["pressure"], KINDS[summary["side"]]
        borders = tuple(
            Border(np.array(border["points"]), border["blocks"]) for border in found["borders"]
        )
        blocks = tuple(
            Block(_outline(borders, number), block["velocity"], block["area"])
            for number, block in enumerate(found["blocks"])
        )
        # Adding zero turns −0 into 0.
        work = {
            "cohesion": summary["cohesion_work"] + 0.0,
            "weight": summary["weight_work"] + 0.0,
            "surcharge": summary["surcharge_work"] + 0.0,
        }
        stepped = not isinstance(ground, Ground) and any(
            gradient for _, _, gradient in joined_layers(makeup_of(ground), "friction")
        )
        conditions = {
            AT_LIMIT: summary["at_limit"],
            WEIGHT_DOMINATES: work["weight"] > max(DOMINANT_SHARE * sum(work.values()), 0)
            and ground.has_friction,
            FRICTION_GRADIENT: stepped,
        }
        return Solution(
            pressure=pressure,
            upper=None if stepped else pressure,
            mechanism=BrokenLineMechanism(kind, blocks, borders, summary["volume"], work),
            warnings=tuple(warning for warning, holds in conditions.items() if holds),
        )

    def _solve_batch(self, task: Task, batch: _core.Batch) -> Rows:
        return self._search(task.footing).solve_batch(batch)

    def _tabulate(self, task: Task, rows: Rows) -> pl.DataFrame:
        table = batch_table(rows).rename({"side": "mechanism"})
        return table.with_columns(
            pl.col("mechanism").replace_strict(KINDS, return_dtype=pl.String),
            weight_dominates=pl.col("weight_work")
            > DOMINANT_SHARE * task.footing.width * pl.col("pressure"),
            upper="pressure",
        )

    def _study_warnings(self, task: Task, table: pl.DataFrame) -> list[WarningText]:
        return share_warning(table["at_limit"], AT_LIMIT) + share_warning(
            table["weight_dominates"], WEIGHT_DOMINATES
        )


def _friction_varies(ground: Ground | Model) -> bool:
    if isinstance(ground, Ground):
        return bool(np.ptp(ground.friction))
    layers = joined_layers(makeup_of(ground), "friction")
    return any(layer[1:] != (layers[0][1], 0) for layer in layers)


def _centroid(outline: Array) -> Array:
    following = np.roll(outline, -1, axis=0)
    triangles = outline[:, 0] * following[:, 1] - outline[:, 1] * following[:, 0]
    centroid: Array = triangles @ (outline + following) / (3 * triangles.sum())
    return centroid


def _outline(borders: tuple[Border, ...], block: int) -> Array:
    """A block's borders end to end: its inner line, its base, and its outer ray reversed."""
    inner = [border.points for border in borders if border.blocks[1] == block]
    base, *outer = (border.points for border in borders if border.blocks[0] == block)
    return np.vstack([*inner, base, *(points[::-1] for points in outer)])
