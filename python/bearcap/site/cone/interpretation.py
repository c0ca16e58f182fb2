"""Undrained strength from the cone, and whether the soil is clay."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap.errors import InputError
from bearcap.files.units import WATER_UNIT_WEIGHT
from bearcap.model.profiles import Bilinear, DepthProfile, Profile, as_profile, check_value

# Robertson & Wride (1998): soil behaves as clay where the index Ic is above this.
CLAY_INDEX = 2.6
# Without sleeve friction, soil is taken as clay if its net resistance is under this, in kPa,
SOFT_RESISTANCE = 1000
# or its normalised resistance Qt is under this, which gives Ic 2.6 at a friction ratio of 1%,
CLAY_RESISTANCE = 15
# or its pore pressure ratio Bq is over this, which no sand sustains.
CLAY_PORE_PRESSURE = 0.3


@dataclass(frozen=True, kw_only=True)
class Cone:
    """How to turn cone readings into strength: su = (qt − σv0) / Nkt, with qt = qc + (1 − a)·u2.

    Args:
        nkt: The cone factor.
        nkt_cov: Its coefficient of variation at this site. One value of Nkt scales every reading,
            so this becomes the model's `mean_cov`.
        unit_weight: Total, in kN/m³: a number or a profile.
        area_ratio: The cone's net area ratio a. It overrules the one in each file, and a qt that
            the file made with another.
        water_depth: Of the water table, in m. It affects only which readings count as clay.
        assume_clay: Take every reading that has no sleeve friction as clay. By default only those
            are whose resistance is low, or whose pore pressure is high.
    """

    nkt: float
    nkt_cov: float
    unit_weight: float | DepthProfile
    area_ratio: float | None = None
    water_depth: float = 0.0
    assume_clay: bool = False

    def __post_init__(self) -> None:
        check.settle(
            self,
            nkt=check.number("nkt", self.nkt, above=0),
            nkt_cov=check.number("nkt_cov", self.nkt_cov, at_least=0, at_most=1),
            unit_weight=check_value("unit_weight", self.unit_weight, above=0),
            water_depth=check.number("water_depth", self.water_depth, at_least=0),
            assume_clay=check.flag("assume_clay", self.assume_clay),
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
            f"{', clay assumed where there is no fs' if self.assume_clay else ''}"
        )


def interpret(cone: Cone, table: pl.DataFrame) -> pl.DataFrame:
    """`qt`, `su`, `ic`, `clay` and `taken_as_clay`, for a site's table with its details."""
    depth, fs, u2 = (table[name].to_numpy() for name in ("depth", "fs", "u2"))
    qt = _corrected_resistance(cone, table)
    total = overburden(as_profile(cone.unit_weight), depth)
    hydrostatic = WATER_UNIT_WEIGHT * np.maximum(depth - cone.water_depth, 0)
    net = qt - total
    with np.errstate(all="ignore"):
        resistance = net / np.maximum(total - hydrostatic, 1e-3)
        friction = 100 * np.where(fs > 0, fs, np.nan) / net
        index = np.hypot(3.47 - np.log10(resistance), 1.22 + np.log10(friction))
        undrained = (u2 - hydrostatic) / net > CLAY_PORE_PRESSURE
    soft = (net < SOFT_RESISTANCE) | (resistance < CLAY_RESISTANCE) | undrained
    columns = {"qt": qt, "su": np.where(net > 0, net / cone.nkt, np.nan), "ic": index}
    clay = pl.col("ic") > CLAY_INDEX
    return pl.DataFrame(columns, nan_to_null=True).with_columns(
        clay=clay, taken_as_clay=clay.fill_null(pl.Series(soft | cone.assume_clay))
    )


def _corrected_resistance(cone: Cone, table: pl.DataFrame) -> Array:
    """The file's own qt where it has one, so that nothing is corrected twice."""
    qc, own, u2, ratio = (table[name].to_numpy() for name in ("qc", "qt", "u2", "area_ratio"))
    if cone.area_ratio is not None:
        # Where qt stands in for a missing qc, it cannot be made anew.
        overruled = (abs(ratio - cone.area_ratio) > 1e-9) & (own != qc) & ~np.isnan(u2)
        own = np.where(overruled, np.nan, own)
        ratio = np.full(len(table), cone.area_ratio)
    unknown = np.isnan(own) & ~np.isnan(qc + u2) & np.isnan(ratio)
    if unknown.any():
        raise InputError(
            f"the file of {table['sounding'][int(unknown.argmax())]!r} gives no area ratio for "
            "its cone. State it, as in Cone(area_ratio=0.8) or --area-ratio 0.8"
        )
    return np.where(np.isnan(own), qc + np.nan_to_num((1 - ratio) * u2), own)


def overburden(unit_weight: DepthProfile, depth: Array) -> Array:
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
