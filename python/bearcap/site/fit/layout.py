"""Where the readings are, and so which scales they can resolve."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap.errors import InputError, WarningText

# In m: how far apart soundings of unknown position are put.
UNRELATED = 1e9
MOST_CONDITIONING_READINGS = 400


@dataclass(frozen=True)
class Layout:
    positions: Array
    depths: Array
    numbers: Array
    """Each reading's sounding, from 1."""
    spans: dict[str, tuple[float, float]]
    """For each θ, the shortest and longest distance that the readings sample."""
    warnings: tuple[WarningText, ...]

    @classmethod
    def of(cls, readings: pl.DataFrame) -> "Layout":
        """`readings` are in order of depth."""
        number = readings["sounding"].rank("dense").to_numpy()
        positions, depths = (
            readings.select("x", "y").to_numpy().copy(),
            readings["depth"].to_numpy(),
        )
        # A line of soundings may have only its chainage.
        if np.isnan(positions[:, 1]).all():
            positions[:, 1] = 0
        lost = np.isnan(positions).any(axis=1)
        places = np.unique(positions[~lost], axis=0)[:2000]
        positions[lost] = UNRELATED * number[lost, None]
        steps = readings.select(pl.col("depth").diff().over("sounding")).to_numpy().ravel()
        steps = steps[steps > 0]
        extent = float(np.ptp(depths))
        spans = {"theta_z": (float(np.median(steps)) if steps.size else extent / 10, extent)}
        if len(places) > 1:
            distances = np.hypot(*(np.subtract.outer(axis, axis) for axis in places.T))
            spans["theta_x"] = (float(distances[distances > 0].min()), float(distances.max()))
        unplaced = len(set(number[lost]))
        warning = WarningText(
            f"{unplaced} soundings have no position, and are taken as unrelated to the rest",
            "no-position",
            "Add the soundings' coordinates to the files, so that they help to fit θx.",
        )
        return cls(
            positions,
            depths,
            number,
            spans,
            (warning,) if unplaced and number.max() > 1 else (),
        )

    @property
    def soundings(self) -> int:
        return int(self.numbers.max())

    def vertical_correlation(self, residuals: Array, lags: Array) -> Array:
        """The rank correlation within soundings at each lag, which rests on no model."""
        ranks = math.sqrt(12) * ((residuals.argsort().argsort() + 0.5) / len(residuals) - 0.5)
        sums, counts = np.zeros(len(lags)), np.zeros(len(lags))
        for number in range(1, self.soundings + 1):
            depths, own = self.depths[self.numbers == number], ranks[self.numbers == number]
            partners = np.searchsorted(depths, depths + lags[:, None])
            paired = partners < len(depths)
            sums += (paired * own * own[partners % len(depths)]).sum(axis=1)
            counts += paired.sum(axis=1)
        correlations: Array = sums / counts.clip(min=1)
        return correlations

    @property
    def has_distances(self) -> bool:
        return "theta_x" in self.spans

    @property
    def limits(self) -> dict[str, tuple[float, float]]:
        return {name: (low / 5, high * 30) for name, (low, high) in self.spans.items()}

    @property
    def start(self) -> dict[str, float]:
        return {name: math.sqrt(low * high) for name, (low, high) in self.spans.items()}

    def resolved(self, name: str, value: float, low: float, high: float) -> tuple[float, float]:
        """A θ beyond the distances sampled rests on the model's shape, so it is left open."""
        shortest, longest = self.spans.get(name, (0, math.inf))
        # A correlation is seen to die out only within half of the greatest distance.
        if high > longest / 2:
            return min(low, longest), math.inf
        return (0.0, max(high, shortest)) if value < shortest else (low, high)


def nearest_readings(readings: pl.DataFrame, at: Sequence[float], theta_x: float) -> pl.DataFrame:
    """The nearest sounding to the east and to the west, with its signed distance as `offset`.

    The model is one vertical section, which can keep each sounding's distance from the footing but
    not all their distances from each other. Farther soundings add little behind these two.
    """
    place = check.array("at", at)
    if place.shape != (2,):
        raise check.refusal("at", at, "the footing's (x, y)")
    east, north = pl.col("x") - place[0], pl.col("y") - place[1]
    placed = readings.with_columns(
        distance=(east**2 + north**2).sqrt(), side=pl.when(east < 0).then(-1).otherwise(1)
    )
    near = placed.filter(pl.col("distance") <= 2 * theta_x)
    if near.is_empty():
        raise InputError(
            f"no sounding with a position lies within 2·θx = {2 * theta_x:.3g} m of {tuple(at)}, "
            "so there is nothing to condition on"
        )
    near = near.filter(
        pl.col("sounding") == pl.col("sounding").sort_by("distance").first().over("side")
    )
    stride = math.ceil(len(near) / near["side"].n_unique() / MOST_CONDITIONING_READINGS)
    thinned = near.filter(pl.int_range(pl.len()).over("side") % stride == 0)
    return thinned.with_columns(offset=pl.col("side") * pl.col("distance"))
