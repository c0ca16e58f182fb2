"""The calls that made tests/stores/format_1_*, in the interface of bearcap 0.1.0.

That release wrote the stores, and beside each its `_longer.parquet`, the table with two more rows,
and its `_ground.npy`, the cohesion of the last of those. None is ever to be written again: they
stand for what users have stored.
"""

from functools import partial

import bearcap as bc

CLAY = bc.Soil(bc.Lognormal(20, 0.25, bc.SquaredExponential(1.5)))
# The seam lies within one row of cells, and the clay under the crust fails beyond the grid.
SEAM = bc.Profile([0, 0.6, 0.6, 0.7, 0.7], [60, 60, 6, 6, 60])
CRUST = bc.Profile([0, 1.5, 1.5], [100, 100, 10])

CALLS = {
    "clay": partial(bc.monte_carlo, bc.Footing(1), CLAY, seed=1),
    "seam": partial(
        bc.monte_carlo,
        bc.Footing(2, sway=True, tilt=True),
        bc.Soil(bc.Lognormal(SEAM, 0.3, bc.Markov(4, 2))),
        seed=2,
        grid=bc.Grid(16, 6, 0.5),
        method=bc.LimitAnalysis(gap=0.03),
    ),
    "crust": partial(
        bc.monte_carlo, bc.Footing(1), bc.Soil(bc.Lognormal(CRUST, 0.2, bc.Markov(10, 2))), seed=3
    ),
}
ROWS = 3


def swept(footing, soil):
    return bc.Case(footing, soil, method=bc.ExtendedPrandtl(step=0.1))


SWEEP = partial(
    bc.sweep, swept, {"footing": [bc.Footing(1), bc.Footing(1.5)], "soil": [CLAY]}, seed=4
)


# These made tests/stores/format_2_thin_*, before a thin layer had rows of its own.
FIRM = bc.Soil(bc.Lognormal(60, 0.2, bc.Markov(20, 3)))
THIN = bc.Soil(bc.Lognormal(60, 0.3, bc.Markov(10, 0.15)))


def thin_study(thickness, **options):
    site = bc.Strata([bc.Layer(0, FIRM), bc.Layer(0.6, THIN), bc.Layer(0.6 + thickness, FIRM)])
    method = bc.ExtendedPrandtl(step=0.1)
    return bc.monte_carlo(bc.Footing(2), site, seed=6, method=method, **options)


# The second set the size of the default grid's cells.
THIN_CALLS = {"seam": partial(thin_study, 0.3), "layer": partial(thin_study, 1.2)}
