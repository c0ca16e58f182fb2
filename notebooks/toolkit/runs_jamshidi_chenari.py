"""The stochastic study of Jamshidi Chenari et al. (2014), Figs. 11 and 15."""

import polars as pl

import bearcap as bc
from companion.data import run_name
from companion.jamshidi_chenari.inputs import (
    COVS,
    GRADIENTS,
    GRID,
    METHOD,
    RANDOM_WIDTH,
    SAMPLE,
    SEED,
    footing,
    random_clay,
)
from toolkit.pieces import Pieces
from toolkit.sampled import OTHER_SEEDS, combinations, rows_of

FOOTING = footing(RANDOM_WIDTH)
SHARED = {"footing": FOOTING, "grid": GRID, "method": METHOD, "soil": random_clay(1, 0.1)}


def stochastic(gradient: float, cov: float, n: int, seed: int, threads: int | None) -> pl.DataFrame:
    rows = rows_of(bc.Case(FOOTING, random_clay(gradient, cov), GRID, METHOD), n, seed, threads)
    return rows.select("index", "pressure", "at_limit", "coarse_mesh")


def bounded(
    gradient: float, cov: float, index: int, seed: int, threads: int | None
) -> pl.DataFrame:
    """Limit analysis of the cells that the finite elements saw, each with its mean strength."""
    field = random_clay(gradient, cov).realize(GRID, seed=seed, index=index)
    result = bc.capacity(FOOTING, bc.Ground(field.cohesion, cell=field.cell))
    return pl.DataFrame({"lower": result.lower, "upper": result.upper})


def deciding_run(other_seed: int | None) -> Pieces:
    """The other seeds have a tenth as many fields."""
    seed, n = (SEED, SAMPLE) if other_seed is None else (other_seed, SAMPLE // 10)
    pieces = combinations(gradient=GRADIENTS, cov=COVS, n=[n], seed=[seed])
    return Pieces(run_name("jamshidi_chenari_random", other_seed), stochastic, pieces, SHARED)


BOUNDS = Pieces(
    "jamshidi_chenari_bounds",
    bounded,
    combinations(gradient=[3], cov=[0.75], index=range(5), seed=[SEED]),
    SHARED,
)
RUNS = [BOUNDS, *map(deciding_run, (None, *OTHER_SEEDS))]
