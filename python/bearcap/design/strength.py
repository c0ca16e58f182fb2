"""Ground whose su, c′ and tan φ′ are divided by factors."""

import dataclasses
import math
from collections.abc import Collection

import numpy as np

from bearcap._checks import Array
from bearcap.model.grid import Grid
from bearcap.model.makeup import Layers, Makeup
from bearcap.model.partial_factors import PartialFactors
from bearcap.model.profiles import DepthProfile, Linear, Piecewise
from bearcap.model.soil import Soil
from bearcap.model.stack import trends
from bearcap.model.strata import Model, mean_model, stack_of

# A straight trend of φ′ is curved once factored. Chords of this many degrees follow it.
CHORD = 5.0
ALONG_A_CHORD = np.linspace(0, 1, 17)[1:-1]


def factored_angle(degrees: Array | float, divisor: float) -> Array:
    angles: Array = np.degrees(np.arctan(np.tan(np.radians(degrees)) / divisor))
    return angles


def factored(makeup: Makeup, factors: PartialFactors) -> Makeup:
    """The design ground. Limit analysis applies the factors, after Davis's rule."""
    divisors = {name: getattr(factors, name) for name in ("friction", "cohesion", "undrained")}
    bands = (
        dataclasses.replace(band, reduction=dataclasses.replace(band.reduction, **divisors))
        for band in makeup.bands
    )
    return dataclasses.replace(makeup, bands=tuple(bands))


def _spans(layers: Layers) -> list[tuple[float, float, float, float]]:
    bottoms = [*(top for top, _, _ in layers[1:]), math.inf]
    return [(top, at, value, rise) for (top, value, rise), at in zip(layers, bottoms, strict=True)]


def _ends(top: float, bottom: float, value: float, gradient: float) -> tuple[float, float]:
    return value, max(value + gradient * (bottom - top), 0.0) if gradient else value


def _factored_layers(layers: Layers, divisor: float) -> Layers:
    """Each chord is lowered until it lies under the curve."""
    result: Layers = []
    for top, bottom, value, gradient in _spans(layers):
        if not gradient:
            result.append((top, float(factored_angle(value, divisor)), 0.0))
            continue
        first, last = _ends(top, bottom, value, gradient)
        count = max(math.ceil(abs(last - first) / CHORD), 1)
        angles, step = np.linspace(first, last, count + 1), (bottom - top) / count
        ends = factored_angle(angles, divisor)
        curve = factored_angle(
            angles[:-1, None] + np.diff(angles)[:, None] * ALONG_A_CHORD, divisor
        )
        chords = ends[:-1, None] + np.diff(ends)[:, None] * ALONG_A_CHORD
        ends *= min(float((curve / chords).min()), 1.0)
        tops, gradients = top + step * np.arange(count), np.diff(ends) / step
        result += zip(tops.tolist(), ends[:-1].tolist(), gradients.tolist(), strict=True)
    return result


def at_fraction_of_mean(
    model: Model, grid: Grid, chosen: Collection[int], fraction: float
) -> Model:
    """Nothing in it is random, and the `chosen` layers have this fraction of their mean strengths.

    A trend that cannot go on for ever is held level under the grid, as it is in a realisation.
    """
    means = mean_model(model)
    soils = [means] if isinstance(means, Soil) else [layer.soil for layer in means.layers]
    bands = trends(stack_of(model), grid).bands
    for index, band in enumerate(bands):
        own = fraction if index in chosen else 1.0
        cohesion = [(top, own * value, own * rise) for top, value, rise in band.cohesion.layers]
        friction = band.friction.layers
        friction = friction if own == 1 else _factored_layers(friction, 1 / own)
        soils[index] = dataclasses.replace(
            soils[index], cohesion=_from(band.top, cohesion), friction=_from(band.top, friction)
        )
    if isinstance(means, Soil):
        return soils[0]
    layers = [
        dataclasses.replace(layer, soil=soil, long_term=None)
        for layer, soil in zip(means.layers, soils, strict=True)
    ]
    return dataclasses.replace(means, layers=layers)


def _from(start: float, layers: Layers) -> float | DepthProfile:
    """A band's trend, measured from its own top."""
    own = [(top - start, value, rise) for top, value, rise in layers if top >= start]
    if len(own) > 1:
        return Piecewise(tuple(own))
    _, value, gradient = own[0]
    return Linear(value, gradient) if gradient else value
