"""A model of the soil, from which grounds are drawn."""

import dataclasses
import math
from collections.abc import Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal

from bearcap import _checks as check
from bearcap.errors import InputError, WarningText
from bearcap.model import unit_checks
from bearcap.model.anisotropy import Anisotropy
from bearcap.model.features import features_of
from bearcap.model.fields import Bounded, RandomField
from bearcap.model.grid import Grid
from bearcap.model.ground import Ground
from bearcap.model.later_fields import LATER, lasting_repr
from bearcap.model.makeup import MAX_STRESS
from bearcap.model.profiles import check_value, typical_values, value_range
from bearcap.model.provenance import Provenance, Span, ValueSource, checksum_of, valid_sources
from bearcap.model.realization import realize
from bearcap.model.reduction import BOLTON
from bearcap.model.stack import Property, Sheet, Stack, check_sheet, mean_profile
from bearcap.model.unit_checks import HasUnits, unit_warnings, warn_of_units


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
        anisotropy: Of a clay, whose cohesion is then the active strength.
        critical_friction: φ′cv in degrees, for sliding in a design check and for Bolton's rule.
            Where they need it and it is None, they take 32°.
        dilation: The dilation angle ψ in degrees, or "bolton" for ψ = (φ′ − φ′cv) / 0.8 at each
            point. Limit analysis then reduces c′ and tan φ′ by Davis's rule. None is associated
            flow, ψ = φ′, which overestimates real sand.
        provenance: A fit's sources, warnings and depths of readings. The fit sets it.
    """

    cohesion: Property
    _: KW_ONLY
    friction: Property = 0.0
    unit_weight: float = 0.0
    surcharge: float = 0.0
    cross_correlation: float = 0.0
    anisotropy: Anisotropy | None = None
    critical_friction: float | None = dataclasses.field(default=None, metadata=LATER)
    dilation: float | Literal["bolton"] | None = dataclasses.field(default=None, metadata=LATER)
    # Equal values are the same soil wherever they come from, so a store or a sweep still finds it.
    provenance: Provenance | None = dataclasses.field(default=None, compare=False, repr=False)

    __repr__ = lasting_repr

    def __post_init__(self) -> None:
        for name in ("cohesion", "friction"):
            if not isinstance(getattr(self, name), RandomField):
                check.settle(self, **{name: check_value(name, getattr(self, name), fields=True)})
        for name in ("unit_weight", "surcharge"):
            value = check.number(name, getattr(self, name), at_least=0, at_most=MAX_STRESS)
            check.settle(self, **{name: value})
        shared = check.number("cross_correlation", self.cross_correlation, at_least=-1, at_most=1)
        check.settle(self, cross_correlation=shared)
        check.settle(self, dilation=checked_dilation(self.dilation))
        check_sheet(sheet_of(self), 0.0)
        self._check_angles()
        if self.anisotropy is not None:
            check.instance("anisotropy", self.anisotropy, Anisotropy)
            if self.has_friction:
                raise InputError("anisotropy is for undrained clay, so it needs friction=0")
        if isinstance(self.friction, Bounded):
            check.number("friction's upper bound (degrees)", self.friction.high, below=90)
        if shared:
            self._check_cross_correlation()
        self._check_provenance()
        warn_of_units(self)

    def _unit_warnings(self) -> list[WarningText]:
        strengths = typical_values(mean_profile(self.cohesion))
        steepest = max(typical_values(mean_profile(self.friction)))
        return [
            *unit_checks.cohesion(strengths, has_friction=steepest > 0),
            *unit_checks.friction(steepest),
            *unit_checks.angle("critical_friction", self.critical_friction or 0),
            *unit_checks.unit_weight(self.unit_weight, strengths=strengths),
            *unit_checks.surcharge(self.surcharge),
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

    @property
    def sources(self) -> dict[str, str]:
        """Where each fitted property comes from. One that was changed since has no entry."""
        return valid_sources(self.provenance, self)

    def realize(self, grid: Grid, *, seed: int, index: int = 0) -> Ground:
        """Realisation `index` of the series `seed`: the ground of that row of a study.

        It is the exact mean profile times a factor for each cell. Beyond an open grid, the factor
        is the mean of the cells'.
        """
        return realize(soil_stack(self), grid, seed, index)

    def _check_angles(self) -> None:
        check.settle(self, critical_friction=checked_critical_friction(self.critical_friction))
        for name in ("critical_friction", "dilation"):
            if getattr(self, name) is not None and not self.has_friction:
                raise InputError(f"{name} is for drained soil, so it needs a friction angle")

    def _check_provenance(self) -> None:
        if self.provenance is None:
            return
        if not isinstance(self.provenance, Provenance):
            raise check.refusal("provenance", self.provenance, "that of a fitted soil, or None")
        quantities = [field.name for field in dataclasses.fields(self) if field.compare]
        for source in self.provenance.sources:
            check.choice("a source's quantity", source.quantity, quantities)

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


def checked_critical_friction(given: object) -> float | None:
    if given is None:
        return None
    return check.number("critical_friction (degrees)", given, above=0, below=90)


def checked_dilation(given: object) -> float | Literal["bolton"] | None:
    if isinstance(given, str):
        if given.lower() != BOLTON:
            raise check.refusal("dilation", given, f"an angle in degrees, {BOLTON!r} or None")
        return "bolton"
    return (
        None if given is None else check.number("dilation (degrees)", given, at_least=0, below=90)
    )


def random_fields(soil: Soil) -> dict[str, RandomField]:
    properties = {"cohesion": soil.cohesion, "friction": soil.friction}
    return {name: value for name, value in properties.items() if isinstance(value, RandomField)}


def mean_soil(soil: Soil) -> Soil:
    """With each random field replaced by its mean, before any conditioning."""
    means = {name: mean_profile(field) for name, field in random_fields(soil).items()}
    return dataclasses.replace(soil, cross_correlation=0.0, **means)  # type: ignore[arg-type]


def with_provenance(
    soil: Soil,
    sources: Mapping[str, str],
    reading_depths: Sequence[Span],
    warnings: Sequence[WarningText],
) -> Soil:
    """A soil as a fit gives it. `sources` has a text for each property that the fit set."""
    checked = [
        ValueSource(quantity, text, checksum_of(getattr(soil, quantity)))
        for quantity, text in sources.items()
    ]
    provenance = Provenance(sources=checked, reading_depths=reading_depths, warnings=warnings)
    return dataclasses.replace(soil, provenance=provenance)


def sheet_of(soil: Soil) -> Sheet:
    return Sheet(
        cohesion=soil.cohesion,
        friction=soil.friction,
        unit_weight=soil.unit_weight,
        anisotropy=soil.anisotropy,
        cross_correlation=soil.cross_correlation,
        critical_friction=soil.critical_friction,
        dilation=soil.dilation,
        provenance=soil.provenance,
    )


def soil_stack(soil: Soil) -> Stack:
    return Stack(
        sheets=(sheet_of(soil),),
        surcharge=soil.surcharge,
        features=features_of("soil", soil),
        unit_warnings=tuple(unit_warnings(soil)),
    )
