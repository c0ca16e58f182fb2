"""What a design check found, and what it means in words."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import polars as pl

from bearcap._display import Summary, warning_notes
from bearcap.design.beta import Beta
from bearcap.design.cautions import cautions
from bearcap.design.characteristic import Characteristic
from bearcap.design.inputs import DesignInputs
from bearcap.design.rows import Row
from bearcap.errors import WarningText
from bearcap.limit_states.all_states import LIMIT_STATES
from bearcap.limit_states.bearing import BEARING
from bearcap.limit_states.limit_state import LimitState, shown
from bearcap.limit_states.overturning import OVERTURNING
from bearcap.limit_states.sliding import SLIDING
from bearcap.limit_states.uplift import UPLIFT
from bearcap.methods.collapse import MODE_WORDS
from bearcap.model.actions import PARTS, Actions
from bearcap.model.ground import Ground
from bearcap.model.strata import Model
from bearcap.reliability.record import Reliability, beta_in_words, model_error_notes

FAILURE_WORDS = MODE_WORDS | {
    "bearing": "bearing: the ground does not resist the design actions",
    "overturning": "overturning about an edge of the base",
    "uplift": "uplift: the footing is lifted",
}
# Programs may take the older columns by position, so new ones go last.
SCHEMA = {
    "combination": pl.String,
    **dict.fromkeys(["utilisation", "annex_d"], pl.Float64),
    **dict.fromkeys(["mode", "factors", "term"], pl.String),
    **dict.fromkeys([*PARTS, "bearing", "sliding"], pl.Float64),
    **dict.fromkeys(["multiplier_lower", "multiplier_upper"], pl.Float64),
    "note": pl.String,
    **dict.fromkeys(["overturning", "uplift"], pl.Float64),
}


@dataclass(frozen=True, kw_only=True)
class Findings:
    """The whole outcome of one design check.

    Attributes:
        grounds: The characteristic ones, by term.
        computed: How those were found, for each term that has random ground.
    """

    inputs: DesignInputs
    grounds: Mapping[str, Ground | Model]
    computed: Mapping[str, Characteristic]
    rows: tuple[Row, ...]
    beta: Beta | None = None
    warnings: tuple[WarningText, ...]

    @cached_property
    def worst(self) -> Row:
        return max(self.rows, key=lambda row: row.severity)

    def worst_in(self, state: LimitState) -> Row:
        return max(self.rows, key=lambda row: row.utilisations[state])

    @property
    def worst_by_annex_d(self) -> Row:
        """Or the worst in bearing, if the formula applies to no row."""
        rows = [row for row in self.rows if row.annex_d is not None]
        return max(rows, key=lambda row: row.annex_d or 0.0, default=self.worst_in(BEARING))

    @property
    def reliability(self) -> Reliability | None:
        return self.beta.reliability if self.beta else None

    @property
    def passes(self) -> bool:
        return self.worst.utilisation <= 1

    @property
    def missing(self) -> str:
        """The checks that are due, and could not be made."""
        if not (clays := self.inputs.never_drained):
            return ""
        names = " and ".join(clays)
        return f"the long-term check is missing, as no long_term soil is given for {names}"

    @property
    def verdict(self) -> str:
        worst = self.worst
        outcome = f"{'Passes' if self.passes else 'Fails'}: utilisation {shown(worst.utilisation)}"
        return f"{outcome}, by {worst.mode}" + (f"; {self.missing}" if self.missing else "")

    def table(self) -> pl.DataFrame:
        return pl.DataFrame([_table_row(row) for row in self.rows], SCHEMA, orient="row")

    def limit_states(self) -> pl.DataFrame:
        worst = [(state, self.worst_in(state)) for state in LIMIT_STATES]
        rows = [
            (state.name, row.utilisations[state], state.combination(row.case))
            for state, row in worst
        ]
        schema = {"limit_state": pl.String, "utilisation": pl.Float64, "combination": pl.String}
        return pl.DataFrame(rows, schema, orient="row")

    def summary(self) -> Summary:
        worst, names = self.worst, ", ".join(each.name for each in self.inputs.sets)
        governing = worst.state.combination(worst.case)
        # EQU and UPL factor each source's V and M apart, so they have no one set of actions.
        has_actions = governing == worst.case.label
        by_state = (f"{name} {shown(value)}" for name, value, _ in self.limit_states().rows())
        rows = [
            ("utilisation", _utilisation_words(worst)),
            ("verdict", self.verdict),
            ("limit states", "; ".join(by_state)),
            ("governing", governing),
            *([("design actions", str(Actions(*worst.case.actions)))] if has_actions else []),
            ("failure", "; ".join(filter(None, [FAILURE_WORDS[worst.mode], worst.reason]))),
            ("Annex D", _annex_d_words(self.worst_by_annex_d)),
            *(_characteristic_row(term, each) for term, each in self.computed.items()),
            *self._beta_rows(),
            ("footing", str(self.inputs.footing)),
            ("combinations", f"{len(self.rows):,}"),
        ]
        notes = (
            *cautions(self.inputs, self.rows),
            *(model_error_notes(self.reliability) if self.reliability else []),
            *warning_notes(self.warnings),
        )
        return Summary(f"Design check to {names}", tuple(rows), notes)

    def _beta_rows(self) -> list[tuple[str, str]]:
        if self.beta is None:
            return []
        of_actions = (
            "with the actions' scatter as given"
            if self.inputs.has_scatter
            else "from the ground alone: the actions are fixed at their characteristic values"
        )
        reliability, limit_state, combination = self.beta
        rows = [("reliability index β", f"{beta_in_words(reliability)}, {of_actions}")]
        if reliability.is_limit and reliability.beta > 0:
            return rows
        return [*rows, ("β is least in", f"{limit_state}, under {combination}")]


def _table_row(row: Row) -> tuple[object, ...]:
    case, by_state = row.case, row.utilisations
    return (
        *(case.label, row.utilisation, row.annex_d, row.mode),
        *(case.combination.factors.name, case.term or None, *case.actions),
        *(by_state[BEARING], by_state[SLIDING], case.bounds.lower, case.bounds.upper),
        *(_note_on(row), by_state[OVERTURNING], by_state[UPLIFT]),
    )


def _note_on(row: Row) -> str:
    found, notes = row.annex_d_check, [row.reason]
    if isinstance(found, str):
        notes.append(f"Annex D does not apply: {found}")
    elif row.formula_is_less_safe:
        notes.append("Annex D is the less safe")
    if not isinstance(found, str) and not found.is_uniform:
        notes.append("Annex D takes the least strength within the failure")
    return "; ".join(filter(None, notes))


def _annex_d_words(row: Row) -> str:
    if isinstance(row.annex_d_check, str):
        return f"none: {row.annex_d_check}"
    return f"{shown(row.annex_d)}, under {row.case.label}"


def _utilisation_words(row: Row) -> str:
    if row.utilisation == row.min_utilisation:
        return shown(row.utilisation)
    minimum = math.floor(row.min_utilisation * 1000) / 1000
    return f"{shown(row.utilisation)} from the lower bound (at least {minimum:.3f})"


def _characteristic_row(term: str, found: Characteristic) -> tuple[str, str]:
    rule = (
        "their 5% value at a point, since they hardly touch any failure"
        if found.is_of_a_point
        else "at which the capacity has at most a 5% chance of being lower, in any combination"
    )
    label = ", ".join(filter(None, ["characteristic strength", term]))
    return label, f"{found.share:.3f} of the random layers' mean, {rule}"
