"""Seeded designs, and EN 1997-1's rules for them, written apart from the package's own."""

import itertools
import math
from typing import NamedTuple

import numpy as np

import bearcap as bc

# Permanent, variable, tan φ′, su and sliding.
SETS = {
    "DA1": [(1.35, 1.5, 1, 1, 1), (1, 1.3, 1.25, 1.4, 1)],
    "DA2": [(1.35, 1.5, 1, 1, 1.1)],
    "DA3": [(1.35, 1.5, 1.25, 1.4, 1)],
}


class Design(NamedTuple):
    footing: bc.Footing
    soil: bc.Soil
    water_table: float | None
    permanent: list
    variable: list
    approach: str

    def check(self, gap=0.15):
        ground = bc.Strata([bc.Layer(0, self.soil)], water_table=self.water_table)
        return bc.design_check(
            self.footing,
            ground,
            permanent=self.permanent,
            variable=self.variable,
            approach=self.approach,
            gap=gap,
        )


def design(index, severity=1.0):
    """A light footing, so that sliding, overturning and uplift often govern."""
    random = np.random.default_rng([4, index])
    width = round(random.uniform(1, 4), 2)
    depth = round(random.uniform(0.4, 1.5), 2) * (random.random() < 0.6)
    footing = bc.Footing(width, depth=depth, unit_weight=23, base=random.choice([1, 1, 0.7]).item())
    if random.random() < 0.5:
        soil = bc.Soil(random.uniform(40, 250), unit_weight=19)
    else:
        soil = bc.Soil(
            random.choice([0, 0, 5]).item(),
            friction=random.uniform(28, 42),
            unit_weight=19,
            critical_friction=[None, 30, 34][random.integers(3)],
            dilation=[None, 5, "bolton"][random.integers(3)],
        )
    dead = width * random.uniform(15, 60)

    def actions(size):
        values = size * severity * dead * random.normal(size=3) * [1, 0.5, 0.4 * width]
        return values * ((random.random(3) < 0.5) | (np.arange(3) == random.integers(3)))

    permanent = [bc.DesignAction(*np.add([dead, 0, 0], actions(0.1)))]
    permanent += [bc.DesignAction(*actions(0.2))] * int(random.random() < 0.3)
    variable = [
        bc.DesignAction(
            *actions(0.45),
            psi0=random.choice([0, 0.6, 1]),
            group=[None, "wind"][random.integers(2)],
        )
        for _ in range(random.choice([0, 1, 1, 2]))
    ]
    water_table = [None, 0.0, 0.5][random.integers(3)]
    return Design(footing, soil, water_table, permanent, variable, random.choice([*SETS]).item())


def parts(action):
    return np.array([action.vertical, action.horizontal, action.moment])


def variable_shares(variable):
    yield [0] * len(variable)
    for leading in range(len(variable)):
        options = [[1] if k == leading else [0, each.psi0] for k, each in enumerate(variable)]
        for shares in itertools.product(*options):
            groups = [each.group for each, share in zip(variable, shares, strict=True) if share]
            if groups.count("wind") <= 1:
                yield shares


def over(effect, resistance):
    return 0.0 if effect <= 0 else effect / resistance if resistance > 0 else math.inf


def tan_delta(soil):
    phi, critical = math.radians(soil.friction), math.radians(soil.critical_friction or 32)
    psi = phi
    if soil.dilation is not None:
        psi = (
            max(phi - critical, 0) / 0.8
            if soil.dilation == "bolton"
            else math.radians(soil.dilation)
        )
    davis = math.cos(psi) * math.sin(phi) / (1 - math.sin(psi) * math.sin(phi))
    return min(davis, math.tan(critical), math.tan(phi))


def by_hand(given):
    """The utilisations in sliding, overturning and uplift."""
    footing, soil, half = given.footing, given.soil, given.footing.width / 2
    depth_in_water = 0 if given.water_table is None else max(footing.depth - given.water_table, 0)
    water = 9.81 * depth_in_water * footing.width
    dead = [*map(parts, given.permanent), np.array([23 * footing.width * footing.depth, 0, 0])]
    sliding = overturning = uplift = 0.0
    for shares in variable_shares(given.variable):
        live = [share * parts(each) for share, each in zip(shares, given.variable, strict=True)]
        down = sum(max(each[0], 0) for each in dead)
        up, suction = (sum(max(-each[0], 0) for each in kind) for kind in (dead, live))
        uplift = max(uplift, over(water + up + 1.5 * suction, 0.9 * down))
        for sense in (1, -1):
            tips, wind = (sum(max(sense * each[2], 0) for each in kind) for kind in (dead, live))
            rights = sum(max(-sense * each[2], 0) for each in dead)
            tipping = water * half + 1.1 * (up * half + tips) + 1.5 * (suction * half + wind)
            overturning = max(overturning, over(tipping, 0.9 * (down * half + rights)))
        for permanent, variable, on_friction, on_su, on_sliding in SETS[given.approach]:
            for factors in itertools.product([1, permanent], repeat=len(dead)):
                v, h, m = np.dot(factors, dead) + variable * sum(live, np.zeros(3))
                if soil.friction:
                    resistance = (
                        (v - water) * footing.base * tan_delta(soil) / on_friction / on_sliding
                    )
                else:
                    area = footing.width - 2 * abs(m) / v if v > 0 else 0
                    adhesion = footing.base * soil.cohesion / on_su
                    resistance = min(area * adhesion / on_sliding, 0.4 * v)
                sliding = max(sliding, over(abs(h), resistance))
    return {"sliding": sliding, "overturning": overturning, "uplift": uplift}
