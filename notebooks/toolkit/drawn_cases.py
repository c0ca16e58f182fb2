"""Seeded cases from all over the space of inputs, to try limit analysis on what nobody chose."""

import dataclasses
import math
from typing import Any, NamedTuple

import numpy as np

import bearcap as bc

PROFILE_KINDS = ("crust", "seam", "sand over clay", "soft over rock", "gradient", "many layers")


class Drawn(NamedTuple):
    kind: str
    footing: bc.Footing
    ground: bc.Soil | bc.Strata | bc.Ground
    actions: bc.Actions | None = None
    held: bc.Actions | None = None


class Dice:
    def __init__(self, *seed: int) -> None:
        self.random = np.random.default_rng(seed)

    def between(self, low: float, high: float) -> float:
        return float(f"{self.random.uniform(low, high):.3g}")

    def ratio(self, low: float, high: float) -> float:
        """Even in its logarithm."""
        return float(f"{math.exp(self.random.uniform(math.log(low), math.log(high))):.3g}")

    def chance(self, share: float) -> bool:
        return bool(self.random.random() < share)

    def pick(self, *options: Any) -> Any:
        return options[self.random.integers(len(options))]


def _steps(tops: list[float], values: list[float]) -> bc.Profile:
    return bc.Profile(np.repeat([0, *tops], 2)[1:].tolist(), np.repeat(values, 2)[:-1].tolist())


def profile(index: int, cov: float = 0.0) -> Drawn:
    """A layered soil with contrasts up to 100. With a `cov`, its cohesion is a field about that."""
    dice, kind = Dice(1, index), PROFILE_KINDS[index % len(PROFILE_KINDS)]
    width, weak = dice.ratio(0.5, 8), dice.ratio(3, 60)
    strong, top = weak * dice.ratio(1.5, 100), width * dice.ratio(0.1, 4)
    friction: float | bc.Profile = 0.0
    cohesion: bc.Profile | bc.Linear
    if kind == "crust":
        cohesion = _steps([top], [strong, weak])
    elif kind == "seam":
        cohesion = _steps([top / 2, top / 2 + dice.ratio(0.01, 0.4)], [strong, weak, strong])
    elif kind == "sand over clay":
        cohesion = _steps([top], [dice.pick(0, 0, 2), weak])
        friction = _steps([top], [dice.between(27, 42), 0])
    elif kind == "soft over rock":
        cohesion = _steps([top / 2], [weak, strong])
    elif kind == "gradient":
        cohesion = bc.Linear(dice.pick(0, weak / 10, weak), dice.ratio(0.3, 10))
    else:
        tops = (np.cumsum([dice.ratio(0.1, 1.5) for _ in range(4)]) * width).tolist()
        angles = [dice.pick(0, 0, dice.between(25, 38)) for _ in range(5)]
        cohesion = _steps(tops, [dice.pick(0, 5) if at else dice.ratio(5, 200) for at in angles])
        friction = _steps(tops, angles)
    footing = bc.Footing(width, base=dice.pick("rough", "rough", "smooth"))
    loads = {"unit_weight": dice.between(15, 21), "surcharge": dice.pick(0, dice.between(2, 30))}
    mean = bc.Lognormal(cohesion, cov, bc.Markov(50 * width, 10 * width)) if cov else cohesion
    return Drawn(kind, footing, bc.Soil(mean, friction=friction, **loads))


def _correlation(dice: Dice, width: float) -> Any:
    theta = width * dice.ratio(1, 4)
    return dice.pick(bc.Markov, bc.SquaredExponential, bc.Spherical)(
        theta * dice.ratio(1, 10), theta
    )


def random_ground(index: int) -> Drawn:
    """One realisation of clay, of sand or of soil with both c and φ, open or closed."""
    dice, kind = Dice(2, index), ("clay", "sand", "clay", "c and φ")[index % 4]
    width = dice.ratio(0.6, 4)
    correlation = _correlation(dice, width)
    angle = bc.Bounded(15, 45, dice.between(24, 36), dice.between(0.03, 0.12), correlation)
    mean = bc.Linear(dice.ratio(5, 80), dice.pick(0, dice.ratio(0.5, 5)))
    strength = bc.Lognormal(mean, dice.between(0.1, 0.6), correlation)
    soil = bc.Soil(
        0 if kind == "sand" else strength,
        friction=0 if kind == "clay" else angle,
        unit_weight=dice.between(16, 21),
        surcharge=dice.pick(0, dice.between(2, 30)),
    )
    is_free = dice.chance(0.5)
    footing = bc.Footing(
        width, base=dice.pick("rough", "rough", "smooth"), sway=is_free, tilt=is_free
    )
    grid = bc.Grid(
        (8 if kind == "clay" else 20) * width, 5 * width, width / 4, open=dice.chance(0.7)
    )
    return Drawn(kind, footing, soil.realize(grid, seed=index))


