"""What the checker of a design must weigh, though nothing in the computing is in doubt."""

from collections.abc import Sequence

from bearcap.design.inputs import LONG_TERM, DesignInputs
from bearcap.design.rows import Row
from bearcap.limit_states.sliding import assumes_critical_friction
from bearcap.model.footing import CODE_CONTACT_FRICTION
from bearcap.model.makeup import Makeup
from bearcap.model.reduction import USUAL_CRITICAL_FRICTION

# Beyond this fraction of the width, EN 1997-1 (6.5.4) asks for special care.
LARGE_ECCENTRICITY = 1 / 3
ECCENTRIC = (
    "The load acts over a third of the width off centre, for which EN 1997-1 asks special care "
    "over the actions and the footing's position."
)
NO_DILATION = (
    "The drained soil has no dilation angle, so its flow is taken as associated. On sand that can "
    "give twice the capacity that is measured. Give the soil a dilation, such as 'bolton'."
)
NO_CRITICAL_FRICTION = (
    f"The soil at the base has no critical_friction, so sliding takes φ′cv = "
    f"{USUAL_CRITICAL_FRICTION:g}°."
)
NO_EARTH_PRESSURE = (
    "No action is marked as an earth pressure. If one is, it must come from the factored strength, "
    "which raises Ka by about 23% at 30°: give it as DesignAction(..., earth_pressure=...)."
)
BUOYANT_ON_CLAY = (
    "Sliding on clay takes 0.4 of the total V. If water can get under the base, only V less its "
    "uplift presses, and 0.4 of that is under H."
)
FORMULA_FAILS = (
    "By Annex D's formula the footing would fail. It leaves out the strength of the soil above the "
    "base, and takes a load off centre on a narrower base. The lower bound counts on that soil, "
    "so it must stay in place."
)
WEIGHTLESS = "The embedded footing has no unit_weight, so its weight must be among the actions."
NO_WATER = "The long term is checked on dry ground, since no water table is given."
SURCHARGE = (
    "The surcharge is not factored, and it helps the footing. It may be counted only if it is "
    "permanent."
)
SURCHARGE_ON_A_SLOPE = " It also drives the slope, so give it its design value for that."


def cautions(inputs: DesignInputs, rows: Sequence[Row]) -> list[str]:
    bases = {row.case.term: row.case.base for row in rows}
    makeup, sources = rows[0].case.base.makeup, (*inputs.permanent, *inputs.variable)
    is_pushed = any(source.horizontal for source in sources)
    is_marked = any(source.earth_pressure is not None for source in sources)
    is_weakened = any(each.weakens_the_ground for each in inputs.sets)
    passes = all(row.utilisation <= 1 for row in rows)
    holds = {
        NO_DILATION: any(_has_associated_friction(base.makeup) for base in bases.values()),
        NO_CRITICAL_FRICTION: is_pushed and any(map(assumes_critical_friction, bases.values())),
        BUOYANT_ON_CLAY: passes and any(map(_slides_if_buoyant, rows)),
        _less_safe(rows): any(row.formula_is_less_safe for row in rows),
        FORMULA_FAILS: passes and any((row.annex_d or 0) > 1 for row in rows),
        NO_EARTH_PRESSURE: is_pushed and is_weakened and not is_marked,
        WEIGHTLESS: inputs.footing.depth > 0 and not inputs.footing.unit_weight,
        NO_WATER: LONG_TERM in bases and makeup.water_table is None,
        SURCHARGE + SURCHARGE_ON_A_SLOPE * inputs.has_slope: makeup.surcharge > 0,
        ECCENTRIC: any(map(_is_eccentric, rows)),
    }
    return [caution for caution, is_due in holds.items() if is_due]


def _has_associated_friction(makeup: Makeup) -> bool:
    return any(
        band.reduction.is_associated and any(any(layer[1:]) for layer in band.friction.layers)
        for band in makeup.bands
    )


def _less_safe(rows: Sequence[Row]) -> str:
    own = [row for row in rows if row.formula_is_less_safe]
    text = (
        f"Annex D's formula is the less safe of the two in {len(own)} of {len(rows)} combinations: "
        "it accepts loads under which the upper bound proves collapse."
    )
    drained = [row.case.base.band for row in own if row.case.base.is_drained]
    if drained:
        text += " On sand its Nγ is too high: 20.1 at 30°, against the exact 14.75 (Martin 2005)."
    if not all(band.reduction.is_associated for band in drained):
        text += " Nor does it allow for the dilation."
    return text


def _slides_if_buoyant(row: Row) -> bool:
    base, (vertical, horizontal, _) = row.case.base, row.case.actions
    can_open = not (base.is_drained or base.footing.tension)
    return can_open and abs(horizontal) > CODE_CONTACT_FRICTION * (vertical - base.uplift)


def _is_eccentric(row: Row) -> bool:
    base, actions = row.case.base, row.case.actions
    limit = base.footing.width * (1 - 2 * LARGE_ECCENTRICITY)
    return bool(actions[2] and base.effective_width(actions) < limit)
