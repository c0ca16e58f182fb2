"""The steps from a site's readings to a `LayeredFit`."""

import dataclasses
import itertools
import math
from collections.abc import Callable

import numpy as np
import polars as pl

from bearcap._checks import Array
from bearcap._progress import progress_bar
from bearcap.errors import InputError, WarningText
from bearcap.model.profiles import DepthProfile
from bearcap.site.fit.wild import wild_readings, wild_warnings
from bearcap.site.layers import fit_warnings
from bearcap.site.layers.boundaries import local_tops
from bearcap.site.layers.field_fit import STEPS, fit_field
from bearcap.site.layers.fitted_layer import FittedLayer
from bearcap.site.layers.levels import levels_of
from bearcap.site.layers.locating import locate
from bearcap.site.layers.readings import usable_readings, with_layers, with_strengths
from bearcap.site.layers.result import LayeredFit, model_depths
from bearcap.site.layers.screening import CLAY_GOVERNS, clay_share, clear_of_boundaries, inclusions
from bearcap.site.layers.settings import LayerSettings
from bearcap.site.layers.trend import RobustTrend
from bearcap.site.layers.water import water_of

# A trend goes with depth, and not with level, if that leaves this share of the scatter.
CLEARLY_CLOSER = 0.9
SHOWN = ("sounding", "x", "y", "depth", "z", "layer", "qt", "su", "friction", "from_cone", "use")


def fit_layers(
    table: pl.DataFrame, soundings: pl.DataFrame, settings: LayerSettings, *, progress: bool
) -> LayeredFit:
    readings, warnings = usable_readings(table, settings)
    wild = wild_readings(readings, "resistance")
    readings = readings.with_columns(use=pl.when(wild).then(pl.lit("wild")))
    warnings += wild_warnings(readings.filter(wild))

    soundings = soundings.join(readings, on="sounding", how="semi", maintain_order="left")
    levels, of_levels = levels_of(soundings, by_level=settings.by_level)
    boundaries, surface, of_tops = locate(readings.filter(~wild), levels, settings)
    tops = local_tops(boundaries, len(levels.names))
    readings = with_layers(readings, levels, tops).with_columns(
        z=pl.col("depth") + levels.drops[levels.of_rows(readings)] - surface
    )
    parts = _without_smearing(readings, tops.shape[1])

    overruled = settings.classes(len(parts))
    classes = [_is_drained(own, given) for own, given in zip(parts, overruled, strict=True)]
    sands = pl.concat([readings.clear(), *itertools.compress(parts, classes)])
    in_files = soundings["water_depth"].to_numpy()
    water, of_water = water_of(settings, in_files, _unjudged(sands), levels, surface)
    weights = _unit_weights(settings, np.median(tops, axis=0), readings)

    layers: dict[int, FittedLayer] = {}
    with progress_bar(STEPS * len(parts), shown=progress, unit="steps") as report:
        for k, own in enumerate(parts):
            if _unjudged(own).is_empty():
                continue
            own = with_strengths(own, levels, tops, water.depths, settings)
            steps = map(report, itertools.count(STEPS * k + 1))
            parts[k], layers[k] = _fitted(own, classes[k], weights[k], settings, steps.__next__)
            found = list(fit_warnings.layer_warnings(layers[k], parts[k]))
            if overruled[k] is None:
                found += fit_warnings.class_warnings(_unjudged(own), classes[k])
            warnings += [warning.prefixed(f"layer {k + 1}: ") for warning in found]
    warnings += _fill_empty_layers(layers, weights, np.median(tops, axis=0), overruled)

    ordered = tuple(layers[k] for k in range(len(parts)))
    z = model_depths(readings, ordered, boundaries)
    warnings += [*of_levels, *of_tops, *of_water, *fit_warnings.borrowing(ordered)]
    warnings += fit_warnings.unreached(boundaries, levels, soundings["bottom"].to_numpy())
    warnings += fit_warnings.site_warnings(
        z, levels, surface, chosen=settings.ground_level is not None
    )
    every = pl.concat(parts, how="diagonal").select(SHOWN).sort("sounding", "depth")
    return LayeredFit(
        layers=ordered,
        boundaries=tuple(boundaries),
        levels=levels,
        surface=surface,
        water=water,
        readings=every.with_columns(pl.col("layer") + 1),
        warnings=tuple(warnings),
    )


