"""A few values of a study's first ground, which show whether it would be drawn alike today."""

import math

import numpy as np

from bearcap._core import __version__
from bearcap.errors import InputError
from bearcap.model.realization import core_sampler
from bearcap.model.stack import sources
from bearcap.studies.case import Case, case_stack

FirstGround = list[list[float]]
"""For each random property, its factor on the trend in some cells."""

CELLS = 6
# As a share of the property's COV. Another processor rounds otherwise, which the Cholesky factor of
# a smooth covariance magnifies to 0.02 or so. Another stream moves each value by about 1.
TOLERANCE = 0.1
# For a property that does not vary.
ROUNDING = 1e-9


def first_ground(case: Case, seed: int) -> FirstGround:
    fields = core_sampler(case_stack(case), case.grid).factors(seed, 0)
    return [each.flat[np.linspace(0, each.size - 1, CELLS).astype(int)].tolist() for each in fields]


def check_same_ground(case: Case, kept: FirstGround, drawn: FirstGround, what: str) -> None:
    covs = [math.hypot(at.field.cov, at.field.mean_cov) for at in sources(case_stack(case))]
    is_same = len(kept) == len(drawn) and all(
        np.allclose(old, new, rtol=TOLERANCE * cov, atol=ROUNDING)
        for old, new, cov in zip(kept, drawn, covs, strict=True)
    )
    if not is_same:
        raise InputError(
            f"{what} holds other random grounds than this installation of bearcap {__version__} "
            "draws from its model and seed. Its table is sound, but no row can be added or drawn "
            "again here. Use the installation that made it, or run the study in a new folder"
        )
