"""The paper's figures, drawn from our own computations."""

from typing import Any

import altair as alt
import numpy as np
import polars as pl

import bearcap as bc
from bearcap import formulas
from companion.curves import BLACK, BLUE, GREY, RED, Chart, side_by_side, stacked
from companion.data import stored
from companion.series import series_chart
from companion.sketch import Sketch
from companion.song import findings
from companion.song.inputs import STANDARD, TABLES, VARIED

INFLUENCES = {
    "width": ("Fig. 3", "B (m)"),
    "surface": ("Fig. 4", "c0 (kPa)"),
    "gradient": ("Fig. 5", "c_inc (kPa/m)"),
}


def idea() -> alt.LayerChart:
    """Prandtl's mechanism, flattened by the paper's α."""
    uniform = bc.capacity(bc.Footing(1), bc.Soil(20), method=bc.ExtendedPrandtl())
    alpha = float(formulas.depth_coefficient(2.4))
    depth, deep = alpha / np.sqrt(2), uniform.mechanism.lines()
    sketch = Sketch((-1.7, 2.5), (-0.15, 0.85), axes=("x / B", "Depth / B")).footing(1)
    groups: dict[str, Any] = {
        "Uniform clay": deep,
        "k = 2.4, sketched": [line * [1, alpha] for line in deep],
        "Strength": [[(1.7, 0), (1.9, 0), (2.3, 0.8), (1.7, 0.8), (1.7, 0)]],
        "Half the depth of slip": [[(-1.7, depth / 2), (1.9 + depth / 4, depth / 2)]],
    }
    sketch.lines(groups, [GREY, BLACK, BLUE, RED])
    sketch.labels({"c0": (1.8, -0.06), "c0 + c_inc z": (1.98, 0.72)}, color=BLUE)
    sketch.labels({"Zmax": (-0.5, depth + 0.06)})
    return sketch.chart("Rising strength keeps the slip shallow; its strength halfway down decides")


def stress_paths() -> Chart:
    """The figure has no values, so ours are c = 10 kPa, and φ = 15° total and 28° effective."""
    (total, total_rise), (effective, effective_rise) = (
        (10 * np.cos(angle), np.sin(angle)) for angle in np.radians([15, 28])
    )
    share, stress = np.linspace(0, 1, 21), np.array([0, 260])
    sketch = Sketch(
        (0, 260), (0, 90), 560, ("Mean stress (kPa)", "Greatest shear stress (kPa)"), upwards=True
    )
    tests, effective_paths = [], []
    points: dict[str, Any] = {}
    for first, last, start in [("a", "b", 50.0), ("c", "d", 110.0)]:
        strength = formulas.undrained_strength(**findings.CU_TEST, consolidation_stress=start)
        pore_pressure = start + strength - (strength - effective) / effective_rise
        tests.append(np.column_stack([start + strength * share, strength * share]))
        effective_paths.append(tests[-1] - np.outer(pore_pressure * share**2, [1, 0]))
        points |= {first: (start - 5, 0), last: tests[-1][-1], f"{last}'": effective_paths[-1][-1]}
    slope = 0.55
    met = (total + total_rise * 110) / (1 - total_rise / slope)
    points["e"] = (110 + met / slope, met)
    failure = [np.column_stack([stress, total + total_rise * stress])]
    failure.append(np.column_stack([stress, effective + effective_rise * stress]))
    groups: dict[str, Any] = {
        "Failure lines": failure,
        "Tests, total stress": tests,
        "Tests, effective stress": effective_paths,
        "A flatter path": [[(110, 0), points["e"]]],
    }
    sketch.lines(groups, [BLACK, BLUE, GREY, RED])
    sketch.labels(points | {"Kf": (252, 75), "K'f": (150, 81)}, dy=-9, fontWeight="bold")
    return sketch.chart("Fig. 1: two triaxial tests, and a flatter path from c")


def fits() -> alt.VConcatChart:
    k, alphas, betas = np.geomspace(0.25, 120, 60), [], []

    def panel(name: str, line: Any, cases: pl.DataFrame, points: Any, title: str) -> Chart:
        return series_chart(
            {"The paper's fit": k} | dict.fromkeys(points, cases["k"]),
            {"The paper's fit": line} | points,
            markers=points,
            x_title="k = c_inc B / c0",
            y_title=name,
            title=f"{name}, {title} base",
            log_x=True,
        )

    for base in TABLES:
        cases = findings.distinct(base)
        depths = {
            "Our limit analysis": cases["alpha"],
            "The paper's limit analysis": cases["limit_alpha"],
        }
        alphas.append(panel("α", formulas.depth_coefficient(k, base=base), cases, depths, base))
        needed = {
            f"For our {end} bound": findings.needed_beta(cases, end) for end in ("lower", "upper")
        }
        betas.append(panel("β", formulas.shape_coefficient(k, base=base), cases, needed, base))
    return stacked(side_by_side(*alphas), side_by_side(*betas))


def influences() -> alt.HConcatChart:
    panels = []
    for name, (item, label) in INFLUENCES.items():
        solved = stored("song_varied").filter(name=name)
        values = np.linspace(VARIED[name][0], VARIED[name][-1], 81)
        inputs: dict[str, Any] = STANDARD | {name: values}
        chart = series_chart(
            {"Eq. 5": values, "Lower bound": solved["value"]},
            {"Eq. 5": formulas.linear_capacity(**inputs), "Lower bound": solved["lower"]},
            markers=["Lower bound"],
            x_title=label,
            y_title="Ultimate pressure (kPa)",
            title=item,
            size=(190, 190),
        )
        panels.append(chart)
    return side_by_side(*panels)
