"""Synthetic layered sites with known boundaries and means, drawn without bearcap."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import polars as pl
from numpy.typing import NDArray
from scipy.ndimage import gaussian_filter1d

from toolkit.synthetic_site import AREA_RATIO, NKT, UNIT_WEIGHT

STEP, WATER, ATMOSPHERE = 0.02, 9.81, 100.0


@dataclass(frozen=True)
class Bed:
    """`mean` is su in kPa at `top` or, for sand, φ′ in degrees. `dip` is the top's fall per m."""

    top: float
    mean: float
    sand: bool = False
    gradient: float = 0.0
    cov: float = 0.15
    theta_z: float = 0.4
    dip: float = 0.0


def sand(top: float, friction: float, *, dip: float = 0.0) -> Bed:
    return Bed(top, friction, sand=True, cov=0.025, dip=dip)


@dataclass(frozen=True)
class LayeredSite:
    """Cones in a row. Depths are below level 0, and `grounds` are the cones' ground levels."""

    beds: Sequence[Bed]
    bottom: float = 8.0
    positions: Sequence[float] = (0, 12, 30)
    grounds: Sequence[float] | None = None
    water: float = 1.0
    theta_x: float = 15.0
    smearing: float = 0.04
    """The standard deviation, in m, of the depths over which the cone averages."""

    def cones(self, seed: int) -> pl.DataFrame:
        random, x = np.random.default_rng(seed), np.array(self.positions, float)
        grounds = np.zeros(len(x)) if self.grounds is None else np.array(self.grounds, float)
        z = np.arange(-grounds.max() + STEP, self.bottom, STEP)[:, None]
        depth = (z + grounds).round(3)
        stress, pressure = UNIT_WEIGHT * depth, WATER * (z - self.water).clip(min=0)
        net, fs, excess = np.zeros((3, *depth.shape))
        for bed in self.beds:
            mean = bed.mean + bed.gradient * (z - bed.top).clip(min=0)
            value = mean * self._factor(bed, x, len(z), random)
            if bed.sand:
                effective = (stress - pressure).clip(min=1)
                own = np.sqrt(effective * ATMOSPHERE) * 10 ** ((value - 17.6) / 11) - stress
            else:
                own = NKT * value
            inside = (z >= bed.top + bed.dip * x) | (bed is self.beds[0])
            net = np.where(inside, own, net)
            fs = np.where(inside, own * (0.006 if bed.sand else 0.035), fs)
            excess = np.where(inside, 0 if bed.sand else 0.5 * own, excess)
        net, fs, excess = (
            gaussian_filter1d(each, self.smearing / STEP, axis=0) for each in (net, fs, excess)
        )
        u2 = pressure + excess
        qc = net * random.lognormal(0, 0.02, net.shape) + stress - (1 - AREA_RATIO) * u2
        columns = {"x_m": x, "y_m": 0.0, "depth_m": depth, "qc_kPa": qc, "fs_kPa": fs, "u2_kPa": u2}
        columns |= {"id": np.array([f"C{k + 1}" for k in range(len(x))])}
        if self.grounds is not None:
            columns["ground level (m)"] = grounds
        flat = {name: np.broadcast_to(each, qc.shape).T.ravel() for name, each in columns.items()}
        return pl.DataFrame(flat).filter(pl.col("depth_m") > 0)

    def _factor(
        self, bed: Bed, x: NDArray[np.float64], count: int, random: np.random.Generator
    ) -> NDArray[np.float64]:
        """Lognormal with mean 1, and Markov both down and across."""
        across = np.linalg.cholesky(np.exp(-2 * np.abs(x[:, None] - x) / self.theta_x))
        scores = random.standard_normal((count, len(x))) @ across.T
        alike = math.exp(-2 * STEP / bed.theta_z)
        for row in range(1, count):
            scores[row] = alike * scores[row - 1] + math.sqrt(1 - alike**2) * scores[row]
        variance = math.log1p(bed.cov**2)
        return np.exp(math.sqrt(variance) * scores - variance / 2)


def random_site(seed: int) -> LayeredSite:
    """Two to five beds under one to five cones. Clays that touch differ by a factor of 2 to 4."""
    random = np.random.default_rng([seed, 1])
    count, top = int(random.integers(2, 6)), 0.0
    beds: list[Bed] = []
    for k in range(count):
        above = beds[-1] if beds else None
        thickness = random.uniform(1, 3.5)
        if (above is None or not above.sand) and random.random() < 0.45:
            beds.append(sand(top, random.uniform(35, 41)))
        else:
            mean = random.uniform(12, 70)
            if above and not above.sand:
                last, ratio = above.mean + above.gradient * (top - above.top), random.uniform(2, 4)
                mean = last / ratio if last > 35 else last * ratio
            is_weaker = above is not None and (above.sand or mean < above.mean)
            if is_weaker and k < count - 1 and mean < 35 and random.random() < 0.6:
                thickness = random.uniform(0.3, 0.6)
            gradient, cov, theta_z = random.uniform([0, 0.1, 0.2], [2, 0.25, 0.8])
            beds.append(Bed(top, mean, gradient=gradient, cov=cov, theta_z=theta_z))
        top += thickness
    positions = np.cumsum(random.uniform(5, 25, random.integers(1, 6)))
    return LayeredSite(beds, top, positions.round(1).tolist(), water=random.uniform(0.5, 2))


@dataclass(frozen=True)
class Grade:
    boundary_errors: list[float]
    weak_found: list[bool]
    """For each clay that is weaker than its neighbours."""
    covered: list[bool]
    """For each bed, whether the interval of the layer at its middle holds its mean."""
    borrowed: list[bool]
    extra_layers: int


def grade(site: LayeredSite, table: pl.DataFrame) -> Grade:
    """Sets a layered fit's table beside a site of level beds."""
    tops, beds = table["top"].to_numpy(), site.beds
    bottoms = [*(bed.top for bed in beds[1:]), site.bottom]
    weak_found, covered, borrowed = [], [], []
    for k, (bed, bottom) in enumerate(zip(beds, bottoms, strict=True)):
        middle = (bed.top + bottom) / 2
        row = table.row(int(np.searchsorted(tops, middle, side="right")) - 1, named=True)
        mean = bed.mean + bed.gradient * (middle - bed.top)
        covered.append(row["drained"] == bed.sand and row["mean_low"] <= mean <= row["mean_high"])
        borrowed.append("cov" in row["borrowed"])
        beside = [*beds[max(k - 1, 0) : k], *beds[k + 1 : k + 2]]
        if not bed.sand and all(other.sand or other.mean > bed.mean for other in beside):
            weak_found.append(not row["drained"] and row["mean"] < 1.5 * mean)
    errors = [float(np.abs(tops - bed.top).min()) for bed in beds[1:]]
    return Grade(errors, weak_found, covered, borrowed, len(table) - len(beds))
