"""One fitted layer, and the soil that it gives."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl

from bearcap.model.fields import Bounded, Lognormal
from bearcap.model.makeup import WATER
from bearcap.model.profiles import Profile
from bearcap.model.soil import Soil
from bearcap.site.cone.behaviour import FRICTION_DEVIATION
from bearcap.site.fit.layout import nearest_readings
from bearcap.site.fit.model_choice import MODELS
from bearcap.site.fit.result import LABELS
from bearcap.site.fit.sources import fitted_to, strength_source
from bearcap.site.layers.field_fit import FieldFit
from bearcap.site.layers.settings import MEAN_FRICTION, LayerSettings

# In degrees: the limits of φ′, unless its scatter needs more room.
FRICTION_BOUNDS = (12.0, 55.0)
STEEPEST = 85.0
# In m: the footing by which layers are ranked, where a boundary's range must go to one of them.
NOMINAL_WIDTH = 2.0
LEAST_NOISE = 0.02
SCATTER = ("cov", "theta_z", "theta_x")


@dataclass(frozen=True, kw_only=True)
class FittedLayer:
    """Depths are below the fit's own surface. A `lift` is how far another surface is above it."""

    drained: bool
    field: FieldFit
    follows_ground: bool
    """Whether its trend goes with depth below each sounding's surface, and not with level."""
    unit_weight: float
    readings: pl.DataFrame
    settings: LayerSettings

    @property
    def name(self) -> str:
        return "sand" if self.drained else "clay"

    def value(self, name: str) -> float:
        return self.field.estimates[name].value

    @property
    def mean_cov(self) -> float:
        """The uncertainty of the trend, with that of Nkt or of the formula for φ′."""
        if self.drained:
            of_formula = FRICTION_DEVIATION / min(self.value("mean"), self.cap)
            return math.hypot(self.field.trend_cov, of_formula)
        cone = self.settings.cone
        is_measured = len(self.readings) and not self.readings["from_cone"].any()
        nkt_cov = cone.nkt_cov if cone and not is_measured else 0.0
        return math.sqrt((1 + self.field.trend_cov**2) * (1 + nkt_cov**2) - 1)

    @property
    def cap(self) -> float:
        """On the mean."""
        if not self.drained:
            return math.inf
        return min(self.settings.friction_cap or math.inf, MEAN_FRICTION[1])

    @property
    def sources(self) -> dict[str, str]:
        """Where each property of its soil comes from."""
        if self.readings.is_empty():
            strength = "No readings; borrowed from another layer"
        elif self.drained:
            strength = f"{fitted_to(self.readings)}, by Kulhawy & Mayne's correlation with qt"
        else:
            strength = strength_source(self.readings, self.settings.cone)
        if max(self.value("mean_top"), self.value("mean_bottom")) > self.cap:
            strength += f". Its mean is capped at {self.cap:g}°"
        estimates = self.field.estimates
        borrowed = [LABELS[name][0] for name in SCATTER if estimates[name].status == "borrowed"]
        if borrowed:
            strength += f". Borrowed: {', '.join(borrowed)}"
        weight = {"unit_weight": "Given for the fit"}
        if self.drained:
            angles = {"dilation": f"The dilation is {self.settings.dilation_words}"}
            if self.settings.critical_friction:
                angles["critical_friction"] = "Given for the fit"
            return {"friction": strength, "cohesion": "Taken as 0", **angles, **weight}
        return {"cohesion": strength, **weight}

    def mean(self, top: float = 0.0, lift: float = 0.0) -> Profile:
        """Measured from `top`, and level beyond the readings."""
        span = np.array(self.field.depths) + (0 if self.follows_ground else lift) - top
        ends, cap = [self.value("mean_top"), self.value("mean_bottom")], self.cap
        corners = list(span)
        if min(ends) < cap < max(ends):
            corners.append(span[0] + np.ptp(span) * (cap - ends[0]) / (ends[1] - ends[0]))
        depths = np.unique(np.clip(corners, 0, None).round(3))
        return Profile(depths.tolist(), np.interp(depths, span, ends).clip(max=cap).tolist())

    def bearing(self, depth: float, water: float) -> float:
        """A rough net capacity at this depth in kPa, with Prandtl's and Vesić's factors."""
        strength = float(self.mean()(depth))
        if not self.drained:
            return (2 + math.pi) * strength
        friction = math.radians(strength)
        n_q = math.exp(math.pi * math.tan(friction)) * math.tan(math.pi / 4 + friction / 2) ** 2
        effective = self.unit_weight * depth - WATER * max(depth - water, 0)
        weight = self.unit_weight - WATER * (water < depth + NOMINAL_WIDTH / 2)
        return effective * (n_q - 1) + weight * NOMINAL_WIDTH * (n_q + 1) * math.tan(friction)

    def soil(self, top: float, bottom: float, lift: float, at: Sequence[float] | None) -> Soil:
        mean, cov = self.mean(top, lift), self.value("cov")
        correlation = MODELS[self.settings.correlation](
            self.value("theta_x"), self.value("theta_z")
        )
        if self.drained:
            low, high = _friction_bounds(mean, math.hypot(cov, self.mean_cov))
            friction = Bounded(low, high, mean, cov, correlation, mean_cov=self.mean_cov)
            return Soil(
                0,
                friction=friction,
                unit_weight=self.unit_weight,
                critical_friction=self.settings.critical_friction,
                dilation=self.settings.dilation,
            )
        strength = Lognormal(mean, cov, correlation, mean_cov=self.mean_cov)
        # A borrowed θx is long, which is cautious only until it lends weight to a far sounding.
        if at is not None and self.field.estimates["theta_x"].status != "borrowed":
            strength = self._conditioned(strength, (top, bottom), lift, at)
        return Soil(strength, unit_weight=self.unit_weight)

    def _conditioned(
        self, strength: Lognormal, span: tuple[float, float], lift: float, at: Sequence[float]
    ) -> Lognormal:
        reach = strength.correlation.theta_x
        inside = self.readings.with_columns(pl.col("z") + (0 if self.follows_ground else lift))
        inside = inside.filter(
            pl.col("z").is_between(*span),
            (pl.col("x") - at[0]) ** 2 + (pl.col("y") - at[1]) ** 2 < (2 * reach) ** 2,
        )
        if inside.is_empty():
            return strength
        near = nearest_readings(inside.sort("z"), at, reach)
        # Close readings repeat each other, so they must not be taken as exact.
        noise = max(self.field.noise, LEAST_NOISE)
        return strength.condition(x=near["offset"], z=near["z"], values=near["value"], noise=noise)


def _friction_bounds(mean: Profile, cov: float) -> tuple[float, float]:
    """A bounded variance is under (mean − low)(high − mean); these keep it under half of that."""
    means = np.array(mean.values)
    low = min(FRICTION_BOUNDS[0], float(means.min()) / 2)
    needed = float((means + 2 * (cov * means) ** 2 / (means - low)).max())
    return low, min(max(FRICTION_BOUNDS[1], needed), STEEPEST)
