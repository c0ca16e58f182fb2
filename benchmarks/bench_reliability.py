"""β near 3.8 and a required width on Li et al.'s soil, with the defaults, on all cores."""

import time
from collections.abc import Iterator

import bearcap as bc
from benchmarks.measure import Figure

CLAY = bc.Soil(bc.Lognormal(20, 0.25, bc.SquaredExponential(1.5)))


def figures() -> Iterator[Figure]:
    start = time.perf_counter()
    result = bc.reliability(bc.Footing(1), CLAY, load=51, seed=1, progress=False)
    name = f"reliability, β = {result.beta:.2f} from {result.analyses} analyses"
    yield Figure(name, time.perf_counter() - start, "s", at_most=120)
    yield Figure("its interval's ends", result.interval[1] / result.interval[0], "x", at_most=3)
    start = time.perf_counter()
    design = bc.required_width(CLAY, load=150, beta=3.8, seed=1, progress=False)
    name = f"the width for 150 kN/m at β = 3.8, {design.width:g} m"
    yield Figure(name, time.perf_counter() - start, "s", at_most=600)
