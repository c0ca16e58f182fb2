"""The finite-element analyses that the figures and the verdicts share."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import Any

import numpy as np
import polars as pl

import bearcap as bc
from bearcap import formulas
from companion.chance import STANDARD_ERRORS_IN_95
from companion.data import stored
from companion.jamshidi_chenari.inputs import METHOD, RANDOM_WIDTH, WIDTHS, footing
from companion.jamshidi_chenari.inputs import SURFACE_STRENGTH as CU0

Profile = bc.Linear | bc.Bilinear | bc.Profile
WIDTH, CAPACITY, CONSERVATISM = "B (m)", "Capacity (kPa)", "Factor of conservatism"
RATE, DECREASE, INCREASE, TURN = "λ (kPa/m)", "λ1 (kPa/m)", "λ2 (kPa/m)", "Zt (m)"
RATES = (0, 2, 4, 6, 8, 10)
# Each rate that the paper varies, and the profile that it gives. The fixed values are Fig. 14's.
FAMILIES: dict[str, Callable[[float], Profile]] = {
    RATE: lambda rate: bc.Linear(CU0, rate),
    DECREASE: lambda rate: bc.Bilinear(CU0, rate, 5, 2),
    INCREASE: lambda rate: bc.Bilinear(CU0, 6, rate, 2),
}
TURNS_OVER_WIDTH = (0, 0.2, 0.4, 0.6, 1, 1.5)
# λB/cu0, for the failure lines.
STEEPNESS = (0.0, 0.3, 0.6, 1.2, 2.4, 4.0)
FIG_12: dict[str, Profile] = {
    "linear, λ = 2 kPa/m": bc.Linear(CU0, 2),
    "bilinear, λ1 = λ2 = 3 kPa/m": bc.Bilinear(CU0, 3, 3, 2),
}
RULES: dict[str, Any] = {"B/3": "third", "2B/π": "semicircle", "B": "width"}


@cache
def pushed(width: float, strength: Profile | float) -> bc.Result:
    return bc.capacity(footing(width), bc.Soil(strength), method=METHOD)


def equivalent(width: float, profile: Profile) -> float:
    """The capacity of uniform clay with the profile's strength at B/3."""
    return pushed(10, CU0).factor * float(profile(formulas.representative_depth(width)))


def family(name: str) -> pl.DataFrame:
    """The capacity and Eq. 10's conservatism at both widths, as one rate varies."""
    rows = []
    for width in WIDTHS:
        for rate in RATES:
            profile = FAMILIES[name](rate)
            capacity = pushed(width, profile).pressure
            rows.append((width, rate, capacity, capacity / equivalent(width, profile)))
    return pl.DataFrame(rows, [WIDTH, name, CAPACITY, CONSERVATISM], orient="row")


def at_widths(table: pl.DataFrame, column: str) -> list[Any]:
    """The column as an array for each width."""
    return [table.filter(pl.col(WIDTH) == width)[column].to_numpy() for width in WIDTHS]


def by_turn() -> pl.DataFrame:
    """Fig. 8: λ1 = λ2 = 1 kPa/m, as Zt deepens."""
    rows = []
    for width in WIDTHS:
        for turn in width * np.array(TURNS_OVER_WIDTH):
            capacity = pushed(width, bc.Bilinear(CU0, 1, 1, turn)).pressure
            semicircle = formulas.semicircle_capacity(width, CU0, 1, 1, turn)
            rows.append((width, turn, "Finite elements", capacity))
            rows.append((width, turn, "Semicircle, Eq. 2", float(semicircle)))
    return pl.DataFrame(rows, [WIDTH, TURN, "Method", CAPACITY], orient="row")


def circle_factors(steepness: Sequence[float]) -> Any:
    """Raymond's q/cu0. Strength that falls stops at a depth of B, which no circle reaches."""
    profiles = [
        bc.Linear(CU0, CU0 * each) if each >= 0 else bc.Profile([0, 1], [CU0, CU0 * (1 + each)])
        for each in steepness
    ]
    method = bc.SlipCircle()
    return np.array([bc.capacity(footing(1), bc.Soil(at), method=method).factor for at in profiles])


def element_factors() -> Any:
    return np.array([pushed(10, bc.Linear(CU0, CU0 * each / 10)).factor for each in STEEPNESS])


def stand_ins(profile: Profile) -> dict[str, bc.Result]:
    """Uniform clays with the profile's strength at each of the three depths, under B = 10 m."""
    depths = {name: formulas.representative_depth(10, rule=rule) for name, rule in RULES.items()}
    return {name: pushed(10, float(profile(depth))) for name, depth in depths.items()}


def random_means(other_seed: int | None = None) -> pl.DataFrame:
    """Each mean capacity, with its 95% interval and its conservatism."""
    pressure = pl.col("pressure")
    margin = STANDARD_ERRORS_IN_95 * pressure.std() / pl.len().sqrt()
    points = stored("jamshidi_chenari_random", other_seed).group_by(
        "gradient", "cov", maintain_order=True
    )
    table = points.agg(
        pressure.mean().alias(CAPACITY), low=pressure.mean() - margin, high=pressure.mean() + margin
    ).rename({"gradient": RATE, "cov": "COV"})
    uniform = [equivalent(RANDOM_WIDTH, bc.Linear(CU0, rate)) for rate in table[RATE]]
    return table.with_columns((pl.col(CAPACITY) / pl.Series(uniform)).alias(CONSERVATISM))


def element_errors() -> pl.DataFrame:
    """Five of the roughest fields, by finite elements and by limit analysis, in kPa."""
    both = stored("jamshidi_chenari_bounds").join(
        stored("jamshidi_chenari_random"), on=["gradient", "cov", "index"], maintain_order="left"
    )
    excess = 100 * (2 * pl.col("pressure") / (pl.col("lower") + pl.col("upper")) - 1)
    return both.select(
        pl.col("lower", "upper").round(1).name.suffix(" bound"),
        pl.col("pressure").round(1).alias("finite elements"),
        excess.round(1).alias("over the middle (%)"),
    )
