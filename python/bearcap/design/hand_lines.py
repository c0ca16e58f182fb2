"""The hand check of one combination, term by term, for the report."""

from bearcap.design.findings import shown
from bearcap.design.hand import HandCheck
from bearcap.design.rows import Row
from bearcap.report.blocks import Block, Table


def hand_blocks(row: Row) -> list[Block]:
    hand = row.hand
    if isinstance(hand, str):
        first = f"Annex D's formula does not apply to {row.label}, since {hand}."
        return [first, Table(_sliding_lines(row))]
    first = f"By EN 1997-1, Annex D, for {row.label}, with the design strengths."
    least = "" if hand.is_uniform else " They are the least within the failure."
    return [first + least, Table([*_formula_lines(row, hand), *_sliding_lines(row)])]


def _product(*factors: str, result: object) -> str:
    return f"{' × '.join(factors)} = {result:.1f} kPa"


def _drained_lines(row: Row, hand: HandCheck) -> list[tuple[str, str]]:
    at, uplift = hand.terms, row.base.uplift
    of_cohesion = f"{hand.cohesion:.2f}", f"{at.nc:.2f}", f"{at.ic:.3f}"
    of_overburden = f"{hand.overburden:.2f}", f"{at.nq:.2f}", f"{at.iq:.3f}"
    of_weight = f"{hand.unit_weight:.2f}", f"{at.effective_width:.3f}", f"{at.ngamma:.2f}"
    return [
        ("V′", f"V − uplift = {row.actions[0]:.1f} − {uplift:.1f} = {hand.vertical:.1f} kN/m"),
        ("B′", f"B − 2|M| / V′ = {at.effective_width:.3f} m"),
        ("φ′", f"{hand.friction:.2f}°"),
        ("c′ Nc ic", _product(*of_cohesion, result=at.cohesion_term)),
        ("q′ Nq iq", _product(*of_overburden, result=at.overburden_term)),
        ("½ γ′ B′ Nγ iγ", _product("½", *of_weight, f"{at.igamma:.3f}", result=at.weight_term)),
    ]


def _undrained_lines(hand: HandCheck) -> list[tuple[str, str]]:
    at = hand.terms
    of_cohesion = f"{at.nc:.3f}", f"{hand.cohesion:.2f}", f"{at.ic:.3f}"
    return [
        ("B′", f"B − 2|M| / V = {at.effective_width:.3f} m"),
        ("ic", f"(1 + √(1 − H / B′su)) / 2 = {at.ic:.3f}"),
        ("(2 + π) su ic", _product(*of_cohesion, result=at.cohesion_term)),
        ("q", f"{at.overburden_term:.1f} kPa"),
    ]


def _formula_lines(row: Row, hand: HandCheck) -> list[tuple[str, str]]:
    factor = row.combination.factors.bearing
    design = float(hand.terms.resistance) / factor
    resistance = f"B′ × the sum of the terms / {factor:g} = {design:.1f} kN/m"
    return [
        *(_drained_lines(row, hand) if hand.friction else _undrained_lines(hand)),
        ("design resistance", resistance if design else "none: the footing slides or overturns"),
        ("utilisation by Annex D", f"{hand.vertical:.1f} / {design:.1f} = {shown(row.annex_d)}"),
    ]


def _sliding_lines(row: Row) -> list[tuple[str, str]]:
    (vertical, horizontal, _), base = row.actions, row.base
    if not horizontal:
        return [("sliding", "there is no horizontal action")]
    over, resistance = f"/ {row.combination.factors.sliding:g}", row.sliding_resistance
    if base.is_drained:
        rule = f"V′ tan δ {over} = {vertical - base.uplift:.1f} × {base.grip:.3f} {over}"
    else:
        rule = (
            f"B′ su {over} = {base.effective_width(row.actions):.3f} × {base.adhesion:.2f} {over}"
        )
        rule += "" if base.footing.tension else f", and at most 0.4 V = 0.4 × {vertical:.1f}"
    usage = f"{abs(horizontal):.1f} / {resistance:.1f} = {shown(row.sliding)}"
    return [
        ("resistance to sliding", f"{rule}: {resistance:.1f} kN/m"),
        ("utilisation in sliding", usage),
    ]
