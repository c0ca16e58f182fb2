"""The likeliest parameters of one correlation model, and their profile-likelihood intervals."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field

import numpy as np

from bearcap.model.correlations import Correlation
from bearcap.site.fit.likelihood import MOST_EXACT, Likelihood, Trend

# The 97.5% point of the normal distribution, and so the root of a 95% rise in deviance.
CRITICAL = 1.959964
RATIO_LIMITS = (1e-3, 30.0)

Values = dict[str, float]
"""`theta_x`, `theta_z`, and the standard deviations of the logarithm: `sigma` and `error`."""


@dataclass(frozen=True)
class Optimum:
    deviance: float
    values: Values
    trend: Trend


@dataclass(frozen=True)
class Estimator:
    likelihood: Likelihood
    model: Callable[[float, float], Correlation]
    known: Mapping[str, float]
    limits: Mapping[str, tuple[float, float]]
    """How far each parameter is followed."""
    scales: dict[str, float] = field(default_factory=dict)

    def best(self, start: Values, held: Mapping[str, float] | None = None) -> Optimum:
        """The least deviance with some parameters held. σ has a closed form if it is free."""
        from scipy.optimize import minimize

        fixed = {**self.known, **(held or {})}
        limits = {name: self.limits[name] for name in ("theta_x", "theta_z") if name not in fixed}
        if fixed.get("error") != 0 and not {"sigma", "error"} <= fixed.keys():
            limits["ratio"] = RATIO_LIMITS
        optima = []

        def deviance(logs: np.ndarray) -> float:
            at = fixed | dict(zip(limits, np.exp(logs).tolist(), strict=True))
            ratio = at.get("ratio") or at["error"] / at.get("sigma", 1)
            trend = self.likelihood.trend(self.model(at["theta_x"], at["theta_z"]), ratio)
            free = (
                at["error"] / ratio if at.get("error") else math.sqrt(trend.squares / trend.freedom)
            )
            sigma = at.get("sigma", free)
            values = {
                "theta_x": at["theta_x"],
                "theta_z": at["theta_z"],
                "sigma": sigma,
                "error": ratio * sigma,
            }
            optima.append(Optimum(trend.deviance(sigma**2), values, trend))
            return optima[-1].deviance

        begin = start | fixed
        # The likelihood is flat in the logarithm of a vanishing error, so the search starts clear.
        begin["ratio"] = max(begin["error"] / begin["sigma"], 0.02)
        bounds = np.log(list(limits.values())).reshape(-1, 2)
        first = np.log([begin[name] for name in limits]).clip(*bounds.T)
        level = deviance(first)
        if limits:
            # In units of about a standard error, the first step is nearly Newton's.
            for k, name in enumerate(limits):
                if held is None or name not in self.scales:
                    rises = (
                        deviance(first + step * np.eye(len(first))[k]) - level
                        for step in (-0.3, 0.3)
                    )
                    self.scales[name] = 0.3 / math.sqrt(max(sum(rises), 0.2))
            scales = np.array([self.scales[name] for name in limits])
            # Few readings make long, flat ridges, and are quick to follow along them.
            tolerance = 2e-4 if len(self.likelihood.logs) <= MOST_EXACT else 0.02 if held else 0.002
            minimize(  # type: ignore[call-overload]
                lambda steps: deviance(first + scales * steps) - level if steps.any() else 0.0,
                np.zeros(len(first)),
                method="SLSQP",
                bounds=list(zip(*(bounds.T - first) / scales, strict=True)),
                options={"ftol": tolerance, "eps": 0.01, "maxiter": 40},
            )
        return min(optima, key=lambda optimum: optimum.deviance)

    def interval(self, name: str, best: Optimum) -> tuple[float, float]:
        """95%. An end is 0 or infinite where the data allow the parameter's limit."""
        return self._end(name, best, -1), self._end(name, best, 1)

    def _end(self, name: str, best: Optimum, direction: int) -> float:
        centre = math.log(best.values[name])
        room = direction * (math.log(self.limits[name][direction > 0]) - centre)
        # Distances from the estimate, with the root of the rise there, which is nearly linear.
        inside, outside = (0.0, 0.0), None
        distance, start = (
            min(3 * self.scales.get(name, self.scales.get("ratio", 0.1)), 0.7, room),
            best.values,
        )
        if room <= 0.01:
            return math.inf if direction > 0 else 0.0
        for _ in range(12):
            optimum = self.best(start, {name: math.exp(centre + direction * distance)})
            root = math.sqrt(max(optimum.deviance - best.deviance, 0))
            if root < CRITICAL and distance >= room:
                return math.inf if direction > 0 else 0.0
            if root < CRITICAL:
                inside, start = (distance, root), optimum.values
            else:
                outside = (distance, root)
            if outside is None:
                distance = min(distance * min(1.02 * CRITICAL / max(root, 1e-9), 4), room)
            else:
                share = (CRITICAL - inside[1]) / (outside[1] - inside[1])
                distance = inside[0] + max(share, 0.1) * (outside[0] - inside[0])
            if abs(root - CRITICAL) < 0.15 and distance < room:
                break
        return math.exp(centre + direction * distance)
