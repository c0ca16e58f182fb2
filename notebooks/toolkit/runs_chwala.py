"""The stored runs behind the notebook for Chwała & Zhang."""

import bearcap as bc
from toolkit.stored import Run

# The paper gives neither the unit weight nor the grid.
UNIT_WEIGHT = 18.0
GRID = bc.Grid(width=24, depth=6, cell=0.1, open=False)
FOOTING = bc.Footing(1, tension=True)
SCALES = [0.5, 1.0, 2.0, 5.0, 10.0, 20.0, 50.0]


def soil(theta_x: float, theta_z: float, unit_weight: float = UNIT_WEIGHT) -> bc.Soil:
    """Independent lognormal fields: 20 kPa and 20°, each with a COV of 0.25."""
    correlation = bc.Markov(theta_x, theta_z, separable=True)
    field = bc.Lognormal(20, 0.25, correlation, averaged=True, generator="fourier")
    return bc.Soil(field, friction=field, unit_weight=unit_weight)


def anisotropic(theta_x: float) -> bc.Case:
    return bc.Case(FOOTING, soil(theta_x, 0.5), GRID, bc.BrokenLine())


def isotropic(theta_x: float) -> bc.Case:
    return bc.Case(FOOTING, soil(theta_x, theta_x), GRID, bc.BrokenLine())


def example(unit_weight: float = UNIT_WEIGHT, sway: bool = False) -> bc.Case:
    """The soil of Fig. 5 and of the 50 realisations."""
    footing = bc.Footing(1, sway=sway, tension=True)
    return bc.Case(footing, soil(5, 1, unit_weight), GRID, bc.BrokenLine())


def bounded(gap: float) -> bc.Case:
    return bc.Case(FOOTING, soil(5, 1), GRID, bc.LimitAnalysis(gap=gap))


ANISOTROPIC = Run("chwala_anisotropic", anisotropic, {"theta_x": SCALES}, n=1000, seed=1)
# At 0.5 m the two are one case.
ISOTROPIC = Run("chwala_isotropic", isotropic, {"theta_x": SCALES[1:]}, n=1000, seed=1)
EXAMPLE = Run("chwala_example", example, {"unit_weight": [0.0, UNIT_WEIGHT]}, n=400, seed=1)
BOUNDS = Run("chwala_bounds", bounded, {"gap": [0.02]}, n=50, seed=1)
RUNS = [EXAMPLE, BOUNDS, ANISOTROPIC, ISOTROPIC]
