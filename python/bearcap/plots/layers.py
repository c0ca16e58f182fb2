"""Soundings against depth, with the layers fitted to them."""

import altair as alt
import polars as pl

from bearcap.plots.theme import BLACK, BLUE, GREY, RED, chart_of

HEIGHT, WIDTH, CAPTION_WIDTH = 620, 230, 200
SAND, CLAY = "#f6e8bf", "#d9e5d6"
MOST_POINTS = 6000
MOST_NAMED = 10
# The 95% point of the normal distribution.
BAND = 1.645
# In m. A line is broken where readings are farther apart.
BREAK = 0.35
# In pixels.
LINE_HEIGHT = 12
TITLES = {
    "qt": "Cone resistance qt (kPa)",
    "su": "Undrained strength su (kPa)",
    "friction": "Peak friction angle φ′ (°)",
}


def layers_chart(
    readings: pl.DataFrame,
    layers: pl.DataFrame,
    trends: pl.DataFrame,
    *,
    water: tuple[float, str],
    depth_title: str,
) -> alt.HConcatChart:
    """`readings` and `layers` are a layered fit's, and `trends` has each layer's `mean` at `z`."""
    depths = readings["z"].to_numpy()
    span = (min(float(depths.min()), 0.0), max(float(depths.max()), 0.5))
    y = alt.Y("z:Q", title=depth_title).scale(domain=span, reverse=True, nice=False)
    readings = readings.join(layers.select("layer", "drained"), on="layer", maintain_order="left")
    layers = layers.with_columns(pl.col("bottom").clip(upper_bound=span[1]))
    backdrop = _backdrop(layers, water[0], y)
    panels = []
    if readings["from_cone"].any():
        cones = readings.filter("from_cone")
        x = alt.X("qt:Q", title=TITLES["qt"]).scale(type="log", nice=False, padding=8)
        x = x.axis(values=[10, 30, 100, 300, 1000, 3000, 10_000, 30_000], labelOverlap=True)
        panels.append([*backdrop, *_soundings(cones, "qt", x, y)])
    for name, drained in (("su", False), ("friction", True)):
        own, trend = (each.filter(drained=drained) for each in (readings, trends))
        if len(trend):
            panels.append([*backdrop, *_strengths(own.drop_nulls(name), trend, name, y)])
    charts = [alt.LayerChart(layer=each, width=WIDTH, height=HEIGHT) for each in panels]
    subtitle = [
        "Red: the mean, and 5% to 95% of the soil. Crosses: readings set aside. Grey: the range of "
        "a boundary.",
        f"Dashed: the water table at {water[0]:.2f} m, {water[1]}.",
    ]
    chart = alt.HConcatChart(
        hconcat=[*charts, _captions(layers, span, y)],
        title=alt.Title("Layers fitted to the soundings", subtitle=subtitle, anchor="start"),
        spacing=8,
    )
    return chart


def _backdrop(layers: pl.DataFrame, water: float, y: alt.Y) -> list[alt.Chart]:
    fill = pl.when("drained").then(pl.lit(SAND)).otherwise(pl.lit(CLAY))
    bands = layers.filter(pl.col("bottom") > pl.col("top")).select(z="top", z2="bottom", fill=fill)
    ranges = layers.select(z="top_min", z2="top_max")
    level = pl.DataFrame({"z": [water]})
    return [
        chart_of(bands)
        .mark_rect(clip=True)
        .encode(y, y2="z2:Q", fill=alt.Fill("fill:N", scale=None)),
        chart_of(ranges).mark_rect(clip=True, color=GREY, opacity=0.3).encode(y, y2="z2:Q"),
        chart_of(bands).mark_rule(clip=True, color=BLACK, strokeWidth=0.7).encode(y),
        chart_of(level)
        .mark_rule(clip=True, color=BLUE, strokeDash=[6, 3], strokeWidth=2)
        .encode(y),
    ]


