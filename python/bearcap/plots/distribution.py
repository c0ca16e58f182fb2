"""A study's histogram and cumulative distribution."""

import math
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
    decades = math.ceil(math.log10(max(sample.size for sample in samples.values())))
    colours = alt.Scale(domain=list(samples), range=[BLUE, RED, GREY])
    legend = alt.Legend(title=None) if len(samples) > 1 else None
    cumulative = (
        chart_of(steps)
        .mark_line(interpolate="step-after")
        .encode(
            x,
            # Failure lies in the lower tail, which a linear axis would press flat.
            alt.Y("share:Q", title="Cumulative probability (log scale)")
            .scale(type="log")
            .axis(format="~g", values=[10.0**-power for power in range(decades + 1)]),
            alt.Color("sample:N", scale=colours, legend=legend),
            order="share:Q",
        )
    )
    size = {"width": 300, "height": 220}
    return alt.HConcatChart(
        hconcat=[histogram.properties(**size), cumulative.properties(**size)], title=title
    )


def _steps(label: str, sample: Array) -> pl.DataFrame:
    spaced = [spacing(1, sample.size, MOST_STEPS // 2) for spacing in (np.geomspace, np.linspace)]
    ranks = np.unique(np.round(spaced).astype(int))
    values = np.sort(sample)[ranks - 1]
    return pl.DataFrame({"value": values, "share": ranks / sample.size, "sample": label})
