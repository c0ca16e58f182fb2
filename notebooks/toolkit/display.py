"""How the notebooks show figures and tables."""

import altair as alt
import polars as pl


def set_up() -> None:
    """Figures as PNG, which git hosts show and which needs no network; tables in full."""
    alt.renderers.enable("png", scale_factor=1.1)
    pl.Config(
        tbl_rows=50,
        tbl_cols=20,
        fmt_str_lengths=120,
        tbl_hide_column_data_types=True,
        tbl_hide_dataframe_shape=True,
    )
