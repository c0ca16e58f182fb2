"""Limit analysis with Davis & Christian's ellipse, beside Al-Shamrani & Moghal's upper bounds."""

import polars as pl

import bearcap as bc
from toolkit.pieces import Pieces
from toolkit.sampled import combinations

FOOTING = bc.Footing(1, base="smooth", tension=True)
METHOD = bc.LimitAnalysis(gap=0.003)


def bounded(shape: str, anisotropy: float, threads: int | None) -> pl.DataFrame:
    """The strength at 45° is that of Eq. 3, or the one that makes the ellipse a circle."""
    diagonal = (1 + anisotropy) / 2 if shape == "Eq. 3" else anisotropy**0.5
    clay = bc.Soil(20, anisotropy=bc.Anisotropy(passive=anisotropy, direct=diagonal))
    result = bc.capacity(FOOTING, clay, method=METHOD)
    return pl.DataFrame({"lower": result.lower, "upper": result.upper}) / 20


RUNS = [
    Pieces(
        "al_shamrani_bounds",
        bounded,
        combinations(shape=["Eq. 3", "circle"], anisotropy=[0.5, 0.625, 0.8, 1.0, 1.25, 1.6, 2.0]),
        {"footing": FOOTING, "method": METHOD},
    )
]
