"""The random field of one layer, with cautious values for what its readings cannot fix."""

import dataclasses
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import polars as pl

from bearcap.model.correlations import Correlation
from bearcap.site.fit.layout import Layout
from bearcap.site.fit.likelihood import Likelihood, Trend
from bearcap.site.fit.model_choice import (
    MODELS,
    as_cov,
    estimate_of,
    estimator_of,
    first_guess,
    scale_misfit,
    student_multiple,
)
from bearcap.site.fit.optimizer import CRITICAL, Estimator, Optimum
from bearcap.site.fit.result import Estimate
from bearcap.site.layers.settings import LayerSettings
from bearcap.site.layers.traces import CELL
from bearcap.site.layers.trend import LEAST_SLOPING

# High in the usual ranges. A long θ is the cautious one, since the footing averages less.
BORROWED_COV = {"su": 0.3, "friction": 0.1}
BORROWED_THETA = {"theta_z": 2.0, "theta_x": 50.0}
LEAST_READINGS = 10
# The COV is fixed by a layer this many θz thick.
LEAST_SCALES = 2.0
# In m. The cone smooths the scatter of a thinner layer away.
LEAST_THICKNESS = 0.7
# Closer readings share the cone's own smoothing, and would give its scale for the soil's.
STEP = CELL
MOST_READINGS = 1500
# Of σ: keeps readings at one place apart where the noise is not fitted.
SMALL_NOISE = 0.1
ALL_NOISE = 30.0
UNKNOWN = Estimate(0.0, 0.0, math.inf, "undetermined")
# The likeliest values, then the intervals of each θ and of σ.
STEPS = 4


@dataclass(frozen=True)
class FieldFit:
    depths: tuple[float, float]
    """Of the highest and the deepest reading."""
    estimates: dict[str, Estimate]
    """`mean`, at mid-depth, `mean_top`, `mean_bottom`, `cov`, `theta_z` and `theta_x`."""
    noise: float
    trend_cov: float
    """The standard error of the trend at its less certain end."""


@dataclass(frozen=True)
class _Scatter:
    """The standard deviations of the logarithm, and the trend that goes with them."""

    sigma: Estimate
    error: float
    trend: Trend
    multiple: float
    """Of the standard error, for 95%."""


def fit_field(
    readings: pl.DataFrame, quantity: str, settings: LayerSettings, step_done: Callable[[], object]
) -> FieldFit:
    """`readings` has a positive `value` at each `z`."""
    span = (float(readings["z"].to_numpy().min()), float(readings["z"].to_numpy().max()))
    readings = _thinned(readings)
    layout, values = Layout.of(readings), readings["value"].to_numpy()
    has_scatter = len(values) >= LEAST_READINGS and np.ptp(layout.depths) * np.ptp(values) > 0
    linear = settings.trend == "linear" and has_scatter and span[1] - span[0] >= LEAST_SLOPING
    likelihood = Likelihood(
        layout.positions, layout.depths, values, layout.soundings, linear=linear
    )
    known = {name: at for name, at in settings.known.items() if name != "error" or quantity == "su"}

    thetas = {name: _theta(name, UNKNOWN) for name in BORROWED_THETA}
    thetas |= {name: Estimate(at, at, at, "given") for name, at in known.items() if name in thetas}
    scatter = None
    if has_scatter:
        estimator = estimator_of(likelihood, layout, settings.correlation, known)
        best = estimator.best(first_guess(likelihood, layout))
        step_done()
        for name in [name for name in BORROWED_THETA if name not in known]:
            thetas[name] = _theta(name, _scale(name, estimator, best, layout))
            step_done()
        scatter = _fitted_scatter(estimator, best, layout, thetas["theta_z"])
        step_done()
    if scatter is None:
        model = MODELS[settings.correlation](thetas["theta_x"].value, thetas["theta_z"].value)
        scatter = _borrowed_scatter(
            likelihood, model, BORROWED_COV[quantity], known.get("error", 0)
        )
    shares = {"mean": 0.5, "mean_top": 0.0, "mean_bottom": 1.0}
    means = {name: _mean(scatter, share) for name, share in shares.items()}
    variance = scatter.sigma.value**2 * scatter.trend.covariance.diagonal().max()
    return FieldFit(
        depths=span,
        estimates=means | {"cov": as_cov(scatter.sigma)} | thetas,
        noise=math.sqrt(math.expm1(scatter.error**2)),
        trend_cov=math.sqrt(math.expm1(min(variance, 1))),
    )


