"""What the paper claims, and whether we find it too."""

import math

import numpy as np
import polars as pl

from bearcap import formulas
from companion.chance import falls, rises, samples
from companion.claims import Claims, span
from companion.data import stored
from companion.jamshidi_chenari import findings
from companion.jamshidi_chenari.findings import (
    CAPACITY,
    CONSERVATISM,
    DECREASE,
    INCREASE,
    RATE,
    STEEPNESS,
    at_widths,
    family,
)
from companion.jamshidi_chenari.inputs import COVS, GRADIENTS, SAMPLE
from companion.jamshidi_chenari.inputs import SURFACE_STRENGTH as CU0

NOT_THROUGHOUT = "It does not do so throughout."
OUR_RANGE = "Our rates run to 10 kPa/m, which may be beyond the paper's."


def claims(other_seed: int | None = None) -> Claims:
    found = Claims("Jamshidi Chenari et al. (2014)")
    found.drawn("Fig. 1", "Strength as a trend and a residual")
    found.drawn("Fig. 2", "Raymond's slip circle")
    found.unchecked(
        "Fig. 3",
        "The position of Raymond's critical line",
        paper="plotted only",
        ours="q/cu0 = {:.3f}, {:.3f} and {:.3f} at λB/cu0 = 0, 1.2 and 2.4".format(
            *findings.circle_factors([0, 1.2, 2.4])
        ),
        why="The text gives no value on the line.",
    )
    found.drawn("Fig. 4", "The numerical model")
    found.drawn("Fig. 5", "The three trends")
    _rates(found)
    _turn(found)
    _circles(found)
    found.drawn("Fig. 10", "A random field")
    _random_soil(found, other_seed)
    _representative_depths(found)
    _conservatism(found)
    return found


def _changes(capacities: list[np.ndarray]) -> str:
    narrow, wide = (each[-1] / each[0] - 1 for each in capacities)
    return f"{narrow:+.1%} at B = 2 m and {wide:+.1%} at B = 10 m"


def _rates(found: Claims) -> None:
    linear, by_decrease, by_increase = (
        at_widths(family(name), CAPACITY) for name in (RATE, DECREASE, INCREASE)
    )
    trends = [
        ("Fig. 6", "Capacity rises with λ", linear, rises(linear).all()),
        ("Fig. 7", "Capacity falls as λ1 rises", by_decrease, falls(by_decrease).all()),
        ("Fig. 7", "The wide footing's capacity rises with λ2", by_increase, rises(by_increase[1])),
    ]
    for item, claim, capacities, holds in trends:
        ours = f"from 0 to 10 kPa/m, {_changes(capacities)}"
        found.judge(item, claim, paper="plotted", ours=ours, holds=bool(holds), why=NOT_THROUGHOUT)
    found.qualitative(
        "Fig. 7",
        "λ2 leaves the narrow footing's capacity alone",
        paper='"in effect, uninfluenced"',
        ours=f"it varies by {np.ptp(by_increase[0]) / by_increase[0][0]:.1%}",
    )
    table = family(RATE)
    without = np.asarray(formulas.linear_capacity(table[findings.WIDTH], 0, table[RATE]))
    share = (without / table[CAPACITY].to_numpy()).max()
    found.judge(
        "Fig. 6",
        "The surface strength gives most of the capacity",
        paper="most",
        ours=f"at most {share:.0%} is left without it",
        holds=share < 0.5,
        why="The gradient gives more.",
    )


def _turn(found: Claims) -> None:
    capacities = at_widths(findings.by_turn().filter(Method="Finite elements"), CAPACITY)
    within = [each[:-1] for each in capacities]
    found.judge(
        "Fig. 8",
        "Capacity falls as Zt deepens to B",
        paper="at both widths",
        ours=_changes(within),
        holds=bool(falls(within).all()),
        why=NOT_THROUGHOUT,
    )
    found.qualitative(
        "Fig. 8",
        "It levels off once Zt is under the failure zone",
        paper='"converges to a constant value"',
        ours=f"from Zt = B to 1.5 B, {_changes([each[-2:] for each in capacities])}",
        note="Soil that keeps weakening draws the failure zone down with it.",
    )


