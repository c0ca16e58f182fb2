"""Correlation functions, all in terms of the scale of fluctuation θ."""

import functools
import math
from abc import ABC, abstractmethod
from dataclasses import KW_ONLY, dataclass, replace
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import ArrayLike

from bearcap import _checks as check
from bearcap import _core
from bearcap._checks import Array
from bearcap.errors import InputError, WarningText
from bearcap.model import unit_checks
from bearcap.model.grid import Grid, core_cells
from bearcap.model.unit_checks import HasUnits, warn_of_units

# A Matérn model takes milliseconds to set up.
_kept_correlation = functools.lru_cache(maxsize=16)(_core.field.Correlation)

PRACTICALLY_ZERO = 0.05


@dataclass(frozen=True, init=False)
class Correlation(HasUnits, ABC):
    """The correlation of a Gaussian field. Call it with lags in m for its values.

    Attributes:
        theta_x: The horizontal scale of fluctuation in m: the area under the correlation function,
            over lags of both signs (Vanmarcke 1977).
        theta_z: The vertical one. By default it is `theta_x`.
        dip: The degrees, from -90 to 90, by which the θx axis falls towards +x. The θz axis turns
            with it, so θx is along the bedding and θz across it. Lags stay horizontal and vertical.
    """

    theta_x: float
    theta_z: float
    _: KW_ONLY
    dip: float = 0.0
    _model: ClassVar[str]

    def __init__(self, theta_x: float, theta_z: float | None = None, *, dip: float = 0) -> None:
        scales = {"theta_x": theta_x, "theta_z": theta_x if theta_z is None else theta_z}
        for name, scale in scales.items():
            check.settle(self, **{name: check.number(name, scale, at_least=1e-9, at_most=1e12)})
        check.settle(self, dip=check.number("dip", dip, at_least=-90, at_most=90))
        warn_of_units(self)

    def _unit_warnings(self) -> list[WarningText]:
        return unit_checks.scales_of_fluctuation(self.theta_x, self.theta_z)

    def __call__(self, lag_x: ArrayLike, lag_z: ArrayLike = 0) -> Array:
        lags = check.array("lag_x", lag_x), check.array("lag_z", lag_z)
        try:
            x, z = np.broadcast_arrays(*lags)
        except ValueError:
            shapes = f"{lags[0].shape} and {lags[1].shape}"
            raise InputError(f"lag_x and lag_z must broadcast, got shapes {shapes}") from None
        return self._to_core().at(x.flatten(), z.flatten()).reshape(x.shape)

    def variance_reduction(self, cell: float) -> float:
        """The variance of the average over a square of this side, over that at a point."""
        return float(cell_covariances(self, Grid(cell, cell, cell), averaged=True)[0, 0])

    def lengths(self, convention: str) -> tuple[float, float]:
        """The length parameters along the θx and θz axes, in another convention.

        Args:
            convention: "gstools" for the `len_scale` of GSTools' Gaussian, Exponential, Spherical
                and Matern models, or "practical_range" for the lag at which the correlation has
                fallen to 0.05 (to 0 for the spherical model).
        """
        gstools = (
            check.choice("convention", convention, ["gstools", "practical_range"]) == "gstools"
        )
        ratio = self._gstools_length() if gstools else self._practical_range()
        return ratio * self.theta_x, ratio * self.theta_z

    @classmethod
    def from_lengths(
        cls, length_x: float, length_z: float | None = None, *, convention: str, **options: Any
    ) -> Self:
        """The inverse of `lengths`. The options are `dip` and the model's own, such as `nu`."""
        ratio, _ = cls(1.0, **options).lengths(convention)
        length_x = check.number("length_x", length_x, above=0)
        length_z = length_x if length_z is None else check.number("length_z", length_z, above=0)
        return cls(length_x / ratio, length_z / ratio, **options)

    @abstractmethod
    def _gstools_length(self) -> float:
        """GSTools' `len_scale` over θ."""

    def _practical_range(self) -> float:
        from scipy.optimize import brentq

        level = replace(self, dip=0)
        return brentq(
            lambda r: float(level(r * self.theta_x)) - PRACTICALLY_ZERO, 0, 10, xtol=1e-13
        )

    def _to_core(self) -> _core.field.Correlation:
        return _kept_correlation(self._model, self.theta_x, self.theta_z, self.dip, 0.0)


@dataclass(frozen=True, init=False)
class SquaredExponential(Correlation):
    """exp(-π r²), with r² = (τx/θx)² + (τz/θz)². Its fields are smooth."""

    _model = "squared_exponential"

    def _gstools_length(self) -> float:
        return 0.5


@dataclass(frozen=True, init=False)
class Markov(Correlation):
    """exp(-2 r), or exp(-2 |τx|/θx - 2 |τz|/θz) if `separable`. Its fields are rough."""

    _: KW_ONLY
    separable: bool = False

    def __init__(
        self,
        theta_x: float,
        theta_z: float | None = None,
        *,
        separable: bool = False,
        dip: float = 0,
    ) -> None:
        super().__init__(theta_x, theta_z, dip=dip)
        check.settle(self, separable=check.flag("separable", separable))

    def _gstools_length(self) -> float:
        return 0.5

    def _to_core(self) -> _core.field.Correlation:
        model = "separable_markov" if self.separable else "markov"
        return _kept_correlation(model, self.theta_x, self.theta_z, self.dip, 0.0)


@dataclass(frozen=True, init=False)
class Spherical(Correlation):
    """1 - 3u/2 + u³/2 with u = 3r/4, and zero beyond u = 1."""

    _model = "spherical"

    def _gstools_length(self) -> float:
        return self._practical_range()

    def _practical_range(self) -> float:
        return 4 / 3


@dataclass(frozen=True, init=False)
class Matern(Correlation):
    """Whittle-Matérn, with smoothness `nu`: 0.5 is Markov, and large values near the squared
    exponential."""

    _: KW_ONLY
    nu: float = 1.5

    def __init__(
        self, theta_x: float, theta_z: float | None = None, *, nu: float = 1.5, dip: float = 0
    ) -> None:
        super().__init__(theta_x, theta_z, dip=dip)
        check.settle(self, nu=check.number("nu", nu, at_least=0.1, at_most=100))

    def _gstools_length(self) -> float:
        # GSTools' argument is √ν·τ/len_scale, and ours is 2√π·Γ(ν + ½)/Γ(ν)·τ/θ.
        gammas = math.exp(math.lgamma(self.nu) - math.lgamma(self.nu + 0.5))
        return math.sqrt(self.nu / math.pi) * gammas / 2

    def _to_core(self) -> _core.field.Correlation:
        return _kept_correlation("matern", self.theta_x, self.theta_z, self.dip, self.nu)


def core_correlation(correlation: Correlation) -> _core.field.Correlation:
    return correlation._to_core()


def cell_covariances(correlation: Correlation, grid: Grid, *, averaged: bool) -> Array:
    """The covariance of the grid's cells, [rows apart, columns apart], the lower on the right."""
    return core_correlation(correlation).lags(core_cells(grid), averaged)
