"""Random fields: a property with a mean, a spread and a correlation."""

from __future__ import annotations

import dataclasses
import functools
import math
from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass
from typing import TYPE_CHECKING, Self

import numpy as np
from numpy.typing import ArrayLike

from bearcap import _checks as check
from bearcap import _core
from bearcap._checks import Array
from bearcap.errors import InputError, WarningText, warn
from bearcap.model import unit_checks
from bearcap.model.correlations import Correlation, cell_covariances, core_correlation
from bearcap.model.grid import Grid, core_cells, row_edges
from bearcap.model.later_fields import LATER, lasting_repr
from bearcap.model.makeup import MAX_STRESS, Band, Makeup, Trend, core_ground
from bearcap.model.moments import greatest_deviation, logit_location, logit_normal
from bearcap.model.profiles import (
    DepthProfile,
    as_profile,
    check_not_negative,
    check_value,
    means_between,
)
from bearcap.model.readings import Readings
from bearcap.model.sampler import RandomProperty, Rows
from bearcap.model.unit_checks import HasUnits, unit_warnings, warn_of_units
from bearcap.plots.backdrop import QUANTITY_LABELS, CellColours

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart

GENERATORS = ["auto", "cholesky", "circulant", "factor", "fourier"]
MAX_SAMPLE_VALUES = 500_000_000


class RandomField(HasUnits, ABC):
    """A transformed Gaussian field. The mean and COV are the property's own, at a point; the
    correlation is the Gaussian field's."""

    mean: float | DepthProfile
    cov: float
    correlation: Correlation
    averaged: bool
    generator: str
    mean_cov: float
    readings: Readings | None
    keep_mean: bool

    def __post_init__(self) -> None:
        if not isinstance(self.correlation, Correlation):
            allowed = "a correlation such as bearcap.Markov(theta_x, theta_z)"
            raise check.refusal("correlation", self.correlation, allowed)
        check.settle(
            self,
            mean=check_value("mean", self.mean, above=0),
            cov=check.number("cov (0.25 for 25%)", self.cov, at_least=0, at_most=5),
            mean_cov=check.number("mean_cov", self.mean_cov, at_least=0, at_most=5),
            averaged=check.flag("averaged", self.averaged),
            generator=check.choice("generator", self.generator, GENERATORS),
            keep_mean=check.flag("keep_mean", self.keep_mean),
        )
        if self.keep_mean and not self.averaged:
            raise InputError("keep_mean=True is for cell averages, so it needs averaged=True")
        self._check_distribution()
        if self.readings is not None:
            check.instance("readings", self.readings, Readings)
            if self.cov == 0:
                raise InputError("a field with cov=0 cannot be conditioned on readings")
            self._scored_readings()
        warn_of_units(self)

    def _unit_warnings(self) -> list[WarningText]:
        return unit_checks.cov("cov", self.cov) + unit_checks.cov("mean_cov", self.mean_cov)

    def condition(
        self, *, x: ArrayLike, z: ArrayLike, values: ArrayLike, noise: ArrayLike = 0
    ) -> Self:
        """This field, given measurements at points inside or outside the grid.

        Args:
            x: In m from the footing's centre.
            z: In m below the surface.
            values: What was measured.
            noise: The coefficient of variation of the measurement's error: 0.1 for 10%. With 0
                every realisation passes through the readings.
        """
        new = Readings(x, z, values, noise)
        for warning in unit_warnings(new):
            warn(warning)
        readings = new if self.readings is None else self.readings + new
        return dataclasses.replace(self, readings=readings)  # type: ignore[type-var]

    def sample(self, grid: Grid, *, n: int, seed: int, threads: int | None = None) -> Array:
        """Realisations 0 to n - 1, shape (n, nz, nx): those of a `Soil` with this cohesion."""
        rows, columns = check.instance("grid", grid, Grid).shape
        n = check.integer("n", n, at_least=1)
        if n * rows * columns > MAX_SAMPLE_VALUES:
            most = MAX_SAMPLE_VALUES // (rows * columns)
            raise check.refusal("n", n, f"at most {most:,} for this grid to fit in memory")
        seed, threads = check.seed(seed), check.threads(threads)
        profile = as_profile(self.mean)
        check_not_negative("mean", profile, grid.depth)
        means = means_between(profile, row_edges(grid), grid.cell).clip(min=0)
        unused = Trend([(0.0, 0.0, 0.0)])
        sampler = _core.field.Sampler(
            core_cells(grid),
            core_ground(Makeup((Band(0.0, unused, unused),)), 0.0),
            [Rows([1.0] * rows, means.tolist(), [0.0] * rows)],
            [random_property(self, grid, means, 0.0)],
        )
        return sampler.sample(seed, n, threads)

    def plot(self, grid: Grid, *, seed: int, label: str = "Value") -> Chart:
        """The first realisation at true scale."""
        from bearcap.plots.section import cells_chart

        values = self.sample(grid, n=1, seed=seed)[0]
        return cells_chart(CellColours(label or QUANTITY_LABELS["cohesion"], values, grid.cell))

    def plot_correlation(self, grid: Grid, *, n: int = 200, seed: int) -> Chart:
        """The Gaussian field's correlation in n realisations against the model's, before any
        conditioning, across, down and along the diagonal, or both diagonals if it dips."""
        from bearcap.plots.fields import correlation_chart

        twin = Lognormal(1, 1, self.correlation, averaged=self.averaged, generator=self.generator)
        scores = np.log(twin.sample(grid, n=n, seed=seed)) + math.log(2) / 2
        model = cell_covariances(self.correlation, grid, averaged=self.averaged)
        if not self.correlation.dip:
            return correlation_chart(scores, model, grid.cell)
        image = dataclasses.replace(self.correlation, dip=-self.correlation.dip)
        mirrored_model = cell_covariances(image, grid, averaged=self.averaged)
        return correlation_chart(scores, model, grid.cell, mirrored_model)

    @abstractmethod
    def _check_distribution(self) -> None: ...

    @abstractmethod
    def _scores(self, means: Array, values: Array, noise: Array) -> tuple[Array, Array]:
        """The Gaussian field's value at readings, and the standard deviation of its error."""

    @abstractmethod
    def _property(
        self, field: _core.field.GaussianField, means: Array, lost: float
    ) -> RandomProperty:
        """The Gaussian field transformed to have these means, row by row, although averaging has
        `lost` that share of its variance."""

    def _scored_readings(self, top: float = 0.0) -> Array:
        if self.readings is None:
            return np.empty((0, 4))
        x, z, values, noise = (np.array(column) for column in vars(self.readings).values())
        means = as_profile(self.mean)((z - top).clip(min=0))
        return np.column_stack([x, z, *self._scores(means, values, noise)])


