"""How the notebooks show figures and tables."""

import altair as alt
import polars as pl


def set_up() -> None:
    """Figures as PNG, which git hosts show and which needs no network; tables in full."""
    alt.renderers.enable("png")
    pl.Config(
        tbl_rows=50,
        tbl_cols=20,
        fmt_str_lengths=120,
        tbl_hide_column_data_types=True,
        tbl_hide_dataframe_shape=True,
    )
    from IPython.core.getipython import get_ipython

    if (shell := get_ipython()) and shell.display_formatter:
        shell.display_formatter.formatters["text/html"].for_type(pl.DataFrame, _without_quotes)


def _without_quotes(table: pl.DataFrame) -> str:
    """Polars puts every text of a table between quotation marks."""
    return table._repr_html_().replace("&quot;", "")


def rounded(table: pl.DataFrame, decimals: int) -> pl.DataFrame:
    return table.with_columns(pl.col(pl.Float64).round(decimals))
