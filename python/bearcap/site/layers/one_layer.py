"""What a fit of one layer would leave out."""

import math

import numpy as np
import polars as pl

from bearcap.errors import WarningText
from bearcap.site.fit.result import SiteFit
from bearcap.site.layers.layering import Layering
from bearcap.site.layers.locating import DEEPEST
from bearcap.site.layers.search import find_layers, jump
from bearcap.site.layers.traces import CELL, Traces, trace_names

# A step is left to the field's scatter if it is under this many standard deviations, taken as a
# ratio within these limits.
STEP_DEVIATIONS = 4.0
STEP_RATIOS = (1.7, 3.0)
# Deeper soil is weaker if under this share of the fit, and this many standard deviations under it:
# fewer for all the soundings together than for one.
WEAKER_SHARE = 0.7
WEAKER_DEVIATIONS = {"site": 1.5, "sounding": 3.0}
# In m: how much soil is judged at a time.
SLICE = 0.3
REMEDY = "Use fit_layers, or `bearcap site` with a unit weight and without --top and --bottom"


def several_layers(readings: pl.DataFrame) -> list[WarningText]:
    if np.ptp(readings["depth"].to_numpy()) > DEEPEST:
        return []
    named = readings.with_columns(
        trace_names(), z="depth", resistance="su", undrained=True, friction=0.0
    )
    layering = find_layers(Traces.of(named))
    depths = [
        f"{layering.traces.top + CELL * layering.centres[edge]:.1f}"
        for edge in range(1, len(layering))
        if _is_clear_step(layering, edge)
    ]
    if not depths:
        return []
    return [
        WarningText(
            f"this range holds more than one layer: the strength steps at {', '.join(depths)} m, "
            f"and one trend averages the weak with the strong. {REMEDY}",
            "several-layers",
            "Fit layers in place of one clay, or narrow the range of depths to one deposit.",
        )
    ]


def _is_clear_step(layering: Layering, edge: int) -> bool:
    scatter = max(each.trend.scatter for each in layering.strata[edge - 1 : edge + 1])
    return bool(
        abs(jump(layering, edge)) > np.clip(STEP_DEVIATIONS * scatter, *np.log(STEP_RATIOS))
    )


def weaker_soil_under(fit: SiteFit, deeper: pl.DataFrame) -> list[WarningText]:
    """`deeper` has the strengths of clay under the fit's range."""
    mean = fit.estimates["mean_bottom"].value
    scatter = math.sqrt(
        sum(math.log1p(fit.estimates[name].value ** 2) for name in ("cov", "noise"))
    )
    weaker = []
    for group, deviations in WEAKER_DEVIATIONS.items():
        limit = mean * min(WEAKER_SHARE, math.exp(-deviations * scatter - scatter**2 / 2))
        # Overlapping, so that no layer falls between two slices.
        for shift in (0, 0.5):
            keys = [(pl.col("depth") / SLICE + shift).floor().alias("slice")]
            keys += [pl.col("sounding")] if group == "sounding" else []
            slices = deeper.filter(~pl.col("run_in")).group_by(keys)
            medians = slices.agg(pl.col("depth").min(), pl.col("su").median())
            weaker += medians.filter(pl.col("su") < limit).select("depth", "su").rows()
    if not weaker:
        return []
    return [
        WarningText(
            f"there is weaker soil under this range, from {min(weaker)[0]:g} m: down to "
            f"{min(su for _, su in weaker):.3g} kPa, where the fit goes on at {mean:.3g} kPa. "
            f"{REMEDY}",
            "weaker-soil-below",
            "Fit layers over the whole depth, since the footing may punch into the weaker soil.",
        )
    ]
