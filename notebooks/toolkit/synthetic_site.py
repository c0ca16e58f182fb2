"""A synthetic site with known parameters, drawn with dense algebra and not by bearcap."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import polars as pl

NKT, UNIT_WEIGHT, AREA_RATIO = 14.0, 17.0, 0.8


@dataclass(frozen=True)
class SyntheticSite:
    """Lognormal clay with a linear mean and a Markov correlation, under a row of soundings."""

    positions: Sequence[float] = (0, 2, 5, 11, 24, 45, 90)
    top: float = 0.2
    bottom: float = 8.0
    spacing: float = 0.2
    surface: float = 20.0
    gradient: float = 2.0
    cov: float = 0.25
    theta_x: float = 10.0
    theta_z: float = 1.0
    noise: float = 0.05

    @property
    def truth(self) -> dict[str, float]:
        """By the names that `SiteFit.estimates` has."""
        means = {
            f"mean_{end}": self.surface + self.gradient * getattr(self, end)
            for end in ("top", "bottom")
        }
        return means | {
            name: getattr(self, name) for name in ("cov", "theta_z", "theta_x", "noise")
        }

    def strengths(self, seed: int) -> pl.DataFrame:
        depths = np.arange(self.top, self.bottom + 1e-9, self.spacing).round(4)
        x, z = (axis.ravel() for axis in np.meshgrid(np.array(self.positions, float), depths))
        distances = np.hypot((x[:, None] - x) / self.theta_x, (z[:, None] - z) / self.theta_z)
        variance, random = math.log1p(self.cov**2), np.random.default_rng(seed)
        logs = np.linalg.cholesky(variance * np.exp(-2 * distances)) @ random.standard_normal(
            x.size
        )
        logs += math.sqrt(math.log1p(self.noise**2)) * random.standard_normal(x.size)
        values = (self.surface + self.gradient * z) * np.exp(logs - variance / 2)
        names = [f"S{at:02g}" for at in x]
        return pl.DataFrame({"id": names, "x_m": x, "y_m": 0.0, "depth_m": z, "su_kPa": values})

    def write_cone_tests(self, path: Path, seed: int) -> None:
        """The readings that a cone with this module's constants would give."""
        net = NKT * pl.col("su_kPa")
        u2 = 9.81 * pl.col("depth_m") + 0.5 * net
        qc = net + UNIT_WEIGHT * pl.col("depth_m") - (1 - AREA_RATIO) * u2
        table = self.strengths(seed).with_columns(qc_MPa=qc / 1000, fs_kPa=0.12 * net, u2_kPa=u2)
        table.drop("su_kPa").write_csv(path, float_precision=4)
