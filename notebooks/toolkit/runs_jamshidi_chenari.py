"""The stochastic study of Jamshidi Chenari et al. (2014), Figs. 10, 11 and 15."""

import bearcap as bc
from toolkit.stored import Run

WIDTH = 10.0
SURFACE_STRENGTH = 30.0
METHOD = bc.FiniteElement(stiffness_ratio=300)


def random_case(gradient: float, cov: float) -> bc.Case:
    """The paper's text gives no grid. Ours is 8 B by 4 B, with cells of θ/4."""
    mean = bc.Linear(SURFACE_STRENGTH, gradient)
    strength = bc.Lognormal(mean, cov, bc.Markov(WIDTH), generator="cholesky")
    grid = bc.Grid(8 * WIDTH, 4 * WIDTH, WIDTH / 4, open=False)
    return bc.Case(bc.Footing(WIDTH, tension=True), bc.Soil(strength), grid, METHOD)


STOCHASTIC = Run(
    "jamshidi_chenari_stochastic",
    random_case,
    {"gradient": [1, 3, 5], "cov": [0.1, 0.25, 0.5, 0.75]},
    n=500,
    seed=2014,
)
RUNS = [STOCHASTIC]
