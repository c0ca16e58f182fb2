"""The stored runs behind "How safe are the fast methods?", and the validation of `reliability`."""

import numpy as np
import polars as pl

import bearcap as bc
from bearcap.methods.base import Method
from bearcap.reliability.space import Model, Points
from toolkit.pieces import Pieces
from toolkit.stored import Run

GRID = bc.Grid(8, 4, 0.25)
CORRELATIONS = {"squared exponential": bc.SquaredExponential, "Markov": bc.Markov}
METHODS: dict[str, Method] = {
    "extended Prandtl": bc.ExtendedPrandtl(),
    "broken line": bc.BrokenLine(),
    "slip circle": bc.SlipCircle(),
    "limit analysis": bc.LimitAnalysis(),
}
FOOTINGS = {
    "held": bc.Footing(1),
    "sway": bc.Footing(1, sway=True),
    "free": bc.Footing(1, sway=True, tilt=True),
}
SOILS = {
    "smooth": bc.Soil(bc.Lognormal(20, 0.25, bc.SquaredExponential(1.5))),
    "rough": bc.Soil(bc.Lognormal(20, 0.5, bc.Markov(1))),
}
# In kN/m: loads under which about one realisation in fifty fails.
LOADS = {"smooth": 68.5, "rough": 47.5}
# Cheaper than the defaults, so that many seeds can be afforded.
GAP, ANALYSES = 0.02, 40
PIECE = 500


def on_clay(correlation: str, cov: float, theta: float, method: str) -> bc.Case:
    soil = bc.Soil(bc.Lognormal(20, cov, CORRELATIONS[correlation](theta)))
    return bc.Case(FOOTINGS["held"], soil, GRID, METHODS[method])


def restrained(soil: str, footing: str, method: str) -> bc.Case:
    return bc.Case(FOOTINGS[footing], SOILS[soil], GRID, METHODS[method])


def brute_force(
    soil: str, seed: int, start: int, threads: int | None, count: int = PIECE
) -> pl.DataFrame:
    """Plain realisations, each analysed until its bracket excludes the load."""
    indices, zeros = np.arange(start, start + count), np.zeros(count)
    found = Model(FOOTINGS["held"], SOILS[soil], GRID, seed, threads).brackets(
        np.zeros((1, 2, *GRID.shape)),
        Points(indices, zeros.astype(np.int64), zeros, zeros),
        bc.LimitAnalysis(),
        np.full(count, LOADS[soil]),
    )
    return pl.DataFrame({"index": indices, "lower": found.lower, "upper": found.upper})


def estimate(soil: str, footing: str, load: float, seed: int, threads: int | None) -> pl.DataFrame:
    result = bc.reliability(
        FOOTINGS[footing],
        SOILS[soil],
        load=load,
        seed=seed,
        grid=GRID,
        gap=GAP,
        analyses=ANALYSES,
        threads=threads,
        progress=False,
    )
    low, high = result.interval
    return pl.DataFrame(
        {"low": low, "unsafe": result.from_upper_bound, "safe": result.probability, "high": high}
    )


MODEL = {"grid": GRID, "soils": SOILS, "footings": FOOTINGS, "loads": LOADS}
EXCESS = Run(
    "safety_excess",
    on_clay,
    {
        "correlation": list(CORRELATIONS),
        "cov": [0.1, 0.25, 0.5],
        "theta": [0.5, 1.5, 6.0],
        "method": ["extended Prandtl", "broken line", "limit analysis"],
    },
    n=16,
    seed=1,
)
RESTRAINT = Run(
    "safety_restraint",
    restrained,
    {"soil": list(SOILS), "footing": list(FOOTINGS), "method": list(METHODS)},
    n=24,
    seed=1,
)
BRUTE_FORCE = Pieces(
    "safety_brute_force",
    brute_force,
    [
        {"soil": soil, "seed": 100, "start": start}
        for start in range(0, 5000, PIECE)
        for soil in SOILS
    ],
    MODEL,
)
REPEATS = Pieces(
    "safety_repeats",
    estimate,
    [
        {"soil": soil, "footing": "held", "load": LOADS[soil], "seed": seed}
        for seed in range(1, 16)
        for soil in SOILS
    ],
    MODEL | {"gap": GAP, "analyses": ANALYSES},
)
RARE = Pieces(
    "safety_rare",
    estimate,
    [
        {"soil": soil, "footing": footing, "load": load, "seed": 1}
        for soil, load in (("smooth", 51.0), ("rough", 31.0))
        for footing in ("held", "free")
    ],
    MODEL | {"gap": GAP, "analyses": ANALYSES},
)
RUNS: list[Run | Pieces] = [BRUTE_FORCE, REPEATS, RARE, EXCESS, RESTRAINT]
