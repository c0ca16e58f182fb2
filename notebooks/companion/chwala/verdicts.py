"""What the paper claims, and whether we find it too."""

from typing import Any

import numpy as np
import polars as pl

import bearcap as bc
from companion.chance import p_value, samples
from companion.chwala import findings
from companion.chwala.findings import STATISTICS
from companion.chwala.inputs import (
    LIMIT_MEAN,
    MECHANISM_COV,
    MECHANISM_MEAN,
    PARAMETRIC_SAMPLE,
    SAMPLE,
    SCALES,
    SWAYING,
)
from companion.claims import Claims
from companion.data import stored

# The paper sees the curves level off beyond this θx, in m.
LEVEL_FROM = 10.0


def claims(other_seed: int | None = None) -> Claims:
    found = Claims("Chwała & Zhang")
    found.drawn("Fig. 1", "A broken line keeps each cell's friction angle to one jump")
    found.drawn("Fig. 2", "Mechanisms of 6 and of 11 blocks")
    found.drawn("Fig. 3", "Their hodographs")
    _variables(found)
    _uniform_soil(found)
    found.unchecked(
        "Fig. 5",
        "On one field the mechanism has the size and nearly the load of limit analysis",
        paper="566.1 against 549.4 kN/m",
        ours="drawn on a field of ours",
        why="The paper's field is not published.",
    )
    _fifty(found, stored("chwala_example", other_seed))
    study = stored("chwala_scales", other_seed)
    for quantity, words in {"load": "capacity", "volume": "volume"}.items():
        _spread(found, study, quantity, words)
    _mean_volume(found, study)
    return found


def _variables(found: Claims) -> None:
    method = bc.BrokenLine(mechanism="one-sided")
    mechanism: Any = bc.capacity(SWAYING, bc.Soil(20, friction=20), method=method).mechanism
    # Each line has an angle of its own.
    count = len(mechanism.borders)
    found.judge(
        "Text",
        "The one-sided mechanism has 10 design variables",
        paper="10",
        ours=str(count),
        holds=count == 10,
        why="The line under the wedge needs an angle too.",
    )


def _uniform_soil(found: Claims) -> None:
    def excesses(set_up: str) -> str:
        rows = findings.uniform().filter(pl.col("friction") >= 20, set_up=set_up)
        return ", ".join(f"{excess:+.1f}%" for excess in rows["excess"])

    found.qualitative(
        "Fig. 4",
        "It agrees with limit analysis over a wide range of friction angles",
        paper='"very good agreement"',
        ours=f"at 20°, 30° and 40°: {excesses('one-sided, short')} one-sided, and "
        f"{excesses('double-sided, short')} double-sided",
        note="The paper gives neither its angles nor its unit weight.",
    )
    found.unchecked(
        "Fig. 4",
        "The mechanisms are quicker than limit analysis",
        paper="5 and 15 s against 35 s",
        why="That compares two programs that we do not have. The manual times ours.",
    )


def _fifty(found: Claims, table: pl.DataFrame) -> None:
    mechanism, held = (findings.loads(table, name) for name in ("one-sided, long", "bounds, held"))
    mean, cov = STATISTICS["Mean"], STATISTICS["COV"]
    drawn = mechanism[samples(len(mechanism), SAMPLE)]
    found.by_p_value(
        "Text",
        "The mean and the COV of 50 random capacities, jointly",
        paper=f"{MECHANISM_MEAN} kN/m and {MECHANISM_COV}",
        ours=f"{mean(mechanism):.0f} kN/m and {cov(mechanism):.3f}, with γ = 18 kN/m³",
        p=p_value([MECHANISM_MEAN, MECHANISM_COV], np.column_stack([mean(drawn), cov(drawn)])),
        why="The paper gives no unit weight, cell size or cross-correlation.",
    )
    paper, pairs = MECHANISM_MEAN / LIMIT_MEAN - 1, samples(len(held), SAMPLE)
    found.by_p_value(
        "Text",
        "Their mean is a little under that of limit analysis",
        paper=f"{MECHANISM_MEAN} against {LIMIT_MEAN} kN/m: {paper:+.1%}",
        ours=f"{mean(mechanism[: len(held)]) / mean(held) - 1:+.1%}, one-sided with the paper's "
        "optimiser, against a held footing",
        p=p_value(paper, mean(mechanism[pairs]) / mean(held[pairs]) - 1),
        why="The paper names neither the mechanism nor the footing's restraint.",
    )


def _spread(found: Claims, study: pl.DataFrame, quantity: str, words: str) -> None:
    values = findings.by_scale(study, quantity)
    drawn, level = samples(values.shape[1], PARAMETRIC_SAMPLE), SCALES.index(LEVEL_FROM)
    later = []
    for statistic in ("SD", "COV"):
        of = STATISTICS[statistic]
        curve, repeats = of(values), of(values[:, drawn])
        found.by_frequency(
            "Fig. 6",
            f"The {statistic} of the {words} is greater at θx = 10 m than at a small scale",
            paper="rises",
            ours=f"{curve[0]:.3g} at 0.5 m and {curve[level]:.3g} at 10 m",
            share=float(np.mean(repeats[level] > repeats[0])),
            size=PARAMETRIC_SAMPLE,
            why="It does not rise.",
        )
        later.append(f"{curve[-1] / curve[level] - 1:+.0%} in the {statistic}")
    found.qualitative(
        "Fig. 6",
        f"The spread of the {words} levels off beyond 10 m",
        paper='"stabilization"',
        ours=f"from 10 to 50 m, {' and '.join(later)}",
    )


def _mean_volume(found: Claims, study: pl.DataFrame) -> None:
    volumes = findings.by_scale(study, "volume")
    repeats = volumes[:, samples(volumes.shape[1], PARAMETRIC_SAMPLE)].mean(axis=-1)
    dips = (repeats[1:-1] < repeats[:-2]) & (repeats[1:-1] < repeats[2:])
    found.by_frequency(
        "Fig. 6",
        "The mean volume has a local minimum",
        paper="seen, but it may be noise",
        ours=", ".join(f"{volume:.2f}" for volume in volumes.mean(axis=1))
        + " m³/m from θx = 0.5 to 50 m",
        share=float(dips.any(axis=0).mean()),
        size=PARAMETRIC_SAMPLE,
        why="Our mean volume has no dip that most samples show.",
    )
