"""Seeded problems of reliability, with answers that owe nothing to the package's own methods."""

import math
from typing import NamedTuple

import numpy as np
from scipy import optimize, stats

import bearcap as bc

WATER = 9.81
ENDLESS = bc.SquaredExponential(1e6)
COARSE = {"analyses": 40, "gap": 0.03}


class Problem(NamedTuple):
    footing: bc.Footing
    ground: object
    load: list
    probability: float | None = None
    grid: bc.Grid | None = None

    def solve(self, seed, **options):
        return bc.reliability(
            self.footing, self.ground, load=self.load, grid=self.grid, seed=seed, **options
        )


def lognormal(mean, cov):
    return stats.lognorm(math.sqrt(math.log1p(cov**2)), scale=mean / math.hypot(1, cov))


def gumbel(mean, cov):
    scale = cov * mean * math.sqrt(6) / math.pi
    return stats.gumbel_r(mean - np.euler_gamma * scale, scale)


def any_distribution(random):
    cov = random.uniform(0.1, 0.5)
    kinds = [
        stats.norm(1, cov),
        stats.norm(random.uniform(-0.2, 0.2), 0.6),
        lognormal(1, cov),
        gumbel(0.7, cov),
        stats.gumbel_l(0.5, cov),
        stats.uniform(random.uniform(-1, 0.5), 1.5),
        stats.expon(0, 0.4),
        stats.weibull_min(1.5),
        stats.t(5, 0.2, 0.3),
        stats.bernoulli(0.02),
    ]
    return kinds[random.integers(len(kinds))]


def widened_normals(count):
    """Quasi-random scores with twice the deviation, and the weights that undo that."""
    scores = 2 * stats.norm.ppf(stats.qmc.Sobol(count, seed=1).random_base2(19))
    return scores, np.prod(2 * np.exp(-3 * scores**2 / 8), axis=1) / len(scores)


def quantiles(distribution, scores):
    nodes = np.linspace(-7.5, 7.5, 6001)
    tails = stats.norm.sf(abs(nodes))
    values = np.where(nodes > 0, distribution.isf(tails), distribution.ppf(tails))
    return np.interp(scores, nodes, values)


def statics_problem(index):
    """Its probability is that of the failures which plain statics shows to be certain."""
    random = np.random.default_rng([1, index])
    is_sand, is_wet, is_embedded = random.random(3) < [0.5, 0.5, 0.35]
    # Random sand is slow, so it is rarer.
    is_random = random.random() < (0.12 if is_sand else 0.35)
    width, depth = round(random.uniform(1, 4), 2), round(random.uniform(0.5, 1.5), 2) * is_embedded
    angle, strength = random.uniform(28, 38), random.uniform(40, 150)
    count = random.integers(1, 5)
    scores, weights = widened_normals(count + 1)

    # A random sand is nowhere stronger than its upper limit. A random clay is one variable, or else
    # it is a field, whose sliding statics cannot count.
    strengths = strength
    if is_sand:
        field = bc.Bounded(angle - 10, angle, angle - 4, 0.05, bc.Markov(8, 2))
        soil = bc.Soil(0, friction=field if is_random else angle, unit_weight=19)
    elif is_random and random.random() < 0.5:
        soil = bc.Soil(bc.Lognormal(strength, 0.2, ENDLESS), unit_weight=19)
        strengths = quantiles(lognormal(strength, 0.2), scores[:, -1])
    elif is_random:
        soil = bc.Soil(bc.Lognormal(strength, 0.25, bc.Markov(10, 2)), unit_weight=19)
        strengths = math.inf
    else:
        soil = bc.Soil(strength, unit_weight=19)
    table = random.choice([0.0, 0.3]) if is_wet else None
    ground = bc.Strata([bc.Layer(0, soil)], water_table=table)
    footing = bc.Footing(width, depth=depth, unit_weight=24 * is_embedded)

    # Undrained clay works in total stress, so its contact opens only under no total pressure.
    uplift = WATER * max(depth - table, 0) * width if is_wet and is_sand else 0.0
    dead = width * random.uniform(8, 40) * (1 if is_sand else strength / 50)
    shapes = random.normal(size=(count, 3)) * [1, 0.4, 0.3 * width] * dead
    shapes *= (random.random((count, 3)) < 0.5) | (np.arange(3) == random.integers(3))
    if is_embedded:
        shapes[0, 0] = -dead
    scales = [any_distribution(random) for _ in range(count)]
    variable = np.column_stack([quantiles(*pair) for pair in zip(scales, scores.T, strict=False)])
    variable = variable @ shapes

    def certain(factor):
        vertical, horizontal, moment = (factor * variable).T
        pressing = vertical + dead + 24 * width * depth - uplift
        fails = pressing < 0
        if not is_embedded:
            sliding = pressing * math.tan(math.radians(angle)) if is_sand else width * strengths
            fails |= (abs(moment) > pressing * width / 2) | (abs(horizontal) > sliding)
        return float(weights @ fails)

    wanted = 10 ** random.uniform(-4.5, -1.5)
    factor = next((at for at in np.geomspace(0.03, 8, 40) if certain(at) > wanted), 1.0)
    load = [bc.Actions(*factor * shape, scale=at) for shape, at in zip(shapes, scales, strict=True)]
    grid = bc.Grid(8 * width, 4 * width, width / 4, open=True) if is_random else None
    return Problem(footing, ground, [bc.Actions(dead), *load], certain(factor), grid)


