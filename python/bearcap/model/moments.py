"""The Gaussian location and scale that give a bounded property its mean and standard deviation."""

import functools
import math

import numpy as np

# Beyond this scale nearly every value is at one bound or the other.
MAX_SCALE = 20.0
_SCORES = np.linspace(-9, 9, 1201)
_WEIGHTS = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()


@functools.lru_cache(maxsize=4096)
def _moments(mean: float, scale: float) -> tuple[float, float]:
    """The location at which expit(location + scale·g) has this mean, and its deviation there."""
    from scipy.optimize import brentq
    from scipy.special import expit

    def excess(location: float) -> float:
        return float(_WEIGHTS @ expit(location + scale * _SCORES)) - mean

    location = brentq(excess, -800, 800, xtol=1e-13)
    return location, math.sqrt(_WEIGHTS @ (expit(location + scale * _SCORES) - mean) ** 2)


def logit_location(mean: float, scale: float) -> float:
    """The location that gives this mean between 0 and 1, at this scale."""
    return _moments(mean, scale)[0]


def greatest_deviation(mean: float) -> float:
    """The most that a value between 0 and 1 with this mean is allowed to vary."""
    return _moments(mean, MAX_SCALE)[1]


@functools.lru_cache(maxsize=4096)
def logit_normal(mean: float, deviation: float) -> tuple[float, float]:
    """The location and scale for a value between 0 and 1. They have no closed form."""
    from scipy.optimize import brentq

    def excess(scale: float) -> float:
        return _moments(mean, scale)[1] - deviation

    scale = brentq(excess, 0, MAX_SCALE, xtol=1e-13) if excess(0) < 0 else 0.0
    return _moments(mean, scale)[0], scale
