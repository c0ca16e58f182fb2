"""The reliability index, the factor of safety and the utilisation against a footing's width."""

import altair as alt
import polars as pl

from bearcap.plots.theme import BLUE, GREY, RED, chart_of

SAMPLED, FIRST_ORDER = "From the lower bound, with its 95% interval", "First-order estimate"
BETA = "Reliability index β"
# Trials further than this ratio from the answer would crowd the rest into a corner.
SHOWN = 2.6
MOST_UTILISATION = 3.0


def width_chart(table: pl.DataFrame, width: float, target: float) -> alt.HConcatChart:
    table = _near(table, width)
    x = _widths(table)
    index = [
        _rule(alt.Y("beta:Q", title=BETA), beta=target),
        _rule(x, width=width),
        *_betas(table, x),
    ]
    factor = alt.Y("factor_of_safety:Q", title="Factor of safety on mean strength")
    factor = factor.scale(zero=False, padding=15)
    line = chart_of(table).mark_line(point={"color": BLUE}, color=BLUE).encode(x, factor)
    title = f"A width of {width:g} m reaches β = {target:g} (dashed)"
    return _side_by_side([index, [line, _rule(x, width=width)]], title)


def utilisation_chart(table: pl.DataFrame, width: float) -> alt.HConcatChart:
    """With a panel for β, if any trial has one."""
    table = _near(table, width)
    x = _widths(table)
    y = alt.Y("utilisation:Q", title="Utilisation").scale(zero=False, padding=15)
    trials = chart_of(table.filter(pl.col("utilisation") < MOST_UTILISATION))
    shape = alt.Shape("mode:N", title="Governed by").legend(orient="bottom")
    points = trials.mark_point(color=BLUE, filled=True, size=60, opacity=1).encode(x, y, shape)
    panels = [
        [
            trials.mark_line(color=BLUE).encode(x, y),
            points,
            _rule(y, utilisation=1.0),
            _rule(x, width=width),
        ]
    ]
    if table["beta"].count():
        panels.append([_rule(x, width=width), *_betas(table.drop_nulls("beta"), x)])
    return _side_by_side(panels, f"A width of {width:g} m just passes (dashed)")


def _near(table: pl.DataFrame, width: float) -> pl.DataFrame:
    near = table.filter(pl.col("width").is_between(width / SHOWN, width * SHOWN))
    return near if len(near) > 1 else table


def _widths(table: pl.DataFrame) -> alt.X:
    least, greatest = min(table["width"]), max(table["width"])
    margin = max(0.08 * (greatest - least), 0.02 * greatest)
    scale = alt.Scale(domain=[least - margin, greatest + margin], nice=False, zero=False)
    return alt.X("width:Q", title="Width (m)", scale=scale)


def _betas(table: pl.DataFrame, x: alt.X) -> list[alt.Chart]:
    """Sampled ones are points with their intervals, and only first-order ones are joined."""
    names = ("beta", "beta_low", "beta_high")
    kind = (
        pl.when(pl.col("beta_low").is_null()).then(pl.lit(FIRST_ORDER)).otherwise(pl.lit(SAMPLED))
    )
    table = table.with_columns(
        *(pl.when(pl.col(at).is_finite()).then(at) for at in names), kind=kind
    )
    colours = {SAMPLED: BLUE, FIRST_ORDER: GREY}
    kinds = [each for each in colours if each in table["kind"]]
    colour = alt.Color("kind:N", title=None).scale(
        domain=kinds, range=[colours[at] for at in kinds]
    )
    colour = colour.legend(orient="bottom", direction="vertical", labelLimit=400)
    beta = alt.Y("beta:Q", title=BETA).scale(zero=False, padding=15)
    trials = chart_of(table)
    return [
        chart_of(table.filter(kind=FIRST_ORDER)).mark_line(color=GREY).encode(x, beta),
        trials.mark_rule(color=BLUE, strokeWidth=2.5).encode(
            x, alt.Y("beta_low:Q", title=BETA), y2="beta_high:Q"
        ),
        trials.mark_circle(size=60, opacity=1).encode(x, beta, colour),
    ]


def _rule(channel: alt.X | alt.Y, **value: float) -> alt.Chart:
    rule: alt.Chart = chart_of(pl.DataFrame(value)).mark_rule(color=RED, strokeDash=[4, 3])
    placed: alt.Chart = rule.encode(channel)
    return placed


def _side_by_side(panels: list[list[alt.Chart]], title: str) -> alt.HConcatChart:
    charts = [alt.LayerChart(layer=layers, width=300, height=220) for layers in panels]
    own = alt.Resolve(scale=alt.ScaleResolveMap(color="independent", shape="independent"))
    return alt.HConcatChart(hconcat=charts, title=title, resolve=own)
