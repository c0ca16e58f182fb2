"""The stored runs behind "How safe are the fast methods?", and the validation of `reliability`."""

from typing import Any

import numpy as np
import polars as pl

import bearcap as bc
from bearcap.methods.base import Method
from bearcap.methods.questions import Question
from bearcap.model.strata import stack_of
from bearcap.reliability.analyses import Job, run_jobs
from bearcap.reliability.space import RandomGround
from companion.safety import VALIDATION_LOADS
from toolkit.pieces import Pieces
from toolkit.sampled import combinations, rows_of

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
# The footing, soil, grid and load.
VALIDATIONS = {
    "smooth": (FOOTINGS["held"], SOILS["smooth"], GRID, VALIDATION_LOADS["smooth"]),
    "rough": (FOOTINGS["held"], SOILS["rough"], GRID, VALIDATION_LOADS["rough"]),
    "wide": (
        WIDE_FOOTING,
        SOILS["smooth"],
        bc.Grid(20, 10, 0.25, open=False),
        VALIDATION_LOADS["wide"],
    ),
}
# Fewer than the default, so that many seeds can be afforded.
ANALYSES = 100
PIECE = 500
# In kN/m. A held footing fails under each about once in ten thousand.
RARE_LOADS = {"smooth": 51.0, "rough": 31.0}
CAPACITIES = ["index", "pressure", "lower", "upper"]


def on_clay(
    correlation: str, cov: float, theta: float, method: str, n: int, seed: int, threads: int | None
) -> pl.DataFrame:
    soil = bc.Soil(bc.Lognormal(20, cov, CORRELATIONS[correlation](theta)))
    case = bc.Case(FOOTINGS["held"], soil, GRID, METHODS[method])
    return rows_of(case, n, seed, threads).select(CAPACITIES)


def restrained(
    soil: str, footing: str, method: str, n: int, seed: int, threads: int | None
) -> pl.DataFrame:
    case = bc.Case(FOOTINGS[footing], SOILS[soil], GRID, METHODS[method])
    return rows_of(case, n, seed, threads).select(CAPACITIES)


def counted(soil: str, load: float, n: int, seed: int, threads: int | None) -> pl.DataFrame:
    """The failures that the extended Prandtl mechanism finds."""
    study = bc.monte_carlo(
        FOOTINGS["held"], SOILS[soil], grid=GRID, n=n, seed=seed, threads=threads, progress=False
    )
    found = study.failure_probability(load)
    low, high = found.interval
    return pl.DataFrame({"probability": found.probability, "low": low, "high": high})


def brute_force(
    case: str, seed: int, start: int, threads: int | None, count: int = PIECE
) -> pl.DataFrame:
    """Plain realisations, each analysed until its bracket excludes the load."""
    indices = np.arange(start, start + count)
    footing, soil, grid, load = VALIDATIONS[case]
    question = Question(gap=0.01, decide=load / footing.width)
    jobs = [Job((index, 0, 0.0), question) for index in indices.tolist()]
    unmoved = np.zeros((1, 1, *grid.shape))
    found = run_jobs(RandomGround(footing, stack_of(soil), grid, seed, threads), unmoved, jobs, [])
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


EXCESS = Pieces(
    "safety_excess",
    on_clay,
    combinations(
        correlation=CORRELATIONS,
        cov=[0.1, 0.25, 0.5],
        theta=[0.5, 1.5, 6.0],
        method=["extended Prandtl", "broken line", "limit analysis"],
        n=[16],
        seed=[1],
    ),
    {"grid": GRID, "footing": FOOTINGS["held"]},
)
RESTRAINT = Pieces(
    "safety_restraint",
    restrained,
    combinations(soil=SOILS, footing=FOOTINGS, method=METHODS, n=[24], seed=[1]),
    {"grid": GRID, "soils": SOILS, "footings": FOOTINGS},
)
COUNTED = Pieces(
    "safety_counted",
    counted,
    [{"soil": soil, "load": load, "n": 10**6, "seed": 1} for soil, load in RARE_LOADS.items()],
    {"grid": GRID, "soils": SOILS, "footing": FOOTINGS["held"]},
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
        for soil, load in RARE_LOADS.items()
        for footing in ("held", "free")
    ],
    {"grid": GRID, "soils": SOILS, "footings": FOOTINGS},
)
RUNS = [BRUTE_FORCE, REPEATS, RARE, COUNTED, EXCESS, RESTRAINT]
