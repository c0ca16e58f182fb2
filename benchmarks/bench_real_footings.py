"""The reference cases of real footings, an envelope, and a study's bracket."""

import importlib
import warnings
from collections.abc import Iterator

import numpy as np

import bearcap as bc
from benchmarks.measure import Figure, seconds
from benchmarks.speed_cases import cpu_seconds
from toolkit import runs_open_ground


def figures() -> Iterator[Figure]:
    references = importlib.import_module("tests.references")
    with warnings.catch_warnings(action="ignore", category=bc.ModelWarning):
        costs = [
            cpu_seconds(bc.capacity, **references.real_footing(name))
            for name in references.REAL_FOOTINGS
        ]
    yield Figure(
        f"the median of {len(costs)} reference cases", float(np.median(costs)), "CPU s", at_most=1.5
    )
    yield Figure("the slowest of them", max(costs), "CPU s", at_most=10)
    footing, clay = bc.Footing(2), bc.Soil(50)
    cost = seconds(lambda: bc.envelope(footing, clay, moment=20, progress=False))
    yield Figure("an envelope on clay, to 2%", cost, "s", at_most=10)
    for name, soil in runs_open_ground.SOILS.items():
        with warnings.catch_warnings(action="ignore", category=bc.ModelWarning):
            study = bc.monte_carlo(runs_open_ground.FOOTING, soil, n=2000, seed=1, progress=False)
            yield Figure(f"a study's bracket on {name}", seconds(study.bracket), "s", at_most=30)
