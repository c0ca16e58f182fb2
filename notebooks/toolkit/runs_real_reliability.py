"""`reliability` beside brute force on real footings, near a probability of 2e-2."""

from typing import NamedTuple

import numpy as np
import polars as pl

import bearcap as bc
from bearcap.methods.questions import Question, ask, carrying, floating
from bearcap.model.loads import Load
from bearcap.model.strata import makeup_of
from toolkit.pieces import Pieces

REALISATIONS = {"fill over soft clay": 10_000, "random sand": 5000, "slope": 5000}
PIECE, BRUTE_SEED = 250, 1000
SEEDS, ANALYSES, GAP = range(1, 21), 40, 0.02
# A ground that this mesh leaves undecided counts for the safe side alone.
MOST_ELEMENTS = 4000


class Footed(NamedTuple):
    footing: bc.Footing
    ground: bc.Soil | bc.Strata
    load: tuple[bc.Actions, ...]
    grid: bc.Grid


def _clay(mean: bc.Linear, cov: float, unit_weight: float) -> bc.Soil:
    field = bc.Lognormal(mean, cov, bc.Markov(12, 2), mean_cov=0.1)
    return bc.Soil(field, unit_weight=unit_weight)


CASES = {
    "fill over soft clay": Footed(
        bc.Footing(2, depth=0.6, unit_weight=22, sway=True, tilt=True),
        bc.Strata(
            [
                bc.Layer(0, bc.Soil(0, friction=34, unit_weight=19), name="fill"),
                bc.Layer(1.4, _clay(bc.Linear(25, 2), 0.3, 17), name="soft clay"),
            ],
            water_table=1.0,
        ),
        (
            bc.Actions(195, 10, 10, scale=bc.NormalLoad(1, 0.1)),
            bc.Actions(0, 12, 20, scale=bc.GumbelLoad(1, 0.3)),
        ),
        bc.Grid(20, 8, 0.4, open=True),
    ),
    "random sand": Footed(
        bc.Footing(1.5, sway=True, tilt=True),
        bc.Soil(0, friction=bc.Bounded(25, 45, 33, 0.1, bc.Markov(10, 2)), unit_weight=18),
        (bc.Actions(205),),
        bc.Grid(18, 4.5, 0.375, open=True),
    ),
    "slope": Footed(
        bc.Footing(2, depth=0.5, unit_weight=22, sway=True, tilt=True),
        bc.Strata([bc.Layer(0, _clay(bc.Linear(45, 2), 0.25, 19))], slope=bc.Slope(30, 3, 1)),
        (bc.Actions(228, scale=bc.GumbelLoad(1, 0.15)),),
        bc.Grid(24, 8, 0.4, open=True),
    ),
}


def verdict(case: Footed, index: int) -> tuple[bool, bool]:
    """Whether one plain realisation, with its own draw of the actions, may fail and does fail."""
    makeup = makeup_of(case.ground.realize(case.grid, seed=BRUTE_SEED, index=index))
    scores = np.random.default_rng([BRUTE_SEED, index]).standard_normal((len(case.load), 1))
    actions = np.zeros(3)
    for each, score in zip(case.load, scores, strict=True):
        scale = Load(each.scale, is_positive=False).at(score)
        actions += scale * np.array([each.vertical, each.horizontal, each.moment])
    ways = carrying(actions, floating(case.footing, makeup), has_slope=makeup.slope is not None)
    questions = [
        Question(loads=way, gap=GAP, decide=1.0, expects_more=True, max_elements=MOST_ELEMENTS)
        for way in ways
    ]
    found = ask(case.footing, makeup, questions, threads=1)
    return not all(each["lower"] >= 1 for each in found), any(each["upper"] < 1 for each in found)


def brute_force(case: str, start: int, threads: int | None) -> pl.DataFrame:
    rows = [(index, *verdict(CASES[case], index)) for index in range(start, start + PIECE)]
    return pl.DataFrame(rows, schema=["index", "may_fail", "fails"], orient="row")


def estimate(case: str, seed: int, threads: int | None) -> pl.DataFrame:
    footing, ground, load, grid = CASES[case]
    result = bc.reliability(
        footing,
        ground,
        load=load,
        grid=grid,
        seed=seed,
        analyses=ANALYSES,
        gap=GAP,
        threads=threads,
        progress=False,
    )
    low, high = result.interval
    return pl.DataFrame(
        {"low": low, "unsafe": result.from_upper_bound, "safe": result.probability, "high": high}
    )


MODEL = {name: tuple(case) for name, case in CASES.items()}
BRUTE_FORCE = Pieces(
    "real_brute_force",
    brute_force,
    [{"case": name, "start": at} for name in CASES for at in range(0, REALISATIONS[name], PIECE)],
    MODEL,
)
ESTIMATES = Pieces(
    "real_estimates",
    estimate,
    [{"case": name, "seed": at} for name in CASES for at in SEEDS],
    MODEL,
)
RUNS = [BRUTE_FORCE, ESTIMATES]