def _soundings(readings: pl.DataFrame, name: str, x: alt.X, y: alt.Y) -> list[alt.Chart]:
    """Cones as lines, and measured strengths as points."""
    count = readings["sounding"].n_unique()
    colour = alt.Color("sounding:N", title="Sounding").scale(scheme="dark2")
    colour = (
        colour.legend(orient="bottom", columns=5) if count <= MOST_NAMED else colour.legend(None)
    )
    aside = pl.col("use").is_in(["wild", "stiff inclusion"])
    cones = readings.filter("from_cone", pl.col("use") != "wild").sort("sounding", "z")
    # Of each few readings the least is drawn, so that thinning hides no weak seam.
    group = pl.int_range(pl.len()).over("sounding") // -(-max(len(cones), 1) // MOST_POINTS)
    cones = cones.with_columns(group=group, part=(pl.col("z").diff().abs() > BREAK).cum_sum())
    cones = cones.with_columns(pl.col("part").fill_null(0)).filter(
        pl.col(name).rank("ordinal").over("sounding", "group") == 1
    )
    columns = ("sounding", "z", name)
    lines = chart_of(cones.select(*columns, "part")).mark_line(strokeWidth=0.8, clip=True)
    points = chart_of(readings.filter(~pl.col("from_cone")).select(columns))
    crosses = chart_of(readings.filter(aside).select(columns).head(MOST_POINTS))
    return [
        lines.encode(x, y, colour, order="z:Q", detail="part:N"),
        points.mark_circle(size=40, opacity=0.9, clip=True).encode(x, y, colour),
        crosses.mark_point(
            shape="cross", angle=45, size=14, color=BLACK, filled=True, clip=True
        ).encode(x, y),
    ]


def _strengths(
    readings: pl.DataFrame, trends: pl.DataFrame, name: str, y: alt.Y
) -> list[alt.Chart]:
    sigma = (pl.col("cov") ** 2).log1p().sqrt()
    median = pl.col("mean") * (-(sigma**2) / 2).exp()
    trends = trends.with_columns(
        low=median * (-BAND * sigma).exp(), high=median * (BAND * sigma).exp()
    )
    # Smeared readings run off towards the next layer's value, and must not set the scale.
    shown = pl.concat(
        [readings.filter(use="fitted")[name], trends["low"], trends["high"]]
    ).to_numpy()
    domain = [0 if name == "su" else float(shown.min()) - 2, 1.05 * float(shown.max())]

    def x(field: str) -> alt.X:
        return alt.X(f"{field}:Q", title=TITLES[name]).scale(domain=domain, nice=False)

    trend = chart_of(trends)
    band = trend.mark_area(color=RED, opacity=0.15, orient="horizontal", clip=True)
    return [
        band.encode(x("low"), y, x2="high:Q", detail="layer:N"),
        *_soundings(readings, name, x(name), y),
        trend.mark_line(color=RED, clip=True).encode(x("mean"), y, order="z:Q", detail="layer:N"),
    ]


def _captions(layers: pl.DataFrame, span: tuple[float, float], y: alt.Y) -> alt.Chart:
    shown = layers.filter(pl.col("bottom") > pl.col("top"))
    places, texts, pitch = [span[0]], [], LINE_HEIGHT * (span[1] - span[0]) / HEIGHT
    for row in shown.iter_rows(named=True):
        # Thin layers push their captions down, clear of each other.
        places.append(max((row["top"] + row["bottom"]) / 2, places[-1] + pitch))
        mean = f"φ′ {row['mean']:.0f}°" if row["drained"] else f"su {row['mean']:.3g} kPa"
        borrowed = ", borrowed" if "cov" in row["borrowed"] else ""
        texts.append(
            f"{row['layer']} {row['name']} from {row['top']:.2f} m: {mean}, "
            f"COV {row['cov']:.2f}{borrowed}"
        )
    chart: alt.Chart = (
        chart_of(pl.DataFrame({"z": places[1:], "text": texts}))
        .mark_text(align="left", x=0, fontSize=11)
        .encode(y.axis(None), text="text:N")
        .properties(width=CAPTION_WIDTH, height=HEIGHT, view=alt.ViewBackground(stroke=None))
    )
    return chart
