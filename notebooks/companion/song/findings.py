"""The paper's tables beside the formula and our stored limit analyses."""

import numpy as np
import polars as pl
from scipy.optimize import curve_fit

from bearcap import formulas
from companion.chance import Array
from companion.data import published, stored
from companion.display import rounded
from companion.song.inputs import TABLES, Base

CU_TEST = {"cu_cohesion": 10, "cu_friction": 15}


def recomputed(base: Base) -> pl.DataFrame:
    """The paper's columns, with ours: `fit_` for the formula, and the rest by limit analysis."""
    ours = stored("song_tables").filter(base=base).drop("base", "piece")
    table = published(f"song_2021_table_{TABLES[base]}").join(
        ours, on="case", maintain_order="left"
    )
    width, surface, gradient = table.select("width", "surface", "gradient")
    ratio = formulas.gradient_ratio(width, surface, gradient)
    pressure = formulas.linear_capacity(
        width, surface, gradient, base=base, surcharge=table["surcharge"]
    )
    middle = (pl.col("lower") + pl.col("upper")) / 2
    return table.with_columns(
        k=ratio,
        middle=middle,
        alpha=pl.col("depth") * np.sqrt(2) / pl.col("width"),
        fit_pressure=pressure,
        fit_depth=formulas.slip_depth(width, surface, gradient, base=base),
        fit_alpha=formulas.depth_coefficient(ratio, base=base),
    ).with_columns(deviation=100 * (pl.col("fit_pressure") / middle - 1))


def table(base: Base) -> pl.DataFrame:
    """Table 1 or 2 for reading. Pressures are in kPa."""
    columns = {
        "case": "case",
        "k": "k",
        "limit_pressure": "paper's limit analysis",
        "lower": "our lower bound",
        "upper": "our upper bound",
        "formula_pressure": "paper's formula",
        "fit_pressure": "our formula",
        "deviation": "formula's error (%)",
        "limit_alpha": "paper's α",
        "alpha": "our α",
    }
    return rounded(recomputed(base).select(list(columns)).rename(columns), 2)


def distinct(base: Base) -> pl.DataFrame:
    """One case for each k that is neither 0 nor infinite."""
    cases = recomputed(base).filter(pl.col("k") > 0, pl.col("k").is_finite())
    return cases.filter(pl.col("k").round(6).is_first_distinct())


def alpha_curve(k: Array, constant: float) -> Array:
    return 1 - np.exp(-constant / np.sqrt(k))


def refitted_constant(base: Base) -> float:
    """m of α = 1 − exp(−m/√k), from our depths."""
    k, alpha = distinct(base).select("k", "alpha").to_numpy().T
    return float(curve_fit(alpha_curve, k, alpha, p0=[1])[0][0])


def needed_beta(cases: pl.DataFrame, pressure: str) -> Array:
    """The β with which Eq. 5 gives this column, as the paper fitted it."""
    strength = (cases[pressure] - cases["surcharge"]) / formulas.prandtl_nc()
    beta = (strength - cases["surface"]) / (cases["gradient"] * cases["fit_depth"] / 2)
    return np.asarray(beta)