def _layer_soil(dice: Dice, width: float, *, is_random: bool) -> bc.Soil:
    weight = dice.between(15, 21)
    if dice.chance(0.5):
        mean = bc.Linear(dice.ratio(15, 150), dice.pick(0, dice.ratio(0.5, 5)))
        ratios = bc.Anisotropy(dice.between(0.35, 1), dice.between(0.55, 1))
        field = bc.Lognormal(mean, dice.between(0.1, 0.3), _correlation(dice, 2 * width))
        return bc.Soil(
            field if is_random else mean,
            unit_weight=weight,
            anisotropy=dice.pick(None, None, ratios),
        )
    angle = dice.between(24, 40)
    angles = bc.Bounded(15, 50, angle, 0.06, _correlation(dice, 2 * width))
    return bc.Soil(
        dice.pick(0, 0, dice.ratio(1, 20)),
        friction=angles if is_random else angle,
        unit_weight=weight,
    )


def real_footing(index: int, *, random_share: float = 0.1) -> Drawn:
    """Every feature with every other. Some carry nothing, and must be refused."""
    drawn = _real_footing(Dice(3, index), random_share)
    assert isinstance(drawn.ground, bc.Strata)
    if not drawn.ground.is_random:
        return drawn
    return drawn._replace(ground=drawn.ground.realize(_usual_grid(drawn.footing.width), seed=index))


def _usual_grid(width: float) -> bc.Grid:
    return bc.Grid(16 * width, 6 * width, width / 3, open=True)


def _real_footing(dice: Dice, random_share: float) -> Drawn:
    width, is_random = dice.ratio(0.6, 6), dice.chance(random_share)
    depth = dice.pick(0, width * dice.ratio(0.1, 1.5))
    faces = [dice.pick("rough", "rough", "smooth", dice.between(0.3, 0.9)) for _ in range(2)]
    footing = bc.Footing(
        width,
        base=faces[0],
        depth=depth,
        sides=faces[1],
        tension=dice.chance(0.25),
        unit_weight=dice.pick(0, 22),
    )
    thicknesses = [width * dice.pick(dice.ratio(0.2, 2), dice.ratio(0.02, 2)) for _ in range(3)]
    tops = np.cumsum([0, *thicknesses])[: dice.pick(1, 2, 2, 3, 4)].tolist()
    if depth and len(tops) == 2 and dice.chance(0.3):
        tops[1] = depth
    slope = bc.Slope(
        dice.between(10, 40), dice.ratio(1, 6), dice.pick(0, width * dice.ratio(0.2, 3))
    )
    strata = bc.Strata(
        [bc.Layer(top, _layer_soil(dice, width, is_random=is_random)) for top in tops],
        water_table=dice.pick(None, None, 0, depth, width * dice.ratio(0.1, 3)),
        surcharge=dice.pick(0, 0, dice.between(2, 25)),
        slope=slope if dice.chance(0.3) else None,
    )
    vertical = 50 * width
    sideways = (vertical * dice.between(-0.3, 0.3), vertical * width * dice.between(-0.25, 0.25))
    kind = dice.pick("vertical", "inclined", "inclined", "held V")
    if kind == "vertical":
        return Drawn(kind, footing, strata)
    if kind == "inclined":
        return Drawn(kind, footing, strata, bc.Actions(vertical, *sideways))
    return Drawn(kind, footing, strata, bc.Actions(0, *sideways), bc.Actions(vertical))


class RandomSite(NamedTuple):
    drawn: Drawn
    grid: bc.Grid | None


def _any_field(dice: Dice, field: Any, layer: bc.Layer, bottom: float, width: float) -> Any:
    """The same field, with any of: a short θz, a dip, a site-wide factor, averaging, readings."""
    if not isinstance(field, bc.Lognormal | bc.Bounded):
        return field
    correlation, thickness = field.correlation, bottom - layer.top
    if thickness < width and dice.chance(0.4):
        correlation = dataclasses.replace(correlation, theta_z=thickness * dice.ratio(0.3, 2))
    elif dice.chance(0.2):
        correlation = dataclasses.replace(correlation, dip=dice.between(-30, 30))
    site_wide = dice.pick(0, field.cov / 2)
    field = dataclasses.replace(
        field, correlation=correlation, mean_cov=site_wide, averaged=dice.chance(0.15)
    )
    if dice.chance(0.85):
        return field
    depths = min(thickness, 2 * width) * np.array([0.25, 0.75])
    means = field.mean(depths) if callable(field.mean) else np.full(2, field.mean)
    values = means * (1 + field.cov * dice.random.uniform(-1, 1, 2))
    return field.condition(x=[width / 3] * 2, z=layer.top + depths, values=values, noise=0.05)


def random_site(index: int) -> RandomSite:
    """A real footing on random strata, for a study. One in ten is on its default grid."""
    dice, drawn = Dice(4, index), _real_footing(Dice(5, index), random_share=1.0)
    width, strata = drawn.footing.width, drawn.ground
    assert isinstance(strata, bc.Strata)
    bottoms, layers = [*(layer.top for layer in strata.layers[1:]), math.inf], []
    for layer, bottom in zip(strata.layers, bottoms, strict=True):
        fields = {
            name: _any_field(dice, getattr(layer.soil, name), layer, bottom, width)
            for name in ("cohesion", "friction")
        }
        layers.append(dataclasses.replace(layer, soil=dataclasses.replace(layer.soil, **fields)))
    strata = dataclasses.replace(strata, layers=layers)
    grid = None if dice.chance(0.1) else _usual_grid(width)
    return RandomSite(drawn._replace(ground=strata), grid)
