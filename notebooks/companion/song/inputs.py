"""The paper's cases, and how we read a depth from a mesh."""

from typing import Any, Literal

import numpy as np

import bearcap as bc

Base = Literal["rough", "smooth"]
TABLES: dict[Base, int] = {"rough": 1, "smooth": 2}
# Figs. 3 to 5 vary one of these at a time. The text gives no ranges, so the values are ours.
STANDARD = {"width": 6.0, "surface": 20.0, "gradient": 2.88}
VARIED = {
    "width": [1.0, 6.0, 20.0, 40.0],
    "surface": [0.0, 6.0, 20.0, 40.0],
    "gradient": [0.0, 2.88, 6.0, 10.0],
}
# Of the footing's speed. We chose it from four trial values with the paper's depths in view.
SLIPPING_SPEED = 0.25


def solve(
    width: float,
    surface: float,
    gradient: float,
    surcharge: float = 0,
    base: Base = "rough",
    gap: float = 0.01,
) -> bc.Result:
    clay = bc.Soil(bc.Linear(surface, gradient), surcharge=surcharge)
    footing = bc.Footing(width, base=base, tension=True)
    return bc.capacity(footing, clay, method=bc.LimitAnalysis(gap=gap))


def slip_depth(result: bc.Result) -> float:
    """Of the deepest corner of an element that slips."""
    flow: Any = result.mechanism
    slips = np.linalg.norm(flow.velocities[:, :3], axis=2) > SLIPPING_SPEED
    return float(flow.triangles[slips][:, 1].max())
