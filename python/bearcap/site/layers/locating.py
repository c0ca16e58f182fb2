"""From readings to boundaries and the model's surface."""

import numpy as np
import polars as pl

from bearcap._checks import Array
from bearcap.errors import InputError, WarningText
from bearcap.site.layers.boundaries import Boundary, found_boundaries, given_boundaries
from bearcap.site.layers.layering import Layering
from bearcap.site.layers.lenses import without_strong_lenses
from bearcap.site.layers.levels import LEVEL_ENOUGH, Levels
from bearcap.site.layers.search import find_layers, score
from bearcap.site.layers.settings import LayerSettings
from bearcap.site.layers.traces import CELL, SPARSE, Traces
from bearcap.site.layers.weak_runs import weak_runs

# In m: the depth over which the soil's say in a footing's capacity falls by a factor of e.
INFLUENCE = 2.0
# Layers are matched by depth only where that saves this much deviance.
CLEARLY_BETTER = 10.0
# In m. The search's memory grows with the square of the depth.
DEEPEST = 200.0


def locate(
    readings: pl.DataFrame, levels: Levels, settings: LayerSettings
) -> tuple[list[Boundary], float, list[WarningText]]:
    """The boundaries, the depth of the model's surface under the highest ground, and warnings."""
    surface = None
    if settings.ground_level is not None:
        if levels.highest is None:
            raise InputError("ground_level needs a ground level for each sounding, and by_level")
        surface = levels.highest - settings.ground_level
    if (deepest := readings["depth"].to_numpy().max()) > DEEPEST:
        raise InputError(
            f"layers are fitted down to {DEEPEST:g} m, and a reading is at {deepest:g} m. Check "
            "the unit of depth"
        )
    searched = _searched(readings, levels, levels.drops)
    if settings.tops is not None:
        surface = surface or 0.0
        warnings = _hidden_weak_soil(Traces.of(searched), np.array(settings.tops), surface)
        return given_boundaries(settings.tops, levels, surface), surface, warnings

    shifts, layering = levels.drops, find_layers(Traces.of(searched))
    # On a hillside the layers may follow the ground. Pooled vanes give no fair comparison.
    if levels.drops.max() > LEVEL_ENOUGH and None not in layering.traces.names:
        unshifted = searched.with_columns(z="depth")
        by_depth = find_layers(Traces.of(unshifted))
        if score(by_depth) < score(layering) - CLEARLY_BETTER:
            shifts, layering, searched = 0 * shifts, by_depth, unshifted
    layering = without_strong_lenses(layering)
    boundaries = found_boundaries(layering, searched, levels, shifts)
    if surface is None:
        surface = _least_favourable_surface(layering, boundaries, levels, shifts)
    return boundaries, surface, []


def _searched(readings: pl.DataFrame, levels: Levels, shifts: Array) -> pl.DataFrame:
    """Sparse readings help to find layers only at depths that no dense sounding covers."""
    placed = readings.with_columns(z=pl.col("depth") + shifts[levels.of_rows(readings)])
    dense = np.unique(placed.drop_nulls("trace")["z"])
    first, after = (np.searchsorted(dense, placed["z"] + reach) for reach in (-SPARSE, SPARSE))
    return placed.filter(pl.col("trace").is_not_null() | pl.Series(first == after))


def _least_favourable_surface(
    layering: Layering, boundaries: list[Boundary], levels: Levels, shifts: Array
) -> float:
    """The soundings' ground level that has the softest soil nearest under it."""
    depths = np.arange(CELL / 2, 5 * INFLUENCE, CELL)

    def softness(sounding: int) -> float:
        tops = [np.mean(each.range(levels, levels.drops[sounding])) for each in boundaries]
        layer = (depths[:, None] >= np.array(tops)).sum(axis=1)
        along = depths + shifts[sounding] - layering.traces.top
        logs = np.array([each.trend(along) for each in layering.strata])
        return float(np.exp(-logs[layer, np.arange(len(depths))] - depths / INFLUENCE).sum())

    return float(levels.drops[max(range(len(levels.names)), key=softness)])


def _hidden_weak_soil(traces: Traces, tops: Array, surface: float) -> list[WarningText]:
    cuts = ((tops[1:] + surface - traces.top) / CELL).round().clip(0, traces.size).astype(int)
    edges = np.tile([0, *cuts, traces.size], (len(traces.names), 1))
    runs = weak_runs(Layering(traces, edges).with_edges(edges))
    if not runs:
        return []
    run = runs[0]
    start, stop = (traces.top - surface + CELL * cell for cell in (run.start, run.stop))
    return [
        WarningText(
            f"the tops given average away weaker soil: from {start:.1f} to {stop:.1f} m, "
            f"{traces.names[run.trace] or 'the site'} has {run.share:.0%} of its layer's "
            "resistance. Give it a layer, or leave the tops out",
            "weak-soil-averaged",
            "Fit again with a top at each end of the weaker soil, or let the fit find the tops.",
        )
    ]
