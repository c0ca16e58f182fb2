"""A site's readings."""

from __future__ import annotations

import dataclasses
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Literal

import polars as pl

from bearcap import _checks as check
from bearcap._display import Printable, Summary
from bearcap._progress import progress_bar
from bearcap.errors import WarningText, warn
from bearcap.model.profiles import DepthProfile
from bearcap.site.cone.interpretation import Cone, interpret
from bearcap.site.cone.run_in import run_in
from bearcap.site.fit.model_choice import MODELS, fit_strengths
from bearcap.site.fit.result import SiteFit
from bearcap.site.fit.selection import usable_strengths
from bearcap.site.fit.wild import wild_readings, wild_warnings
from bearcap.site.layers.one_layer import several_layers, weaker_soil_under
from bearcap.site.layers.result import LayeredFit
from bearcap.site.layers.settings import LayerSettings
from bearcap.site.layers.steps import fit_layers
from bearcap.site.summary import site_summary

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Site(Printable):
    """What `read_site` read.

    Attributes:
        table: `sounding`, `x`, `y`, `depth`, `qc`, `fs`, `u2` and the measured `su`, in m and kPa,
            null where a file has none.
        details: Row for row, the file's own `qt`, the cone's `area_ratio`, the kind of strength
            `test`, the number of the `push` within its sounding, and the `file` and `line`.
        soundings: A row for each: `sounding`, `file`, `x`, `y`, `ground_level` above its `datum`,
            `water_depth` and `predrilled` below its surface, `area_ratio`, the `top` and `bottom`
            of its readings, and their number of `rows`. Null where the file does not say.
        sources: Which `heading` of which `file`, `format` and `part` became which `quantity`, and
            the `unit` that it was read in.
        changes: Every row that was dropped, changed or moved, and every assumption and warning:
            `file`, `line`, `action` and `reason`.
        files: Where the readings came from.
        warnings: Those that reading issued, each with a `code` and `advice`.
    """

    table: pl.DataFrame
    details: pl.DataFrame
    soundings: pl.DataFrame
    sources: pl.DataFrame
    changes: pl.DataFrame
    files: tuple[Path, ...]
    warnings: tuple[WarningText, ...] = ()

    def strengths(self, cone: Cone | None = None) -> pl.DataFrame:
        """The table with `su` filled in from the cone where none was measured.

        It gains the columns `from_cone`, `ic` (Robertson's index), `clay`, `qt`, `taken_as_clay`
        and `run_in`. `clay` is False for a cone reading that is not clay, whose `su` means nothing,
        and null where there is no sleeve friction to tell by. `taken_as_clay` is the verdict that
        the fit uses. `run_in` marks the low readings with which a push starts.
        """
        from_cone = pl.col("su").is_null() & pl.col("qc").is_not_null()
        table, whole = self.table.with_columns(from_cone=from_cone), self.table.hstack(self.details)
        if cone is None:
            return table.with_columns(
                ic=pl.lit(None, pl.Float64),
                clay=pl.lit(None, pl.Boolean),
                qt=whole["qt"],
                taken_as_clay=~pl.col("from_cone"),
                run_in=run_in(whole),
            )
        derived = interpret(check.instance("cone", cone, Cone), whole)
        return table.with_columns(
            pl.col("su").fill_null(derived["su"]),
            derived["ic"],
            clay=pl.when("from_cone").then(derived["clay"]),
            qt=derived["qt"],
            taken_as_clay=~pl.col("from_cone") | derived["taken_as_clay"],
            run_in=run_in(whole),
        )

    def fit(
        self,
        *,
        top: float | None = None,
        bottom: float | None = None,
        cone: Cone | None = None,
        trend: str = "linear",
        correlation: str = "auto",
        theta_x: float | None = None,
        theta_z: float | None = None,
        noise: float | None = None,
        progress: bool = True,
    ) -> SiteFit:
        """Fit a lognormal field to the undrained strengths, by restricted maximum likelihood.

        Args:
            top: The least depth to use, in m.
            bottom: The greatest. Choose the range to hold one deposit, or use `fit_layers`.
            cone: Needed to use cone readings. Those that are not clay are left out.
            trend: "linear" or "constant".
            correlation: "markov", "spherical", "matern" (ν = 1.5), "squared_exponential", or
                "auto" for the likeliest.
            theta_x: A horizontal scale of fluctuation to take as known, in m.
            theta_z: A vertical one.
            noise: A known COV of measurement error.
            progress: Show a bar in a terminal or a notebook.
        """
        top = 0.0 if top is None else check.number("top", top, at_least=0)
        bottom = float("inf") if bottom is None else check.number("bottom", bottom, above=top)
        table = self.strengths(cone).with_columns(own_qt=self.details["qt"])
        readings, warnings = usable_strengths(
            table.filter(pl.col("depth").is_between(top, bottom)), cone
        )
        known = {"theta_x": theta_x, "theta_z": theta_z, "noise": noise}
        used_cone = cone if readings["from_cone"].any() else None
        wild = wild_readings(readings, "su")
        readings, set_aside = readings.filter(~wild), readings.filter(wild)
        warnings += wild_warnings(set_aside)
        # The last step is the intervals.
        steps = 1 + (len(MODELS) if correlation == "auto" else 1)
        with progress_bar(steps, shown=progress, unit="steps") as report:
            fit = fit_strengths(readings, used_cone, trend, correlation, known, warnings, report)
        deeper = table.filter(pl.col("depth") > fit.bottom, pl.col("su") > 0, "taken_as_clay")
        warnings = [*fit.warnings, *several_layers(readings), *weaker_soil_under(fit, deeper)]
        for message in warnings:
            warn(message)
        return dataclasses.replace(
            fit, set_aside=set_aside, warnings=tuple(warnings), site_warnings=self.warnings
        )

    def fit_layers(
        self,
        *,
        cone: Cone | None = None,
        tops: Sequence[float] | None = None,
        water_table: float | None = None,
        theta_x: float | None = None,
        theta_z: float | None = None,
        noise: float | None = None,
        drained: Sequence[bool | None] | Mapping[int, bool] | None = None,
        unit_weight: float | DepthProfile | Sequence[float] | None = None,
        friction_cap: float | None = None,
        critical_friction: float | None = None,
        dilation: float | Literal["bolton"] | None = "bolton",
        ground_level: float | None = None,
        by_level: bool = True,
        trend: str = "linear",
        correlation: str = "markov",
        progress: bool = True,
    ) -> LayeredFit:
        """Find the layers that the soundings share, and fit su or φ′ in each.

        Args:
            cone: Needed to use cone readings.
            tops: Each layer's, in m below the model's surface. By default they are found.
            water_table: In m below the model's surface. By default it is the cone's `water_depth`,
                or comes from the files, or from u2 in the drained layers.
            theta_x: A horizontal scale of fluctuation to take as known in every layer, in m.
            theta_z: A vertical one.
            noise: A known COV of measurement error in su.
            drained: Overrules the classes: True, False or None for each layer, or a dictionary by
                the layer's number, from 1.
            unit_weight: Total, in kN/m³: a number, a profile, or a list with one for each layer.
                By default it is the cone's.
            friction_cap: The most that a mean φ′ may be, in degrees. The cone gives a peak angle.
            critical_friction: φ′cv of the drained layers, in degrees. By default 32.
            dilation: Theirs, as `Soil` takes it. By default it follows Bolton's rule. None is
                associated flow, which gives about twice the capacities that are measured.
            ground_level: That of the model's surface. By default it is the least favourable of the
                soundings', or with `tops` the highest.
            by_level: False ignores the ground levels, and takes depths from each surface.
            trend: "linear" or "constant". A layer under 1 m thick has a constant one.
            correlation: "markov", "spherical", "matern" or "squared_exponential".
            progress: Show a bar in a terminal or a notebook.
        """
        settings = LayerSettings(
            cone=cone,
            tops=tops,
            water_table=water_table,
            theta_x=theta_x,
            theta_z=theta_z,
            noise=noise,
            drained=drained,
            unit_weight=unit_weight,
            friction_cap=friction_cap,
            critical_friction=critical_friction,
            dilation=dilation,
            ground_level=ground_level,
            by_level=by_level,
            trend=trend,
            correlation=correlation,
        )
        table = self.strengths(cone).with_columns(own_qt=self.details["qt"])
        fit = fit_layers(table, self.soundings, settings, progress=progress)
        for message in fit.warnings:
            warn(message)
        return dataclasses.replace(fit, site_warnings=self.warnings)

    def plot(self, cone: Cone | None = None) -> Chart:
        """Each measurement against depth; with a cone's settings, its strengths too."""
        from bearcap.plots.site import soundings_chart

        return soundings_chart(self.strengths(cone))

    def _describe(self) -> Summary:
        return site_summary(self.table, self.soundings, self.sources, self.changes)
