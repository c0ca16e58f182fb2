"""The stored runs behind the notebook for Chwała & Zhang."""

import polars as pl

import bearcap as bc
from bearcap.methods.base import Method
from companion.chwala.inputs import (
    FRICTION_ANGLES,
    GRID,
    HELD,
    LONG_SEARCH,
    PARAMETRIC_SAMPLE,
    SAMPLE,
    SCALES,
    SEED,
    SHORT_SEARCH,
    SWAYING,
    UNIT_WEIGHT,
    soil,
)
from companion.data import run_name
from toolkit.pieces import Pieces
from toolkit.sampled import OTHER_SEEDS, combinations, rows_of

SHARED = {"grid": GRID, "soil": soil(5, 1), "searches": (SHORT_SEARCH, LONG_SEARCH)}
SET_UPS: dict[str, tuple[bc.Footing, Method]] = {
    "one-sided, long": (SWAYING, bc.BrokenLine(mechanism="one-sided", optimizer=LONG_SEARCH)),
    "one-sided, short": (SWAYING, bc.BrokenLine(mechanism="one-sided", optimizer=SHORT_SEARCH)),
    "one-sided, ours": (SWAYING, bc.BrokenLine(mechanism="one-sided")),
    "double-sided, long": (HELD, bc.BrokenLine(optimizer=LONG_SEARCH)),
    "double-sided, short": (HELD, bc.BrokenLine(optimizer=SHORT_SEARCH)),
    "double-sided, ours": (HELD, bc.BrokenLine()),
    "bounds, held": (HELD, bc.LimitAnalysis(gap=0.02)),
    "bounds, swaying": (SWAYING, bc.LimitAnalysis(gap=0.02)),
}


def example(
    set_up: str, unit_weight: float, n: int, seed: int, threads: int | None
) -> pl.DataFrame:
    """The soil of Fig. 5 and of the 50 realisations."""
    footing, method = SET_UPS[set_up]
    rows = rows_of(bc.Case(footing, soil(5, 1, unit_weight), GRID, method), n, seed, threads)
    return rows.select("index", "load", "lower", "upper")


def scales(
    set_up: str, isotropic: bool, theta_x: float, n: int, seed: int, threads: int | None
) -> pl.DataFrame:
    """One point of Fig. 6."""
    footing, method = SET_UPS[set_up]
    ground = soil(theta_x, theta_x if isotropic else 0.5)
    rows = rows_of(bc.Case(footing, ground, GRID, method), n, seed, threads)
    return rows.select("index", pl.col("load", "volume").cast(pl.Float32), "at_limit")


def uniform(set_up: str, friction: float, threads: int | None) -> pl.DataFrame:
    """One point of Fig. 4."""
    footing, method = SET_UPS[set_up]
    ground = bc.Soil(20, friction=friction, unit_weight=UNIT_WEIGHT)
    tighter = bc.LimitAnalysis() if isinstance(method, bc.LimitAnalysis) else method
    result = bc.capacity(footing, ground, method=tighter)
    columns = {"load": result.load, "lower": result.lower, "upper": result.upper}
    return pl.DataFrame(columns, schema=dict.fromkeys(columns, pl.Float64))


def examples(set_up: str, n: int, seed: int, weight: float = UNIT_WEIGHT) -> dict[str, object]:
    return {"set_up": set_up, "unit_weight": weight, "n": n, "seed": seed}


def deciding_runs(other_seed: int | None) -> list[Pieces]:
    """The paper's own set-up, which the verdicts rest on. The other seeds have fewer fields."""
    seed = SEED if other_seed is None else other_seed
    fields, points = (200, PARAMETRIC_SAMPLE) if other_seed is None else (100, 200)
    pieces = [examples("one-sided, long", fields, seed), examples("bounds, held", SAMPLE, seed)]
    of_fig_6 = combinations(
        set_up=["one-sided, short"], isotropic=[False], theta_x=SCALES, n=[points], seed=[seed]
    )
    return [
        Pieces(run_name("chwala_example", other_seed), example, pieces, SHARED),
        Pieces(run_name("chwala_scales", other_seed), scales, of_fig_6, SHARED),
    ]


OTHER_EXAMPLES = Pieces(
    "chwala_example_beside",
    example,
    [
        *(examples(name, SAMPLE, SEED) for name in ("one-sided, ours", "double-sided, long")),
        *(examples(name, SAMPLE, SEED) for name in ("double-sided, ours", "bounds, swaying")),
        examples("one-sided, ours", SAMPLE, SEED, weight=0.0),
    ],
    SHARED,
)
OUR_SCALES = Pieces(
    "chwala_scales_beside",
    scales,
    combinations(
        set_up=["double-sided, ours"],
        isotropic=[False, True],
        theta_x=SCALES,
        n=[PARAMETRIC_SAMPLE],
        seed=[SEED],
    ),
    SHARED,
)
UNIFORM = Pieces(
    "chwala_uniform",
    uniform,
    combinations(
        set_up=["one-sided, short", "double-sided, short", "double-sided, ours", "bounds, held"],
        friction=FRICTION_ANGLES,
    ),
    SHARED,
)
RUNS = [
    *(UNIFORM, OTHER_EXAMPLES, OUR_SCALES),
    *(run for seed in (None, *OTHER_SEEDS) for run in deciding_runs(seed)),
]
