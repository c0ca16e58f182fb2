"""The bearing resistance by EN 1997-1, Annex D, where it applies. It is for comparison alone."""

import math
import warnings
from dataclasses import dataclass

import numpy as np

from bearcap.errors import ModelWarning
from bearcap.formulas.classical import AnnexD, annex_d
from bearcap.limit_states.footing_base import JUST_UNDER, Base
from bearcap.limit_states.limit_state import Lines, shown
from bearcap.model.actions import Triple
from bearcap.model.default_grid import prandtl_depth
from bearcap.model.makeup import QUANTITIES, WATER, core_ground, joined_layers, layer_values
from bearcap.model.reduction import Reduction

# The mesh spreads a plastic zone, by up to a third.
TRUE_FRACTION_OF_ZONE = 0.75
# Strengths on two sides of a depth that differ by more than this share are of two layers.
STEP = 0.005


@dataclass(frozen=True)
class AnnexDCheck:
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
    def ratio(self) -> float:
        """V over the resistance, before any factor on that."""
        return self.vertical / float(self.terms.resistance) if self.terms.resistance else math.inf


def annex_d_check(base: Base, actions: Triple, zone_depth: float) -> AnnexDCheck | str:
    """The check, or why there is none. `zone_depth` is that of limit analysis's failure."""
    footing, makeup = base.footing, base.makeup
    # The formula takes the partial factors, and knows no dilation.
    reduction = base.band.reduction
    factored = Reduction(friction=reduction.friction)
    angle = float(factored.reduced_friction(base.strengths[1].min()))
    bottom = max(
        footing.depth + footing.width * prandtl_depth(angle), TRUE_FRACTION_OF_ZONE * zone_depth
    )
    if reason := _why_not(base, bottom):
        return reason
    vertical = actions[0] - base.held[0]
    if vertical <= 0:
        return "the actions do not press the base down"
    depths = _sides(base, bottom)
    cohesion, friction = (layer_values(joined_layers(makeup, at), depths) for at in QUANTITIES)
    cohesion = cohesion / np.where(friction > 0, reduction.cohesion, reduction.undrained)
    friction = factored.reduced_friction(friction)
    overburden = core_ground(makeup, footing.width).overburden(footing.depth)
    inputs = {
        "cohesion": _tidy(cohesion.min()),
        "friction": _tidy(friction.min()),
        "unit_weight": _unit_weight(base, float(base.effective_width(actions))),
        "overburden": max(overburden - base.held[0] / footing.width, 0.0),
    }
    # The formula is shown for comparison, so its own range of angles needs no warning.
    with warnings.catch_warnings(action="ignore", category=ModelWarning):
        terms = annex_d(footing.width, vertical, *actions[1:], **inputs)
    is_uniform = all(np.ptp(values) <= STEP * values.max() for values in (cohesion, friction))
    return AnnexDCheck(vertical=vertical, terms=terms, is_uniform=is_uniform, **inputs)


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


def annex_d_lines(base: Base, found: AnnexDCheck, factor: float) -> Lines:
    """The formula term by term, with this factor on the resistance."""
    design = float(found.terms.resistance) / factor
    resistance = f"B′ × the sum of the terms / {factor:g} = {design:.1f} kN/m"
    quotient = f"{found.vertical:.1f} / {design:.1f} = {shown(factor * found.ratio)}"
    return [
        *(_drained_lines(base, found) if found.friction else _undrained_lines(found)),
        ("design resistance", resistance if design else "none: the footing slides or overturns"),
        ("utilisation by Annex D", quotient),
    ]


def _product(*factors: str, result: object) -> str:
    return f"{' × '.join(factors)} = {result:.1f} kPa"


def _drained_lines(base: Base, found: AnnexDCheck) -> Lines:
    terms, total = found.terms, found.vertical + base.uplift
    of_cohesion = f"{found.cohesion:.2f}", f"{terms.nc:.2f}", f"{terms.ic:.3f}"
    of_overburden = f"{found.overburden:.2f}", f"{terms.nq:.2f}", f"{terms.iq:.3f}"
    of_weight = f"{found.unit_weight:.2f}", f"{terms.effective_width:.3f}", f"{terms.ngamma:.2f}"
    return [
        ("V′", f"V − uplift = {total:.1f} − {base.uplift:.1f} = {found.vertical:.1f} kN/m"),
        ("B′", f"B − 2|M| / V′ = {terms.effective_width:.3f} m"),
        ("φ′", f"{found.friction:.2f}°"),
        ("c′ Nc ic", _product(*of_cohesion, result=terms.cohesion_term)),
        ("q′ Nq iq", _product(*of_overburden, result=terms.overburden_term)),
        (
            "½ γ′ B′ Nγ iγ",
            _product("½", *of_weight, f"{terms.igamma:.3f}", result=terms.weight_term),
        ),
    ]


def _undrained_lines(found: AnnexDCheck) -> Lines:
    terms = found.terms
    of_cohesion = f"{terms.nc:.3f}", f"{found.cohesion:.2f}", f"{terms.ic:.3f}"
    return [
        ("B′", f"B − 2|M| / V = {terms.effective_width:.3f} m"),
        ("ic", f"(1 + √(1 − H / B′su)) / 2 = {terms.ic:.3f}"),
        ("(2 + π) su ic", _product(*of_cohesion, result=terms.cohesion_term)),
        ("q", f"{terms.overburden_term:.1f} kPa"),
    ]