@functools.lru_cache(maxsize=8)
def _gaussian_field(
    correlation: Correlation, grid: Grid, averaged: bool, generator: str, readings: bytes
) -> _core.field.GaussianField:
    """Kept, since a factorisation can take seconds and serves every mean and COV."""
    scored = np.frombuffer(readings).reshape(-1, 4)
    return _core.field.GaussianField(
        core_correlation(correlation), core_cells(grid), averaged, generator, scored
    )


@dataclass(frozen=True)
class Lognormal(RandomField):
    """A field whose logarithm is Gaussian.

    Args:
        mean: The mean at a point: a number or a profile.
        cov: The standard deviation over the mean, at a point.
        correlation: That of the logarithm.
        averaged: Each cell holds its geometric average, and not the value at its centre.
        generator: "auto", "cholesky", "circulant", "factor" or "fourier".
        mean_cov: The COV of a factor on the whole field, with mean 1, drawn once for each
            realisation. It carries the uncertainty of a calibration, which no reading reduces.
        readings: Set by `condition`.
        keep_mean: With `averaged`, the cells keep the mean of a point, as arithmetic averages do.
            Geometric averages are weaker, and so safer.
    """

    mean: float | DepthProfile
    cov: float
    correlation: Correlation
    _: KW_ONLY
    averaged: bool = False
    generator: str = "auto"
    mean_cov: float = 0.0
    readings: Readings | None = None
    keep_mean: bool = dataclasses.field(default=False, metadata=LATER)

    __repr__ = lasting_repr

    def _check_distribution(self) -> None:
        """Any positive mean and any COV will do."""

    def _scores(self, means: Array, values: Array, noise: Array) -> tuple[Array, Array]:
        check.number("each of a lognormal field's readings", values.min(), above=0)
        check.number("the mean at each reading", means.min(), above=0)
        variance = math.log1p(self.cov**2)
        scores = (np.log(values / means) + variance / 2) / math.sqrt(variance)
        return scores, np.sqrt(np.log1p(noise**2) / variance)

    def _property(
        self, field: _core.field.GaussianField, means: Array, lost: float
    ) -> RandomProperty:
        # σ² = ln(1 + COV²) and μ = ln(mean) - σ²/2.
        variance = log_variance(self)
        locations = [math.log(mean) - variance / 2 if mean else -math.inf for mean in means]
        common = math.sqrt(math.log1p(self.mean_cov**2) / variance) if variance else 0.0
        lift = lost * math.log1p(self.cov**2) / 2
        rows = [(location + lift, math.sqrt(variance)) for location in locations]
        return RandomProperty(field=field, rows=rows, lift=lift, common=common)


