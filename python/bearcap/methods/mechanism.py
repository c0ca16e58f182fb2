"""How the ground fails, and what each kind of failure needs in order to draw itself."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from bearcap._checks import Array
from bearcap.model.actions import Triple
from bearcap.model.backdrop import backdrop_of
from bearcap.model.footing import Footing
from bearcap.model.ground import Ground, cell_colours
from bearcap.model.strata import Model, makeup_of
from bearcap.plots.backdrop import Backdrop

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart


@dataclass(frozen=True, kw_only=True, eq=False)
class Scene:
    """What a mechanism's picture shows of the result that it belongs to."""

    footing: Footing
    ground: Ground | Model
    heading: str
    """The start of the title, which the mechanism completes with the numbers."""
    pressure: float
    lower: float | None
    upper: float | None
    multiplier: tuple[float, float] | None
    actions: Triple | None
    """Those that are proved to be carried at collapse."""
    overlay: dict[str, list[Array]]
    """Other results' slip lines, by their entry in the legend."""


class Mechanism(ABC):
    """How the ground fails. Each method has its own kind, with its own attributes."""

    @abstractmethod
    def _rows(self) -> list[tuple[str, str]]:
        """Labelled values for the printed result."""

    def lines(self) -> list[Array]:
        """Slip lines, each an array (points, 2) of x and z. None for a continuous field."""
        return []

    def _bottom(self) -> float:
        """The greatest depth that the failure reaches, in m."""
        return max(float(line[:, 1].max()) for line in self.lines())

    def _plot(self, scene: Scene, **options: Any) -> Chart:
        from bearcap.plots.section import slip_line_chart

        backdrop = plain_backdrop(scene, options.pop("quantity", "cohesion"))
        bound = "" if scene.upper is None else ", an upper bound"
        title = f"{scene.heading}: {scene.pressure:.4g} kPa{bound}"
        return slip_line_chart(self.lines(), backdrop, scene.overlay, title, **options)


def plain_backdrop(scene: Scene, quantity: str = "cohesion") -> Backdrop:
    """With the cells' means, for a method that takes those."""
    cells = cell_colours(scene.ground, quantity) if isinstance(scene.ground, Ground) else None
    return backdrop_of(scene.footing, makeup_of(scene.ground), quantity, cells=cells)


def mechanism_rows(mechanism: Mechanism) -> list[tuple[str, str]]:
    return mechanism._rows()


def failure_depth(mechanism: Mechanism) -> float:
    return mechanism._bottom()


def mechanism_chart(mechanism: Mechanism, scene: Scene, **options: Any) -> Chart:
    return mechanism._plot(scene, **options)
