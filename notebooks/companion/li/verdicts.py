"""What the paper claims, and whether we find it too."""

from typing import Any

import numpy as np
import polars as pl

import bearcap as bc
from companion.chance import Array, falls, p_value, rises, samples
from companion.claims import Claims, as_printed, span
from companion.data import stored
from companion.li import findings
from companion.li.findings import COV, MEAN, SCALE, SPREAD
from companion.li.inputs import (
    ELEMENT_SIZE,
    ELEMENTS_ON_UNIFORM_CLAY,
    EXACT,
    FOOTING,
    PARAMETRIC_SAMPLE,
    READINGS,
    SAMPLE,
    STATISTICS,
)

ROUNDING = 1e-9
# The least scale that the paper names, and the greatest that we take it to have drawn, in widths.
LEAST_SCALE, GREATEST_SCALE = 0.125, 8


def claims(other_seed: int | None = None) -> Claims:
    found = Claims("Li et al. (2021)")
    _uniform_clay(found)
    found.drawn("Fig. 3", "The fans as wedges, and the hodograph")
    found.drawn("Fig. 4", "The site as cells")
    found.drawn("Fig. 5", "A random field")
    _example(found, findings.compared(other_seed))
    _uniform_mesh(found)
    for theta, reading in READINGS.items():
        _against_elements(found, findings.compared(other_seed).filter(theta=theta), reading)
        _statistics(found, stored("li_batches", other_seed).filter(theta=theta), reading)
        _control_points(found, stored("li_wider", other_seed).filter(theta=theta), reading)
    batches = stored("li_parametric", other_seed)
    points = findings.parametric("li_parametric", other_seed)
    _trends(found, batches, points)
    _least_mean(found, batches, points, "θ as stated", stated_over_ours=1)
    _least_mean(found, batches, points, "θ halved", stated_over_ours=2)
    found.unchecked(
        "Text",
        "The mechanism is 30 times as fast as finite elements",
        paper="9.7 s against 300 s",
        why="That compares two programs that we do not have. The manual times ours.",
    )
    return found


def _uniform_clay(found: Claims) -> None:
    grounds = [bc.Soil(20).realize(bc.Grid(8, 4, cell), seed=0) for cell in (0.5, 0.25, 0.125)]
    results = [bc.capacity(FOOTING, ground, method=bc.ExtendedPrandtl()) for ground in grounds]
    mechanisms: list[Any] = [result.mechanism for result in results]
    found.judge(
        "Fig. 1",
        "Cells of 0.5, 0.25 and 0.125 m all give Prandtl's factor",
        paper="5.14",
        ours=", ".join(f"{result.factor:.4f}" for result in results),
        holds=all(as_printed(result.factor, "5.14") for result in results),
        why="The search missed Prandtl's mechanism.",
    )
    shapes = [
        (*each.points["C"], each.angles["theta1"], each.angles["theta2"]) for each in mechanisms
    ]
    found.judge(
        "Fig. 2",
        "On uniform clay, the least of the family is Prandtl's (Appendix)",
        paper="C at (0, 0.5) m; θ1 = θ2 = 90°",
        ours="C at ({:g}, {:g}) m; θ1 = {:.1f}°, θ2 = {:.1f}°".format(*shapes[1]),
        holds=np.allclose(shapes, (0, 0.5, 90, 90)),
        why="Another mechanism dissipates less.",
    )


def _example(found: Claims, fields: pl.DataFrame) -> None:
    stated = fields.filter(theta=1.5)
    close = np.abs((stated["mechanism"] / stated["uniform"]).to_numpy() - 1) < 0.01
    why = "The paper's field is not published."
    found.unchecked("Fig. 6", "The example field's factor", paper="5.32", why=why)
    found.unchecked(
        "Fig. 7",
        "On that field the mechanism is within 1% of finite elements",
        paper="5.32 against 5.36",
        ours=f"so it is on {close.mean():.0%} of our fields",
        why=why,
    )


def _uniform_mesh(found: Claims) -> None:
    factors = dict(stored("li_uniform_clay").select("size", "factor").rows())
    same_size, same_nodes = factors[ELEMENT_SIZE], factors[2 * ELEMENT_SIZE]
    found.judge(
        "Text",
        "Finite elements on its uniform mesh overestimate uniform clay",
        paper=f"{ELEMENTS_ON_UNIFORM_CLAY}, with elements of a kind that it does not name",
        ours=f"{same_size:.3f} with six-node triangles of its size, and {same_nodes:.3f} with "
        "nodes that far apart",
        holds=min(same_size, same_nodes) > EXACT,
        why="Our uniform mesh is not too strong.",
    )


def _against_elements(found: Claims, fields: pl.DataFrame, reading: str) -> None:
    mechanism, uniform, fitted = (
        fields[name].to_numpy() for name in ("mechanism", "uniform", "elements")
    )
    drawn = samples(len(fields), SAMPLE)
    beyond, beyond_ours = (np.abs(mechanism / each - 1) > 0.05 for each in (uniform, fitted))
    found.by_frequency(
        "Fig. 8",
        f"The mechanism is within 5% of finite elements in every field ({reading})",
        paper="all of 100",
        ours=f"{beyond.mean():.1%} of fields are beyond elements like the paper's (ours raised by "
        f"{findings.uniform_mesh_excess():.1%}), and {beyond_ours.mean():.1%} beyond ours",
        share=float(np.mean(~beyond[drawn].any(axis=1))),
        size=SAMPLE,
        why="In a few fields the soil finds a weaker way than four parameters allow. The error is "
        "on the unsafe side.",
    )
    paper = 4.86 / 4.95 - 1
    found.by_p_value(
        "Fig. 8",
        f"The mechanism's mean is under the finite elements' ({reading})",
        paper=f"4.86 against 4.95: {paper:+.1%}",
        ours=f"{mechanism.mean() / uniform.mean() - 1:+.1%} on elements like the paper's, "
        f"{mechanism.mean() / fitted.mean() - 1:+.1%} on ours",
        p=p_value(paper, mechanism[drawn].mean(axis=1) / uniform[drawn].mean(axis=1) - 1),
        why="An upper bound lies under finite elements only where they overestimate, and our "
        "uniform mesh does not overestimate by that much.",
    )


