"""Soundings against depth, and a fitted field beside its data."""

from collections.abc import Callable, Mapping

import altair as alt
import numpy as np
import polars as pl
from scipy.special import ndtri

from bearcap._checks import Array
from bearcap.plots.theme import BLACK, BLUE, GREY, RED, chart_of

AXES = {
    "qc": "Cone resistance qc (kPa)",
    "fs": "Sleeve friction fs (kPa)",
    "u2": "Pore pressure u2 (kPa)",
    "su": "Undrained strength su (kPa)",
}
MOST_POINTS = 3000
MOST_PAIRED = 2500
FEW_READINGS = 40
DISTINCT_COLOURS = 10
BINS = 16
DEPTH = alt.Y("depth:Q", title="Depth (m)").scale(reverse=True, zero=True)


def _thinned(table: pl.DataFrame, most: int) -> pl.DataFrame:
    return table.sort("sounding", "depth").gather_every(-(-len(table) // most))


def _strengths(table: pl.DataFrame) -> alt.Chart:
    shown = _thinned(table.drop_nulls("su"), MOST_POINTS).select("depth", "su")
    size = 30 if len(shown) < 300 else 6
    chart: alt.Chart = chart_of(shown).mark_circle(size=size, opacity=0.7, color=BLUE)
    return chart.encode(alt.X("su:Q", title=AXES["su"]).axis(tickCount=4), DEPTH).properties(
        height=320
    )


def _traces(table: pl.DataFrame, name: str) -> alt.LayerChart:
    """A line for each sounding, with dots where it has few readings, as vane tests do."""
    shown = _thinned(table.drop_nulls(name), MOST_POINTS)
    if name == "su":
        # A strength from a reading that is not clay means nothing, so the line breaks there.
        shown = shown.with_columns(su=pl.when("taken_as_clay").then("su"))
    shown = shown.select("sounding", "depth", name)
    is_known = pl.col(name).is_not_null()
    is_alone = ~(is_known.shift(1, fill_value=False) | is_known.shift(-1, fill_value=False))
    dotted = shown.filter(is_known & ((pl.len() < FEW_READINGS) | is_alone).over("sounding"))
    axes = alt.X(f"{name}:Q", title=AXES[name]).axis(tickCount=4), DEPTH
    many = table["sounding"].n_unique() > DISTINCT_COLOURS
    colour = alt.Color("sounding:N", title="Sounding").scale(
        scheme="category20" if many else "category10"
    )
    layers = [chart_of(shown).mark_line(strokeWidth=0.9).encode(*axes, colour, order="depth:Q")]
    if len(dotted):
        layers.append(chart_of(dotted).mark_circle(size=20, opacity=1).encode(*axes, colour))
    return alt.LayerChart(layer=layers, width=170, height=380)


def soundings_chart(table: pl.DataFrame) -> alt.HConcatChart:
    panels = [
        _traces(table, name)
        for name in AXES
        if table.filter(pl.col("taken_as_clay") | (name != "su"))[name].count()
    ]
    chart: alt.HConcatChart = alt.HConcatChart(hconcat=panels).resolve_scale(y="shared")
    return chart


def fit_chart(
    readings: pl.DataFrame,
    *,
    depths: Array,
    means: Array,
    cov: float,
    noise: float,
    theta_z: float,
    correlations: Mapping[str, Callable[[Array], Array]],
) -> alt.HConcatChart:
    """The trend runs through `depths` and `means`. `correlations` are "Vertical", "Horizontal"."""
    field, error = np.log1p(cov**2), np.log1p(noise**2)
    median, band = means * np.exp(-field / 2), 1.645 * np.sqrt(field + error)
    curves = {
        "mean": means,
        "low": median * np.exp(-band),
        "high": median * np.exp(band),
    }
    lines = pl.concat(
        pl.DataFrame(
            {
                "depth": depths,
                "su": values,
                "curve": name,
                "kind": "Mean" if name == "mean" else "5% and 95% of readings",
            }
        )
        for name, values in curves.items()
    )
    colours = alt.Color("kind:N", title=None).scale(range=[GREY, RED]).legend(orient="bottom")
    trend = (
        chart_of(lines)
        .mark_line()
        .encode(alt.X("su:Q", title=AXES["su"]), DEPTH, colours, detail="curve:N")
    )
    profile = alt.LayerChart(
        layer=[_strengths(readings), trend], title="Readings (points) and trend", width=240
    )

    readings = _thinned(readings, MOST_PAIRED)
    depth = readings["depth"].to_numpy()
    residuals = np.log(readings["su"].to_numpy() / np.interp(depth, depths, means))
    first, second = np.triu_indices(len(readings), 1)
    places, number = (
        readings.select("x", "y").to_numpy(),
        readings["sounding"].rank("dense").to_numpy(),
    )
    across, down = np.hypot(*(places[first] - places[second]).T), abs(depth[first] - depth[second])
    # Normal scores of the ranks, so that a few wild readings do not decide the picture.
    scores = ndtri((residuals.argsort().argsort() + 0.5) / len(residuals))
    alike = 1 - (scores[first] - scores[second]) ** 2 / 2
    same = number[first] == number[second]
    pairs = {
        "Vertical": (down, same & (down <= max(3 * theta_z, np.ptp(depth) / 4))),
        "Horizontal": (across, ~same & (down <= theta_z / 10) & ~np.isnan(across)),
    }
    panels = [
        _correlation(correlations[name], name, lags[chosen], alike[chosen], field / (field + error))
        for name, (lags, chosen) in pairs.items()
        if chosen.sum() > BINS
    ]
    return alt.HConcatChart(
        hconcat=[profile, alt.VConcatChart(vconcat=panels)] if panels else [profile]
    )


def _correlation(
    model: Callable[[Array], Array], direction: str, lags: Array, alike: Array, share: float
) -> alt.LayerChart:
    """`share` is the field's part of the readings' variance."""
    bins = (lags / (1.001 * lags.max() or 1) * min(BINS, len(lags) // 12)).astype(int)
    pairs = pl.DataFrame({"bin": bins, "lag": lags, "value": alike})
    sample = (
        pairs.group_by("bin").agg(pl.all().mean(), pl.len()).filter(pl.col("len") >= 5).sort("bin")
    )
    along = np.linspace(0, lags.max(), 100)
    axes = alt.X("lag:Q", title=f"{direction} distance (m)"), alt.Y("value:Q", title="Correlation")
    return alt.LayerChart(
        layer=[
            chart_of(pl.DataFrame({"lag": along, "value": share * model(along)}))
            .mark_line(color=RED)
            .encode(*axes),
            chart_of(sample).mark_point(color=BLACK).encode(*axes),
        ],
        title=f"{direction}: readings (points) and model (line)",
        width=300,
        height=125,
    )
