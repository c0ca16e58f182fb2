"""Li et al.'s case, for which the paper took 300 s, and the method's accuracy and robustness."""

import importlib
import math
import time
import warnings
from collections.abc import Iterator

import bearcap as bc
from benchmarks.measure import Figure, seconds

FOOTING, GRID, METHOD = bc.Footing(1), bc.Grid(8, 4, 0.25), bc.FiniteElement()


def study(cov: float, correlation: bc.Markov | bc.SquaredExponential, n: int) -> bc.Study:
    soil = bc.Soil(bc.Lognormal(20, cov, correlation))
    with warnings.catch_warnings(action="ignore", category=bc.ModelWarning):
        return bc.monte_carlo(
            FOOTING, soil, n=n, seed=1, grid=GRID, method=METHOD, threads=1, progress=False
        )


def error(ground: bc.Ground | bc.Soil, truth: float, method: bc.FiniteElement = METHOD) -> float:
    return 100 * (bc.capacity(FOOTING, ground, method=method).pressure / truth - 1)


def figures() -> Iterator[Figure]:
    each = seconds(lambda: study(0.25, bc.SquaredExponential(1.5), 20), clock=time.process_time)
    yield Figure("a realisation of Li et al.'s case", each / 20, "CPU s", at_most=1)
    for elements in (400, 800, 1600, 3200):
        excess = error(bc.Soil(1), 2 + math.pi, bc.FiniteElement(elements=elements))
        name = f"uniform clay over 2 + π, {elements:,} elements"
        yield Figure(name, excess, "%", at_least=-1, at_most=1)
    references = importlib.import_module("tests.references")
    for field, limit in {"clay_0": 2, "clay_1": 2, "clay_2": 2, "clay_6": 4}.items():
        middle = sum(references.VALUES[field]["restrained"]) / 2
        excess = error(references.reference_ground(field), middle)
        name = f"{field} over the bracket's midpoint"
        yield Figure(name, excess, "%", at_least=-limit, at_most=limit)
    solved = study(0.75, bc.Markov(1), 200).table.filter(status="ok").height
    yield Figure("converged, of 200 with COV 0.75", solved, "realisations", at_least=200)
