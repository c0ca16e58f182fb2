"""The paper's footing, clay and numbers."""

import math
from typing import Any

import bearcap as bc

SEED = 2021
# The paper's footing is bonded to the clay, in a box with fixed walls.
FOOTING, GRID = bc.Footing(1, tension=True), bc.Grid(8, 4, 0.25)
MEAN_STRENGTH = 20
EXACT = 2 + math.pi
# The scale of fluctuation as stated, and the half of it that gives the paper's spread.
READINGS = {1.5: "θ = 1.5 m, as stated", 0.75: "θ = 0.75 m, halved"}
SAMPLE, PARAMETRIC_SAMPLE = 100, 1000
# The factor's mean, its standard deviation, and the share of fields under 2 + π.
STATISTICS = {"mean": 4.86, "deviation": 0.52, "under": 0.72}
ELEMENT_SIZE, ELEMENTS_ON_UNIFORM_CLAY = 0.025, 5.21


def clay(theta: float, cov: float = 0.25, **options: Any) -> bc.Soil:
    return bc.Soil(bc.Lognormal(MEAN_STRENGTH, cov, bc.SquaredExponential(theta), **options))