def _unjudged(readings: pl.DataFrame) -> pl.DataFrame:
    """Those with no `use` yet, which nothing has set aside."""
    return readings.filter(pl.col("use").is_null())


def _marked(readings: pl.DataFrame, where: pl.Series | pl.Expr, use: str) -> pl.DataFrame:
    return readings.with_columns(pl.col("use").fill_null(pl.when(where).then(pl.lit(use))))


def _without_smearing(readings: pl.DataFrame, count: int) -> list[pl.DataFrame]:
    """Each layer's readings."""
    parts = [readings.filter(layer=k) for k in range(count)]
    means = [float(np.mean(own["resistance"].to_list() or 0)) for own in parts]
    typical = [math.inf, *means, math.inf]
    return [
        _marked(own, ~clear_of_boundaries(own, typical[k], typical[k + 2]), "near a boundary")
        if len(own)
        else own
        for k, own in enumerate(parts)
    ]


def _is_drained(own: pl.DataFrame, given: bool | None) -> bool:
    core = _unjudged(own)
    if given and len(core) and not core["from_cone"].any():
        raise InputError(
            f"layer {own['layer'][0] + 1} has no cone readings, so its φ′ cannot be fitted"
        )
    return given if given is not None else len(core) > 0 and clay_share(core) < CLAY_GOVERNS


def _unit_weights(settings: LayerSettings, tops: Array, readings: pl.DataFrame) -> list[float]:
    weights = settings.weights(len(tops))
    if not isinstance(weights, DepthProfile):
        return list(weights)
    edges = np.append(tops, max(readings["depth"].to_numpy().max(), tops[-1]))
    shares = (np.arange(100) + 0.5) / 100
    return [
        round(float(weights(top + shares * (bottom - top)).mean()), 2)
        for top, bottom in itertools.pairwise(edges)
    ]


def _fitted(
    own: pl.DataFrame,
    drained: bool,
    unit_weight: float,
    settings: LayerSettings,
    step_done: Callable[[], object],
) -> tuple[pl.DataFrame, FittedLayer]:
    """The layer's readings, each with its `use`, and its fit."""
    share = clay_share(_unjudged(own))
    # Where the user overrules the class, the readings' own class is no guide.
    if drained == (share < CLAY_GOVERNS):
        own = _marked(own, pl.col("undrained") == drained, "of the other class")
    if drained:
        own = _marked(own, ~pl.col("from_cone"), "of the other class")
    else:
        core = _unjudged(own)
        own = pl.concat([own.drop_nulls("use"), _marked(core, inclusions(core), "stiff inclusion")])
    quantity = "friction" if drained else "su"
    used = _unjudged(own).with_columns(value=pl.col(quantity).clip(lower_bound=0.01))
    follows_ground = _scatter(used, "depth") < CLEARLY_CLOSER * _scatter(used, "z")
    if follows_ground:
        used = used.with_columns(z="depth")
    layer = FittedLayer(
        drained=drained,
        field=fit_field(used, quantity, settings, step_done),
        follows_ground=follows_ground,
        unit_weight=unit_weight,
        readings=used,
        settings=settings,
    )
    return _marked(own, pl.lit(True), "fitted"), layer


def _scatter(readings: pl.DataFrame, along: str) -> float:
    depths, logs = readings[along].to_numpy(), readings["value"].log().to_numpy()
    return float(np.std(logs - RobustTrend.of(depths, logs)(depths)))


def _fill_empty_layers(
    layers: dict[int, FittedLayer], weights: list[float], tops: Array, classes: list[bool | None]
) -> list[WarningText]:
    """A layer that no sounding read takes the weaker of its neighbours' soils."""
    read, warnings = sorted(layers), []
    for k in sorted(set(range(len(tops))) - set(read)):
        alike = [each for each in read if classes[k] in (None, layers[each].drained)]
        if not alike:
            raise InputError(f"layer {k + 1} has no readings, and no other layer is of its class")
        beside = [
            *[each for each in alike if each < k][-1:],
            *[each for each in alike if each > k][:1],
        ]
        lender = min(beside, key=lambda each: layers[each].bearing(tops[k], 0))
        layers[k] = dataclasses.replace(
            layers[lender], unit_weight=weights[k], readings=layers[lender].readings.clear()
        )
        warnings.append(
            WarningText(
                f"layer {k + 1} has no readings, and borrows the soil of layer {lender + 1}",
                "layer-without-readings",
                "Test this layer, or replace its soil with values that you can justify.",
            )
        )
    return warnings
