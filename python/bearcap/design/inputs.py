"""The inputs of a design check."""

import dataclasses
from dataclasses import dataclass

from bearcap import _checks as check
from bearcap._forking import check_tables_work
from bearcap.errors import InputError
from bearcap.methods.diagnosis import weightless_slope_warnings
from bearcap.methods.limit_analysis import LimitAnalysis
from bearcap.methods.task import checked_task, freed
from bearcap.model.design_action import DesignAction, design_actions
from bearcap.model.footing import CODE_CONTACT_FRICTION, Footing
from bearcap.model.grid import Grid
from bearcap.model.ground import Ground
from bearcap.model.makeup import Makeup
from bearcap.model.partial_factors import (
    EQU,
    FOR_SLOPES,
    UPL,
    PartialFactors,
    checked_approach,
    overridden,
)
from bearcap.model.profiles import layers_of
from bearcap.model.stack import mean_profile, sources, trends
from bearcap.model.strata import Model, Strata, long_term_soil, makeup_of, stack_of
from bearcap.reliability.options import varies

SHORT_TERM, LONG_TERM = "short term", "long term"
OWN_WEIGHT = "footing"
ANALYSES = 60


@dataclass(frozen=True, kw_only=True)
class DesignInputs:
    """The checked arguments of `design_check`."""

    footing: Footing
    ground: Ground | Model
    permanent: tuple[DesignAction, ...]
    variable: tuple[DesignAction, ...]
    approach: tuple[PartialFactors, ...]
    equ: PartialFactors
    upl: PartialFactors
    gap: float
    seed: int | None
    grid: Grid | None
    analyses: int
    with_beta: bool
    threads: int | None
    progress: bool

    @property
    def block(self) -> Footing:
        """The footing with no weight, since that is among the actions, to be factored."""
        return dataclasses.replace(self.footing, unit_weight=0.0)

    @property
    def own_weight(self) -> DesignAction:
        footing = self.footing
        return DesignAction(footing.width * footing.depth * footing.unit_weight, name=OWN_WEIGHT)

    @property
    def all_permanent(self) -> tuple[DesignAction, ...]:
        """Named, and with the footing's own weight."""
        return (*_named(self.permanent, "G"), *[self.own_weight] * bool(self.own_weight.vertical))

    @property
    def all_variable(self) -> tuple[DesignAction, ...]:
        return _named(self.variable, "Q")

    @property
    def has_scatter(self) -> bool:
        return any(each.scatter is not None for each in (*self.permanent, *self.variable))

    @property
    def has_slope(self) -> bool:
        return _mean_makeup(self.ground).slope is not None

    @property
    def sets(self) -> tuple[PartialFactors, ...]:
        """Factors on actions and resistances alone would pass a slope on the point of failing."""
        is_there = any(
            dataclasses.replace(each, name=FOR_SLOPES.name) == FOR_SLOPES for each in self.approach
        )
        if is_there or not self.has_slope:
            return self.approach
        return (*self.approach, dataclasses.replace(FOR_SLOPES, name="DA1-2, for the slope"))

    @property
    def terms(self) -> dict[str, Ground | Model]:
        """The ground as given, and its clays drained where they say how."""
        ground = self.ground
        if not isinstance(ground, Strata) or not any(each.long_term for each in ground.layers):
            return {"": ground}
        drained = [
            dataclasses.replace(layer, soil=long_term_soil(layer) or layer.soil, long_term=None)
            for layer in ground.layers
        ]
        return {SHORT_TERM: ground, LONG_TERM: dataclasses.replace(ground, layers=drained)}

    @property
    def never_drained(self) -> list[str]:
        """The clays that have no long-term soil."""
        ground = [*self.terms.values()][-1]
        if isinstance(ground, Ground):
            return ["the clay"] if (ground.friction == 0).any() else []
        sheets = stack_of(ground).sheets
        return [
            sheet.name or (f"layer {index + 1}" if len(sheets) > 1 else "the clay")
            for index, sheet in enumerate(sheets)
            if any(
                top < sheet.thickness and not (value or gradient)
                for top, value, gradient in layers_of(mean_profile(sheet.friction))
            )
        ]


def _named(actions: tuple[DesignAction, ...], letter: str) -> tuple[DesignAction, ...]:
    return tuple(
        dataclasses.replace(each, name=each.name or letter + (str(k + 1) if actions[1:] else ""))
        for k, each in enumerate(actions)
    )


def _mean_makeup(ground: Ground | Model) -> Makeup:
    # One cell stands for the grid, under which a trend may be held level.
    return (
        makeup_of(ground) if isinstance(ground, Ground) else trends(stack_of(ground), Grid(1, 1, 1))
    )


def is_own_mirror_image(model: Model) -> bool:
    """Whether a model's mirror image has the same statistics, so that mirrored actions do too."""
    stack = stack_of(model)
    fields = [source.field for source in sources(stack)]
    return not (stack.slope or any(field.readings or field.correlation.dip for field in fields))


def is_random(ground: Ground | Model) -> bool:
    return not isinstance(ground, Ground) and varies(ground)


def checked_inputs(
    footing: Footing,
    ground: Ground | Model,
    *,
    permanent: object,
    variable: object = None,
    approach: object = "DA1",
    equ: object = None,
    upl: object = None,
    gap: float = 0.01,
    seed: int | None = None,
    grid: Grid | None = None,
    analyses: int | None = None,
    with_beta: bool = True,
    threads: int | None = None,
    progress: bool = True,
) -> DesignInputs:
    checked_task(footing, ground)
    check_tables_work()
    if not (footing.tension or footing.contact_friction):
        footing = dataclasses.replace(footing, contact_friction=CODE_CONTACT_FRICTION)
    count = ANALYSES if analyses is None else analyses
    inputs = DesignInputs(
        footing=freed(footing),
        ground=ground,
        permanent=design_actions("permanent", permanent),
        variable=design_actions("variable", () if variable is None else variable),
        approach=checked_approach(approach),
        equ=overridden(EQU, equ),
        upl=overridden(UPL, upl),
        gap=LimitAnalysis(gap).gap,
        seed=None if seed is None else check.seed(seed),
        grid=None if grid is None else check.instance("grid", grid, Grid),
        analyses=check.integer("analyses", count, at_least=20, at_most=2000),
        with_beta=check.flag("with_beta", with_beta),
        threads=check.threads(threads),
        progress=check.flag("progress", progress),
    )
    if any(each.psi0 != 1 for each in inputs.permanent):
        raise InputError("psi0 is for a variable action, and a permanent one always acts in full")
    if any(each.group is not None for each in inputs.permanent):
        raise InputError("group is for variable actions, and a permanent one always acts")
    for each in inputs.terms.values():
        if weightless := weightless_slope_warnings(_mean_makeup(each)):
            raise InputError(f"{weightless[0]}. A design check needs each layer's total weight")
    if inputs.has_scatter and inputs.with_beta and isinstance(ground, Ground):
        raise InputError("β needs a Soil or a Strata. On a Ground, give no scatter")
    samples = any(map(is_random, inputs.terms.values())) or (
        inputs.has_scatter and inputs.with_beta
    )
    if samples and seed is None:
        raise InputError("random ground or actions are sampled, so the check needs a seed")
    return inputs
