"""Layered ground, with its water and its slope."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

from bearcap import _checks as check
from bearcap.errors import InputError, WarningText
from bearcap.model import unit_checks
from bearcap.model.backdrop import backdrop_of
from bearcap.model.features import features_of
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.ground import Ground, ground_features, ground_makeup, ground_sheets
from bearcap.model.makeup import MAX_STRESS, WATER, Makeup
from bearcap.model.realization import realize
from bearcap.model.slope import Slope
from bearcap.model.soil import Soil, mean_soil, sheet_of, soil_stack
from bearcap.model.stack import Sheet, Stack, check_sheet, reference_cohesion, sheet_caption, trends
from bearcap.model.unit_checks import HasUnits, unit_warnings, warn_of_units

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart


@dataclass(frozen=True)
class Layer:
    """Soil from `top` down to the next layer's top, or for ever.

    Args:
        top: In m below the upper level ground.
        soil: Its profiles are measured from `top`, and any readings keep the ground's depth. It has
            no surcharge, and its unit weight is the total one.
        name: For pictures and tables. A layer's random numbers follow it.
        long_term: A clay's drained soil, for the design check. With no unit weight of its own, it
            takes the layer's.
    """

    top: float
    soil: Soil
    _: KW_ONLY
    name: str = ""
    long_term: Soil | None = None

    def __post_init__(self) -> None:
        check.settle(self, top=check.number("top", self.top, at_least=0, at_most=1e9))
        if not isinstance(self.name, str):
            raise check.refusal("name", self.name, "text")
        soils = {"soil": self.soil} | (
            {} if self.long_term is None else {"long_term": self.long_term}
        )
        for name, soil in soils.items():
            if check.instance(name, soil, Soil).surcharge:
                raise InputError(
                    f"a layer's {name} has no surcharge. Give it to Strata(surcharge=)"
                )
        if self.long_term is not None and not self.long_term.has_friction:
            raise InputError("long_term is a clay's drained soil, so it must have friction")


def long_term_soil(layer: Layer) -> Soil | None:
    """A layer's drained soil, if it has one, with its unit weight."""
    if layer.long_term is None or layer.long_term.unit_weight:
        return layer.long_term
    return dataclasses.replace(layer.long_term, unit_weight=layer.soil.unit_weight)


