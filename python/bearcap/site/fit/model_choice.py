"""From strengths to a `SiteFit`: the choice of model, the intervals, and what stays unknown."""

import math
from collections.abc import Callable, Mapping

import numpy as np
import polars as pl

from bearcap import _checks as check
from bearcap.errors import InputError, WarningText
from bearcap.model.correlations import Correlation, Markov, Matern, Spherical, SquaredExponential
from bearcap.site.cone.interpretation import Cone
from bearcap.site.fit.layout import Layout
from bearcap.site.fit.likelihood import Likelihood
from bearcap.site.fit.optimizer import CRITICAL, Estimator, Optimum
from bearcap.site.fit.result import LABELS, Estimate, SiteFit, undetermined_warnings

MODELS: dict[str, Callable[[float, float], Correlation]] = {
    "markov": Markov,
    "spherical": Spherical,
    "matern": Matern,
    "squared_exponential": SquaredExponential,
}
# Another model must lower the deviance by this much to displace Markov, the usual choice.
CLEARLY_BETTER = 4.0
READINGS = (10, 30_000)
# Readings 2θ apart may be this much more alike than the model says, besides sampling error.
EXCESS_CORRELATION = 0.05


def fit_strengths(
    readings: pl.DataFrame,
    cone: Cone | None,
    trend: str,
    correlation: str,
    given: Mapping[str, float | None],
    warnings: list[WarningText],
    report: Callable[[int], object],
) -> SiteFit:
    """`report` is told how many models have been tried."""
    linear = check.choice("trend", trend, ["linear", "constant"]) == "linear"
    automatic = check.choice("correlation", correlation, ["auto", *MODELS]) == "auto"
    known = known_values(given)
    if not READINGS[0] <= len(readings) <= READINGS[1]:
        needed = f"a fit takes {READINGS[0]} to {READINGS[1]:,} strengths"
        raise InputError(". ".join([f"{needed}, and this range has {len(readings):,}", *warnings]))
    readings = readings.sort("depth", "sounding")
    layout, strengths = Layout.of(readings), readings["su"].to_numpy()
    if np.ptp(strengths) == 0 or np.ptp(layout.depths) == 0:
        raise InputError("a fit needs strengths that differ, at more than one depth")

    likelihood = Likelihood(
        layout.positions, layout.depths, strengths, layout.soundings, linear=linear
    )
    names = list(MODELS) if automatic else [correlation]
    estimators = {name: estimator_of(likelihood, layout, name, known) for name in names}
    optima = {}
    for name, estimator in estimators.items():
        optima[name] = estimator.best(first_guess(likelihood, layout))
        report(len(optima))
    chosen = min(
        names, key=lambda name: optima[name].deviance - CLEARLY_BETTER * (name == "markov")
    )
    best, least = optima[chosen], min(optimum.deviance for optimum in optima.values())

    estimates = _estimates(estimators[chosen], best, layout, known)
    model = MODELS[chosen](estimates["theta_x"].value, estimates["theta_z"].value)
    if estimates["theta_z"].status == "fitted" and (
        misfit := scale_misfit(layout, likelihood, best, model)
    ):
        estimates["theta_z"] = estimates["theta_z"]._replace(high=math.inf, status="undetermined")
        warnings = [*warnings, misfit]
    trend_variance = best.values["sigma"] ** 2 * float(best.trend.covariance.diagonal().max())
    mean_variance = min(trend_variance + math.log1p(cone.nkt_cov**2 if cone else 0), math.log(25))
    return SiteFit(
        estimates=estimates,
        correlation=model,
        deviances={name: optimum.deviance - least for name, optimum in optima.items()},
        mean_cov=math.sqrt(math.expm1(mean_variance)),
        top=float(layout.depths[0]),
        bottom=float(layout.depths[-1]),
        readings=readings,
        cone=cone,
        warnings=(*warnings, *layout.warnings, *undetermined_warnings(estimates)),
    )


def estimator_of(
    likelihood: Likelihood, layout: Layout, model: str, known: dict[str, float]
) -> Estimator:
    spread = float(likelihood.logs.std())
    limits = layout.limits | dict.fromkeys(["sigma", "error"], (1e-2 * spread, 30 * spread))
    # Soundings with no distance between them say nothing of θx, and are taken as independent.
    held = known if layout.has_distances else known | {"theta_x": 1.0}
    return Estimator(likelihood, MODELS[model], held, limits)


