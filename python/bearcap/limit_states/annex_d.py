"""The hand check: Annex D's formula on a design ground, where it applies."""

import math
import warnings
from dataclasses import dataclass

import numpy as np

from bearcap.design.base import JUST_UNDER, Base
from bearcap.errors import ModelWarning
from bearcap.formulas.classical import AnnexD, annex_d
from bearcap.model.actions import Triple
from bearcap.model.default_grid import prandtl_depth
from bearcap.model.makeup import QUANTITIES, WATER, core_ground, joined_layers, layer_values

# The mesh spreads a plastic zone, by up to a third.
TRUE_SHARE_OF_ZONE = 0.75
# Strengths on two sides of a depth that differ by more than this share are of two layers.
STEP = 0.005


@dataclass(frozen=True)
class HandCheck:
    """The formula's inputs are effective ones where there is friction."""

    vertical: float
    cohesion: float
    friction: float
    unit_weight: float
    overburden: float
    terms: AnnexD
    is_uniform: bool
    """If not, it takes the least strength within the failure."""

    @property
    def share(self) -> float:
        """V over the resistance, before any factor on that."""
        return self.vertical / float(self.terms.resistance) if self.terms.resistance else math.inf


def hand_check(base: Base, actions: Triple, zone_depth: float) -> HandCheck | str:
    """Or why there is none. `zone_depth` is that of limit analysis's failure."""
    footing, makeup = base.footing, base.makeup
    angle = float(base.strengths[1].min())
    bottom = max(
        footing.depth + footing.width * prandtl_depth(angle), TRUE_SHARE_OF_ZONE * zone_depth
    )
    if reason := _why_not(base, bottom):
        return reason
    vertical = actions[0] - base.held[0]
    if vertical <= 0:
        return "the actions do not press the base down"
    depths = _sides(base, bottom)
    cohesion, friction = (layer_values(joined_layers(makeup, at), depths) for at in QUANTITIES)
    overburden = core_ground(makeup, footing.width).overburden(footing.depth)
    inputs = {
        "cohesion": _tidy(cohesion.min()),
        "friction": _tidy(friction.min()),
        "unit_weight": _unit_weight(base, base.effective_width(actions)),
        "overburden": max(overburden - base.held[0] / footing.width, 0.0),
    }
    # The formula is shown for comparison, so its own range of angles is no doubt on the check.
    with warnings.catch_warnings(action="ignore", category=ModelWarning):
        terms = annex_d(footing.width, vertical, *actions[1:], **inputs)
    is_uniform = all(np.ptp(values) <= STEP * values.max() for values in (cohesion, friction))
    return HandCheck(vertical=vertical, terms=terms, is_uniform=is_uniform, **inputs)


def _tidy(value: float) -> float:
    return max(round(float(value), 6), 0.0)


def _sides(base: Base, bottom: float) -> np.ndarray:
    """The base, then just above and just below each bend or step down to `bottom`, then that."""
    tops = {top for name in QUANTITIES for top, _, _ in joined_layers(base.makeup, name)}
    nudge = JUST_UNDER * base.footing.width
    within = [top for top in sorted(tops) if base.depth + nudge < top < bottom]
    return np.array(
        [base.depth, *(top + side for top in within for side in (-nudge, nudge)), bottom]
    )


def _why_not(base: Base, bottom: float) -> str:
    makeup = base.makeup
    if makeup.slope:
        return "there is a slope"
    bands = [
        band
        for band, end in zip(makeup.bands, makeup.bottoms, strict=True)
        if band.top < bottom and end > base.depth
    ]
    if any(getattr(band, name).factors is not None for band in bands for name in QUANTITIES):
        return "the strength varies from cell to cell"
    if any(band.anisotropy for band in bands):
        return "the clay is anisotropic"
    inner = _sides(base, bottom)[1:-1]
    pairs = (layer_values(joined_layers(makeup, at), inner).reshape(-1, 2) for at in QUANTITIES)
    steps = any((np.ptp(pair, axis=1) > STEP * pair.max(axis=1) + 1e-6).any() for pair in pairs)
    weights_differ = base.is_drained and len({band.unit_weight for band in bands}) > 1
    return "there are layers within the failure" if steps or weights_differ else ""


def _unit_weight(base: Base, effective_width: float) -> float:
    """Buoyant with the water at or above the base, total with it B′ below, and linear between."""
    total, table = base.band.unit_weight, base.makeup.water_table
    if table is None or not base.is_drained:
        return total
    dry = np.interp(table - base.footing.depth, [0, max(effective_width, 1e-9)], [0, 1])
    return max(total - WATER * (1 - float(dry)), 0.0)