@dataclass(frozen=True)
class Strata(HasUnits):
    """Horizontal layers that vary independently. It goes wherever a `Soil` goes.

    A layer with friction is drained, and works in effective stress. One with none is undrained,
    and works in total stress.

    Args:
        layers: From the surface down. The first has its top at 0.
        water_table: Its depth in m, or None for dry ground. Beside a slope it follows the face
            where it would stand above it.
        surcharge: The pressure on the upper level ground beside the footing, in kPa.
        slope: None for level ground.
    """

    layers: Sequence[Layer]
    _: KW_ONLY
    water_table: float | None = None
    surcharge: float = 0.0
    slope: Slope | None = None

    def __post_init__(self) -> None:
        layers = tuple(self.layers) if isinstance(self.layers, list | tuple) else ()
        if not layers or not all(isinstance(layer, Layer) for layer in layers):
            raise check.refusal("layers", self.layers, "a list of one or more bearcap.Layer")
        tops = [layer.top for layer in layers]
        if any(upper >= lower for upper, lower in pairwise(tops)):
            raise check.refusal("the layers' tops", tops, "in increasing order of depth")
        if tops[0]:
            raise check.refusal("the first layer's top", tops[0], "0, the surface")
        surcharge = check.number("surcharge", self.surcharge, at_least=0, at_most=MAX_STRESS)
        check.settle(self, layers=layers, surcharge=surcharge, water_table=self._checked_water())
        if self.slope is not None:
            check.instance("slope", self.slope, Slope)
        for index, sheet in enumerate(_sheets(self)):
            try:
                self._check_layer(sheet)
            except InputError as error:
                label = f"layer {index + 1}" + (f" ({sheet.name})" if sheet.name else "")
                raise InputError(f"in {label}, {error}") from None
        warn_of_units(self)

    def _checked_water(self) -> float | None:
        if self.water_table is None:
            return None
        if (depth := check.number("water_table", self.water_table, at_most=1e9)) < 0:
            raise InputError(
                f"water_table is a depth, and {depth:g} m would be above the ground. Offshore or "
                "under a flood, give no water table, and use buoyant unit weights and actions"
            )
        return depth

    def _check_layer(self, sheet: Sheet) -> None:
        if math.isfinite(sheet.thickness):
            check_sheet(sheet, sheet.thickness)
        is_wet = self.water_table is not None and self.water_table < sheet.bottom
        if is_wet and sheet.unit_weight < WATER:
            raise InputError(
                f"a unit_weight of {sheet.unit_weight:g} kN/m³ is lighter than water, under the "
                "water table. Give the total unit weight, or give buoyant ones and no water table"
            )

    def _unit_warnings(self) -> list[WarningText]:
        return [
            *unit_checks.depths("a layer's top", [layer.top for layer in self.layers]),
            *unit_checks.length("water_table", self.water_table or 0),
            *unit_checks.surcharge(self.surcharge),
        ]

    @property
    def is_random(self) -> bool:
        return any(layer.soil.is_random for layer in self.layers)

    @property
    def has_friction(self) -> bool:
        return any(sheet.has_friction for sheet in _sheets(self))

    @property
    def reference_cohesion(self) -> float:
        """What `factor` divides by: the mean cohesion at the surface."""
        return reference_cohesion(stack_of(self))

    def realize(self, grid: Grid, *, seed: int, index: int = 0) -> Ground:
        """Realisation `index` of the series `seed`: the ground of that row of a study."""
        return realize(stack_of(self), grid, seed, index)

    def plot(self, footing: Footing | None = None, *, pixels: int = 640) -> Chart:
        """The layers, the water and the slope as they were typed, to scale, with any footing."""
        from bearcap.plots.strata import strata_chart

        if footing is not None:
            check.instance("footing", footing, Footing)
        stack = stack_of(self)
        makeup = trends(stack, Grid(1, 1, 1, open=True))
        captions = [sheet_caption(sheet) for sheet in stack.sheets]
        return strata_chart(backdrop_of(footing, makeup), captions, pixels)


Model = Soil | Strata


def _sheets(strata: Strata) -> tuple[Sheet, ...]:
    bottoms = [*(layer.top for layer in strata.layers[1:]), math.inf]
    return tuple(
        dataclasses.replace(sheet_of(layer.soil), top=layer.top, bottom=bottom, name=layer.name)
        for layer, bottom in zip(strata.layers, bottoms, strict=True)
    )


def checked_model(name: str, model: object) -> Model:
    if not isinstance(model, Model):
        raise check.refusal(name, model, "a bearcap.Soil or a bearcap.Strata")
    return model


def stack_of(model: Model) -> Stack:
    if isinstance(model, Soil):
        return soil_stack(model)
    sheets, features = _sheets(model), features_of("strata", model)
    for layer in model.layers:
        features |= features_of("layer", layer) | features_of("soil", layer.soil)
    # Undrained ground under a level surface feels neither its water nor its weight.
    if not model.has_friction:
        features -= {"strata.water_table"}
    elif len({sheet.unit_weight for sheet in sheets}) > 1:
        features |= {"strata.unit_weights"}
    return Stack(
        sheets=sheets,
        surcharge=model.surcharge,
        water_table=model.water_table,
        slope=model.slope,
        features=features,
        unit_warnings=tuple(unit_warnings(model)),
    )


def makeup_of(ground: Ground | Model) -> Makeup:
    """A model must have nothing random in it, and is a half-space."""
    return ground_makeup(ground) if isinstance(ground, Ground) else trends(stack_of(ground), None)


def features_in(ground: Ground | Model) -> frozenset[str]:
    return ground_features(ground) if isinstance(ground, Ground) else stack_of(ground).features


def sheets_in(ground: Ground | Model) -> tuple[Sheet, ...]:
    """The layers of a model, or of a realisation's model. The user's own cells have none."""
    return ground_sheets(ground) if isinstance(ground, Ground) else stack_of(ground).sheets


def mean_model(model: Model) -> Model:
    """With each random field replaced by its mean, before any conditioning."""
    if isinstance(model, Soil):
        return mean_soil(model)
    layers = [dataclasses.replace(layer, soil=mean_soil(layer.soil)) for layer in model.layers]
    return dataclasses.replace(model, layers=layers)
