"""The long runs for Li et al. (2021): Fig. 8, and the parametric study of Figs. 10 and 11."""

import math
from dataclasses import replace
from functools import partial

import bearcap as bc
from bearcap.methods.base import Method
from toolkit.stored import Run

SEED = 2021
# The paper's footing is bonded to the clay, in a box with fixed walls.
FOOTING, GRID = bc.Footing(1, tension=True), bc.Grid(8, 4, 0.25, open=False)
# The paper's scale of fluctuation as stated, and the half of it that gives the paper's spread.
READINGS = [1.5, 0.75]
# The paper's rule for cells, after Ching & Phoon (2013).
MOST_CELL_OVER_THETA = 0.18


def clay(theta: float, cov: float = 0.25) -> bc.Soil:
    return bc.Soil(bc.Lognormal(20, cov, bc.SquaredExponential(theta)))


def example_case(theta: float, method: Method | None = None) -> bc.Case:
    return bc.Case(FOOTING, clay(theta), GRID, method)


def parametric_case(theta: float, cov: float) -> bc.Case:
    """The example, on cells of at most 0.25 m that keep the paper's rule."""
    cells_per_half_width = max(2, math.ceil(0.5 / (MOST_CELL_OVER_THETA * theta)))
    return bc.Case(FOOTING, clay(theta, cov), replace(GRID, cell=0.5 / cells_per_half_width))


def _example_run(name: str, method: Method) -> Run:
    return Run(name, partial(example_case, method=method), {"theta": READINGS}, n=100, seed=SEED)


FINITE_ELEMENTS = _example_run("li_finite_elements", bc.FiniteElement())
BOUNDS = _example_run("li_bounds", bc.LimitAnalysis())
PARAMETRIC = Run(
    "li_parametric",
    parametric_case,
    {"theta": [0.0625, 0.125, 0.25, 0.5, 1, 2, 4, 8, 32], "cov": [0.1, 0.25, 0.5, 0.75, 1]},
    n=1000,
    seed=SEED,
)
RUNS = [FINITE_ELEMENTS, BOUNDS, PARAMETRIC]
