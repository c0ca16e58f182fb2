"""Limit analysis beside an earlier release and beside Clarabel, and its cost as the gap closes.

`BEARCAP_RELEASE` names a folder that holds the earlier release's `bearcap` package.
"""

import dataclasses
import json
import os
import subprocess
import sys
import time
import warnings
from collections.abc import Iterator

import numpy as np

import bearcap as bc
from bearcap import _core
from bearcap.methods.questions import Question
from bearcap.model.makeup import core_ground
from bearcap.model.strata import makeup_of
from benchmarks import speed_cases
from benchmarks.measure import Figure, seconds
from toolkit import drawn_cases, runs_stress

# The speed-ups over release 0.1.0 that each case must have.
REQUIRED = (1.3, 1.4, 4, 6, 5, 3.5, 10, 1.8)
GAPS = (0.04, 0.02, 0.01, 0.005, 0.0025)
PROFILES = 300


def beside_the_release() -> Iterator[Figure]:
    own, theirs = speed_cases.timings(), {}
    if folder := os.environ.get("BEARCAP_RELEASE"):
        command = [sys.executable, "-m", "benchmarks.speed_cases"]
        printed = subprocess.check_output(command, env=os.environ | {"PYTHONPATH": folder})
        theirs = json.loads(printed)
    for (name, cost), required in zip(own.items(), REQUIRED, strict=True):
        yield Figure(name, cost, "CPU s")
        if theirs:
            yield Figure(
                f"{name}, over the release's {theirs[name]:.3g} s",
                theirs[name] / cost,
                "x",
                at_least=required,
            )


def beside_clarabel() -> Iterator[Figure]:
    cases = speed_cases.solves()
    for name in ("Li et al.'s random clay", "sand at 30°", "random sand, to 2%", "clay on rock"):
        footing, ground, gap = cases[name][0]
        core = core_ground(makeup_of(ground), footing.width)
        race = _core.limit_analysis.race(footing, core, Question(gap=gap))
        label = (
            f"{name}: both programmes on the last mesh, over Clarabel's {race['clarabel']:.3g} s"
        )
        yield Figure(label, race["clarabel"] / race["own"], "x")


def by_gap() -> Iterator[Figure]:
    cases = speed_cases.solves()
    for name in ("Li et al.'s random clay", "sand at 30°"):
        footing, ground, _ = cases[name][0]
        for gap in GAPS:
            cost = speed_cases.cpu_seconds(
                bc.capacity, footing, ground, method=bc.LimitAnalysis(gap)
            )
            yield Figure(f"{name}, to {gap:.2%}", cost, "CPU s")


def open_over_closed() -> Figure:
    def cost(grid: bc.Grid) -> float:
        grounds = [speed_cases.CLAY.realize(grid, seed=1, index=k) for k in range(24)]
        return seconds(
            lambda: [bc.capacity(bc.Footing(1), at) for at in grounds], clock=time.process_time
        )

    closed = bc.Grid(8, 4, 0.25)
    ratio = cost(dataclasses.replace(closed, open=True)) / cost(closed)
    return Figure("open random clay over closed", ratio, "x", at_most=1.3)


def figures() -> Iterator[Figure]:
    with warnings.catch_warnings(action="ignore", category=bc.ModelWarning):
        yield from beside_the_release()
        yield open_over_closed()
        yield from by_gap()
        yield from beside_clarabel()
    rows = [
        runs_stress.outcome(index, drawn_cases.profile(index), 0.01) for index in range(PROFILES)
    ]
    costs = [row["seconds"] for row in rows]
    yield Figure(f"the median of {PROFILES} layered profiles", float(np.median(costs)), "CPU s")
    yield Figure("the slowest of them", max(costs), "CPU s", at_most=10)
    yield Figure(
        "those that end wide or fail",
        sum(row.get("reached", 1) > 0.01 for row in rows),
        f"of {PROFILES}",
        at_most=0,
    )
