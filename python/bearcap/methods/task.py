"""What a method is asked: a footing, its ground and its actions, which travel together."""

import dataclasses
import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from bearcap import _checks as check
from bearcap.errors import InputError
from bearcap.model.actions import Actions, fixed_sum, unscaled
from bearcap.model.features import features_of
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid, check_holds
from bearcap.model.ground import Ground, ground_makeup
from bearcap.model.makeup import Makeup, band_at, joined_layers, layer_values
from bearcap.model.reduction import Reduction
from bearcap.model.slope import face_of
from bearcap.model.stack import trends
from bearcap.model.strata import Model, features_in, stack_of

ActionsGiven = Actions | Sequence[Actions] | None


@dataclass(frozen=True)
class Task:
    """The footing carries `held` + m × `actions`, or without them a central vertical load."""

    footing: Footing
    ground: Ground | Model
    actions: Actions | None = None
    held: Actions | None = None

    @property
    def features(self) -> frozenset[str]:
        loads = {"actions"} if self.actions else set()
        return features_of("footing", self.footing) | features_in(self.ground) | loads

    @property
    def held_vertical(self) -> float:
        return self.held.vertical if self.held else 0.0


def checked_task(
    footing: Footing,
    ground: Ground | Model,
    actions: ActionsGiven = None,
    held: ActionsGiven = None,
) -> Task:
    """Actions are all the forces on the footing but the ground's, so they free it."""
    check.instance("footing", footing, Footing)
    if not isinstance(ground, Ground | Model):
        raise check.refusal(
            "ground", ground, "a bearcap.Ground, a bearcap.Soil or a bearcap.Strata"
        )
    actions, held = fixed_sum("actions", actions), fixed_sum("held", held)
    if actions is None and held is not None:
        raise InputError(
            "held needs actions to grow beside it, such as actions=Actions(vertical=1)"
        )
    if actions is not None:
        if not any(unscaled(actions)):
            raise InputError("the actions are all zero, so they could be multiplied for ever")
        footing = freed(footing)
    return Task(footing, ground, actions, held)


def freed(footing: Footing) -> Footing:
    return dataclasses.replace(footing, sway=True, tilt=True)


def check_setting(footing: Footing, ground: Ground | Model, grid: Grid | None = None) -> None:
    """Refuse a footing that does not fit its ground, and a slope that plainly cannot stand."""
    makeup = ground_makeup(ground) if isinstance(ground, Ground) else trends(stack_of(ground), grid)
    check_fits(footing, makeup)
    check_sand_stands(makeup)


def check_fits(footing: Footing, makeup: Makeup) -> None:
    if makeup.grid:
        check_holds(makeup.grid, footing)
    slope, face = makeup.slope, face_of(makeup.slope, footing.width)
    if slope is None or face is None:
        return
    walls = None if makeup.open else makeup.grid
    if walls and (face.toe >= walls.width / 2 or face.height >= walls.depth):
        raise InputError(
            f"the slope's toe, at x = {face.toe:.3g} m and {face.height:g} m down, lies beyond "
            "the closed grid's walls. Use Grid(..., open=True), or a larger one"
        )
    if slope.angle == 90 and slope.setback == 0 and footing.depth:
        raise InputError(
            "a vertical face at the footing's edge leaves its side bare. Give a setback"
        )


def check_sand_stands(makeup: Makeup) -> None:
    if makeup.slope is None:
        return
    angle, height, is_crest_bare = makeup.slope.angle, makeup.slope.height, makeup.slope.setback > 0
    profiles = [joined_layers(makeup, quantity) for quantity in ("cohesion", "friction")]
    tops = sorted({top for layers in profiles for top, _, _ in layers if top < height})
    for top, bottom in zip(tops, [*tops[1:], height], strict=True):
        ends = np.array([top, math.nextafter(bottom, 0)])
        cohesion, friction = (layer_values(layers, ends) for layers in profiles)
        reduction = band_at(makeup, top).reduction
        friction = reduction.reduced_friction(friction)
        if not cohesion.any() and friction.min() <= angle + 1e-9:
            reduced = "" if reduction == Reduction() else "reduced "
            raise InputError(
                f"the slope of {angle:g}° is as steep as its sand, or steeper: from {top:g} m down "
                f"it has a {reduced}friction angle of {friction.min():.3g}° and no cohesion. It "
                "fails under its own weight"
            )
        if top == 0 and cohesion[0] == 0 and makeup.surcharge and is_crest_bare:
            raise InputError(
                "the surcharge runs up to the crest, where soil with no cohesion cannot carry it, "
                "so the slope's edge fails with no load. Give the top layer a little cohesion, or "
                "give the surcharge as a layer of fill"
            )
