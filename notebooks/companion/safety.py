"""The tables and figures of "How safe are the fast methods?", from its stored runs."""

import altair as alt
import polars as pl
from scipy import stats

from companion.curves import BLUE, GREY, key
from companion.data import stored
from companion.display import rounded

# In kN/m, for each case of the validation. About one realisation in fifty fails under it.
VALIDATION_LOADS = {"smooth": 68.5, "rough": 49.0, "wide": 182.0}


def _with_excess(table: pl.DataFrame, keys: list[str]) -> pl.DataFrame:
    """Each mechanism's mean and worst excess over the middle of the bounds, in %."""
    bounds = table.filter(method="limit analysis").select(*keys, "index", middle="pressure")
    joined = table.filter(pl.col("method") != "limit analysis").join(
        bounds, on=[*keys, "index"], maintain_order="left"
    )
    excess = 100 * (pl.col("pressure") / pl.col("middle") - 1)
    groups = joined.group_by(*keys, "method", maintain_order=True)
    return groups.agg(mean=excess.mean().round(1), worst=excess.max().round(1))


def excess_chart() -> alt.FacetChart:
    excess = _with_excess(stored("safety_excess"), ["correlation", "cov", "theta"])
    base = alt.Chart(excess, width=280, height=170).encode(
        alt.X("theta:O", title="Scale of fluctuation θ (m)").axis(labelAngle=0),
        alt.XOffset("cov:N"),
        alt.Y("mean:Q", title="Excess (%)"),
        alt.Color("cov:N", title="COV"),
    )
    marks = base.mark_point(filled=True, size=60, opacity=1) + base.mark_rule().encode(y2="worst:Q")
    chart: alt.FacetChart = marks.facet(
        row=alt.Row("method:N", title=None),
        column=alt.Column("correlation:N", title=None),
        title="The mean excess in 16 fields (point), and the worst (end of the bar)",
    )
    return chart


def loss_by_freedom() -> pl.DataFrame:
    """In % of the held footing's true capacity."""
    true = stored("safety_restraint").filter(method="limit analysis")
    by_footing = true.pivot("footing", index=["soil", "index"], values="pressure")
    losses = by_footing.select("soil", (pl.col("sway", "free") / pl.col("held") - 1) * -100)
    groups = losses.unpivot(index="soil", variable_name="footing").group_by(
        "soil", "footing", maintain_order=True
    )
    return rounded(groups.agg(mean=pl.col("value").mean(), worst=pl.col("value").max()), 1)


def excess_when_free() -> pl.DataFrame:
    return _with_excess(stored("safety_restraint").filter(footing="free"), ["soil"])


def risk_chart() -> alt.FacetChart:
    counted = stored("safety_counted").with_columns(by=pl.lit("Mechanism, a million fields"))
    bounded = stored("safety_rare").with_columns(
        probability="safe", by=pl.format("Limit analysis, {} footing", "footing")
    )
    case = pl.format("{} soil, {} kN/m", "soil", pl.col("load").cast(int))
    risks = pl.concat(
        table.select("by", "probability", "low", "high", case=case) for table in (counted, bounded)
    )
    times = pl.col("probability") / pl.col("probability").first().over("case")
    risks = risks.with_columns(times=pl.format("× {}", times.round().cast(int)))

    def along(column: str) -> alt.X:
        title = "Probability of failure with its 95% interval (log scale)"
        axis = alt.Axis(format=".0e", values=[1e-5, 1e-4, 1e-3, 1e-2])
        return alt.X(f"{column}:Q", title=title, axis=axis).scale(type="log")

    base = alt.Chart(risks, width=420, height=100).encode(alt.Y("by:N", title=None, sort=None))
    chart: alt.FacetChart = alt.layer(
        base.mark_rule().encode(along("low"), x2="high:Q"),
        base.mark_point(filled=True, size=60, opacity=1).encode(along("probability")),
        base.mark_text(align="left", dx=6).encode(along("high"), text="times:N"),
    ).facet(row=alt.Row("case:N", title=None), title="The risk, and its ratio to the mechanism's")
    return chart


def _validation() -> pl.DataFrame:
    """Each seed's estimate, beside its case's count by brute force."""
    load = pl.col("case").replace_strict(VALIDATION_LOADS)
    cases = stored("safety_brute_force").group_by("case", maintain_order=True)
    counts = cases.agg(
        n=pl.len(), fail=(pl.col("upper") < load).sum(), may_fail=(pl.col("lower") < load).sum()
    )
    references = pl.DataFrame(
        {
            "case": case,
            "reference": (fail + may_fail) / 2 / n,
            "from": stats.binomtest(fail, n).proportion_ci().low,
            "to": stats.binomtest(may_fail, n).proportion_ci().high,
        }
        for case, n, fail, may_fail in counts.rows()
    )
    return stored("safety_repeats").join(references, on="case", maintain_order="left")


def validation_table() -> pl.DataFrame:
    covers = pl.col("reference").is_between("low", "high")
    table = (
        _validation()
        .group_by("case", maintain_order=True)
        .agg(
            pl.col("reference").first().alias("brute force"),
            pl.col("safe").mean().alias("reliability, mean"),
            pl.len().alias("seeds"),
            covers.sum().alias("intervals that cover"),
        )
    )
    return rounded(table, 4)


def validation_chart() -> alt.FacetChart:
    title, names = "Probability of failure", ["Brute force", "reliability"]
    table = _validation().with_columns(brute=pl.lit(names[0]), ours=pl.lit(names[1]))
    base = alt.Chart(table, width=200, height=200)
    seed = alt.X("seed:O", title="Seed").axis(labelAngle=0, labelOverlap=True)
    scale = alt.Scale(domain=names, range=[GREY, BLUE])
    brute, ours = (alt.Color(name, scale=scale, legend=key()) for name in ("brute:N", "ours:N"))
    chart: alt.FacetChart = alt.layer(
        base.mark_rect(color="#e4e4e4").encode(alt.Y("min(from):Q", title=title), y2="min(to):Q"),
        base.mark_rule().encode(alt.Y("min(reference):Q", title=title), brute),
        base.mark_rule().encode(seed, alt.Y("low:Q", title=title), ours, y2="high:Q"),
        base.mark_circle(opacity=1).encode(seed, alt.Y("safe:Q", title=title), ours),
    ).facet(
        column=alt.Column("case:N", title=None, sort=list(VALIDATION_LOADS)),
        title="Each estimate with its 95% interval",
    )
    return chart