def first_guess(likelihood: Likelihood, layout: Layout) -> dict[str, float]:
    spread = float(likelihood.logs.std())
    return layout.start | {"sigma": spread, "error": 0.3 * spread}


def estimate_of(
    name: str, estimator: Estimator, best: Optimum, layout: Layout, known: Mapping[str, float]
) -> Estimate:
    if name in known:
        return Estimate(known[name], known[name], known[name], "given")
    value = best.values[name]
    ends = (0.0, math.inf) if name in estimator.known else estimator.interval(name, best)
    low, high = layout.resolved(name, value, *ends)
    # No error at all is an answer, where no variation at all is not.
    closed = high < math.inf and (low > 0 or name == "error")
    return Estimate(value, low, high, "fitted" if closed else "undetermined")


def student_multiple(sigma: Estimate) -> float:
    """Student's t, with the degrees of freedom that σ's interval implies (Satterthwaite 1946)."""
    from scipy.special import stdtrit

    relative_error = math.log(sigma.high / sigma.value) / CRITICAL
    return float(stdtrit(max(0.5 / max(relative_error, 1e-6) ** 2, 2), 0.975))


def _estimates(
    estimator: Estimator, best: Optimum, layout: Layout, known: Mapping[str, float]
) -> dict[str, Estimate]:
    found = {name: estimate_of(name, estimator, best, layout, known) for name in best.values}
    found |= _means(best, found["sigma"]) | {
        "cov": as_cov(found["sigma"]),
        "noise": as_cov(found["error"]),
    }
    return {name: found[name] for name in LABELS}


def scale_misfit(
    layout: Layout, likelihood: Likelihood, best: Optimum, model: Correlation
) -> WarningText | None:
    """Dense readings fit the short scales, and can hide thicker layers, which matter more."""
    residuals = likelihood.logs - np.log(likelihood.shapes @ np.exp(best.trend.logs))
    extent = layout.spans["theta_z"][1]
    lag, lags = 2 * model.theta_z, np.linspace(0, extent / 2, 100)
    seen, expected = layout.vertical_correlation(residuals, np.array([lag]))[0], model(0, lag)
    # Bartlett's standard error, as if all the soundings were one.
    if seen <= expected + EXCESS_CORRELATION + CRITICAL * math.sqrt(model.theta_z / (2 * extent)):
        return None
    curve = layout.vertical_correlation(residuals, lags)
    area = 2 * np.trapezoid(curve * np.cumprod(curve > 0), lags)
    return WarningText(
        f"readings {lag:.2g} m apart in depth still have a correlation of {seen:.2f}, where the "
        f"fitted model has {expected:.2f}. The soil varies on more than one scale, and the area "
        f"under the readings' own correlation is {area:.2g} m. Too small a θz is unsafe",
        "several-scales",
        "Fit again with θz given as at least that area, or split the range into layers.",
    )


def known_values(given: Mapping[str, float | None]) -> dict[str, float]:
    known = {
        name: check.number(name, at, above=0, at_most=1e6)
        for name in ("theta_x", "theta_z")
        if (at := given[name]) is not None
    }
    if given["noise"] is not None:
        noise = check.number("noise", given["noise"], at_least=0, at_most=2)
        known["error"] = math.sqrt(math.log1p(noise**2))
    return known


def as_cov(deviation: Estimate) -> Estimate:
    value, low, high = (
        math.sqrt(math.expm1(at**2)) if at < 20 else math.inf for at in deviation[:3]
    )
    return Estimate(value, low, high, deviation.status)


def _means(best: Optimum, sigma: Estimate) -> dict[str, Estimate]:
    multiple = student_multiple(sigma)
    variance = sigma.value**2
    means = {}
    for name, end in (("mean_top", 0), ("mean_bottom", -1)):
        mean = math.exp(best.trend.logs[end] + variance / 2)
        factor = math.exp(min(multiple * math.sqrt(variance * best.trend.covariance[end, end]), 50))
        means[name] = Estimate(mean, mean / factor, mean * factor, "fitted")
    return means
