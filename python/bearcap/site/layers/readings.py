"""A site's readings, made ready for the search and then for each layer's fit."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from bearcap._checks import Array
from bearcap.errors import InputError, WarningText
from bearcap.files.units import WATER_UNIT_WEIGHT
from bearcap.model.profiles import DepthProfile, Profile
from bearcap.site.cone.behaviour import is_undrained, peak_friction
from bearcap.site.cone.interpretation import overburden
from bearcap.site.fit.selection import NEEDS_CONE, NO_CONE_FACTOR, counted_warnings
from bearcap.site.layers.levels import Levels
from bearcap.site.layers.settings import LayerSettings
from bearcap.site.layers.traces import trace_names

# Turns a measured su into a resistance where there is no cone. Only ratios matter then.
NOMINAL_NKT = 15.0
# In kPa. Soil that gives the cone less than its own weight is very weak, and not absent.
LEAST_RESISTANCE = 10.0
NOT_POSITIVE = WarningText(
    "are not positive, and are left out",
    "readings-not-positive",
    "Check the instrument's zero. If the readings are right, the soil there is weaker than the "
    "fit shows.",
)


def usable_readings(
    table: pl.DataFrame, settings: LayerSettings
) -> tuple[pl.DataFrame, list[WarningText]]:
    """The rows that show the ground, with their `trace`, `resistance` and `undrained`.

    `table` is from `Site.strengths`, with the file's qt as `own_qt`.
    """
    cone, from_cone = settings.cone, pl.col("from_cone")
    measured = ~from_cone & (pl.col("su") > 0)
    pushed = from_cone & (pl.col("qt") > 0) & pl.lit(cone is not None)
    readings = table.filter((measured | (pushed & ~pl.col("run_in"))).fill_null(False))
    if readings.is_empty():
        lacks_cone = cone is None and table["from_cone"].any()
        raise InputError(NEEDS_CONE if lacks_cone else "the site has no positive strength or qt")
    left_out = {
        NO_CONE_FACTOR: from_cone & (cone is None),
        NOT_POSITIVE: pl.when(from_cone).then("qt").otherwise("su") <= 0,
    }
    warnings = counted_warnings(table, left_out)

    depth = readings["depth"].to_numpy()
    weight = settings.unit_weight
    if not isinstance(weight, DepthProfile):
        # Weights by layer must wait for the layers.
        weight = Profile([0], [float(np.mean(weight or 1))])
    water = settings.water_table
    if water is None:
        water = cone.water_depth if cone else 0.0
    readings = _with_stresses(readings, overburden(weight, depth), depth - water, settings)
    return readings.with_columns(trace_names(), undrained=~from_cone | is_undrained()), warnings


def _with_stresses(
    readings: pl.DataFrame, stress: Array, under_water: Array, settings: LayerSettings
) -> pl.DataFrame:
    nkt = settings.cone.nkt if settings.cone else NOMINAL_NKT
    net = (pl.col("qt") - pl.col("stress")).clip(LEAST_RESISTANCE)
    return (
        readings.with_columns(
            stress=stress, hydrostatic=WATER_UNIT_WEIGHT * under_water.clip(min=0)
        )
        .with_columns(resistance=pl.when("from_cone").then(net).otherwise(nkt * pl.col("su")))
        .with_columns(su=pl.col("resistance") / nkt)
        .with_columns(friction=pl.when("from_cone").then(peak_friction()))
    )


def with_layers(readings: pl.DataFrame, levels: Levels, tops: Array) -> pl.DataFrame:
    """With each reading's `layer`, from 0, and how far it is `below_top` and `above_bottom`."""
    own = np.column_stack([tops, np.full(len(tops), np.inf)])[levels.of_rows(readings)]
    depth, rows = readings["depth"].to_numpy(), np.arange(len(readings))
    layer = (depth[:, None] >= own[:, 1:] - 1e-9).sum(axis=1)
    top = own[rows, layer]
    return readings.with_columns(
        layer=layer,
        below_top=np.where(top > 0, depth - top, np.inf),
        above_bottom=own[rows, layer + 1] - depth,
    )


def with_strengths(
    readings: pl.DataFrame, levels: Levels, tops: Array, water: Array, settings: LayerSettings
) -> pl.DataFrame:
    """With `su` and `friction`, under the layers' weights and each sounding's depth of water."""
    depth, rows = readings["depth"].to_numpy(), levels.of_rows(readings)
    stress = _stresses(depth, tops[rows], settings.weights(tops.shape[1]))
    return _with_stresses(readings, stress, depth - water[rows].clip(min=0), settings)


def _stresses(depth: Array, tops: Array, weights: DepthProfile | Sequence[float]) -> Array:
    if isinstance(weights, DepthProfile):
        return overburden(weights, depth)
    reached = np.minimum(np.column_stack([tops, depth]), depth[:, None])
    stress: Array = np.diff(reached, axis=1) @ np.array(weights)
    return stress
