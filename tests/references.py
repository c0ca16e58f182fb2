"""The fields in `reference/`, and the capacities that were computed for them independently."""

import json
from pathlib import Path

import numpy as np

import bearcap as bc

FOLDER = Path(__file__).parent / "reference"
VALUES = json.loads((FOLDER / "values.json").read_text())


def reference_ground(name):
    def read(suffix):
        return np.loadtxt(FOLDER / f"{name}{suffix}.csv", delimiter=",")

    if name.startswith("clay"):
        return bc.Ground(read(""), cell=0.25)
    return bc.Ground(read("_cohesion"), friction=read("_friction"), cell=0.25, unit_weight=18)