def green_problem(index):
    """Clay of one random strength under random V and H, which fails by Green's (1954) solution."""
    random = np.random.default_rng([2, index])
    width, cov = round(random.uniform(1, 4), 2), random.uniform(0.1, 0.35)
    strength = random.uniform(30, 120)
    of_vertical = [lognormal(1, random.uniform(0.1, 0.3)), gumbel(1, random.uniform(0.1, 0.3))]
    of_horizontal = [
        gumbel(1, random.uniform(0.2, 0.4)),
        lognormal(1, random.uniform(0.2, 0.5)),
        stats.norm(0.1, 1),
    ]
    scales = of_vertical[random.integers(2)], of_horizontal[random.integers(3)]
    inclination = random.choice([-1, 1]) * 10 ** random.uniform(-1.5, -0.3)
    scores, weights = widened_normals(3)
    vertical, horizontal = (quantiles(*pair) for pair in zip(scales, scores.T, strict=False))
    adhesion = width * quantiles(lognormal(strength, cov), scores[:, 2])

    def exact(load):
        h = abs(load * inclination * horizontal) / adhesion
        factor = 1 + math.pi / 2 + np.arccos(h.clip(max=1)) + np.sqrt((1 - h**2).clip(min=0))
        return float(weights @ ((h > 1) | (load * vertical > factor * adhesion) | (vertical < 0)))

    wanted = stats.norm.sf(random.uniform(2, 4.3))
    load = optimize.brentq(lambda at: exact(at) - wanted, 0.01, 6 * width * strength, rtol=1e-3)
    actions = [
        bc.Actions(load, scale=scales[0]),
        bc.Actions(0, load * inclination, scale=scales[1]),
    ]
    ground = bc.Soil(bc.Lognormal(strength, cov, ENDLESS), unit_weight=18)
    grid = bc.Grid(8 * width, 4 * width, width, open=True)
    return Problem(bc.Footing(width), ground, actions, exact(load), grid)


def layered_problem(index):
    """Two or three random layers. The load is a guess at a β of 3 to 4.5."""
    random = np.random.default_rng([3, index])
    width, depth = round(random.uniform(1.5, 3), 1), round(random.uniform(0.4, 1.2), 1)

    def correlation():
        return bc.Markov(random.uniform(6, 25), random.uniform(0.8, 2))

    def sand():
        mean = random.uniform(31, 37)
        field = bc.Bounded(mean - 8, mean + 9, mean, random.uniform(0.05, 0.09), correlation())
        return bc.Soil(0, friction=field, unit_weight=19)

    def clay(low, high):
        mean = bc.Linear(random.uniform(low, high), random.uniform(0, 3))
        field = bc.Lognormal(mean, random.uniform(0.2, 0.35), correlation(), mean_cov=0.1)
        return bc.Soil(field, unit_weight=17.5)

    soils = [
        [sand(), clay(30, 60)],
        [clay(70, 110), clay(30, 50)],
        [clay(40, 70), sand()],
        [sand(), clay(35, 60), sand()],
        [clay(60, 90), sand(), clay(30, 50)],
    ][index % 5]
    tops = np.cumsum(
        [0, depth + width * random.uniform(0.3, 0.7), width * random.uniform(0.3, 0.6)]
    )
    layers = [bc.Layer(round(top, 1), soil) for top, soil in zip(tops, soils, strict=False)]
    ground = bc.Strata(layers, water_table=round(random.uniform(0.8, 3), 1))
    footing = bc.Footing(width, depth=depth, unit_weight=22)

    dead = np.array([1, random.uniform(0, 0.08), width * random.uniform(0, 0.03)])
    wind = np.array([0, random.uniform(-0.05, 0.05), width * random.uniform(-0.04, 0.04)])
    weak = bc.Strata(
        [bc.Layer(each.top, at_a_fractile(each.soil)) for each in layers],
        water_table=ground.water_table,
    )
    method, actions = bc.LimitAnalysis(gap=0.03), bc.Actions(*dead + 1.5 * wind)
    size = bc.capacity(footing, weak, actions=actions, method=method).multiplier[0]
    # The more soils the failure averages, the more load it takes to reach that β.
    size *= random.uniform(0.8, 0.92) * [0.97, 1, 0.85, 1, 1.15][index % 5]
    size = float(f"{size:.2g}")
    load = [
        bc.Actions(*size * dead, scale=bc.NormalLoad(1, 0.08)),
        bc.Actions(*size * wind, scale=bc.GumbelLoad(1, 0.3)),
    ]
    return Problem(footing, ground, load)


def at_a_fractile(soil):
    """With its field everywhere about two deviations under its mean."""
    if soil.has_friction:
        angle = soil.friction.mean * (1 - 2 * soil.friction.cov)
        return bc.Soil(0, friction=angle, unit_weight=soil.unit_weight)
    strength = (soil.cohesion.mean(0) + soil.cohesion.mean(1)) / 2
    return bc.Soil(float(strength) * math.exp(-2 * soil.cohesion.cov), unit_weight=soil.unit_weight)
