"""Undrained strength from the cone, and whether the soil is clay."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap.errors import InputError
from bearcap.model.profiles import Bilinear, DepthProfile, Profile, as_profile, check_value

WATER_UNIT_WEIGHT = 9.81
# Robertson & Wride (1998): soil behaves as clay where the index Ic is above this.
CLAY_INDEX = 2.6


@dataclass(frozen=True, kw_only=True)
class Cone:
    """How to turn cone readings into strength: su = (qt − σv0) / Nkt, with qt = qc + (1 − a)·u2.

    Args:
        nkt: The cone factor.
        nkt_cov: Its coefficient of variation at this site. One value of Nkt scales every reading,
            so this becomes the model's `mean_cov`.
        unit_weight: Total, in kN/m³: a number or a profile.
        area_ratio: The cone's net area ratio a. By default, the one in each file.
        water_depth: Of the water table, in m. It affects only which readings count as clay.
    """

    nkt: float
    nkt_cov: float
    unit_weight: float | DepthProfile
    area_ratio: float | None = None
    water_depth: float = 0.0

    def __post_init__(self) -> None:
        check.settle(
            self,
            nkt=check.number("nkt", self.nkt, above=0),
            nkt_cov=check.number("nkt_cov", self.nkt_cov, at_least=0, at_most=1),
            unit_weight=check_value("unit_weight", self.unit_weight, above=0),
            water_depth=check.number("water_depth", self.water_depth, at_least=0),
        )
        if self.area_ratio is not None:
            ratio = check.number("area_ratio", self.area_ratio, above=0, at_most=1)
            check.settle(self, area_ratio=ratio)

    def __str__(self) -> str:
        weight = (
            "a profile"
            if isinstance(self.unit_weight, DepthProfile)
            else f"{self.unit_weight:g} kN/m³"
        )
        ratio = "from the files" if self.area_ratio is None else f"{self.area_ratio:g}"
        return (
            f"su = (qt − σv0) / {self.nkt:g}, Nkt's COV {self.nkt_cov:g}, unit weight {weight}, "
            f"area ratio {ratio}, water table at {self.water_depth:g} m"
        )


def interpret(cone: Cone, table: pl.DataFrame, ratios: pl.Series) -> pl.DataFrame:
    """`su`, `ic`, and `clay`, which is null where there is no sleeve friction to judge by."""
    depth, qc, fs, u2 = (table[name].to_numpy() for name in ("depth", "qc", "fs", "u2"))
    ratio = ratios.to_numpy() if cone.area_ratio is None else np.full(len(table), cone.area_ratio)
    unknown = ~np.isnan(qc + u2) & ~((ratio > 0) & (ratio <= 1))
    if unknown.any():
        raise InputError(
            f"the file of {table['sounding'][int(unknown.argmax())]!r} gives no area ratio for "
            "its cone. State it, as in Cone(area_ratio=0.8) or --area-ratio 0.8"
        )
    total = _overburden(as_profile(cone.unit_weight), depth)
    effective = total - WATER_UNIT_WEIGHT * np.maximum(depth - cone.water_depth, 0)
    net = qc + np.nan_to_num((1 - ratio) * u2) - total
    with np.errstate(all="ignore"):
        resistance = np.log10(net / np.maximum(effective, 1e-3))
        friction = np.log10(100 * np.where(fs > 0, fs, np.nan) / net)
    index = np.hypot(3.47 - resistance, 1.22 + friction)
    columns = {"su": np.where(net > 0, net / cone.nkt, np.nan), "ic": index}
    return pl.DataFrame(columns, nan_to_null=True).with_columns(clay=pl.col("ic") > CLAY_INDEX)


def _overburden(unit_weight: DepthProfile, depth: Array) -> Array:
    """The midpoint rule, which is exact between a profile's corners."""
    cuts = np.union1d(depth, [0, *_corners(unit_weight)])
    cuts = np.append(cuts, cuts[-1] + 1)
    totals = np.cumsum(unit_weight((cuts[1:] + cuts[:-1]) / 2) * np.diff(cuts))
    stress: Array = np.append(0, totals)[np.searchsorted(cuts, depth)]
    return stress


def _corners(profile: DepthProfile) -> list[float]:
    if isinstance(profile, Profile):
        return list(profile.depths)
    return [profile.transition] if isinstance(profile, Bilinear) else []
