"""The stored runs behind "How safe are the fast methods?", and the validation of `reliability`."""

from typing import Any

import numpy as np
import polars as pl

import bearcap as bc
from bearcap.methods.base import Method
from bearcap.methods.questions import Question
from bearcap.model.strata import stack_of
from bearcap.reliability.space import Job, Model
from toolkit.pieces import Pieces
from toolkit.stored import Run

# As in the papers, the grids are closed and the footings are bonded to the clay.
GRID = bc.Grid(8, 4, 0.25, open=False)
CORRELATIONS = {"squared exponential": bc.SquaredExponential, "Markov": bc.Markov}
METHODS: dict[str, Method] = {
    "extended Prandtl": bc.ExtendedPrandtl(),
    "broken line": bc.BrokenLine(),
    "slip circle": bc.SlipCircle(),
    "limit analysis": bc.LimitAnalysis(),
}
FOOTINGS = {
    "held": bc.Footing(1, tension=True),
    "sway": bc.Footing(1, sway=True, tension=True),
    "free": bc.Footing(1, sway=True, tilt=True, tension=True),
}
WIDE_FOOTING = bc.Footing(2.5, sway=True, tilt=True, tension=True)
SOILS = {
    "smooth": bc.Soil(bc.Lognormal(20, 0.25, bc.SquaredExponential(1.5))),
    "rough": bc.Soil(bc.Lognormal(20, 0.5, bc.Markov(1))),
}
# The footing, soil, grid, and a load in kN/m under which about one realisation in fifty fails.
VALIDATIONS = {
    "smooth": (FOOTINGS["held"], SOILS["smooth"], GRID, 68.5),
    "rough": (FOOTINGS["held"], SOILS["rough"], GRID, 49.0),
    "wide": (WIDE_FOOTING, SOILS["smooth"], bc.Grid(20, 10, 0.25, open=False), 182.0),
}
# Fewer than the default, so that many seeds can be afforded.
ANALYSES = 100
PIECE = 500


def on_clay(correlation: str, cov: float, theta: float, method: str) -> bc.Case:
    soil = bc.Soil(bc.Lognormal(20, cov, CORRELATIONS[correlation](theta)))
    return bc.Case(FOOTINGS["held"], soil, GRID, METHODS[method])


def restrained(soil: str, footing: str, method: str) -> bc.Case:
    return bc.Case(FOOTINGS[footing], SOILS[soil], GRID, METHODS[method])


def brute_force(
    case: str, seed: int, start: int, threads: int | None, count: int = PIECE
) -> pl.DataFrame:
    """Plain realisations, each analysed until its bracket excludes the load."""
    indices = np.arange(start, start + count)
    footing, soil, grid, load = VALIDATIONS[case]
    question = Question(gap=0.01, decide=load / footing.width)
    jobs = [Job((index, 0, 0.0), question) for index in indices.tolist()]
    unmoved = np.zeros((1, 1, *grid.shape))
    found = Model(footing, stack_of(soil), grid, seed, threads).analyse(unmoved, jobs, [])
    # A solve that failed proves nothing.
    bounds = [
        (at["lower"] * footing.width, at["upper"] * footing.width) if at else (0.0, np.inf)
        for at in (each["summary"] for each in found)
    ]
    return pl.DataFrame(bounds, ["lower", "upper"], orient="row").with_columns(index=indices)


def repeat(case: str, seed: int, threads: int | None) -> pl.DataFrame:
    footing, soil, grid, load = VALIDATIONS[case]
    return _estimate(
        footing, soil, grid=grid, load=load, seed=seed, analyses=ANALYSES, threads=threads
    )


def rare(soil: str, footing: str, load: float, seed: int, threads: int | None) -> pl.DataFrame:
    return _estimate(
        FOOTINGS[footing], SOILS[soil], grid=GRID, load=load, seed=seed, threads=threads
    )


def _estimate(footing: bc.Footing, soil: bc.Soil, **options: Any) -> pl.DataFrame:
    result = bc.reliability(footing, soil, progress=False, **options)
    low, high = result.interval
    return pl.DataFrame(
        {"low": low, "unsafe": result.from_upper_bound, "safe": result.probability, "high": high}
    )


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
        {"case": case, "seed": 100, "start": start}
        for start in range(0, 10_000, PIECE)
        for case in VALIDATIONS
    ],
    {"cases": VALIDATIONS},
)
REPEATS = Pieces(
    "safety_repeats",
    repeat,
    [{"case": case, "seed": seed} for seed in range(1, 21) for case in VALIDATIONS],
    {"cases": VALIDATIONS, "analyses": ANALYSES},
)
RARE = Pieces(
    "safety_rare",
    rare,
    [
        {"soil": soil, "footing": footing, "load": load, "seed": 1}
        for soil, load in (("smooth", 51.0), ("rough", 31.0))
        for footing in ("held", "free")
    ],
    {"grid": GRID, "soils": SOILS, "footings": FOOTINGS},
)
RUNS: list[Run | Pieces] = [BRUTE_FORCE, REPEATS, RARE, EXCESS, RESTRAINT]
