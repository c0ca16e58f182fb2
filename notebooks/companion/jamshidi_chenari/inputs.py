"""The paper's footings and clay, and what we chose where it is silent."""

import bearcap as bc

SEED = 2014
WIDTHS = (2, 10)
SURFACE_STRENGTH = 30
METHOD = bc.FiniteElement(stiffness_ratio=300)
SAMPLE = 500
RANDOM_WIDTH, GRADIENTS, COVS = 10, (1, 3, 5), (0.1, 0.25, 0.5, 0.75)
# The text gives no grid. Ours is 8 B by 4 B, with cells of θ/4.
GRID = bc.Grid(8 * RANDOM_WIDTH, 4 * RANDOM_WIDTH, RANDOM_WIDTH / 4)


def footing(width: float) -> bc.Footing:
    return bc.Footing(width, tension=True)


def random_clay(gradient: float, cov: float) -> bc.Soil:
    mean = bc.Linear(SURFACE_STRENGTH, gradient)
    return bc.Soil(bc.Lognormal(mean, cov, bc.Markov(RANDOM_WIDTH), generator="cholesky"))
