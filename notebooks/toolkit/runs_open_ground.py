"""Whether the default grid is large enough, and whether a study's bracket holds the truth."""

import dataclasses
import time

import polars as pl

import bearcap as bc
from toolkit.pieces import Pieces

FOOTING = bc.Footing(1)
CRUST = bc.Profile([0, 1.5, 1.5], [100, 100, 10])
SOILS = {
    "smooth clay": bc.Soil(bc.Lognormal(20, 0.25, bc.SquaredExponential(1.5))),
    "rough clay": bc.Soil(bc.Lognormal(20, 0.5, bc.Markov(1.5))),
    "crust": bc.Soil(bc.Lognormal(CRUST, 0.25, bc.SquaredExponential(8, 2), mean_cov=0.1)),
}
# In kN/m. Each has a probability of failure of about one in a hundred.
LOADS = {"smooth clay": 66.0, "rough clay": 48.0, "crust": 215.0}
BRUTE_FORCE_ROWS, PIECE, STUDY_ROWS = 1000, 100, 5000


def on_a_grid(soil: str, times: int, threads: int | None) -> pl.DataFrame:
    usual = bc.default_grid(FOOTING, SOILS[soil])
    grid = dataclasses.replace(usual, width=times * usual.width, depth=times * usual.depth)
    result = bc.reliability(
        FOOTING,
        SOILS[soil],
        load=LOADS[soil],
        seed=times,
        grid=grid,
        gap=0.02,
        analyses=100,
        threads=threads,
        progress=False,
    )
    low, high = result.interval
    return pl.DataFrame(
        {"low": low, "unsafe": result.from_upper_bound, "safe": result.probability, "high": high}
    )


def brute_force(soil: str, seed: int, threads: int | None) -> pl.DataFrame:
    """On realisations that the bracket has not seen."""
    method = bc.LimitAnalysis(gap=0.03)
    study = bc.monte_carlo(
        FOOTING, SOILS[soil], n=PIECE, seed=seed, method=method, threads=threads, progress=False
    )
    return study.table.select("lower", "upper")


def bracket(soil: str, seed: int, threads: int | None) -> pl.DataFrame:
    study = bc.monte_carlo(
        FOOTING, SOILS[soil], n=STUDY_ROWS, seed=seed, threads=threads, progress=False
    )
    started = time.process_time()
    found = study.bracket(threads=threads, progress=False)
    ends = {"mean": [found.mean], "characteristic": [found.characteristic]}
    return pl.DataFrame({**ends, "excess": found.excess, "seconds": time.process_time() - started})


MODEL = {"footing": FOOTING, "soils": SOILS}
GRIDS = Pieces(
    "open_grids",
    on_a_grid,
    [{"soil": soil, "times": times} for soil in SOILS for times in (1, 3)],
    MODEL | {"loads": LOADS},
)
BRUTE_FORCE = Pieces(
    "open_brute_force",
    brute_force,
    [
        {"soil": soil, "seed": 100 + piece}
        for piece in range(BRUTE_FORCE_ROWS // PIECE)
        for soil in SOILS
    ],
    MODEL,
)
BRACKETS = Pieces("open_brackets", bracket, [{"soil": soil, "seed": 1} for soil in SOILS], MODEL)
RUNS = [GRIDS, BRUTE_FORCE, BRACKETS]
