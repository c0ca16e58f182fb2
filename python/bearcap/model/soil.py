"""A model of the soil, from which grounds are drawn."""

import dataclasses
import math
from dataclasses import KW_ONLY, dataclass

from bearcap import _checks as check
from bearcap import _core
from bearcap.errors import InputError, warn
from bearcap.model import unit_slips
from bearcap.model.fields import Bounded, Lognormal, RandomField, core_property, log_variance
from bearcap.model.grid import Grid, core_cells
from bearcap.model.ground import MAX_STRESS, Ground, set_origin
from bearcap.model.profiles import (
    DepthProfile,
    as_profile,
    check_value,
    checked_row_means,
    typical_values,
    value_range,
)
from bearcap.model.unit_slips import HasUnits, Slip, slips_of, warn_of_slips

Property = float | DepthProfile | RandomField

# A cell's chance of a friction angle of 90° that is worth a warning.
NOTABLE_CHANCE = 1e-7
MAX_CELL_OVER_THETA = 0.5


def mean_profile(value: Property) -> DepthProfile:
    return as_profile(value.mean if isinstance(value, RandomField) else value)


@dataclass(frozen=True)
class Soil(HasUnits):
    """Mohr-Coulomb soil, or Tresca where there is no friction.

    Args:
        cohesion: In kPa; the undrained strength where friction is 0. A number, a profile or a
            random field.
        friction: In degrees; likewise.
        unit_weight: In kN/m³.
        surcharge: The pressure on the surface beside the footing, in kPa.
        cross_correlation: Between the Gaussian fields of cohesion and friction at a point.
    """

    cohesion: Property
    _: KW_ONLY
    friction: Property = 0.0
    unit_weight: float = 0.0
    surcharge: float = 0.0
    cross_correlation: float = 0.0

    def __post_init__(self) -> None:
        for name in ("cohesion", "friction"):
            if not isinstance(getattr(self, name), RandomField):
                check.settle(self, **{name: check_value(name, getattr(self, name), fields=True)})
        for name in ("unit_weight", "surcharge"):
            value = check.number(name, getattr(self, name), at_least=0, at_most=MAX_STRESS)
            check.settle(self, **{name: value})
        shared = check.number("cross_correlation", self.cross_correlation, at_least=-1, at_most=1)
        check.settle(self, cross_correlation=shared)
        check_friction(self, 0.0)
        if isinstance(self.friction, Bounded):
            check.number("friction's upper bound (degrees)", self.friction.high, below=90)
        if shared:
            self._check_cross_correlation()
        warn_of_slips(self)

    def _slips(self) -> list[Slip]:
        strengths = typical_values(mean_profile(self.cohesion))
        steepest = max(typical_values(mean_profile(self.friction)))
        return [
            *unit_slips.cohesion(strengths, has_friction=steepest > 0),
            *unit_slips.friction(steepest),
            *unit_slips.unit_weight(self.unit_weight, strengths=strengths),
            *unit_slips.surcharge(self.surcharge),
        ]

    @property
    def is_random(self) -> bool:
        return bool(random_fields(self))

    @property
    def has_friction(self) -> bool:
        return value_range(mean_profile(self.friction), math.inf)[1] > 0

    @property
    def reference_cohesion(self) -> float:
        """What `factor` divides by: the mean cohesion at the surface."""
        return float(mean_profile(self.cohesion)(0))

    def realize(self, grid: Grid, *, seed: int, index: int = 0) -> Ground:
        """Realisation `index` of the series `seed`: the ground of that row of a study.

        A profile gives each row of cells its mean.
        """
        check.instance("grid", grid, Grid)
        ground = realized(self, grid, check.seed(seed), check.integer("index", index))
        for message in realization_doubts(self, grid):
            warn(message)
        return ground

    def _check_cross_correlation(self) -> None:
        fields = list(random_fields(self).values())
        if len(fields) < 2 or len({(field.correlation, field.averaged) for field in fields}) > 1:
            allowed = (
                "0 unless cohesion and friction are both random fields, with the same correlation "
                "and the same `averaged`"
            )
            raise check.refusal("cross_correlation", self.cross_correlation, allowed)
        if all(field.readings for field in fields):
            allowed = "0 when cohesion and friction are both conditioned on readings"
            raise check.refusal("cross_correlation", self.cross_correlation, allowed)


def realized(soil: Soil, grid: Grid, seed: int, index: int) -> Ground:
    """As `Soil.realize`, for arguments that have been checked, and with no warnings."""
    cohesion, friction = core_sampler(soil, grid).realize(seed, index)
    if friction.max() >= 90:
        raise InputError(
            f"the lognormal friction angle reaches {friction.max():.0f}° in realisation "
            f"{index}, and must stay below 90°. Use a Bounded field"
        )
    loads = {"unit_weight": soil.unit_weight, "surcharge": soil.surcharge}
    ground = Ground(cohesion, cell=grid.cell, friction=friction, **loads)
    set_origin(ground, mean=soil.reference_cohesion, slips=slips_of(soil, grid))
    return ground


def random_fields(soil: Soil) -> dict[str, RandomField]:
    properties = {"cohesion": soil.cohesion, "friction": soil.friction}
    return {name: value for name, value in properties.items() if isinstance(value, RandomField)}


def at_its_mean(soil: Soil) -> Soil:
    """With each random field replaced by its mean, before any conditioning."""
    means = {name: mean_profile(field) for name, field in random_fields(soil).items()}
    return dataclasses.replace(soil, cross_correlation=0.0, **means)  # type: ignore[arg-type]


def check_friction(soil: Soil, depth: float) -> None:
    greatest = value_range(mean_profile(soil.friction), depth)[1]
    if math.isinf(greatest):
        raise InputError("friction rises without end. Use a Profile, which levels off below 90°")
    check.number("friction (degrees)", greatest, below=90)


def realization_doubts(soil: Soil, grid: Grid) -> list[str]:
    """What makes realisations on this grid doubtful."""
    doubts = []
    for name, field in random_fields(soil).items():
        theta = min(field.correlation.theta_x, field.correlation.theta_z)
        if field.cov and grid.cell > MAX_CELL_OVER_THETA * theta:
            doubts.append(
                f"cells of {grid.cell:g} m are too coarse for the {name}'s scale of "
                f"fluctuation θ = {theta:g} m. Use cells of about θ/5, and at most θ/2"
            )
    if isinstance(soil.friction, Lognormal) and (variance := log_variance(soil.friction)):
        mean = value_range(mean_profile(soil.friction), grid.depth)[1]
        score = (math.log(90 / mean) + variance / 2) / math.sqrt(variance) if mean else math.inf
        if (chance := math.erfc(score / math.sqrt(2)) / 2) > NOTABLE_CHANCE:
            doubts.append(
                f"the lognormal friction angle has a chance of {chance:.1g} of reaching 90° in "
                "a cell. It is never clipped: such a realisation fails. Use a Bounded field"
            )
    return doubts


def core_sampler(soil: Soil, grid: Grid) -> _core.field.Sampler:
    def to_core(name: str, value: Property) -> _core.field.Property:
        if isinstance(value, RandomField):
            return core_property(value, grid)
        return _core.field.Property.fixed(checked_row_means(name, as_profile(value), grid).tolist())

    check_friction(soil, grid.depth)
    return _core.field.Sampler(
        core_cells(grid),
        to_core("cohesion", soil.cohesion),
        to_core("friction", soil.friction),
        soil.cross_correlation,
        soil.unit_weight,
        soil.surcharge,
    )
