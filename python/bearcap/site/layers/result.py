"""Layers fitted to a site, and the strata that they give."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from bearcap._checks import Array
from bearcap._display import Printable, Summary, warning_notes
from bearcap.errors import WarningText, warn
from bearcap.model.provenance import reading_spans
from bearcap.model.soil import with_provenance
from bearcap.model.strata import Layer, Strata
from bearcap.site.cone.behaviour import FRICTION_DEVIATION
from bearcap.site.fit.result import LABELS
from bearcap.site.layers.boundaries import Boundary, local_tops, unfavourable_tops
from bearcap.site.layers.fit_warnings import LONGEST_GAP
from bearcap.site.layers.fitted_layer import SCATTER, FittedLayer
from bearcap.site.layers.levels import Levels
from bearcap.site.layers.water import Water

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart

PEAK_ANGLE = (
    f"φ′ is the peak angle of Kulhawy & Mayne (1990), uncertain by {FRICTION_DEVIATION:g}° for "
    "the whole layer. Dense sand softens past its peak"
)


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class LayeredFit(Printable):
    """What `Site.fit_layers` found. Depths are below the model's surface.

    Attributes:
        readings: Each with its `layer`, its depth `z` in the model, its `su` and `friction`, and
            its `use`: "fitted", or why it was not.
        warnings: Those that fitting issued, each with a `code` and `advice`.
        site_warnings: Those of reading the site's files.
    """

    layers: tuple[FittedLayer, ...]
    boundaries: tuple[Boundary, ...]
    levels: Levels
    surface: float
    """How far the model's surface is below the highest ground."""
    water: Water
    readings: pl.DataFrame
    warnings: tuple[WarningText, ...]
    site_warnings: tuple[WarningText, ...] = ()

    @property
    def ground_level(self) -> float | None:
        """That of the model's surface, or None where levels are not used."""
        return None if self.levels.highest is None else round(self.levels.highest - self.surface, 6)

    @property
    def water_table(self) -> float:
        return self.water.depth(self.levels, self.surface)

    @property
    def water_source(self) -> str:
        """One of "given", "from the files", "from u2 in drained layers" and "assumed"."""
        return self.water.source

    @property
    def set_aside(self) -> pl.DataFrame:
        """The single wild readings, and those of stiff inclusions."""
        return self.readings.filter(pl.col("use").is_in(["wild", "stiff inclusion"]))

    @property
    def tops(self) -> pl.DataFrame:
        """The `depth` below its own surface at which each `sounding` meets each `layer`."""
        depths = local_tops(self.boundaries, len(self.levels.names)).round(3)
        rows = [
            (name, k + 1, depths[row, k])
            for row, name in enumerate(self.levels.names)
            for k, boundary in enumerate(self.boundaries, start=1)
            if boundary.seen[row]
        ]
        schema = {"sounding": pl.String, "layer": pl.Int64, "depth": pl.Float64}
        return pl.DataFrame(rows, schema, orient="row")

    @property
    def table(self) -> pl.DataFrame:
        """A row for each layer. Means are of su in kPa or, where it is `drained`, of φ′."""
        tops = self._tops(self.surface, None)
        ranges = [(0.0, 0.0), *(each.range(self.levels, self.surface) for each in self.boundaries)]
        rows = [
            {
                "layer": k + 1,
                "name": layer.name,
                "drained": layer.drained,
                "top": tops[k],
                "bottom": [*tops, math.inf][k + 1],
                "top_min": round(ranges[k][0], 3),
                "top_max": round(ranges[k][1], 3),
                "top_level": None if self.ground_level is None else self.ground_level - tops[k],
                **_properties(layer),
            }
            for k, layer in enumerate(self.layers)
        ]
        return pl.DataFrame(rows, schema_overrides={"top_level": pl.Float64})

    def strata(self, at: Sequence[float] | None = None) -> Strata:
        """The fitted ground, with each boundary at the unfavourable end of its range.

        Each layer's soil remembers its sources, the warnings, and the depths of the readings.

        Args:
            at: The footing's (x, y). The surface and the boundaries are then those of the nearest
                sounding, or the less favourable of several that are about as near. Clay whose θx
                is known is conditioned on its readings, as by `SiteFit.soil`.
        """
        near, of_place = (None, []) if at is None else self.levels.near(at)
        surface = self.surface
        if near is not None and near.size and self.layers[0].settings.ground_level is None:
            surface = float(self.levels.drops[near[0]])
        tops = self._tops(surface, near)
        bottoms, lift = [*tops[1:], math.inf], self.surface - surface
        present = [k for k in range(len(tops)) if bottoms[k] > tops[k]]
        for k, layer in enumerate(self.layers):
            if k not in present and at is not None and tops[k] > 0 and not layer.drained:
                of_place.append(_absent_layer(k + 1, at))
        for warning in of_place:
            warn(warning)

        depths = model_depths(self.readings, self.layers, self.boundaries, lift)
        spans = reading_spans(depths, LONGEST_GAP)
        warnings = (*self.site_warnings, *self.warnings, *of_place)
        layers = []
        for k in present:
            fitted = self.layers[k]
            soil = fitted.soil(tops[k], bottoms[k], lift, at)
            soil = with_provenance(soil, fitted.sources, spans, warnings)
            layers.append(Layer(tops[k], soil, name=f"{k + 1} {fitted.name}"))
        return Strata(layers, water_table=self.water.depth(self.levels, surface))

    def _tops(self, surface: float, near: NDArray[np.intp] | None) -> list[float]:
        def bearing(layer: int, depth: float) -> float:
            here = max(depth + surface - self.surface, 0)
            return self.layers[layer].bearing(here, self.water_table)

        ranges = [each.range(self.levels, surface, near) for each in self.boundaries]
        return unfavourable_tops(ranges, bearing)

    def plot(self) -> Chart:
        """The soundings against depth, the layers as bands, and each trend with its scatter."""
        from bearcap.plots.layers import layers_chart

        table, deepest = self.table, max(float(self.readings["z"].to_numpy().max()), 0.5)
        trends = []
        for layer, row in zip(self.layers, table.iter_rows(named=True), strict=True):
            if (bottom := min(row["bottom"], deepest)) > row["top"]:
                z = np.unique(np.clip([0, *layer.mean().depths, deepest], row["top"], bottom))
                own = {name: row[name] for name in ("layer", "drained", "cov")}
                trends.append(pl.DataFrame({"z": z, "mean": layer.mean()(z), **own}))
        # Soundings are drawn as most of the fit sees them.
        by_depth = sum(len(each.readings) * (each.follows_ground - 0.5) for each in self.layers) > 0
        readings = self.readings.with_columns(z="depth") if by_depth else self.readings
        origin = "each sounding's surface" if by_depth else f"level {self.ground_level or 0:g}"
        return layers_chart(
            readings,
            table,
            pl.concat(trends),
            water=(self.water_table, self.water_source),
            depth_title="Depth (m)" if self.ground_level is None else f"Depth below {origin} (m)",
        )

    def _describe(self) -> Summary:
        notes = [
            "Intervals are 95%, and leave out the uncertainty of Nkt and of the formula for φ′, "
            "which the COV of the mean holds.",
            *self.notes,
            *warning_notes(self.warnings),
        ]
        count = len(self.layers)
        title = f"{count} layer{'s' * (count > 1)} fitted to the soundings"
        return Summary(title, layer_rows(self), tuple(notes))

    @property
    def notes(self) -> tuple[str, ...]:
        """What the numbers mean, where that is not plain."""
        if not any(layer.drained for layer in self.layers):
            return ()
        settings = self.layers[0].settings
        cap = settings.friction_cap
        limit = f"so its mean is capped at {cap:g}°" if cap else "friction_cap= or --friction-cap"
        return (
            f"{PEAK_ANGLE}, {limit}." if cap else f"{PEAK_ANGLE}: {limit} limits it.",
            f"The drained layers' dilation is {settings.dilation_words}. To change it, give "
            "dilation= and critical_friction=, or --dilation and --critical-friction.",
        )


