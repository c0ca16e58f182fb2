"""What the paper claims, and whether we find it too."""

from typing import Any

import numpy as np
import polars as pl

from bearcap import formulas
from companion.chance import falls
from companion.claims import Claims, span
from companion.data import stored
from companion.song import findings
from companion.song.figures import INFLUENCES
from companion.song.inputs import STANDARD, TABLES, Base

# One unit in the last digit that the tables print.
PRINTED = {"pressure": 0.1, "depth": 0.01, "alpha": 0.01}
NOT_INDEPENDENT = "We chose how to read a depth with the paper's in view, so this is no check."


def claims(other_seed: int | None = None) -> Claims:
    """Nothing in this paper is random."""
    found = Claims("Song, Fu & Li (2021)")
    found.drawn("Fig. 1", "Stress paths, with Eq. 2 where the triaxial one meets Kf")
    for base in TABLES:
        _table(found, base)
        _fits(found, base)
    found.drawn("Text", "k alone fixes α, as dimensional analysis requires")
    _no_surface_strength(found)
    _slip_surface(found)
    _gradient(found)
    for name, (item, label) in INFLUENCES.items():
        _influence(found, name, item, label.split()[0])
    return found


def _table(found: Claims, base: Base) -> None:
    item, table = f"Table {TABLES[base]}", findings.recomputed(base)
    agreeing = table.filter(
        (pl.col(f"fit_{name}") - pl.col(f"formula_{name}")).abs() <= unit
        for name, unit in PRINTED.items()
    )
    found.judge(
        item,
        "The formula's Zmax, α and capacity, as printed",
        paper="20 cases",
        ours=f"{len(agreeing)} agree",
        holds=len(agreeing) == len(table),
        why="The equations give other values.",
    )
    for words, is_chosen in {
        "c0 > 0": pl.col("surface") > 0,
        "c0 = 0": pl.col("surface") == 0,
    }.items():
        cases, rounding = table.filter(is_chosen), PRINTED["pressure"] / 2
        # With c0 = 0 the exact Eq. 10 is an upper bound, and closer than any mesh's.
        upper = pl.when(pl.col("surface") == 0).then("fit_pressure").otherwise("upper")
        inside = cases.filter(
            pl.col("limit_pressure").is_between(pl.col("lower") - rounding, upper + rounding)
        )
        found.judge(
            item,
            f"Its limit analysis lies between our bounds, but for rounding ({words})",
            paper=f"{len(cases)} cases",
            ours=f"{len(inside)} do",
            holds=len(inside) == len(cases),
            why="The paper prints a bracket's midpoint, which here exceeds the exact Eq. 10.",
        )
    found.judge(
        item,
        "The formula is within 5% of limit analysis",
        paper=f"{span(table['deviation_percent'], '+.1f')}%",
        ours=f"{span(table['deviation'], '+.1f')}%",
        holds=bool((table["deviation"].abs() < 5).all()),
        why="It is farther from the middle of our bounds.",
    )
    cases = findings.distinct(base)
    found.qualitative(
        item,
        "α by limit analysis",
        paper=f"{table['limit_alpha'][0]:.2f} at k = 0, then {span(cases['limit_alpha'])}",
        ours=f"{table['alpha'][0]:.2f} at k = 0, then off by "
        + span(cases["alpha"] - cases["limit_alpha"], "+.2f"),
        note=NOT_INDEPENDENT
        + " At k = 0, Hill's mechanism (α = 0.5) carries Prandtl's load." * (base == "smooth"),
    )


def _fits(found: Claims, base: Base) -> None:
    cases = findings.distinct(base)
    errors = formulas.shape_coefficient(cases["k"], base=base) / findings.needed_beta(
        cases, "middle"
    )
    found.qualitative(
        "Text",
        f"α = 1 − exp(−m/√k) and the equation for β fit a {base} base",
        paper=f"m = {1 if base == 'rough' else 0.6}",
        ours=f"m = {findings.refitted_constant(base):.2f}; β is off by {span(errors - 1, '+.0%')}",
        note="At a small k, β hardly affects the capacity.",
    )


def _no_surface_strength(found: Claims) -> None:
    cases = pl.concat(map(findings.recomputed, TABLES)).filter(surface=0)
    exact, lower, upper = cases.select("fit_pressure", "lower", "upper").to_numpy().T
    found.judge(
        "Text",
        "With c0 = 0 the capacity is c_inc B / 4, on either base (Eq. 10)",
        paper=f"{exact[0]:g} kPa in case 19",
        ours=f"{lower[0]:.3f} to {upper[0]:.3f} kPa",
        holds=bool(np.all((lower <= exact) & (exact <= upper))),
        why="It lies outside our bounds.",
    )


def _slip_surface(found: Claims) -> None:
    alphas = findings.distinct("rough").sort("k")["alpha"]
    found.judge(
        "Fig. 2",
        "A larger k gives a shallower slip surface",
        paper="shallower",
        ours=f"α falls from {alphas[0]:.2f} to {alphas[-1]:.2f} as k goes from 0.3 to 120",
        holds=bool(falls(alphas)),
        why="It does not fall throughout.",
    )
    found.drawn("Fig. 2", "A rigid core under the rough footing at k = 0.6")


def _gradient(found: Claims) -> None:
    guessed, by_jaky = (
        formulas.undrained_profile(
            cu_cohesion=0, cu_friction=15, effective_unit_weight=10, earth_pressure_coefficient=at
        ).gradient
        for at in (0.65, 1 - np.sin(np.radians(15)))
    )
    found.unchecked(
        "Text",
        "φcu = 15° and γ' = 10 kN/m³ give c_inc",
        paper="2.88 kPa/m",
        ours=f"{by_jaky:.2f} with K0 = 1 − sin φcu; {guessed:.2f} needs K0 = 0.65",
        why="K0 is not stated.",
    )


def _influence(found: Claims, name: str, item: str, symbol: str) -> None:
    solved = stored("song_varied").filter(name=name)
    values, middles = solved["value"].to_numpy(), (solved["lower"] + solved["upper"]).to_numpy() / 2
    inputs: dict[str, Any] = STANDARD | {name: values}
    slopes = np.diff([formulas.linear_capacity(**inputs), middles]) / np.diff(values)
    found.judge(
        item,
        f"The capacity rises with {symbol}, at a slope that falls",
        paper="steeper at first",
        ours="{:.2f} to {:.2f} by the formula, {:.2f} to {:.2f} by limit analysis".format(
            *slopes[:, [0, -1]].ravel()
        ),
        holds=bool(slopes.min() > 0 and falls(slopes).all()),
        why="The slope behaves otherwise.",
    )
