"""The paper's figures, drawn from our own computations."""

import math
from typing import Any

import altair as alt
import numpy as np
import polars as pl

import bearcap as bc
from companion.curves import (
    BLACK,
    BLUE,
    GREEN,
    GREY,
    RED,
    curves,
    key,
    side_by_side,
    stacked,
    with_bars,
)
from companion.data import stored
from companion.li import findings
from companion.li.findings import COV, MEAN, SCALE, SPREAD
from companion.li.inputs import (
    ELEMENT_SIZE,
    ELEMENTS_ON_UNIFORM_CLAY,
    EXACT,
    FOOTING,
    READINGS,
    STATISTICS,
)
from companion.series import series_chart
from companion.sketch import Sketch

ANGLES = {"θ1": "CAD", "θ2": "CBF", "θ3": "CAB", "θ4": "CBA"}
# Each fan's pole and far end, the sign of its turning, and its two angles.
FANS = [("A", "D", 1, "theta1", "theta3"), ("B", "F", -1, "theta2", "theta4")]


def _skewed() -> Any:
    """A member of the family that is clearly not Prandtl's."""
    shape: dict[str, Any] = {"tip": (0.15, 0.55), "left_exit": 1.3, "right_exit": 0.8}
    return bc.ExtendedPrandtl().evaluate(FOOTING, bc.Soil(20), **shape).mechanism


def _labelled(mechanism: Any) -> Sketch:
    width = 2 * mechanism.points["B"][0]
    sketch = Sketch((-2 * width, 2 * width), (-0.2 * width, 1.05 * width))
    sketch.footing(width).lines({"Slip lines": mechanism.lines()}, legend=False)
    for name, corners in ANGLES.items():
        one, vertex, other = (mechanism.points[corner] for corner in corners)
        sketch.angle(
            name, one, vertex, other, pixels=24 if "D" in corners or "F" in corners else 32
        )
    return sketch.corners(mechanism.points)


def idea() -> alt.LayerChart:
    return _labelled(_skewed()).chart("Fig. 2: the tip C and the fans' angles θ1 and θ2 are free")


def prandtl(result: bc.Result) -> alt.LayerChart:
    return _labelled(result.mechanism).chart(f"Fig. 1: uniform clay, N = {result.factor:.4f}")


def hodograph() -> alt.VConcatChart:
    """A fan's thin wedges move at right angles to their rays, at cos θ3 or cos θ4 (Eqs. 13, 16)."""
    mechanism = _skewed()
    rays, arcs = [], []
    for pole, _, sign, fan, wedge in FANS:
        turns = np.radians(mechanism.angles[wedge] + np.linspace(0, mechanism.angles[fan], 41))
        centre = np.array(mechanism.points[pole])
        ways = np.column_stack([sign * np.cos(turns), np.sin(turns)])
        radius = math.dist(centre, mechanism.points["C"])
        rays += [[centre, centre + radius * way] for way in ways[4:-1:4]]
        arcs.append(math.cos(turns[0]) * np.column_stack([-sign * np.sin(turns), np.cos(turns)]))
    fans = Sketch((-2, 2), (-0.2, 1.05)).lines(
        {"Wedges": rays}, [GREY], legend=False, thickness=0.7
    )
    fans.footing(1).lines({"Slip lines": mechanism.lines()}, legend=False).corners(mechanism.points)

    def velocities() -> Sketch:
        return Sketch(
            (-0.95, 0.95), (-0.65, 1.1), 260, ("Velocity across / v", "Velocity down / v")
        )

    origin, down = (0.0, 0.0), (0.0, 1.0)
    whole: dict[str, Any] = {
        "The footing, v": [[origin, down]],
        "Slip on AC and BC": [[down, arc[0]] for arc in arcs],
        "Slip within the fans": arcs,
        "Slip on CD, DE, CF and FG": [[origin, arc[end]] for arc in arcs for end in (0, -1)],
    }
    pair = arcs[0][[10, 24]]
    one_wedge: dict[str, Any] = {
        "Two neighbours, v cos θ3": [[origin, tip] for tip in pair],
        "Their slip, v cos θ3 δθ1": [pair],
    }
    detail = velocities().lines(one_wedge, [GREEN, RED]).angle("δθ1", pair[0], origin, pair[1], 52)
    return stacked(
        fans.chart("Fig. 3a: each fan is a bundle of thin wedges"),
        side_by_side(
            velocities().lines(whole).chart("Fig. 3b: the hodograph"),
            detail.chart("Fig. 3c: two wedges of the left fan"),
        ),
    )


def crossed_cells(result: bc.Result) -> alt.LayerChart:
    mechanism: Any = result.mechanism
    ground: Any = result.ground
    width, grid = result.footing.width, ground.grid
    square = grid.cell / 2 * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]])
    crossed = mechanism.cells.select("row", "column").unique(maintain_order=True)
    outlines = [square + np.array([grid.x[column], grid.z[row]]) for row, column in crossed.rows()]
    sketch = Sketch((-2.5 * width, 2.5 * width), (-0.15 * width, 1.3 * width)).footing(width)
    sketch.lines({"Cells in the sum": outlines, "Mechanism": mechanism.lines()}, [GREY, RED])
    return sketch.chart("Fig. 4: the dissipation is summed cell by cell")


