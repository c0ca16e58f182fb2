"""What a section shows behind the flow. Plain records, which load without Altair."""

from collections.abc import Callable
from dataclasses import dataclass

from bearcap._checks import Array

QUANTITY_LABELS = {"cohesion": "Cohesion (kPa)", "friction": "Friction angle (°)"}


@dataclass(frozen=True, eq=False)
class CellColours:
    """Values (nz, nx) on square cells, centred on x = 0, with row 0 at the surface."""

    label: str
    values: Array
    cell: float

    @property
    def width(self) -> float:
        return float(self.values.shape[1] * self.cell)

    @property
    def depth(self) -> float:
        return float(self.values.shape[0] * self.cell)


@dataclass(frozen=True, eq=False)
class DepthColours:
    """Values that vary with depth alone. They have no end, so a window asks for those it shows."""

    label: str
    at_depths: Callable[[Array], Array]


Colours = CellColours | DepthColours


@dataclass(frozen=True, eq=False)
class Backdrop:
    """The ground and the footing, as `Section.compose` draws them about any flow."""

    colours: Colours
    footing_width: float
