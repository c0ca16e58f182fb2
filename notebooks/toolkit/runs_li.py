"""The stored runs behind the notebook for Li et al. (2021)."""

import math
from dataclasses import replace

import polars as pl

import bearcap as bc
from bearcap.methods.base import Method
from companion.data import run_name
from companion.li.inputs import (
    ELEMENT_SIZE,
    EXACT,
    FOOTING,
    GRID,
    MEAN_STRENGTH,
    PARAMETRIC_SAMPLE,
    READINGS,
    SAMPLE,
    SEED,
    clay,
)
from toolkit.pieces import Pieces
from toolkit.sampled import OTHER_SEEDS, combinations, rows_of

SHARED = {"footing": FOOTING, "grid": GRID, "soil": clay(1.5)}
METHODS: dict[str, Method] = {
    "mechanism": bc.ExtendedPrandtl(),
    "elements": bc.FiniteElement(),
    "bounds": bc.LimitAnalysis(),
    # Six-node triangles of twice the paper's size have its nodes, if its elements had four each.
    "uniform": bc.FiniteElement(element_size=2 * ELEMENT_SIZE),
}
WIDER_SEARCH = bc.ExtendedPrandtl(tip_width=2, tip_depth=2, reach=3.5)
# A lattice so coarse that Prandtl's own mechanism is the only one on it.
NO_SEARCH = bc.ExtendedPrandtl(step=0.5, tip_width=0, tip_depth=0.5, reach=1)
# The paper's rule for cells, after Ching & Phoon (2013).
MOST_CELL_OVER_THETA = 0.18
SCALES = [0.0625, 0.125, 0.25, 0.5, 1.0, 2.0, 4.0, 8.0, 32.0]
COVS = [0.1, 0.25, 0.5, 0.75, 1.0]
# It holds the mechanism of uniform clay, in few enough elements for the finest mesh.
SMALL_BOX = bc.Grid(4, 1.5, 0.25)
FACTOR = pl.col("factor")


def in_batches(rows: pl.DataFrame, size: int, **statistics: pl.Expr) -> pl.DataFrame:
    return rows.group_by(batch=pl.col("index") // size, maintain_order=True).agg(**statistics)


def batches(theta: float, n: int, seed: int, threads: int | None) -> pl.DataFrame:
    """The paper's experiment, n times over."""
    rows = rows_of(bc.Case(FOOTING, clay(theta), GRID), n * SAMPLE, seed, threads)
    under = (FACTOR < EXACT).mean()
    return in_batches(rows, SAMPLE, mean=FACTOR.mean(), deviation=FACTOR.std(), under=under)


def wider(theta: float, n: int, seed: int, threads: int | None) -> pl.DataFrame:
    """The farthest that the control points go in each of n repeats of Fig. 9."""
    rows = rows_of(bc.Case(FOOTING, clay(theta), GRID, WIDER_SEARCH), n * SAMPLE, seed, threads)
    return in_batches(
        rows,
        SAMPLE,
        tip_x=pl.col("tip_x").abs().max(),
        tip_z=pl.col("tip_z").max(),
        reach=pl.max_horizontal("left_exit", "right_exit").max(),
    )


def compared(theta: float, method: str, n: int, seed: int, threads: int | None) -> pl.DataFrame:
    rows = rows_of(bc.Case(FOOTING, clay(theta), GRID, METHODS[method]), n, seed, threads)
    return rows.select("index", "factor", pl.col("lower", "upper") / MEAN_STRENGTH)


def parametric(
    cells: str, theta: float, cov: float, n: int, seed: int, threads: int | None
) -> pl.DataFrame:
    """n repeats of one point of Figs. 10 and 11, each beside Prandtl's mechanism on its fields."""
    if cells == "averaged":
        soil, grid = clay(theta, cov, averaged=True, keep_mean=True), GRID
    else:
        per_half_width = max(2, math.ceil(0.5 / (MOST_CELL_OVER_THETA * theta)))
        soil, grid = clay(theta, cov), replace(GRID, cell=0.5 / per_half_width)
    searched, fixed = (
        rows_of(bc.Case(FOOTING, soil, grid, method), n * PARAMETRIC_SAMPLE, seed, threads)
        for method in (METHODS["mechanism"], NO_SEARCH)
    )
    return in_batches(
        searched.with_columns(saving=fixed["factor"] - searched["factor"]),
        PARAMETRIC_SAMPLE,
        mean=FACTOR.mean(),
        deviation=FACTOR.std(),
        saving=pl.col("saving").mean(),
        saving_deviation=pl.col("saving").std(),
        at_limit=pl.col("at_limit").mean(),
    )


def uniform_mesh(size: float, threads: int | None) -> pl.DataFrame:
    ground = bc.Soil(MEAN_STRENGTH).realize(SMALL_BOX, seed=0)
    result = bc.capacity(FOOTING, ground, method=bc.FiniteElement(element_size=size))
    return pl.DataFrame({"factor": result.factor})


def deciding_runs(other_seed: int | None) -> list[Pieces]:
    """Those that the random verdicts rest on. The other seeds have half as many batches."""
    seed, share = ([SEED], 1) if other_seed is None else ([other_seed], 2)
    on_fields = combinations(
        theta=READINGS, method=["mechanism", "elements"], n=[2 * SAMPLE], seed=seed
    )
    points = combinations(cells=["averaged"], theta=SCALES, cov=COVS, n=[20 // share], seed=seed)
    runs = {
        "li_batches": (batches, combinations(theta=READINGS, n=[2000 // share], seed=seed)),
        "li_wider": (wider, combinations(theta=READINGS, n=[200 // share], seed=seed)),
        "li_compared": (compared, on_fields),
        "li_parametric": (parametric, points),
    }
    return [
        Pieces(run_name(name, other_seed), compute, pieces, SHARED)  # type: ignore[arg-type]
        for name, (compute, pieces) in runs.items()
    ]


BOUNDS = Pieces(
    "li_bounds",
    compared,
    combinations(theta=READINGS, method=["bounds"], n=[SAMPLE], seed=[SEED]),
    SHARED,
)
FINE_CELLS = Pieces(
    "li_fine_cells",
    parametric,
    combinations(cells=["fine"], theta=SCALES[1:], cov=COVS, n=[1], seed=[SEED]),
    SHARED,
)
UNIFORM_CLAY = Pieces(
    "li_uniform_clay",
    uniform_mesh,
    combinations(size=[0.25, 0.125, 0.1, 2 * ELEMENT_SIZE, ELEMENT_SIZE]),
    {"footing": FOOTING, "grid": SMALL_BOX},
)
UNIFORM_MESH = Pieces(
    "li_uniform_mesh",
    compared,
    combinations(theta=[1.5], method=["uniform"], n=[6], seed=[SEED]),
    SHARED,
)
RUNS = [
    *(BOUNDS, FINE_CELLS, UNIFORM_CLAY, UNIFORM_MESH),
    *(run for seed in (None, *OTHER_SEEDS) for run in deciding_runs(seed)),
]