def _circles(found: Claims) -> None:
    printed = 2 * math.pi * CU0 - 4 * 10 - 8 * (math.acos(2 / 10) - math.sqrt(10**2 - 2**2))
    integrated = float(formulas.semicircle_capacity(10, CU0, 1, 1, 2))
    found.judge(
        "Fig. 8",
        "Eq. 2 is the semicircle's capacity (B = 10 m, Zt = 2 m)",
        paper=f"{printed:.2f} kPa as printed",
        ours=f"{integrated:.2f} kPa",
        holds=math.isclose(printed, integrated),
        why="A factor Zt is missing from the equation in our copy.",
    )
    along_arc = float(formulas.semicircle_capacity(10, CU0, 0, 2, 0))
    from_depth = 2 * math.pi * (CU0 + 2 * (2 * 10 / math.pi))
    found.judge(
        "Text",
        "A semicircle of radius B feels the strength at a depth of 2B/π (Eq. 8)",
        paper=f"so {from_depth:.2f} kPa at B = 10 m and λ = 2 kPa/m",
        ours=f"{along_arc:.2f} kPa along the arc",
        holds=math.isclose(along_arc, from_depth),
        why="The integral along the arc gives another depth.",
    )
    excess = findings.circle_factors(STEEPNESS) / findings.element_factors() - 1
    found.judge(
        "Fig. 9",
        "Raymond's circle overestimates the capacity on linear profiles",
        paper='"quite unconservative"',
        ours=f"by {span(excess, '.0%')}, for λB/cu0 from {span(STEEPNESS, 'g')}",
        holds=excess.min() > 0,
        why="The circle lies under the finite elements somewhere.",
    )


def _random_soil(found: Claims, other_seed: int | None) -> None:
    rows = stored("jamshidi_chenari_random", other_seed).sort("gradient", "cov", "index")
    pressures = rows["pressure"].to_numpy().reshape(len(GRADIENTS), len(COVS), -1)
    repeats = pressures[..., samples(pressures.shape[-1], SAMPLE)].mean(axis=-1)
    means = pressures.mean(axis=-1)
    found.by_frequency(
        "Fig. 11",
        "The mean capacity falls as the COV rises",
        paper="for λ = 1, 3 and 5 kPa/m",
        ours=f"by {span(1 - means[:, -1] / means[:, 0], '.0%')} from COV 0.1 to 0.75",
        share=float(falls(repeats.mT).all(axis=0).mean()),
        size=SAMPLE,
        why=NOT_THROUGHOUT,
    )
    found.drawn("Fig. 15", "The factor of conservatism falls too: it is Fig. 11 over a constant")


def _representative_depths(found: Claims) -> None:
    thirds, deeper = [], []
    for profile in findings.FIG_12.values():
        actual = findings.pushed(10, profile).pressure
        third, *rest = (one.pressure / actual - 1 for one in findings.stand_ins(profile).values())
        thirds.append(third)
        deeper += rest
    found.qualitative(
        "Fig. 12",
        "The strength at B/3 represents both profiles",
        paper='"very good agreement"',
        ours="{:+.1%} on the linear and {:+.1%} on the bilinear".format(*thirds),
    )
    found.judge(
        "Fig. 12",
        "The strengths at 2B/π and at B overestimate",
        paper="unsafe",
        ours=f"by {span(deeper, '.0%')}",
        holds=min(deeper) > 0,
        why="One of them does not.",
    )


def _conservatism(found: Claims) -> None:
    narrow, wide = at_widths(family(RATE), CONSERVATISM)
    found.qualitative(
        "Fig. 13",
        "On linear profiles the factor of conservatism hardly depends on λ",
        paper='"close to 1"',
        ours=f"{span(narrow)} at B = 2 m; {span(wide)} at B = 10 m",
        note=f"B/3 is unsafe under a wide footing on a steep profile. {OUR_RANGE}",
    )
    bilinear = pl.concat(family(name).drop(name) for name in (DECREASE, INCREASE))
    narrow, wide = at_widths(bilinear, CONSERVATISM)
    found.qualitative(
        "Fig. 14",
        "On bilinear profiles it is a little under 1 at B = 2 m, and grows over 1 at B = 10 m",
        paper='"slightly less than 1"; "over conservatism"',
        ours=f"{span(narrow)} at B = 2 m; {span(wide)} at B = 10 m, over 1 for "
        f"{(wide > 1).sum()} of {len(wide)} profiles",
        note=OUR_RANGE,
    )