def uniform_meshes() -> alt.Chart | alt.LayerChart:
    meshes = stored("li_uniform_clay")
    sizes = {
        "Our uniform meshes": meshes["size"],
        "The paper's": [ELEMENT_SIZE],
        "2 + π": [0, 0.25],
    }
    factors = [meshes["factor"], [ELEMENTS_ON_UNIFORM_CLAY], [EXACT, EXACT]]
    return series_chart(
        sizes,  # type: ignore[arg-type]
        dict(zip(sizes, factors, strict=True)),  # type: ignore[arg-type]
        markers=["Our uniform meshes", "The paper's"],
        x_title="Side of an element (m)",
        y_title="Factor on uniform clay",
        title="A uniform mesh is too strong",
    )


def against_elements() -> alt.HConcatChart:
    kinds = {
        "uniform": "Elements like the paper's",
        "elements": "Our elements",
        "upper": "Upper bound of limit analysis",
    }
    panels = []
    for theta, reading in READINGS.items():
        fields = findings.with_bounds().filter(theta=theta)
        table = pl.concat(
            fields.select(
                factor="mechanism",
                excess=100 * (pl.col("mechanism") / pl.col(column) - 1),
                name=pl.lit(name),
            )
            for column, name in kinds.items()
        )
        excess = alt.Y("excess:Q", title="The mechanism's excess (%)").scale(domain=[-6, 12])
        colour = alt.Color("name:N", legend=key("Excess over", columns=1))
        points = (
            alt.Chart(table)
            .mark_circle(size=16, opacity=0.9)
            .encode(
                alt.X("factor:Q", title="Factor by the mechanism").scale(zero=False),
                excess,
                colour.scale(domain=list(kinds.values()), range=[RED, BLUE, GREY]),
            )
        )
        limits = alt.Chart(pl.DataFrame({"excess": [-5, 5]})).mark_rule(strokeDash=[4, 3])
        title = f"Fig. 8: {reading}; ±5% dashed"
        panels.append(
            alt.LayerChart(
                layer=[points, limits.encode(excess)], title=title, width=300, height=240
            )
        )
    return side_by_side(*panels)


def repeats() -> alt.LayerChart:
    """Where the paper's mean and deviation lie among ours."""
    ours = stored("li_batches").filter(pl.col("batch") < 1000)
    ours = ours.select("mean", "deviation", name=pl.col("theta").replace_strict(READINGS))
    paper = pl.DataFrame(STATISTICS).with_columns(name=pl.lit("The paper"))
    colours = alt.Scale(domain=[*READINGS.values(), "The paper"], range=[BLUE, GREEN, RED])
    channels = (
        alt.X("mean:Q", title="Mean factor of 100 fields").scale(zero=False).axis(tickCount=6),
        alt.Y("deviation:Q", title="Their standard deviation").scale(zero=False),
        alt.Color("name:N", scale=colours, legend=alt.Legend(title=None, symbolOpacity=1)),
    )
    layers = [
        alt.Chart(ours).mark_circle(size=8, opacity=0.5).encode(*channels),
        alt.Chart(paper).mark_circle(size=110, opacity=1).encode(*channels),
    ]
    return alt.LayerChart(layer=layers, title="1,000 repeats of each", width=380, height=240)


def control_points(study: bc.Study) -> alt.LayerChart:
    width = study.case.footing.width
    places = pl.concat(
        study.table.select(x=x, y=y, name=pl.lit(name))
        for name, x, y in [
            ("C", pl.col("tip_x"), pl.col("tip_z")),
            ("E", -width / 2 - pl.col("left_exit"), pl.lit(0.0)),
            ("G", width / 2 + pl.col("right_exit"), pl.lit(0.0)),
        ]
    )
    box, tick = (
        np.array([[-0.5, 0], [-0.5, 1], [0.5, 1], [0.5, 0]]),
        np.array([[2.5, -0.2], [2.5, 0.3]]),
    )
    ranges = {
        "The paper's range": [width * line for line in (box, tick, tick * [-1, 1])],
        "Searched for C": [2 * width * box],
    }
    sketch = Sketch((-4 * width, 4 * width), (-0.3 * width, 2.1 * width)).footing(width)
    marks = alt.Chart(places).mark_circle(size=22).encode(alt.Color("name:N", title="Point"))
    sketch.lines(ranges, [BLACK, GREY], thickness=1).add(marks)
    return sketch.chart(f"Fig. 9: the control points in {study.n} fields")


def means() -> alt.VConcatChart:
    averaged, fine = findings.parametric("li_parametric"), findings.parametric("li_fine_cells")
    averaged = averaged.filter(pl.col(SCALE) >= 0.125)
    titles = ["Fig. 10b: on the paper's 0.25 m cells, averaged", "Ours: on cells of at most 0.18 θ"]
    by_scale = [
        with_bars(curves(table, SCALE, MEAN, COV, title=title, log_x=True))
        for table, title in zip((averaged, fine), titles, strict=True)
    ]
    few = averaged.filter(pl.col(SCALE).is_in([0.125, 0.5, 2, 8, 32]))
    return stacked(
        side_by_side(*by_scale).resolve_scale(y="shared"),
        side_by_side(
            with_bars(curves(few, COV, MEAN, SCALE, title="Fig. 10a: the mean against the COV")),
            curves(few, COV, SPREAD, SCALE, title="Fig. 11: the spread against the COV"),
        ),
    )
