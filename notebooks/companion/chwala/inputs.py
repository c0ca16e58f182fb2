"""The paper's soil and optimiser, and what we chose where it is silent."""

import bearcap as bc

SEED = 1
# The paper gives neither the unit weight nor the grid.
UNIT_WEIGHT = 18.0
GRID = bc.Grid(width=24, depth=6, cell=0.1)
HELD, SWAYING = bc.Footing(1, tension=True), bc.Footing(1, sway=True, tension=True)
SCALES = [0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0]
FRICTION_ANGLES = [0, 10, 20, 30, 40]
SAMPLE, PARAMETRIC_SAMPLE = 50, 1000
# In kN/m, over the 50 realisations.
MECHANISM_MEAN, MECHANISM_COV, LIMIT_MEAN = 339.48, 0.247, 343.1

# The optimiser's settings for Fig. 4, and for the 50 realisations.
SHORT_SEARCH = bc.SubsetSimulation(samples=200, steps=100, radius=0.05)
LONG_SEARCH = bc.SubsetSimulation(samples=200, steps=300, radius=0.2)


def soil(theta_x: float, theta_z: float, unit_weight: float = UNIT_WEIGHT) -> bc.Soil:
    """Independent lognormal fields: 20 kPa and 20°, each with a COV of 0.25."""
    correlation = bc.Markov(theta_x, theta_z, separable=True)
    field = bc.Lognormal(20, 0.25, correlation, averaged=True, generator="fourier")
    return bc.Soil(field, friction=field, unit_weight=unit_weight)
