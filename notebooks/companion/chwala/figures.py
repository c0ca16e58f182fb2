"""The paper's figures, drawn from our own computations."""

import altair as alt
import numpy as np
import polars as pl

from companion.chwala import findings
from companion.chwala.findings import SET_UPS, STATISTICS
from companion.chwala.inputs import SCALES
from companion.curves import BLUE, GREY, curves, key, side_by_side, with_bars
from companion.data import stored
from companion.sketch import Sketch

RESAMPLES = 400


def idea() -> alt.LayerChart:
    """One line through four cells, at each cell's friction angle to a level jump."""
    angles = [12, 32, 18, 38]
    rises = np.tan(np.radians(angles))
    corners = np.column_stack([np.arange(5), 0.15 + np.concatenate([[0], rises.cumsum()])])
    sketch = Sketch((-0.15, 4.15), (-0.25, 2.3), 440, ("x (cells)", "Depth (cells)"))
    borders = [[(x, 0), (x, 2.3)] for x in range(5)]
    sketch.lines({"Borders": borders}, [GREY], legend=False, thickness=0.7)
    jumps = [[start, start + np.array([0.85, 0])] for start in corners[:-1]]
    sketch.lines({"The broken line": [corners], "Direction of the jump": jumps})
    for (start, ahead), end in zip(jumps, corners[1:], strict=True):
        sketch.angle("φ", ahead, start, end, pixels=62)
    sketch.labels({f"φ = {angle}°": (cell + 0.5, -0.1) for cell, angle in enumerate(angles)})
    sketch.labels({"Block 1": (3.5, 0.5), "Block 2": (0.5, 1.7)}, color=BLUE, fontWeight="bold")
    return sketch.chart("Fig. 1: one velocity jump, so the line bends wherever φ changes")


def against_friction() -> alt.HConcatChart:
    angle, load, excess = "Friction angle (°)", "Load (kN/m)", "Over limit analysis (%)"
    names = SET_UPS | {"bounds, held": "Limit analysis"}
    table = findings.uniform().with_columns(pl.col("set_up").replace_strict(names))
    table = table.rename({"friction": angle, "load": load, "excess": excess})
    panels = [curves(table, angle, each, "set_up") for each in (load, excess)]
    row = side_by_side(*panels, title="Fig. 4: uniform soil, c = 20 kPa, γ = 18 kN/m³, B = 1 m")
    shared: alt.HConcatChart = row.resolve_scale(color="shared")
    return shared


def fifty_fields() -> alt.LayerChart:
    table = pl.concat([stored("chwala_example"), stored("chwala_example_beside")])
    held = findings.loads(table, "bounds, held")
    others = {name: SET_UPS[name] for name in ("one-sided, long", "double-sided, long")}
    others["bounds, swaying"] = "Limit analysis, swaying"
    ratios = pl.concat(
        pl.DataFrame(
            {"held": held, "load": findings.loads(table, set_up)[: len(held)], "name": name}
        )
        for set_up, name in others.items()
    ).with_columns(excess=100 * (pl.col("load") / pl.col("held") - 1))
    excess = alt.Y("excess:Q", title="Over that (%)")
    points = (
        alt.Chart(ratios)
        .mark_circle(size=28, opacity=0.9)
        .encode(
            alt.X("held:Q", title="Limit analysis of the held footing (kN/m)").scale(zero=False),
            excess,
            alt.Color("name:N", sort=None, legend=key()),
        )
    )
    zero = alt.Chart(pl.DataFrame({"excess": 0})).mark_rule().encode(excess)
    return alt.LayerChart(layer=[zero, points], title="50 fields", width=520, height=240)


def against_scale() -> alt.VConcatChart:
    random, scale = np.random.default_rng(0), "θx (m)"
    rows = []
    for quantity, unit in {"load": "kN/m", "volume": "m³/m"}.items():
        panels = []
        for statistic, of in STATISTICS.items():
            label = f"{statistic} of {quantity}" + f" ({unit})" * (statistic != "COV")
            parts = []
            for name, study in findings.studies().items():
                values = findings.by_scale(study, quantity)
                count = values.shape[1]
                resampled = of(values[:, random.integers(count, size=(RESAMPLES, count))])
                low, high = np.quantile(resampled, [0.025, 0.975], axis=1)
                columns = {scale: SCALES, label: of(values), "low": low, "high": high}
                parts.append(pl.DataFrame({**columns, "name": name}))
            chart = curves(pl.concat(parts), scale, label, "name", log_x=True)
            panels.append(with_bars(chart.properties(width=190, height=160)))
        rows.append(alt.hconcat(*panels))
    title = "Fig. 6: the capacity (a to c) and the mechanism's volume (d to f)"
    return alt.VConcatChart(vconcat=rows, title=title)
