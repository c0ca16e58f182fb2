"""The paper's figures, drawn from our own computations."""

from collections.abc import Mapping
from typing import Any

import altair as alt
import numpy as np
import polars as pl
from numpy.typing import ArrayLike

import bearcap as bc
from bearcap import formulas
from companion.curves import Chart, curves, side_by_side, stacked, with_bars
from companion.jamshidi_chenari import findings
from companion.jamshidi_chenari.findings import (
    CAPACITY,
    CONSERVATISM,
    DECREASE,
    INCREASE,
    RATE,
    STEEPNESS,
    TURN,
    WIDTH,
)
from companion.jamshidi_chenari.inputs import SURFACE_STRENGTH as CU0
from companion.jamshidi_chenari.inputs import WIDTHS
from companion.series import series_chart


def profiles() -> alt.HConcatChart:
    column, crusted = bc.Grid(0.2, 10, 0.1), bc.Bilinear(CU0, 6, 5, 2)
    sounding = bc.Lognormal(crusted, 0.15, bc.Markov(0.5)).sample(column, n=1, seed=1)[0, :, 0]

    def panel(lines: Mapping[str, ArrayLike], title: str) -> Chart:
        return series_chart(
            lines,
            dict.fromkeys(lines, column.z),
            x_title="Strength (kPa)",
            y_title="Depth (m)",
            title=title,
            downwards=True,
            size=(180, 220),
        )

    trend = crusted(column.z)
    shapes = {
        "Linear, λ": bc.Linear(CU0, 2)(column.z),
        "Bilinear, Zt = 2 m": trend,
        "Uniform": np.full_like(trend, CU0),
    }
    return side_by_side(
        panel({"A sounding": sounding}, "Fig. 1a: what is measured"),
        panel({"Trend": trend, "Residual": sounding - trend}, "Fig. 1b: its two parts"),
        panel(shapes, "Fig. 5: the trends"),
    )


def failure_lines() -> alt.HConcatChart:
    """A footing is unsafe on the left of a line."""

    def panel(lines: dict[str, tuple[Any, Any]], title: str) -> Chart:
        return series_chart(
            {name: 1 / factors for name, (_, factors) in lines.items()},
            {name: np.array(steepness) / factors for name, (steepness, factors) in lines.items()},
            x_title="cu0 / q",
            y_title="λB / q",
            title=title,
        )

    both_ways = (-0.4, -0.2, *STEEPNESS)
    raymond = {"Raymond's circle": (both_ways, findings.circle_factors(both_ways))}
    rising = {
        "Raymond's circle": (STEEPNESS, findings.circle_factors(STEEPNESS)),
        "Finite elements": (STEEPNESS, findings.element_factors()),
    }
    return side_by_side(
        panel(raymond, "Fig. 3: unsafe on the left of the line"),
        panel(rising, "Fig. 9: the circle calls too much safe"),
    )


def capacities() -> alt.VConcatChart:
    linear, surface = findings.family(RATE), "cu0 (kPa)"
    # The soil then fails in a vanishing skin, which no mesh holds. This is the exact λB/4.
    exact = np.asarray(formulas.linear_capacity(linear[WIDTH], 0, linear[RATE]))
    both = pl.concat(
        table.with_columns(pl.lit(strength).alias(surface))
        for strength, table in {
            CU0: linear,
            0: linear.with_columns(pl.Series(CAPACITY, exact)),
        }.items()
    )
    titles = {DECREASE: "Fig. 7a: λ2 = 5 kPa/m", INCREASE: "Fig. 7b: λ1 = 6 kPa/m"}
    first = curves(both, RATE, CAPACITY, WIDTH, dash=surface, points=False, title="Fig. 6: linear")
    panels = [first] + [
        curves(findings.family(name), name, CAPACITY, WIDTH, title=title)
        for name, title in titles.items()
    ]
    turns = findings.by_turn()
    by_turn = [
        curves(
            turns.filter(pl.col(WIDTH) == width),
            TURN,
            CAPACITY,
            "Method",
            title=f"Fig. 8: B = {width} m, λ1 = λ2 = 1 kPa/m",
        )
        for width in WIDTHS
    ]
    return stacked(_narrow(*panels), side_by_side(*by_turn))


def _narrow(*panels: alt.Chart) -> alt.HConcatChart:
    return side_by_side(*(panel.properties(width=190, height=190) for panel in panels))


def load_against_settlement() -> alt.HConcatChart:
    panels = []
    for part, (name, profile) in zip("ab", findings.FIG_12.items(), strict=True):
        uniform = {f"Uniform, as at {at}": one for at, one in findings.stand_ins(profile).items()}
        results = {"The profile": findings.pushed(10, profile), **uniform}
        flows: dict[str, Any] = {label: result.mechanism for label, result in results.items()}
        chart = series_chart(
            {label: flow.curve["settlement"] for label, flow in flows.items()},
            {label: flow.curve["pressure"] for label, flow in flows.items()},
            x_title="Settlement (m)",
            y_title="Pressure (kPa)",
            title=f"Fig. 12{part}: {name}",
        )
        panels.append(chart)
    return side_by_side(*panels)


def conservatism() -> alt.HConcatChart:
    titles = {
        RATE: "Fig. 13: linear",
        DECREASE: "Fig. 14a: λ2 = 5 kPa/m",
        INCREASE: "Fig. 14b: λ1 = 6 kPa/m",
    }
    panels = [
        curves(findings.family(name), name, CONSERVATISM, WIDTH, title=title)
        for name, title in titles.items()
    ]
    shared: alt.HConcatChart = _narrow(*panels).resolve_scale(y="shared")
    return shared


def random_soil() -> alt.HConcatChart:
    means = findings.random_means()
    return side_by_side(
        with_bars(curves(means, "COV", CAPACITY, RATE, title="Fig. 11: the mean, B = θ = 10 m")),
        curves(means, "COV", CONSERVATISM, RATE, title="Fig. 15: its conservatism"),
    )
