"""Layers, water and a slope, as they were typed."""

import dataclasses

import altair as alt
import polars as pl

from bearcap.plots.backdrop import EARTH, Backdrop
from bearcap.plots.section import ACTION_HEADROOM, Section
from bearcap.plots.theme import chart_of


def strata_chart(backdrop: Backdrop, captions: list[str], pixels: int) -> alt.LayerChart:
    layers = backdrop.layers or ((0.0, ""),)
    tops = [top for top, _ in layers]
    _, toe, height = backdrop.slope or (0, 0, 0)
    under_base = backdrop.footing_depth + 1.5 * backdrop.footing_width
    depth = 1.3 * max(tops[-1], backdrop.water_table or 0, height, under_base) or 5.0
    right = max(0.7 * depth, toe + 0.5 * height, backdrop.footing_width)
    left = -max(1.1 * depth, 0.7 * right, 2 * backdrop.footing_width)
    section = Section(left, right, depth, pixels, ACTION_HEADROOM // 2)
    colours = [EARTH[index % len(EARTH)] for index in range(len(tops))]
    table = pl.DataFrame({"z": tops, "z2": [*tops[1:], depth], "colour": colours})
    bands = chart_of(table.with_columns(x=left, x2=right)).mark_rect(clip=True)
    bands = bands.encode(
        section.x(), section.z(), x2="x2:Q", y2="z2:Q", fill=alt.Fill("colour:N", scale=None)
    )
    named = tuple(
        (top, f"{name}: {caption}" if name else caption)
        for (top, name), caption in zip(layers, captions, strict=True)
    )
    facts = [
        "Dry ground"
        if backdrop.water_table is None
        else f"Water table at {backdrop.water_table:g} m",
        *([f"surcharge {backdrop.surcharge:g} kPa"] if backdrop.surcharge else []),
    ]
    captioned = dataclasses.replace(backdrop, layers=named)
    return section.compose(captioned, [bands], title=", ".join(facts), coloured=False)
