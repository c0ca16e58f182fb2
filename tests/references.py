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


REAL_FOOTINGS = {
    case["name"]: case
    for case in json.loads((Path(__file__).parent / "reference" / "real_footings.json").read_text())
}


def real_footing(name):
    """The arguments of `capacity` for one of them."""
    case = REAL_FOOTINGS[name]

    def layer(given):
        ratios = bc.Anisotropy(given["passive"], given["direct"]) if "passive" in given else None
        cohesion = bc.Linear(given["cohesion"], given["gradient"])
        soil = bc.Soil(
            cohesion,
            friction=given["friction"],
            unit_weight=given["unit_weight"],
            anisotropy=ratios,
        )
        return bc.Layer(given["top"], soil)

    faces = {key: case[key] for key in ("depth", "base", "sides", "tension")}
    strata = bc.Strata(
        [layer(given) for given in case["layers"]],
        water_table=case["water_table"],
        surcharge=case["surcharge"],
        slope=case["slope"] and bc.Slope(**case["slope"]),
    )
    return {
        "footing": bc.Footing(case["width"], **faces),
        "ground": strata,
        "actions": bc.Actions(*case["actions"]),
        "held": bc.Actions(*case["held"]),
    }
