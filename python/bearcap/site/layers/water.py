"""The water table: from the user, the files, or the pore pressure in drained layers."""

from dataclasses import dataclass

import numpy as np
import polars as pl

from bearcap._checks import Array
from bearcap.errors import WarningText
from bearcap.files.units import WATER_UNIT_WEIGHT
from bearcap.site.layers.levels import Levels, Mask
from bearcap.site.layers.settings import LayerSettings

# In kPa. Less may be a dry filter or the drift of its zero.
LEAST_PRESSURE = 5.0
LEAST_READINGS = 10
# In m: the quartiles of the depths of water that hydrostatic readings imply are this close.
HYDROSTATIC_SPREAD = 0.5
# In m: the files' water and u2's agree within this.
AGREEMENT = 1.0
REMEDY = "If it is known, give water_table= or --water-depth"
CONFIRM = "Confirm the highest water level from standpipes or piezometers, and fit again with it."


@dataclass(frozen=True)
class Water:
    depths: Array
    """Below each sounding's own surface."""
    seen: Mask
    follows_ground: bool
    source: str

    def depth(self, levels: Levels, surface: float) -> float:
        """The highest that any sounding shows, in the model."""
        shifts = 0.0 if self.follows_ground else levels.drops - surface
        return round(max(float((self.depths + shifts)[self.seen].min()), 0.0), 3)


def water_of(
    settings: LayerSettings, in_files: Array, drained: pl.DataFrame, levels: Levels, surface: float
) -> tuple[Water, list[WarningText]]:
    """`in_files` has each sounding's water depth, and `drained` the readings of drained layers."""
    everywhere = np.ones(len(levels.names), bool)
    if settings.water_table is not None:
        return Water(settings.water_table + surface - levels.drops, everywhere, False, "given"), []
    if settings.cone and settings.cone.water_depth:
        return Water(settings.cone.water_depth * everywhere, everywhere, True, "given"), []
    files = _completed(in_files, levels, "from the files")
    pressures = _completed(_from_pressures(drained, levels), levels, "from u2 in drained layers")
    warnings = []
    if pressures and pressures.depths[pressures.seen].min() < -AGREEMENT / 2:
        warnings.append(
            WarningText(
                f"u2 in the sand stands {-pressures.depths[pressures.seen].min():.1f} m above the "
                "ground. The model has no artesian pressure, which would weaken the sand",
                "artesian-water",
                "Confirm the pressure with a piezometer. If it is real, the capacity is too high, "
                "so check heave and the sand's effective stress separately.",
            )
        )
    if files and pressures:
        stated, measured = files.depth(levels, surface), pressures.depth(levels, surface)
        if abs(stated - measured) <= AGREEMENT:
            return files, warnings
        conflict = f"the files put the water at {stated:.1f} m, and u2 at {measured:.1f} m"
        higher = files if stated < measured else pressures
        warnings.append(
            WarningText(
                f"{conflict}. The higher is taken. {REMEDY}",
                "water-levels-differ",
                CONFIRM,
            )
        )
        return higher, warnings
    if files:
        return files, warnings
    if pressures:
        if pressures.depth(levels, surface) > AGREEMENT and _may_be_perched(drained):
            warnings.append(
                WarningText(
                    "the water table comes from u2 in a lower sand. Clay may hold the water higher "
                    f"in the upper one. {REMEDY}",
                    "perched-water",
                    CONFIRM,
                )
            )
        return pressures, warnings
    assumed = Water(np.zeros(len(everywhere)), everywhere, True, "assumed")
    warning = WarningText(
        f"nothing shows the water table, so the fit takes it at the surface. {REMEDY}",
        "water-table-assumed",
        CONFIRM,
    )
    return assumed, [warning] if len(drained) else []


def _may_be_perched(drained: pl.DataFrame) -> bool:
    return drained["layer"].min() not in _hydrostatic_layers(drained)["layer"]


def _hydrostatic_layers(drained: pl.DataFrame) -> pl.DataFrame:
    """The depth of `water` that each `layer` of each `sounding` stands for, where it is steady."""
    implied = pl.col("depth") - pl.col("u2") / WATER_UNIT_WEIGHT
    return (
        drained.filter(pl.col("u2") > LEAST_PRESSURE, ~pl.col("undrained"))
        .group_by("sounding", "layer")
        .agg(
            pl.len(), water=implied.median(), spread=implied.quantile(0.75) - implied.quantile(0.25)
        )
        .filter(pl.col("len") >= LEAST_READINGS, pl.col("spread") < HYDROSTATIC_SPREAD)
    )


def _from_pressures(drained: pl.DataFrame, levels: Levels) -> Array:
    """For each sounding, the highest water that one of its drained layers stands for."""
    layers, depths = _hydrostatic_layers(drained), np.full(len(levels.names), np.nan)
    np.fmin.at(depths, levels.of_rows(layers), layers["water"].to_numpy())
    return depths


def _completed(depths: Array, levels: Levels, source: str) -> Water | None:
    seen = ~np.isnan(depths)
    if not seen.any():
        return None
    filled, follows_ground = levels.completed(depths)
    return Water(filled, seen, follows_ground, source)