def model_depths(
    readings: pl.DataFrame,
    layers: Sequence[FittedLayer],
    boundaries: Sequence[Boundary],
    lift: float = 0.0,
) -> Array:
    """The readings' depths in a model whose surface is `lift` above that of the fit."""
    follows_ground = layers[0].follows_ground or any(each.follows_ground for each in boundaries[:1])
    return readings["depth"].to_numpy() if follows_ground else readings["z"].to_numpy() + lift


def _absent_layer(number: int, at: Sequence[float]) -> WarningText:
    return WarningText(
        f"layer {number} is absent at {tuple(at)}. A long strip may still cross it",
        "layer-absent",
        "If the footing extends towards soundings that meet this layer, check it on the whole "
        "site's layers too.",
    )


def _properties(layer: FittedLayer) -> dict[str, Any]:
    estimates = layer.field.estimates
    means = dict(zip(("mean", "mean_low", "mean_high"), estimates["mean"][:3], strict=True))
    means |= {name: layer.value(name) for name in ("mean_top", "mean_bottom")}
    return {
        **{name: min(value, layer.cap) for name, value in means.items()},
        **{name: layer.value(name) for name in SCATTER},
        "mean_cov": layer.mean_cov,
        "unit_weight": layer.unit_weight,
        "readings": len(layer.readings),
        "borrowed": ", ".join(name for name in SCATTER if estimates[name].status == "borrowed"),
    }


