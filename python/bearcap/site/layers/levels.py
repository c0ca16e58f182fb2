"""Where the soundings stand, and how their depths become the model's."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap.errors import InputError, WarningText

# A surface follows the ground if its depths spread this much less than its levels.
CLEARLY_LESS = 0.5
# In m. Smaller differences of level decide nothing.
LEVEL_ENOUGH = 0.3
# Soundings up to this many times as far from the footing as the nearest are as local as it is.
AS_NEAR = 1.5
# In m. A sounding farther from the footing says little of the boundaries there.
FAR = 25.0

Mask = NDArray[np.bool_]


@dataclass(frozen=True)
class Levels:
    names: tuple[str, ...]
    positions: Array
    drops: Array
    """How far each sounding's ground is below the highest. All 0 if levels are not used."""
    highest: float | None

    def of_rows(self, readings: pl.DataFrame) -> NDArray[np.intp]:
        numbers = readings["sounding"].replace_strict(self.names, range(len(self.names)))
        return numbers.to_numpy().astype(np.intp)

    def completed(self, depths: Array) -> tuple[Array, bool]:
        """A boundary's or the water's depths with no NaN, and whether it follows the ground."""
        seen = ~np.isnan(depths)
        by_level = np.ptp((depths + self.drops)[seen])
        follows = bool(by_level > LEVEL_ENOUGH and np.ptp(depths[seen]) < CLEARLY_LESS * by_level)
        shifts = 0 * self.drops if follows else self.drops
        return np.where(seen, depths, np.median((depths + shifts)[seen]) - shifts), follows

    def near(self, at: Sequence[float]) -> tuple[NDArray[np.intp], list[WarningText]]:
        """The soundings that speak for this place, the nearest first, or a warning of none."""
        place = check.array("at", at)
        if place.shape != (2,):
            raise check.refusal("at", at, "the footing's (x, y)")
        distances = np.hypot(*(self.positions - place).T)
        if np.isnan(distances).all():
            raise InputError("no sounding has a position, so none can be taken as local to `at`")
        nearest = float(np.nanmin(distances))
        if nearest > FAR:
            warning = WarningText(
                f"the nearest sounding is {nearest:,.0f} m from {tuple(at)}, too far to give "
                "local boundaries, so the whole site's unfavourable ones are taken",
                "soundings-far",
                "Check the footing's coordinates. If they are right, a sounding at the "
                "footing would give its own boundaries.",
            )
            return np.empty(0, np.intp), [warning]
        return np.argsort(distances)[: np.count_nonzero(distances <= AS_NEAR * nearest)], []


def levels_of(soundings: pl.DataFrame, *, by_level: bool) -> tuple[Levels, list[WarningText]]:
    """`soundings` are the site's, less those with nothing to fit."""
    positions = soundings.select("x", "y").to_numpy().astype(float)
    # A line of soundings may have only its chainage.
    if np.isnan(positions[:, 1]).all():
        positions[:, 1] = 0
    names, grounds = tuple(soundings["sounding"]), soundings["ground_level"].to_numpy()
    by_depth = Levels(names, positions, np.zeros(len(names)), None)
    if not by_level or np.isnan(grounds).all():
        return by_depth, []
    if np.isnan(grounds).any():
        reason = f"{np.isnan(grounds).sum()} of {len(names)} soundings have no ground level"
    elif soundings["datum"].drop_nulls().n_unique() > 1:
        reason = "the ground levels have different datums"
    elif np.ptp(grounds) > 2 * soundings["bottom"].to_numpy().max():
        reason = f"the ground levels differ by {np.ptp(grounds):.3g} m, far more than any sounding"
    else:
        return Levels(names, positions, grounds.max() - grounds, float(grounds.max())), []
    return by_depth, [
        WarningText(
            f"{reason}, so layers are matched by depth and not by level",
            "levels-not-used",
            "If the ground is not level, give every sounding a ground level on one datum, and fit "
            "again.",
        )
    ]
