"""What a section shows behind the flow. Plain records, which load without Altair."""

from collections.abc import Callable
from dataclasses import dataclass

from bearcap._checks import Array

QUANTITY_LABELS = {"cohesion": "Cohesion (kPa)", "friction": "Friction angle (°)"}
WATER_BLUE, CONCRETE = "#0b7fd4", "#b4b4b4"
EARTH = ["#ecdcb0", "#c9d6c0", "#e3c3a8", "#c4cfdc", "#dcd3a0", "#d8c4d0"]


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
class PointColours:
    """Values that have no end, so a window asks for those it shows."""

    label: str
    at_points: Callable[[Array, Array], Array]
    """From x and z, the values (z, x)."""
    x_steps: Array
    z_steps: Array
    """Where the values may jump."""


Colours = CellColours | PointColours


@dataclass(frozen=True, eq=False)
class Backdrop:
    """The ground and the footing, as `Section.compose` draws them about any flow."""

    colours: Colours
    footing_width: float
    """0 for no footing."""
    footing_depth: float = 0.0
    layers: tuple[tuple[float, str], ...] = ()
    """Each one's top and name."""
    water_table: float | None = None
    slope: tuple[float, float, float] | None = None
    """The x of its crest and of its toe, and its height."""
    surcharge: float = 0.0
    actions: tuple[float, float, float] | None = None
    """V, H and M."""