def layer_rows(fit: LayeredFit) -> tuple[tuple[str, str], ...]:
    """What was fitted, as labels and values."""
    used, cone = fit.readings.filter(use="fitted"), fit.layers[0].settings.cone
    rows = [("readings", f"{len(used):,} in {used['sounding'].n_unique()} soundings")]
    if cone and used["from_cone"].any():
        rows.append(("cone", f"su = (qt − σv0) / {cone.nkt:g}, Nkt's COV {cone.nkt_cov:g}"))
    if fit.ground_level is not None:
        rows.append(("surface", f"at level {fit.ground_level:g} m"))
    rows.append(("water table", f"{fit.water_table:.2f} m deep, {fit.water_source}"))
    for row in fit.table.iter_rows(named=True):
        label = f"layer {row['layer']}"
        rows += [
            (label, _place(row)),
            (f"{label}, mean", _mean(row)),
            (f"{label}, field", _field(row)),
        ]
    return tuple(rows)


def _place(row: dict[str, Any]) -> str:
    drainage = "drained" if row["drained"] else "undrained"
    text = f"{row['name']}, {drainage}, {row['unit_weight']:g} kN/m³"
    text += (
        f", from {row['top']:.2f} m" if row["bottom"] > row["top"] else ", absent from the model"
    )
    if row["top_max"] > row["top_min"]:
        text += f" (its top ranges from {row['top_min']:.2f} to {row['top_max']:.2f} m)"
    return text


def _mean(row: dict[str, Any]) -> str:
    symbol, unit = ("φ′", "°") if row["drained"] else ("su", " kPa")
    text = f"{symbol} {row['mean']:.3g}{unit} ({row['mean_low']:.3g} to {row['mean_high']:.3g})"
    if row["mean_top"] != row["mean_bottom"]:
        text += f", {row['mean_top']:.3g} at the top and {row['mean_bottom']:.3g} at the bottom"
    return f"{text}; its COV {row['mean_cov']:.2g}"


def _field(row: dict[str, Any]) -> str:
    return ", ".join(
        f"{LABELS[name][0]} {row[name]:.3g}{LABELS[name][1]}"
        + (" (borrowed)" if name in row["borrowed"] else "")
        for name in SCATTER
    )
