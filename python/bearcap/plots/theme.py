"""What all charts share."""

from typing import TypeAlias

import altair as alt
import polars as pl

Chart: TypeAlias = (
    alt.Chart
    | alt.LayerChart
    | alt.HConcatChart
    | alt.VConcatChart
    | alt.ConcatChart
    | alt.FacetChart
)

BLUE, RED, GREY, BLACK = "#2a6496", "#d62728", "#8c8c8c", "#1a1a1a"
OVERLAID = (RED, BLACK, "#2ca02c", "#9467bd")


def chart_of(table: pl.DataFrame) -> alt.Chart:
    """A chart that carries its data, free of Altair's limit on rows and of its global settings."""
    rounded = table.with_columns(pl.col(pl.Float64, pl.Float32).round_sig_figs(6).fill_nan(None))
    return alt.Chart({"values": rounded.to_dicts()})
