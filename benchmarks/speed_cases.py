"""The CPU seconds of the headline cases, as JSON. It uses only names that every release has, so
that another release's Python can run it too."""

import importlib
import json
import time
import warnings
from collections.abc import Callable

import bearcap as bc

CLAY = bc.Soil(bc.Lognormal(20, 0.25, bc.SquaredExponential(1.5)))
RANDOM_SAND = bc.Soil(0, friction=bc.Bounded(25, 40, 32, 0.08, bc.Markov(5, 1)), unit_weight=18)

Solves = list[tuple[bc.Footing, bc.Ground | bc.Soil, float]]


def solves() -> dict[str, Solves]:
    """Each case's footings, grounds and gaps. Its figure is their mean."""
    reference = importlib.import_module("tests.references").reference_ground
    narrow, wide = bc.Footing(1), bc.Footing(2)

    def sand(friction: float | bc.Profile) -> Solves:
        return [(wide, bc.Soil(0, friction=friction, unit_weight=18), 0.01)]

    clays = [CLAY.realize(bc.Grid(8, 4, 0.25), seed=1, index=k) for k in range(16)]
    sands = [RANDOM_SAND.realize(bc.Grid(16, 4, 0.25), seed=1, index=k) for k in range(2)]
    return {
        "Li et al.'s random clay": [(narrow, ground, 0.01) for ground in clays],
        "the frictional reference fields": [
            (narrow, reference(f"frictional_{k}"), 0.01) for k in range(2)
        ],
        "sand at 30°": sand(30),
        "sand at 45°": sand(45),
        "sand from 42° to 34°": sand(bc.Profile([0, 3], [42, 34])),
        "random sand, to 2%": [(narrow, ground, 0.02) for ground in sands],
        "clay on rock": [(bc.Footing(4), bc.Soil(bc.Profile([0, 0.5, 0.5], [20, 20, 5000])), 0.01)],
    }


def cpu_seconds(work: Callable[..., object], *arguments: object, **options: object) -> float:
    started = time.process_time()
    work(*arguments, **options)
    return time.process_time() - started


def timings() -> dict[str, float]:
    times = {}
    with warnings.catch_warnings(action="ignore", category=bc.ModelWarning):
        for name, cases in solves().items():
            each = [
                cpu_seconds(bc.capacity, at, on, method=bc.LimitAnalysis(gap))
                for at, on, gap in cases
            ]
            times[name] = sum(each) / len(each)
        times["reliability at β = 3.7"] = cpu_seconds(
            bc.reliability, bc.Footing(1), CLAY, load=51, seed=1, progress=False
        )
    return times


if __name__ == "__main__":
    print(json.dumps(timings()))
