"""Ground whose su, c′ and tan φ′ are divided by factors."""

import dataclasses
import math
from collections.abc import Collection

import numpy as np

from bearcap._checks import Array
from bearcap.model.grid import Grid
from bearcap.model.makeup import Band, Layers, Makeup, Trend, layer_values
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
    """Nowhere stronger than the factors ask."""
    if not factors.weakens_the_ground:
        return makeup
    bands = (
        dataclasses.replace(
            band,
            cohesion=_cohesion(band, factors),
            friction=_friction(band.friction, factors.friction),
        )
        for band in makeup.bands
    )
    return dataclasses.replace(makeup, bands=tuple(bands))


def _cohesion(band: Band, factors: PartialFactors) -> Trend:
    """It is c′ where there is friction, and su elsewhere."""
    own, angles = band.cohesion, band.friction
    if angles.factors is not None and not angles.factors.all():
        divisors = np.where(angles.factors > 0, factors.cohesion, factors.undrained)
        return Trend(own.layers, (1.0 if own.factors is None else own.factors) / divisors)
    layers = []
    for top in sorted({top for top, _, _ in (*own.layers, *angles.layers)}):
        is_drained = any(_part_at(angles.layers, top)[1:])
        divisor = factors.cohesion if is_drained else factors.undrained
        value = float(layer_values(own.layers, np.array(top)))
        layers.append((top, value / divisor, _part_at(own.layers, top)[2] / divisor))
    return Trend(layers, own.factors)


def _part_at(layers: Layers, depth: float) -> tuple[float, float, float]:
    return [layer for layer in layers if layer[0] <= depth][-1]


def _friction(trend: Trend, divisor: float) -> Trend:
    layers = _factored_layers(trend.layers, divisor)
    if trend.factors is None:
        return Trend(layers)
    # A cell's one factor must serve for every angle that the trend takes.
    ends = {angle for span in _spans(trend.layers) for angle in _ends(*span) if angle > 0}
    cells = trend.factors
    ratios = [factored_angle(at * cells, divisor) / factored_angle(at, divisor) for at in ends]
    return Trend(layers, np.min(ratios, axis=0) if ratios else cells)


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


def at_share_of_mean(model: Model, grid: Grid, chosen: Collection[int], share: float) -> Model:
    """Nothing in it is random, and the `chosen` layers have this share of their mean strengths.

    A trend that cannot go on for ever is held level under the grid, as it is in a realisation.
    """
    means = mean_model(model)
    soils = [means] if isinstance(means, Soil) else [layer.soil for layer in means.layers]
    bands = trends(stack_of(model), grid).bands
    for index, band in enumerate(bands):
        own = share if index in chosen else 1.0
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
