"""The paper's tables beside our values."""

from collections.abc import Mapping

import numpy as np
import polars as pl
from numpy.typing import ArrayLike

import bearcap as bc
from bearcap import formulas
from companion.chance import Array
from companion.data import published, stored
from companion.display import rounded

K = np.linspace(0.5, 2, 61)
# Table 2 prints these to three decimals.
TABLE_2_RATIOS = 1 / np.array([2, 1.8, 1.6, 1.4, 1.2, 1, 0.8])
HEADINGS = {
    "modified_hill": "Modified Hill, β from Eq. 13b",
    "modified_hill_eq26": "Modified Hill, β from Eq. 26",
    "hill": "Hill, Eq. 29",
    "translational": "Translational, Eq. 25",
    "reddy_srinivasan": "Reddy & Srinivasan",
    "davis_christian": "Davis & Christian",
}


def printed(number: int) -> pl.DataFrame:
    return published(f"al_shamrani_2015_table_{number}")


def recomputed(number: int) -> dict[str, Array]:
    """Our columns of Table 1 or 2, by their names in `printed`."""
    columns: Mapping[str, ArrayLike]
    if number == 1:
        ratios = printed(1)["anisotropy"]
        columns = {
            "modified_hill": formulas.modified_hill_factor(ratios),
            "modified_hill_eq26": formulas.modified_hill_factor(ratios, solution="eq26"),
            "hill": formulas.hill_factor(ratios),
            "translational": formulas.translational_factor(ratios),
        }
    else:
        footing = bc.Footing(1, base="smooth", tension=True)
        circles = [bc.SlipCircle(anisotropy=ratio) for ratio in TABLE_2_RATIOS]
        columns = {
            "hill": formulas.hill_factor(TABLE_2_RATIOS),
            "reddy_srinivasan": [
                bc.capacity(footing, bc.Soil(20), method=circle).factor for circle in circles
            ],
            "davis_christian": formulas.davis_christian_factor(TABLE_2_RATIOS),
        }
    return {name: np.asarray(values) for name, values in columns.items()}


def table(number: int) -> pl.DataFrame:
    """Our values, with the paper's in brackets."""
    theirs = printed(number)
    columns = {
        HEADINGS[name]: list(map("{:.4f} ({:.3f})".format, ours, theirs[name]))
        for name, ours in recomputed(number).items()
    }
    return pl.DataFrame({"k": theirs["anisotropy"], **columns})


def bounds(shape: str = "Eq. 3") -> pl.DataFrame:
    """Limit analysis with the ellipse through the strengths of "Eq. 3", or with a "circle"."""
    rows = stored("al_shamrani_bounds").filter(shape=shape)
    ratios = rows["anisotropy"].to_numpy()
    diagonal = None if shape == "Eq. 3" else np.sqrt(ratios)
    return rows.select("lower", "upper", k="anisotropy").with_columns(
        slip_lines=formulas.davis_christian_factor(ratios, diagonal=diagonal),
        hill=formulas.hill_factor(ratios),
    )


def bounds_table() -> pl.DataFrame:
    columns = {
        "k": "k",
        "hill": "Eq. 29",
        "slip_lines": "Davis & Christian",
        "lower": "Our lower bound",
        "upper": "Our upper bound",
    }
    return rounded(bounds().select(list(columns)).rename(columns), 3)


def percent_above(value: ArrayLike, reference: ArrayLike) -> Array:
    return np.asarray(100 * (np.asarray(value) / np.asarray(reference) - 1))