@dataclass(frozen=True)
class Bounded(RandomField):
    """A field that stays between two limits: low + (high - low) / (1 + exp(-m - s·g)).

    g is the Gaussian field, and m and s are solved for to give the mean and the COV. With the mean
    midway this is the tanh transform of Fenton & Griffiths (2003). `mean_cov` adds to g one normal
    for the whole site, so that a point's COV is √(cov² + mean_cov²). The other arguments are those
    of `Lognormal`.
    """

    low: float
    high: float
    mean: float | DepthProfile
    cov: float
    correlation: Correlation
    _: KW_ONLY
    averaged: bool = False
    generator: str = "auto"
    mean_cov: float = 0.0
    readings: Readings | None = None
    keep_mean: bool = dataclasses.field(default=False, metadata=LATER)

    __repr__ = lasting_repr

    def _check_distribution(self) -> None:
        low = check.number("low", self.low, at_least=0)
        check.settle(
            self, low=low, high=check.number("high", self.high, above=low, at_most=MAX_STRESS)
        )
        self._parameters(as_profile(self.mean)([0]), math.hypot(self.cov, self.mean_cov))

    def _parameters(self, means: Array, cov: float) -> Array:
        """m and s for each mean, shape (means, 2)."""
        span = self.high - self.low

        def solve(mean: float) -> tuple[float, float]:
            share = (check.number("mean", mean, above=self.low, below=self.high) - self.low) / span
            most = greatest_deviation(share) * span / mean
            if cov > most:
                allowed = f"at most {most:.3g} for a mean of {mean:g} between these bounds"
                raise check.refusal("cov, with mean_cov," if self.mean_cov else "cov", cov, allowed)
            return logit_normal(share, cov * mean / span)

        distinct, which = np.unique(means, return_inverse=True)
        return np.array([solve(mean) for mean in distinct])[which]

    def _scores(self, means: Array, values: Array, noise: Array) -> tuple[Array, Array]:
        for extreme in (values.min(), values.max()):
            check.number("each reading", extreme, above=self.low, below=self.high)
        location, scale = self._parameters(means, self.cov).T
        above, below = values - self.low, self.high - values
        slope = scale * above * below / (self.high - self.low)
        return (np.log(above / below) - location) / scale, noise * values / slope

    def _property(
        self, field: _core.field.GaussianField, means: Array, lost: float
    ) -> RandomProperty:
        whole = math.hypot(self.cov, self.mean_cov)
        rows = [(location, scale) for location, scale in self._parameters(means, whole)]
        common = self.mean_cov / whole if whole else 0.0
        if lost:
            narrowing = math.sqrt(1 - lost * (1 - common**2))
            shares = (means - self.low) / (self.high - self.low)
            rows = [
                (logit_location(share, narrowing * scale), scale)
                for share, (_, scale) in zip(shares, rows, strict=True)
            ]
        return RandomProperty(field=field, rows=rows, bounds=(self.low, self.high), common=common)


def random_property(
    field: RandomField, grid: Grid, means: Array, top: float, row_height: float | None = None
) -> RandomProperty:
    """With these means, row by row. `top` is the depth that the field's mean is measured from.

    With a `row_height`, the rows are that high and start at `top`. The field is then drawn with
    its depths stretched until those rows are as high as the grid's.
    """
    correlation, scored = field.correlation, field._scored_readings(top)
    if row_height:
        stretch = grid.cell / row_height
        correlation = dataclasses.replace(correlation, theta_z=correlation.theta_z * stretch)
        scored[:, 1] = (scored[:, 1] - top) * stretch
    closed, readings = dataclasses.replace(grid, open=False), scored.tobytes()
    gaussian = _gaussian_field(correlation, closed, field.averaged, field.generator, readings)
    lost = 1 - correlation.variance_reduction(grid.cell) if field.keep_mean else 0.0
    return field._property(gaussian, means, lost)


def log_variance(field: Lognormal) -> float:
    return math.log1p(field.cov**2) + math.log1p(field.mean_cov**2)
