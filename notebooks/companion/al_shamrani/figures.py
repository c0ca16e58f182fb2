"""The paper's figures, drawn from our own computations."""

from collections.abc import Mapping
from typing import Any

import altair as alt
import numpy as np
from numpy.typing import ArrayLike

from bearcap import formulas
from companion.al_shamrani import findings
from companion.al_shamrani.findings import K, percent_above
from companion.curves import BLACK, BLUE, GREY, RED, Chart, side_by_side, stacked
from companion.series import series_chart
from companion.sketch import Sketch

K_TITLE, NC_TITLE = "k, horizontal over vertical strength", "Nc on the vertical strength"
RATIOS = (0.5, 1, 2)
TURN = np.radians(np.arange(361))


def _against_k(series: Mapping[str, ArrayLike], y_title: str, title: str) -> Chart:
    return series_chart(K, series, x_title=K_TITLE, y_title=y_title, title=title)


def _section(pixels: int) -> Sketch:
    return Sketch((-1.1, 1.1), (-0.13, 0.5), pixels, ("x / B", "Depth / B")).footing(1)


def _with_hodograph(mechanism: Any, angles: Mapping[str, str], title: str) -> alt.HConcatChart:
    """The half that the paper derives, with these angles marked."""
    drawing = Sketch((-0.1, 1.15), (-0.12, 0.5), 400, ("x / B", "Depth / B")).footing(1)
    drawing.lines({"Slip lines": mechanism.lines()}, legend=False).corners(mechanism.points)
    for corners, name in angles.items():
        one, vertex, other = (mechanism.points[corner] for corner in corners)
        drawing.angle(name, one, vertex, other, pixels=34 if vertex[0] != 0.5 else 22)
    *rays, jumps = mechanism.hodograph_lines()
    hodograph = Sketch((-0.2, 2.5), (-1.35, 1.35), 200, ("Across / Vf", "Down / Vf"))
    hodograph.lines({"Velocity": rays, "Change of velocity": [jumps]})
    hodograph.labels(mechanism.velocities, align="left", dx=5, dy=7)
    return side_by_side(drawing.chart(f"{title}, right half"), hodograph.chart("Its hodograph"))


def modified_hill(ratio: float) -> alt.HConcatChart:
    angles = {"BAC": "β", "BED": "α", "CBD": "α + β"}
    mechanism = formulas.modified_hill_mechanism(1, ratio)
    return _with_hodograph(mechanism, angles, f"Fig. 1: modified Hill at k = {ratio:g}")


def translational(ratio: float) -> alt.HConcatChart:
    mechanism = formulas.translational_mechanism(1, ratio)
    title = f"Fig. 3: translational at k = {ratio:g}"
    return _with_hodograph(mechanism, {"BAC": "η", "BED": "ζ"}, title)


def _plane(axes: tuple[str, str]) -> Sketch:
    return Sketch((-2.1, 2.1), (-2.1, 2.1), 250, axes, upwards=True)


def strength() -> alt.HConcatChart:
    origin = (0.0, 0.0)
    vertical, stress, plane = ((np.sin(at), np.cos(at)) for at in np.radians([0, 25, 25 + 34]))
    rays = {"Vertical": vertical, "Major principal stress": stress, "Slip plane": plane}
    angles = Sketch((-0.1, 1), (-0.05, 1.05), 250, ("x", "Depth"))
    angles.lines({name: [[origin, end]] for name, end in rays.items()}, [GREY, BLUE, BLACK])
    angles.angle("i", vertical, origin, stress, 90).angle("ψ", stress, origin, plane, 70)
    ways = np.column_stack([np.sin(TURN), np.cos(TURN)])
    loci = {
        f"k = {ratio}": [ways * np.c_[formulas.directional_strength(1, ratio, np.degrees(TURN))]]
        for ratio in RATIOS
    }
    polar = _plane(("c sin i / cv", "c cos i / cv")).lines(loci, [BLUE, BLACK, RED])
    return side_by_side(
        angles.chart("Fig. 2a: the angles i and ψ"), polar.chart("Fig. 2b: strength by direction")
    )


def factors() -> alt.HConcatChart:
    blocks, hill = formulas.translational_factor(K), formulas.modified_hill_factor(K)
    both = {"Translational, Eq. 25": blocks, "Modified Hill, Eq. 15": hill}
    excess = {"Translational over modified Hill": percent_above(blocks, hill)}
    return side_by_side(
        _against_k(both, NC_TITLE, "Fig. 4: the two factors"),
        _against_k(excess, "Discrepancy (%)", "Fig. 5: their discrepancy"),
    )


def geometry() -> alt.VConcatChart:
    beta = {"Eq. 13b": formulas.modified_hill_angle(K)}
    depth = {"Eq. 22, corrected": formulas.translational_depth(K)}
    families = {
        "Fig. 8: the modified Hill mechanism": formulas.modified_hill_mechanism,
        "Fig. 9: the translational mechanism": formulas.translational_mechanism,
    }
    sections = [
        _section(640)
        .lines({f"k = {ratio}": make(1, ratio).lines() for ratio in RATIOS}, [BLUE, BLACK, RED])
        .chart(title)
        for title, make in families.items()
    ]
    curves = side_by_side(
        _against_k(beta, "Wedge angle β (°)", "Fig. 6: the best wedge angle"),
        _against_k(depth, "Depth d / B", "Fig. 7: the translational depth"),
    )
    return stacked(curves, *sections)


def effect_of_psi() -> Chart:
    psi = np.linspace(30, 40, 41)
    series = {"Modified Hill, k = 0.5": formulas.modified_hill_factor(0.5, psi=psi)}
    return series_chart(
        psi, series, x_title="ψ (°)", y_title=NC_TITLE, title="Fig. 10: the effect of ψ"
    )


def ellipse() -> alt.HConcatChart:
    # For k = 2 and cv = 1, the ellipse has its centre at (cv − ch)/2 and a = (cv + ch)/2.
    shape = float(formulas.ellipse_ratio(2))
    loci = {
        name: [np.column_stack([1.5 * np.cos(TURN) - 0.5, 1.5 * ratio * np.sin(TURN)])]
        for name, ratio in {"b/a = 1": 1, f"b/a = {shape:.3f}, from Eq. 3": shape}.items()
    }
    plane = _plane(("c cos 2i / cv", "c sin 2i / cv"))
    half_axes = [[(1, 0), (-0.5, 0), (-0.5, 1.5 * shape)]]
    plane.lines({"Axes": half_axes}, [GREY], legend=False, thickness=0.8).lines(loci)
    plane.labels({"a": (0.25, -0.17), "b": (-0.67, 0.8)})
    return side_by_side(
        plane.chart("Fig. 11: the ellipse at k = 2"),
        _against_k({"(1 + k) / (2√k)": formulas.ellipse_ratio(K)}, "b / a", "Fig. 12: its shape"),
    )


def against_bounds() -> Chart:
    bounds, hill = findings.bounds(), formulas.hill_factor(K)
    lines = {
        "Davis & Christian": percent_above(formulas.davis_christian_factor(K), hill),
        "Modified Hill, Eq. 15": percent_above(formulas.modified_hill_factor(K), hill),
    }
    points = {
        f"Our {end} bound": percent_above(bounds[end], bounds["hill"]) for end in ("lower", "upper")
    }
    return series_chart(
        {**dict.fromkeys(lines, K), **dict.fromkeys(points, bounds["k"])},
        lines | points,
        markers=points,
        x_title=K_TITLE,
        y_title="Over Eq. 29 (%)",
        title="Limit analysis with the ellipse through Eq. 3's strengths",
        size=(420, 240),
    )
