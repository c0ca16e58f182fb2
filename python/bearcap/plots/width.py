"""The reliability index and the factor of safety against a footing's width."""

import altair as alt
import polars as pl

from bearcap.plots.theme import BLUE, GREY, RED, chart_of

SAMPLED, FIRST_ORDER = "From the lower bound, with its 95% interval", "First-order estimate"


def width_chart(table: pl.DataFrame, width: float, target: float) -> alt.HConcatChart:
    finite = (
        pl.when(pl.col(name).is_finite()).then(name) for name in ("beta", "beta_low", "beta_high")
    )
    kind = (
        pl.when(pl.col("beta_low").is_null()).then(pl.lit(FIRST_ORDER)).otherwise(pl.lit(SAMPLED))
    )
    trials = chart_of(table.with_columns(*finite, kind=kind))
    x = alt.X("width:Q", title="Width (m)").scale(zero=False, padding=20)
    beta = alt.Y("beta:Q", title="Reliability index β").scale(zero=False, padding=15)
    colour = alt.Color("kind:N", title=None).scale(
        domain=[SAMPLED, FIRST_ORDER], range=[BLUE, GREY]
    )
    colour = colour.legend(orient="bottom", labelLimit=400)
    answer = chart_of(pl.DataFrame({"width": width, "beta": target}))
    answer = answer.mark_rule(color=RED, strokeDash=[4, 3])
    index = [
        trials.mark_line(point=True).encode(x, beta, colour),
        trials.mark_rule(color=BLUE).encode(
            x, alt.Y("beta_low:Q", title="Reliability index β"), y2="beta_high:Q"
        ),
        answer.encode(beta),
        answer.encode(x),
    ]
    factor = alt.Y("factor_of_safety:Q", title="Factor of safety on mean strength").scale(
        zero=False
    )
    safety = [
        trials.mark_line(point={"color": BLUE}, color=BLUE).encode(x, factor),
        answer.encode(x),
    ]
    return alt.HConcatChart(
        hconcat=[alt.LayerChart(layer=layers, width=300, height=220) for layers in (index, safety)],
        title=f"A width of {width:g} m reaches β = {target:g} (dashed)",
    )
