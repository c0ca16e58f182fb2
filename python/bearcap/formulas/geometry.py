"""The shapes and velocities of Al-Shamrani & Moghal's (2015) mechanisms."""

import math
from dataclasses import dataclass

import numpy as np

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap.formulas.anisotropic import PSI, modified_hill_angle, translational_depth
from bearcap.model.footing import Footing

Point = tuple[float, float]


@dataclass(frozen=True, eq=False)
class BlockMechanism:
    """The right half of a symmetric mechanism: wedges ABC and BDE, and the zone BCD between them.

    Attributes:
        points: (x, z) in m of "A", the footing's centre; "B", its edge; "C" and "D", the ends of
            the zone's base; and "E", where the slip line comes up.
        velocities: (x, z) for the "footing", which settles at 1, and for each rigid block.
        base: The points (n, 2) of the line from C to D.
        base_velocities: The velocities (n, 2) of the soil above those points.
    """

    points: dict[str, Point]
    velocities: dict[str, Point]
    base: Array
    base_velocities: Array

    @property
    def depth(self) -> float:
        """Of the lowest point, in m."""
        return float(self.base[:, 1].max())

    def lines(self) -> list[Array]:
        """The slip lines of both halves, each an array (points, 2) of x and z."""
        a, b, c, d, e = self.points.values()
        right = [np.vstack([a, self.base, e]), np.array([c, b, d])]
        return right + [line * [-1, 1] for line in right]

    def hodograph_lines(self) -> list[Array]:
        """The right half's velocities as rays from the origin, and last the jumps between them."""
        footing, first, *_, last = self.velocities.values()
        rays = [np.array([(0, 0), velocity]) for velocity in self.velocities.values()]
        return [*rays, np.vstack([footing, first, self.base_velocities, last])]


def hill_mechanism(width: float) -> BlockMechanism:
    """Hill's mechanism, with wedges of 45°, under a footing `width` m wide."""
    return _fan_mechanism(width, math.pi / 4)


def modified_hill_mechanism(width: float, anisotropy: float, *, psi: float = PSI) -> BlockMechanism:
    """The mechanism of `modified_hill_factor` (Al-Shamrani & Moghal 2015, Fig. 1)."""
    angle = modified_hill_angle(
        check.number("anisotropy", anisotropy), psi=check.number("psi", psi)
    )
    return _fan_mechanism(width, math.radians(angle))


def translational_mechanism(width: float, anisotropy: float, *, psi: float = PSI) -> BlockMechanism:
    """The mechanism of `translational_factor` (Al-Shamrani & Moghal 2015, Fig. 3).

    It reaches B/2 beyond the edge whatever the anisotropy (Eq. 23).
    """
    edge = Footing(width).width / 2
    ratio = translational_depth(
        check.number("anisotropy", anisotropy), psi=check.number("psi", psi)
    )
    depth = 2 * edge * float(ratio)
    c, d, sideways = (edge / 2, depth), (1.5 * edge, depth), edge / (2 * depth)
    middle = (2 * sideways, 0.0)
    return BlockMechanism(
        {"A": (0.0, 0.0), "B": (edge, 0.0), "C": c, "D": d, "E": (2 * edge, 0.0)},
        {"footing": (0.0, 1.0), "ABC": (sideways, 1.0), "BCD": middle, "BDE": (sideways, -1.0)},
        np.array([c, d]),
        np.array([middle, middle]),
    )


def _fan_mechanism(width: float, beta: float) -> BlockMechanism:
    edge = Footing(width).width / 2
    radius, sideways = edge * math.sin(beta), 1 / math.tan(beta)
    # From the lowest point, positive towards the footing. An odd count includes that point.
    turns = np.linspace(beta, -beta, 65)
    base = np.column_stack([edge - radius * np.sin(turns), radius * np.cos(turns)])
    c, d = ((x, z) for x, z in base[[0, -1]].tolist())
    return BlockMechanism(
        {"A": (0.0, 0.0), "B": (edge, 0.0), "C": c, "D": d, "E": (2 * edge, 0.0)},
        {"footing": (0.0, 1.0), "ABC": (sideways, 1.0), "BDE": (sideways, -1.0)},
        base,
        np.column_stack([np.cos(turns), np.sin(turns)]) / math.sin(beta),
    )
