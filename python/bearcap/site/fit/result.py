"""A random field fitted to a site's strengths, and the soil that it gives."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
import polars as pl

from bearcap import _checks as check
from bearcap._display import Printable, Summary, warning_notes
from bearcap.errors import InputError, WarningText, warn
from bearcap.model.correlations import Correlation
from bearcap.model.fields import Lognormal
from bearcap.model.profiles import Profile
from bearcap.model.provenance import reading_spans
from bearcap.model.soil import Soil, with_provenance
from bearcap.model.unread_soil import TOLERATED_GAP
from bearcap.site.cone.interpretation import Cone
from bearcap.site.fit.layout import nearest_readings
from bearcap.site.fit.sources import strength_source

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart

# Prandtl's mechanism is 0.7 widths deep, and on random clay it reaches about one.
ACTIVE_DEPTH = 1.0
# In m: the trend bridges a gap between readings up to this long.
BRIDGED_GAP = 2.0
LABELS = {
    "mean_top": ("mean at the top", " kPa"),
    "mean_bottom": ("mean at the bottom", " kPa"),
    "cov": ("COV", ""),
    "theta_z": ("θz", " m"),
    "theta_x": ("θx", " m"),
    "noise": ("noise", ""),
}


class Estimate(NamedTuple):
    """A parameter with its 95% confidence interval, whose end is 0 or infinite if it is open."""

    value: float
    low: float
    high: float
    status: str
    """"fitted", "given" or "undetermined"."""

    def text(self, unit: str) -> str:
        if self.status == "given":
            return f"{self.value:.3g}{unit}, as given"
        if self.status == "fitted":
            return f"{self.value:.3g}{unit} ({self.low:.3g} to {self.high:.3g})"
        ends = {"at least": self.low, "at most": self.high}
        known = [f"{words} {end:.3g}{unit}" for words, end in ends.items() if 0 < end < math.inf]
        return ", ".join(["not determined", *known])


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class SiteFit(Printable):
    """What `Site.fit` found.

    Attributes:
        estimates: `mean_top` and `mean_bottom` (kPa), `cov`, `theta_z` and `theta_x` (m), and
            `noise`, the COV of measurement error.
        correlation: The chosen model.
        deviances: −2 ln(likelihood) of each model tried, less the least.
        mean_cov: The uncertainty of the trend and of Nkt together.
        top: The depth of the highest reading used.
        bottom: That of the deepest.
        readings: Those used.
        set_aside: The single wild readings that were not.
        warnings: Those that fitting issued, each with a `code` and `advice`.
        site_warnings: Those of reading the site's files.
    """

    estimates: dict[str, Estimate]
    correlation: Correlation
    deviances: dict[str, float]
    mean_cov: float
    top: float
    bottom: float
    readings: pl.DataFrame
    set_aside: pl.DataFrame = field(default_factory=pl.DataFrame)
    cone: Cone | None
    warnings: tuple[WarningText, ...]
    site_warnings: tuple[WarningText, ...] = ()

    @property
    def table(self) -> pl.DataFrame:
        return pl.DataFrame(
            [{"parameter": name, **each._asdict()} for name, each in self.estimates.items()]
        )

    @property
    def mean(self) -> Profile:
        """The mean strength. It is level beyond the data, and never extrapolated."""
        values = [self.estimates[name].value for name in ("mean_top", "mean_bottom")]
        return Profile([self.top, self.bottom], values)

    def soil(
        self,
        *,
        width: float | None = None,
        at: Sequence[float] | None = None,
        founding_depth: float = 0,
    ) -> Soil:
        """The fitted clay. It remembers its source, the warnings, and the depths of the readings.

        Args:
            width: The footing's, to check that there are data wherever it acts.
            at: The footing's (x, y) in the site's coordinates. The field is then conditioned on the
                nearest sounding on each side, each at its true distance.
            founding_depth: The depth that becomes the model's surface. No surcharge is added.

        Raises:
            InputError: A parameter is undetermined, and must be given to `Site.fit`.
        """
        if missing := question(self.estimates):
            raise InputError(missing)
        level = check.number("founding_depth", founding_depth, at_least=0, below=self.bottom)
        reach = 0 if width is None else ACTIVE_DEPTH * check.number("width", width, above=0)
        gaps = self._gap_warnings(level, level + reach)
        for warning in gaps:
            warn(warning)
        depths = np.array([max(self.top, level), self.bottom])
        mean = Profile((depths - level).tolist(), self.mean(depths).tolist())
        strength = Lognormal(
            mean, self.estimates["cov"].value, self.correlation, mean_cov=self.mean_cov
        )
        if at is not None:
            near = nearest_readings(
                self.readings.filter(pl.col("depth") >= level), at, self.correlation.theta_x
            )
            noise = self.estimates["noise"].value
            strength = strength.condition(
                x=near["offset"], z=near["depth"] - level, values=near["su"], noise=noise
            )
        return with_provenance(
            Soil(strength),
            {"cohesion": strength_source(self.readings, self.cone)},
            reading_spans(self.readings["depth"].to_numpy() - level, BRIDGED_GAP),
            (*self.site_warnings, *self.warnings, *gaps),
        )

    def _gap_warnings(self, top: float, bottom: float) -> list[WarningText]:
        depths = np.unique(self.readings["depth"])
        uppers, lowers = np.append(0, depths), np.append(depths, math.inf)
        allowed = np.where((uppers < self.top) | (lowers > self.bottom), TOLERATED_GAP, BRIDGED_GAP)
        acting = (lowers - np.maximum(uppers, top) > allowed) & (
            uppers <= max(bottom - TOLERATED_GAP, top)
        )
        warnings = []
        for upper, lower in zip(uppers[acting], lowers[acting], strict=True):
            span = (
                f"below {upper:g} m"
                if math.isinf(lower)
                else f"from {max(upper, top):g} to {lower:g} m"
            )
            warnings.append(
                WarningText(
                    f"the footing acts on depths with no data, {span}. Their strength is assumed",
                    "gap-in-readings",
                    "Confirm the strength at these depths by another sounding, a borehole or a "
                    "trial pit.",
                )
            )
        return warnings

    def plot(self) -> Chart:
        """The strengths and their trend, and their correlation down and across."""
        from bearcap.plots.site import fit_chart

        depths = np.array([self.top, self.bottom])
        return fit_chart(
            self.readings,
            depths=depths,
            means=self.mean(depths),
            cov=self.estimates["cov"].value,
            noise=self.estimates["noise"].value,
            theta_z=self.correlation.theta_z,
            correlations={
                "Vertical": lambda lags: self.correlation(0, lags),
                "Horizontal": self.correlation,
            },
        )

    def _describe(self) -> Summary:
        notes = (
            "Intervals are 95%, and hold if the chosen model is right.",
            *warning_notes(self.warnings),
        )
        return Summary("Lognormal field fitted to undrained strength", summary_rows(self), notes)


def summary_rows(fit: SiteFit) -> tuple[tuple[str, str], ...]:
    """What was fitted, as labels and values."""
    soundings = fit.readings["sounding"].n_unique()
    models = ", ".join(f"{name} {rise:.1f}" for name, rise in fit.deviances.items())
    return (
        ("readings", f"{len(fit.readings):,} in {soundings} soundings"),
        ("depths", f"{fit.top:g} to {fit.bottom:g} m"),
        *((("cone", str(fit.cone)),) if fit.cone else ()),
        *((label, fit.estimates[name].text(unit)) for name, (label, unit) in LABELS.items()),
        (
            "COV of the mean",
            f"{fit.mean_cov:.3g}, from the trend{' and Nkt' if fit.cone else ''}",
        ),
        ("correlation", f"{type(fit.correlation).__name__} (deviances: {models})"),
    )


def undetermined_warnings(estimates: Mapping[str, Estimate]) -> list[WarningText]:
    if not (missing := question(estimates)):
        return []
    advice = (
        "Fit again with values from experience of this soil. Try both ends of their likely range, "
        "and design on the worse."
    )
    return [WarningText(missing, "undetermined-parameter", advice)]


def question(estimates: Mapping[str, Estimate]) -> str:
    """What the user must supply, if anything."""
    open_ = {name: each for name, each in estimates.items() if each.status == "undetermined"}
    if not open_:
        return ""
    found = "; ".join(
        f"{LABELS[name][0]} is {each.text(LABELS[name][1])}" for name, each in open_.items()
    )
    wanted = {name for name in open_ if name != "cov"}
    if "cov" in open_:
        # Scatter between close readings is either the soil's or the instrument's, and a long θ
        # trades against a large COV.
        rival = "noise" if open_["cov"].low == 0 else "theta_z"
        wanted |= {rival} if estimates[rival].status != "given" else set()
    if not wanted:
        return f"the data do not suffice: {found}. Give a smaller noise or θ, or more readings"
    keywords = ", ".join(f"{name}=..." for name in sorted(wanted))
    flags = ", ".join(f"--{name.replace('_', '-')}" for name in sorted(wanted))
    advice = f"Give values from experience, with fit({keywords}) or {flags}"
    return f"the data do not suffice: {found}. {advice}"
