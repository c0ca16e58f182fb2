"""What a design check found, and what it means in words."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import polars as pl

from bearcap._display import Summary
from bearcap.design.brief import LONG_TERM, Brief
from bearcap.design.characteristic import Characteristic
from bearcap.design.rows import Row
from bearcap.methods.collapse import MODE_WORDS
from bearcap.model.actions import PARTS, Actions
from bearcap.model.ground import Ground
from bearcap.model.strata import Model
from bearcap.reliability.record import Reliability, beta_in_words

# Beyond this share of the width, EN 1997-1 (6.5.4) asks for special care.
LARGE_ECCENTRICITY = 1 / 3
NO_EARTH_PRESSURE = (
    "No action is marked as an earth pressure. If one is, it must come from the factored strength, "
    "which raises Ka by about 23% at 30°: give it as DesignAction(..., earth_pressure=...)."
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
SCHEMA = {
    "combination": pl.String,
    **dict.fromkeys(["utilisation", "annex_d"], pl.Float64),
    **dict.fromkeys(["mode", "factors", "term"], pl.String),
    **dict.fromkeys([*PARTS, "bearing", "sliding"], pl.Float64),
    **dict.fromkeys(["multiplier_lower", "multiplier_upper"], pl.Float64),
    "note": pl.String,
}


@dataclass(frozen=True)
class Findings:
    brief: Brief
    grounds: Mapping[str, Ground | Model]
    """The characteristic ones, by term."""
    computed: Mapping[str, Characteristic]
    rows: tuple[Row, ...]
    reliability: Reliability | None
    warnings: tuple[str, ...]

    @property
    def worst(self) -> Row:
        return max(self.rows, key=lambda row: row.utilisation)

    @property
    def passes(self) -> bool:
        return self.worst.utilisation <= 1

    @property
    def missing(self) -> str:
        if not (clays := self.brief.never_drained):
            return ""
        names = " and ".join(clays)
        return f"the long-term check is missing, as no long_term soil is given for {names}"

    @property
    def verdict(self) -> str:
        worst = self.worst
        outcome = f"{'Passes' if self.passes else 'Fails'}: utilisation {shown(worst.utilisation)}"
        return f"{outcome}, by {worst.mode}" + (f"; {self.missing}" if self.missing else "")

    def table(self) -> pl.DataFrame:
        rows = [
            (
                *(row.label, row.utilisation, row.annex_d, row.mode),
                *(row.combination.factors.name, row.term or None, *row.actions),
                *(row.bearing, row.sliding, row.bounds.lower, row.bounds.upper, note_on(row)),
            )
            for row in self.rows
        ]
        return pl.DataFrame(rows, SCHEMA, orient="row")

    def summary(self) -> Summary:
        worst, names = self.worst, ", ".join(each.name for each in self.brief.sets)
        hand = worst.hand
        rows = [
            ("utilisation", _utilisation_words(worst)),
            ("verdict", self.verdict),
            ("governing", worst.label),
            ("design actions", str(Actions(*worst.actions))),
            ("failure", "; ".join(filter(None, [MODE_WORDS[worst.mode], worst.reason]))),
            ("Annex D", f"none: {hand}" if isinstance(hand, str) else shown(worst.annex_d)),
            *(_characteristic_row(term, each) for term, each in self.computed.items()),
            *self._beta_rows(),
            ("footing", str(self.brief.footing)),
            ("combinations", f"{len(self.rows):,}"),
        ]
        notes = (*self.cautions(), *(f"Warning: {warning}" for warning in self.warnings))
        return Summary(f"Design check to {names}", tuple(rows), notes)

    def _beta_rows(self) -> list[tuple[str, str]]:
        if self.reliability is None:
            return []
        of_actions = (
            "with the actions' scatter as given"
            if self.brief.has_scatter
            else "from the ground alone: the actions are fixed at their characteristic values"
        )
        return [("reliability index β", f"{beta_in_words(self.reliability)}, {of_actions}")]

    def cautions(self) -> list[str]:
        """What the checker must weigh, though nothing in the computing is in doubt."""
        brief, makeups = self.brief, {row.term: row.base.makeup for row in self.rows}
        makeup, sources = self.worst.base.makeup, (*brief.permanent, *brief.variable)
        is_pushed = any(source.horizontal for source in sources)
        is_marked = any(source.earth_pressure is not None for source in sources)
        is_weakened = any(each.weakens_the_ground for each in brief.sets)
        cautions = {
            self._less_safe(): any(row.formula_is_less_safe for row in self.rows),
            FORMULA_FAILS: self.passes and any((row.annex_d or 0) > 1 for row in self.rows),
            NO_EARTH_PRESSURE: is_pushed and is_weakened and not is_marked,
            WEIGHTLESS: brief.footing.depth > 0 and not brief.footing.unit_weight,
            NO_WATER: LONG_TERM in makeups and makeup.water_table is None,
            SURCHARGE + SURCHARGE_ON_A_SLOPE * brief.has_slope: makeup.surcharge > 0,
            "The load acts over a third of the width off centre, for which EN 1997-1 asks special "
            "care over the actions and the footing's position.": any(map(_is_eccentric, self.rows)),
        }
        return [caution for caution, holds in cautions.items() if holds]

    def _less_safe(self) -> str:
        rows = [row for row in self.rows if row.formula_is_less_safe]
        why = " On sand its Nγ is too high: 20.1 at 30°, against the exact 14.75 (Martin 2005)."
        return (
            f"Annex D's formula is the less safe of the two in {len(rows)} of {len(self.rows)} "
            "combinations: it accepts loads under which the upper bound proves collapse."
            + why
            * any(row.base.is_drained for row in rows)
        )


def shown(utilisation: float | None) -> str:
    """Rounded up, so that one which fails never reads as 1."""
    if utilisation is None:
        return ""
    if not utilisation < 1000:
        return "∞" if math.isinf(utilisation) else "over 1000"
    return f"{math.ceil(utilisation * 1000 - 1e-9) / 1000:.3f}"


def note_on(row: Row) -> str:
    hand, notes = row.hand, [row.reason]
    if isinstance(hand, str):
        notes.append(f"Annex D does not apply: {hand}")
    elif row.formula_is_less_safe:
        notes.append("Annex D is the less safe")
    if not isinstance(hand, str) and not hand.is_uniform:
        notes.append("Annex D takes the least strength within the failure")
    return "; ".join(filter(None, notes))


def _utilisation_words(row: Row) -> str:
    if row.utilisation == row.least_utilisation:
        return shown(row.utilisation)
    least = math.floor(row.least_utilisation * 1000) / 1000
    return f"{shown(row.utilisation)} from the lower bound (at least {least:.3f})"


def _characteristic_row(term: str, found: Characteristic) -> tuple[str, str]:
    rule = (
        "their 5% value at a point, since they hardly touch this failure"
        if found.is_of_a_point
        else "at which the capacity has a 5% chance of being lower"
    )
    label = ", ".join(filter(None, ["characteristic strength", term]))
    return label, f"{found.share:.3f} of the random layers' mean, {rule}"


def _is_eccentric(row: Row) -> bool:
    width = row.base.footing.width
    return row.base.effective_width(row.actions) < width * (1 - 2 * LARGE_ECCENTRICITY)
