"""What the user must be told of a layered fit."""

from collections.abc import Iterator, Sequence

import numpy as np
import polars as pl

from bearcap._checks import Array
from bearcap.errors import WarningText
from bearcap.model.unread_soil import TOLERATED_GAP
from bearcap.site.cone.behaviour import behaviour_index
from bearcap.site.fit.result import LABELS
from bearcap.site.fit.selection import NO_PORE_PRESSURE
from bearcap.site.fit.wild import listed
from bearcap.site.layers.boundaries import Boundary
from bearcap.site.layers.fitted_layer import FittedLayer
from bearcap.site.layers.levels import LEVEL_ENOUGH, Levels
from bearcap.site.layers.readings import LEAST_RESISTANCE
from bearcap.site.layers.screening import clay_share
from bearcap.site.layers.settings import MEAN_FRICTION
from bearcap.site.layers.traces import CELL

# A layer is mixed where the other class has this share of its readings.
MIXED = 0.1
# Soil with a higher index is silty, and may not drain while a footing is loaded.
SILT_INDEX = 2.3
# Measured strengths agree with the cone's within these ratios: their median, and each of them.
AGREEMENT = (1.3, 2.0)
# In m: a longer stretch with no reading could hide a layer.
LONGEST_GAP = 1.5
# In m: the cone does not settle within a thinner layer.
THIN = 0.5
# A sounding's share of its layer's mean, under which it is told of.
WEAK_SOUNDING = 0.6
LEAST_READINGS = 3
TRY_BOTH_CLASSES = (
    "Find the soil's type from a borehole log. If it stays unclear, fit the layer both as "
    "drained and as undrained, and design on the worse."
)
INVESTIGATE = "Confirm the soil at these depths by another sounding, a borehole or a trial pit."


def class_warnings(core: pl.DataFrame, drained: bool) -> Iterator[WarningText]:
    """Of a class that the fit chose itself."""
    share, remedy = clay_share(core), "drained= or --drained and --undrained overrule that"
    index = core.select(behaviour_index().median()).item()
    if drained and share > MIXED:
        yield WarningText(
            f"it is taken as drained, though {share:.0%} of it is seams of clay; {remedy}",
            "mixed-layer",
            TRY_BOTH_CLASSES,
        )
    elif drained and index is not None and index > SILT_INDEX:
        yield WarningText(
            f"it is taken as drained, but may be silt (Ic {index:.2f}); {remedy}",
            "silty-layer",
            TRY_BOTH_CLASSES,
        )
    elif not drained and share < 1 - MIXED:
        yield WarningText(
            f"{1 - share:.0%} of it is sand or silt, and it is fitted as its clay alone; {remedy}",
            "mixed-layer",
            TRY_BOTH_CLASSES,
        )
    cones = core.filter("from_cone")
    if cones["fs"].null_count() > len(cones) / 2:
        yield WarningText(
            f"it has no sleeve friction, so its class rests on qt and u2; {remedy}",
            "no-sleeve-friction",
            TRY_BOTH_CLASSES,
        )


def layer_warnings(layer: FittedLayer, own: pl.DataFrame) -> Iterator[WarningText]:
    """`own` has all the layer's readings, fitted or not."""
    cones, measured = layer.readings.filter("from_cone"), own.filter(~pl.col("from_cone"))
    if layer.drained:
        if len(measured):
            yield WarningText(
                f"it is drained, so its measured su is not used: {listed(measured)}",
                "measured-strength-unused",
                "Check in the log whether these tests were in a seam of clay. If so, give the "
                "seam a layer of its own.",
            )
        steepest = max(layer.value("mean_top"), layer.value("mean_bottom"))
        if steepest > layer.cap == MEAN_FRICTION[1]:
            yield WarningText(
                f"its mean φ′ of up to {steepest:.0f}° is cut to {layer.cap:g}°",
                "friction-capped",
                "The correlation is not reliable at so high an angle. Fit again with a friction "
                "cap that tests or experience support.",
            )
        return
    if count := len(cones.filter(pl.col("resistance") <= LEAST_RESISTANCE)):
        yield (
            WarningText(
                f"{count:,} readings have qt − σv0 under {LEAST_RESISTANCE:g} kPa, and are taken "
                "as that. Check the cone's zero and the unit weight",
                "low-net-resistance",
                "Check the cone's zero and the unit weight. If both are right, measure this very "
                "soft soil with a vane.",
            )
        )
    if len(cones.filter(pl.col("u2").is_null(), pl.col("own_qt").is_null())) > len(cones) / 2:
        yield WarningText(
            "it has no u2, so qt is taken as qc, which is low in soft clay",
            "no-pore-pressure",
            NO_PORE_PRESSURE.advice,
        )
    yield from _overread(layer, own)
    yield from _weak_sounding(layer)
    measured = layer.readings.filter(~pl.col("from_cone"))
    if len(cones) and len(measured):
        ratios = measured["su"].to_numpy() / layer.mean()(measured["z"].clip(0))
        typical = float(np.median(ratios))
        if max(typical, 1 / typical) > AGREEMENT[0] or ratios.min() < 1 / AGREEMENT[1]:
            yield (
                WarningText(
                    f"its measured strengths are typically {typical:.0%} of the fit, and as "
                    f"little as {ratios.min():.0%}, but the cone's readings outnumber them. Check "
                    "Nkt",
                    "cone-and-tests-differ",
                    "Calibrate Nkt against the measured strengths, and fit again.",
                )
            )


