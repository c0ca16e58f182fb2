"""A study's histogram and cumulative distribution."""

from collections.abc import Mapping

import altair as alt
import numpy as np
import polars as pl

from bearcap._checks import Array
from bearcap.plots.theme import BLUE, GREY, RED, chart_of

AXES = {
    "pressure": "Ultimate pressure (kPa)",
    "lower": "Lower bound (kPa)",
    "upper": "Upper bound (kPa)",
    "load": "Ultimate load (kN/m)",
    "multiplier_lower": "Multiplier on the actions, lower bound",
    "multiplier_upper": "Multiplier on the actions, upper bound",
    "factor": "Bearing capacity factor",
}
MOST_BINS = 60
MOST_STEPS = 400


def distribution_chart(name: str, samples: Mapping[str, Array], title: str) -> alt.HConcatChart:
    """The histogram of `samples[name]`, and the distribution of each sample.

    Both are reduced here, so the chart's size does not grow with the study's.
    """
    values = samples[name]
    low = min(float(sample.min()) for sample in samples.values())
    high = max(float(sample.max()) for sample in samples.values())
    margin = max(0.02 * (high - low), 1e-3 * high, 1e-9)
    limits = (low - margin, high + margin)
    counts, edges = np.histogram(values, min(int(np.sqrt(values.size)) + 4, MOST_BINS), limits)
    bars = pl.DataFrame({"value": edges[:-1], "end": edges[1:], "count": counts, "zero": 0})
    x = alt.X("value:Q", title=AXES[name], scale=alt.Scale(domain=limits, nice=False))
    histogram = (
        chart_of(bars)
        .mark_rect(color=BLUE, stroke="white", strokeWidth=0.5)
        .encode(x, alt.Y("count:Q", title="Realisations"), x2="end:Q", y2="zero:Q")
    )
    steps = pl.concat(_steps(label, sample) for label, sample in samples.items())
    colours = alt.Scale(domain=list(samples), range=[BLUE, RED, GREY])
    legend = alt.Legend(title=None) if len(samples) > 1 else None
    cumulative = (
        chart_of(steps)
        .mark_line(interpolate="step-after")
        .encode(
            x,
            alt.Y("share:Q", title="Cumulative probability"),
            alt.Color("sample:N", scale=colours, legend=legend),
            order="share:Q",
        )
    )
    size = {"width": 300, "height": 220}
    return alt.HConcatChart(
        hconcat=[histogram.properties(**size), cumulative.properties(**size)], title=title
    )


def _steps(label: str, sample: Array) -> pl.DataFrame:
    ranks = np.unique(np.linspace(0, sample.size, MOST_STEPS).round().astype(int))
    values = np.sort(sample)[np.maximum(ranks - 1, 0)]
    return pl.DataFrame({"value": values, "share": ranks / sample.size, "sample": label})