def _scale(name: str, estimator: Estimator, best: Optimum, layout: Layout) -> Estimate:
    value, longest = best.values[name], layout.spans.get(name, (0, 0))[1]
    # Its interval would be open above, and could not rule out the borrowed value.
    if longest / 2 < value and longest < BORROWED_THETA[name]:
        return UNKNOWN
    found = estimate_of(name, estimator, best, layout, {})
    model = estimator.model(best.values["theta_x"], best.values["theta_z"])
    # Where soil varies on several scales the fit finds the shortest, which is unsafe.
    is_short = name == "theta_z" and scale_misfit(layout, estimator.likelihood, best, model)
    return found._replace(high=math.inf, status="undetermined") if is_short else found


def _fitted_scatter(
    estimator: Estimator, best: Optimum, layout: Layout, theta_z: Estimate
) -> _Scatter | None:
    """None if the readings do not fix it."""
    # That of one sounding, since a thin layer that dips spans many depths.
    thickness = max(np.ptp(layout.depths[layout.numbers == k + 1]) for k in range(layout.soundings))
    if thickness < LEAST_THICKNESS:
        return None
    # In a layer no thicker than θz, a greater σ and a longer θz explain the readings equally well.
    if best.values["theta_z"] > thickness / LEAST_SCALES:
        if theta_z.value > thickness / LEAST_SCALES:
            return None
        held = {**estimator.known, "theta_z": theta_z.value}
        estimator = dataclasses.replace(estimator, known=held, scales={})
        best = estimator.best(first_guess(estimator.likelihood, layout))
    sigma = estimate_of("sigma", estimator, best, layout, {})
    # Scatter that is put down to noise leaves the model, so the user must vouch for much of it.
    is_mostly_noise = "error" not in estimator.known and best.values["error"] > sigma.value
    if sigma.status != "fitted" or is_mostly_noise:
        return None
    return _Scatter(sigma, best.values["error"], best.trend, student_multiple(sigma))


def _borrowed_scatter(
    likelihood: Likelihood, model: Correlation, cautious_cov: float, error: float
) -> _Scatter:
    """The cautious COV, or the readings' whole scatter if that is more."""
    # Least squares: a field as smooth as the borrowed one would hang on the outermost readings.
    plain = likelihood.trend(model, ALL_NOISE)
    residuals = likelihood.logs - np.log(likelihood.shapes @ np.exp(plain.logs))
    own = math.sqrt(max(float(np.mean(residuals**2)) - error**2, 0))
    sigma = max(own, math.sqrt(math.log1p(cautious_cov**2)))
    trend = dataclasses.replace(
        likelihood.trend(model, max(error / sigma, SMALL_NOISE)),
        # The mean is the readings' own: a borrowed scatter must not raise it.
        logs=plain.logs + (own**2 - sigma**2) / 2,
    )
    return _Scatter(Estimate(sigma, 0.0, math.inf, "borrowed"), error, trend, CRITICAL)


def _thinned(readings: pl.DataFrame) -> pl.DataFrame:
    """One reading for each step, on depths that all soundings share, which makes the fit quick.

    Averaging in place of thinning would lower the COV. Measured strengths are all kept.
    """
    z, soundings = readings["z"].to_numpy(), readings["sounding"].n_unique()
    step = max(min(STEP, np.ptp(z) / LEAST_READINGS), np.ptp(z) * soundings / MOST_READINGS, 0.01)
    node = (pl.col("z") - z.min()) / step
    placed = readings.with_columns(depth=node.round() * step, miss=(node - node.round()).abs())
    is_nearest = pl.col("miss").rank("ordinal").over("sounding", "depth", "from_cone") == 1
    return placed.filter(is_nearest | pl.col("trace").is_null()).sort("depth", "sounding")


def _theta(name: str, estimate: Estimate) -> Estimate:
    """The cautious value for an undetermined one, unless the readings rule it out."""
    if estimate.status != "undetermined":
        return estimate
    value = min(max(BORROWED_THETA[name], estimate.low), estimate.high)
    return estimate._replace(value=value, status="borrowed")


def _mean(scatter: _Scatter, share: float) -> Estimate:
    """At this share of the way down the readings, with the delta method's interval."""
    trend, sigma = scatter.trend, scatter.sigma.value
    parts = np.exp(trend.logs) * ([1 - share, share] if len(trend.logs) == 2 else [1.0])
    slopes = parts / parts.sum()
    mean = float(parts.sum()) * math.exp(sigma**2 / 2)
    error = sigma * math.sqrt(slopes @ trend.covariance @ slopes)
    factor = math.exp(min(scatter.multiple * error, 50))
    return Estimate(mean, mean / factor, mean * factor, "fitted")
