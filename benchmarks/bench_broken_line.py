"""Double-sided mechanisms on Chwała & Zhang's soil, with 0.1 m cells."""

import time
from collections.abc import Iterator

import numpy as np

import bearcap as bc
from bearcap._checks import Array
from bearcap.methods.optimizers import Optimizer
from benchmarks.measure import Figure

FIELD = bc.Lognormal(20, 0.25, bc.Markov(5, 1, separable=True), averaged=True)
SOIL = bc.Soil(FIELD, friction=FIELD, unit_weight=18)
N = 24


def pressures(optimizer: Optimizer) -> tuple[Array, float]:
    """And the CPU seconds that each took."""
    method, grid = bc.BrokenLine(optimizer=optimizer), bc.Grid(20, 5, 0.1)
    start = time.process_time()
    study = bc.monte_carlo(
        bc.Footing(1), SOIL, n=N, seed=2, grid=grid, method=method, progress=False
    )
    return study.table["pressure"].to_numpy(), (time.process_time() - start) / N


def figures() -> Iterator[Figure]:
    default, default_time = pressures(bc.MultiStart())
    papers, papers_time = pressures(bc.SubsetSimulation())
    best = np.minimum.reduce([pressures(bc.MultiStart(effort=10))[0], default, papers])
    yield Figure("a realisation, default optimiser", default_time, "CPU s", at_most=0.04)
    excess = 100 * (default / best - 1)
    yield Figure("its mean excess over ten times the effort", excess.mean(), "%", at_most=0.1)
    yield Figure("its worst excess", excess.max(), "%")
    yield Figure("a realisation, the paper's optimiser", papers_time, "CPU s")
    yield Figure("its mean excess", 100 * (papers / best - 1).mean(), "%")