def _statistics(found: Claims, batches: pl.DataFrame, reading: str) -> None:
    repeats = batches.select(list(STATISTICS)).to_numpy()
    form = "{:.2f}, {:.2f} and {:.0%}"
    found.by_p_value(
        "Text",
        f"The factor's mean, its deviation and its share under 2 + π, jointly ({reading})",
        paper=form.format(*STATISTICS.values()),
        ours=form.format(*repeats.mean(axis=0))
        + "; 95% of means lie from {:.3f} to {:.3f}".format(
            *np.quantile(repeats[:, 0], [0.025, 0.975])
        ),
        p=p_value(list(STATISTICS.values()), repeats),
        why="Our spread is far wider. The paper prints no correlation function.",
    )


def _control_points(found: Claims, batches: pl.DataFrame, reading: str) -> None:
    tip_x, tip_z, reach = batches.select("tip_x", "tip_z", "reach").to_numpy().T - ROUNDING
    tip_inside, exits_inside = (tip_x <= 0.5) & (tip_z <= 1), reach <= 2
    found.by_frequency(
        "Fig. 9",
        f"C stays within W × W, and E and G within 2W of the edges ({reading})",
        paper="all of 100",
        ours=f"C alone stays in {tip_inside.mean():.0%}, E and G in {exits_inside.mean():.0%}",
        share=float(np.mean(tip_inside & exits_inside)),
        size=SAMPLE,
        why="A field in a hundred or so draws the mechanism farther. The paper's sample may well "
        "have had none.",
    )


def _between(batches: pl.DataFrame, value: pl.Expr, least: float, greatest: float) -> Array:
    """A statistic of each batch, as an array (batches, scales, COVs)."""
    rows = batches.filter(pl.col("theta").is_between(least, greatest)).sort("batch", "theta", "cov")
    shape = [rows[name].n_unique() for name in ("batch", "theta", "cov")]
    return rows.select(value).to_numpy().reshape(shape)


def _trends(found: Claims, batches: pl.DataFrame, points: pl.DataFrame) -> None:
    scales = LEAST_SCALE, GREATEST_SCALE
    shown = points.filter(pl.col(SCALE).is_between(*scales))
    found.qualitative(
        "Fig. 10",
        "At a small COV the mean is close to 5.14",
        paper='"close"',
        ours=f"{span(shown.filter(pl.col(COV) == 0.1)[MEAN])} at COV 0.1",
    )
    found.by_frequency(
        "Fig. 10",
        "At a given scale, the mean falls as the COV rises",
        paper="falls",
        ours=f"to {span(shown.filter(pl.col(COV) == 1)[MEAN])} at COV 1",
        share=float(falls(_between(batches, pl.col("mean"), *scales)).mean()),
        size=PARAMETRIC_SAMPLE,
        why="Sampling error hides the fall.",
    )
    spreads = _between(batches, pl.col("deviation") / pl.col("mean"), *scales)
    found.by_frequency(
        "Fig. 11",
        "The factor's COV rises with the strength's COV and with the scale",
        paper="rises",
        ours=f"from {span(shown[SPREAD], '.3f')}",
        share=float(np.mean(rises(spreads).all(axis=1) & rises(spreads.mT).all(axis=1))),
        size=PARAMETRIC_SAMPLE,
        why="Sampling error hides the rise.",
    )
    fine, coarse = (
        points.filter(pl.col(SCALE) == scale).select(pl.col(SPREAD) / pl.col(COV)).to_series()
        for scale in (LEAST_SCALE, 32)
    )
    found.qualitative(
        "Fig. 11",
        "It is small at a small scale, and tends to the strength's at a large one",
        paper='"rather small" at 0.125 W',
        ours=f"{span(fine)} of the strength's at 0.125 W, and {span(coarse)} at 32 W",
    )


def _least_mean(
    found: Claims, batches: pl.DataFrame, points: pl.DataFrame, reading: str, stated_over_ours: int
) -> None:
    least, greatest = LEAST_SCALE / stated_over_ours, GREATEST_SCALE / stated_over_ours
    shown = points.filter(pl.col(SCALE).is_between(least, greatest))
    stated = stated_over_ours * shown[SCALE].unique().sort().to_numpy()
    lowest = stated[_between(batches, pl.col("mean"), least, greatest).argmin(axis=1)]

    def minima(table: pl.DataFrame) -> str:
        scales = table.sort(MEAN).group_by(COV).first().sort(COV)[SCALE] * stated_over_ours
        return ", ".join(f"{scale:g}" for scale in scales)

    found.by_frequency(
        "Fig. 10",
        f"At a given COV, the mean is least at a scale of 0.5 to 2 widths ({reading})",
        paper="0.5 to 2 W",
        ours=f"for COV 0.1 to 1 it is least at {minima(shown)} W on averaged cells of 0.25 m, and "
        f"at {minima(findings.parametric('li_fine_cells'))} W on fine cells",
        share=float(np.mean((lowest >= 0.5) & (lowest <= 2))),
        size=PARAMETRIC_SAMPLE,
        why="The least mean lies at a smaller scale.",
    )