def _overread(layer: FittedLayer, own: pl.DataFrame) -> Iterator[WarningText]:
    thickness = (own["below_top"] + own["above_bottom"]).to_numpy()
    if layer.readings["from_cone"].any() and thickness.max() < THIN:
        yield WarningText(
            "it is so thin that the cone feels its neighbours, and may overstate its strength",
            "thin-layer",
            "Confirm the layer's strength by vane or laboratory tests, or try a lower one.",
        )


def _weak_sounding(layer: FittedLayer) -> Iterator[WarningText]:
    ratio = pl.col("su") / pl.Series(layer.mean()(layer.readings["z"].clip(0)))
    soundings = layer.readings.with_columns(ratio=ratio).group_by("sounding")
    weak = soundings.agg(pl.col("ratio").median(), pl.len()).filter(
        pl.col("ratio") < WEAK_SOUNDING, pl.col("len") >= LEAST_READINGS
    )
    for name, share in weak.sort("ratio").select("sounding", "ratio").head(1).rows():
        yield WarningText(
            f"{name} has only {share:.0%} of its mean strength, so it may not be one deposit",
            "weak-sounding",
            "If the footing is near this sounding, fit that sounding alone, and design on the "
            "worse result.",
        )


def borrowing(layers: Sequence[FittedLayer]) -> list[WarningText]:
    parts = []
    for name in ("cov", "theta_z", "theta_x"):
        label, unit = LABELS[name]
        by_value: dict[str, list[str]] = {}
        for number, layer in enumerate(layers, start=1):
            if layer.field.estimates[name].status == "borrowed":
                by_value.setdefault(f"{layer.value(name):.2g}", []).append(str(number))
        parts += [
            f"{label} = {float(value):g}{unit} in layer{'s' * (len(which) > 1)} {', '.join(which)}"
            for value, which in by_value.items()
        ]
    if not parts:
        return []
    return [
        WarningText(
            "the readings cannot fix everything, so cautious values are borrowed: "
            f"{'; '.join(parts)}",
            "borrowed-values",
            "The site's data say little of these values. Try both ends of their likely range, and "
            "design on the worse.",
        )
    ]


def unreached(
    boundaries: Sequence[Boundary], levels: Levels, bottoms: Array
) -> Iterator[WarningText]:
    """`bottoms` are the depths at which the soundings end."""
    for number, boundary in enumerate(boundaries, start=2):
        stopped = np.flatnonzero(boundary.seen & (boundary.least >= bottoms - CELL / 2))
        if stopped.size:
            yield (
                WarningText(
                    f"{levels.names[stopped[0]]} ends without meeting layer {number}, deeper than "
                    "others meet it. Its top may be deeper still than the model has it",
                    "layer-not-reached",
                    "If the design relies on this layer, prove its top by a deeper sounding at "
                    "the footing.",
                )
            )


def site_warnings(
    z: Array, levels: Levels, surface: float, *, chosen: bool
) -> Iterator[WarningText]:
    """`z` has the readings' depths in the model. `chosen` is whether the user set its surface."""
    if levels.highest is not None and levels.drops.max() > LEVEL_ENOUGH and not chosen:
        yield (
            WarningText(
                f"the ground levels run from {levels.highest - levels.drops.max():g} to "
                f"{levels.highest:g} m, and the model is level at {levels.highest - surface:g} m, "
                "with no slope. Give the footing's with ground_level= or --ground-level, or its "
                "place",
                "uneven-ground",
                "Fit again with the ground level at the footing, and add a slope if the ground "
                "falls away beside it.",
            )
        )
    depths = np.unique(z[z >= 0])
    if depths.size == 0:
        yield WarningText(
            "the model's surface is under every reading, so the last layer is assumed to go on",
            "surface-below-readings",
            "Check the ground level that was given. If it is right, the site needs deeper "
            "soundings.",
        )
        return
    if depths[0] > TOLERATED_GAP:
        yield (
            WarningText(
                f"there are no data from 0 to {depths[0]:.3g} m. The soil under that is assumed to "
                "reach the surface, as strong as at its first reading",
                "gap-in-readings",
                INVESTIGATE,
            )
        )
    for k in np.flatnonzero(np.diff(depths) > LONGEST_GAP):
        yield WarningText(
            f"there are no data from {depths[k]:.3g} to {depths[k + 1]:.3g} m",
            "gap-in-readings",
            INVESTIGATE,
        )
