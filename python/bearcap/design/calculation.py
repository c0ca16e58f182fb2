"""A design check's part of the report."""

import functools

import polars as pl

from bearcap._display import Summary
from bearcap.design.case_text import case_text
from bearcap.design.failure import failure_chart
from bearcap.design.findings import Findings
from bearcap.design.inputs import LONG_TERM, DesignInputs
from bearcap.design.rows import FEW_ANALYSES, LOOSE_GAP
from bearcap.limit_states.all_states import LIMIT_STATES
from bearcap.limit_states.annex_d import annex_d_lines
from bearcap.limit_states.limit_state import shown
from bearcap.model.actions import unscaled
from bearcap.model.design_action import DesignAction
from bearcap.model.loads import Load
from bearcap.model.soil import Soil
from bearcap.report.blocks import Block, Picture, Sections, Table
from bearcap.report.package import Package
from bearcap.report.risk import importance_blocks, likeliest_picture

MAX_ROWS_SHOWN = 60
COMBINATIONS = (
    "Each column is the utilisation in one limit state, and the greatest governs. Annex D is the "
    "design V over that formula's design resistance, and is for comparison alone."
)
ASSUMPTIONS = (
    "The footing is free to sway and tilt. Its weight is a permanent action, and the soil's unit "
    "weight and the water are not factored.",
    "The ground beside the footing stays in place, and resists in bearing. It adds nothing to the "
    "resistance to sliding, overturning or uplift.",
)
OF_BETA = (
    "β is the least over the limit states and the arrangements of the variable actions, with no "
    "partial factors. An accompanying action is scaled by its ψ0."
)
RECOMMENDED = (
    "The factors named DA are the recommended values of EN 1997-1:2004, as textbooks give them. A "
    "national annex overrules them."
)


def package_of(
    found: Findings, results: Summary | None = None, trials: pl.DataFrame | None = None
) -> Package:
    """With the `trials` of a search for the least width, if it came from one."""
    inputs, risk, width = found.inputs, found.reliability, found.inputs.footing.width
    search: list[Block] = []
    if trials is not None:
        from bearcap.plots.width import utilisation_chart

        chart = functools.partial(utilisation_chart, trials, width)
        search = [Picture("width", "Each width that was tried.", chart)]
    caption = (
        f"Under {found.worst.case.label}. The colours show where the soil shears in the upper "
        "bound's mechanism, and the arrows show the design actions."
    )
    sections: Sections = {
        "Actions and factors": [_actions(inputs), _factors(inputs)],
        "Limit states": [_limit_states(found)],
        "Combinations": _combinations(found),
        "Hand checks": _hand_checks(found),
        "Failure": [Picture("mechanism", caption, functools.partial(failure_chart, found))],
        "Least width": search,
        "What the risk is owed to": [*importance_blocks(risk), likeliest_picture(risk, "likeliest")]
        if risk
        else [],
    }
    is_of_the_code = any(each.name.startswith("DA") for each in inputs.sets)
    return Package(
        verdict=found.verdict + ("" if trials is None else f". The least width is {width:g} m"),
        outcome="fails" if not found.passes else "in-part" if found.missing else "passes",
        results=results or found.summary(),
        footing=inputs.footing,
        ground=inputs.ground,
        grid=risk.grid if risk else None,
        actions=found.worst.case.actions,
        section_caption="The actions are the governing design ones, with the footing's weight.",
        computed=_computed_soils(found),
        sections=sections,
        warnings=found.warnings,
        assumptions=(
            *[RECOMMENDED] * is_of_the_code,
            _of_values(found),
            *ASSUMPTIONS,
            *[OF_BETA] * bool(risk),
        ),
        command="bearcap check case.toml",
        case_text=case_text(inputs, least_width=trials is not None),
    )


def _of_values(found: Findings) -> str:
    if not found.computed:
        return "The strengths given are taken as the characteristic ones."
    return (
        "Strengths that are not random are taken as the characteristic ones. Every random layer "
        "takes one fraction of its mean su, c′ and tan φ′ in bearing: the least at which the "
        "multiplier on any combination is its own safe 5% value on the random ground. Sliding "
        "takes the 5% value of the mean strength under the effective width. They hold for this "
        "width alone."
    )


def _computed_soils(found: Findings) -> dict[tuple[int, bool], Soil]:
    return {
        (k, term == LONG_TERM): at.ground
        if isinstance(at.ground, Soil)
        else at.ground.layers[k].soil
        for term, at in found.computed.items()
        for k in at.layers
    }


def _numbers(values: tuple[float, ...]) -> list[str]:
    return [f"{value + 0.0:.1f}" for value in values]


def _actions(inputs: DesignInputs) -> Table:
    def remarks(source: DesignAction) -> str:
        parts = [
            f"ψ0 = {source.psi0:g}" if source in inputs.all_variable else "",
            f"never with another of the group “{source.group}”" if source.group else "",
            "its own weight" if source == inputs.own_weight else "",
        ]
        if source.earth_pressure is not None:
            parts.append(
                f"earth pressure; from the factored strength (*) {source.on_factored_ground}"
            )
        if source.scatter is not None:
            parts.append(f"for β, times {Load(source.scatter, is_positive=False).in_words('')}")
        return "; ".join(filter(None, parts))

    rows = [
        [source.name, kind, *_numbers(unscaled(source.characteristic)), remarks(source)]
        for kind, sources in (
            ("permanent", inputs.all_permanent),
            ("variable", inputs.all_variable),
        )
        for source in sources
    ]
    header = ("Characteristic action", "Kind", "V\n(kN/m)", "H\n(kN/m)", "M\n(kNm/m)", "")
    return Table(rows, header, numeric={2, 3, 4})


def _factors(inputs: DesignInputs) -> Table:
    rows = [
        [
            at.name,
            f"{at.permanent:g} / {at.permanent_favourable:g}",
            f"{at.variable:g}",
            f"{at.permanent_earth or at.permanent:g} / {at.variable_earth or at.variable:g}",
            *(
                f"{each:g}"
                for each in (at.friction, at.cohesion, at.undrained, at.bearing, at.sliding)
            ),
        ]
        for at in inputs.sets
    ]
    rows += [
        [
            each.name,
            f"{each.permanent:g} / {each.permanent_favourable:g}",
            f"{each.variable:g}",
            *[""] * 6,
        ]
        for each in (inputs.equ, inputs.upl)
    ]
    of_actions = ("Permanent,\nunfav. / fav.", "Variable", "Earth pressure,\nperm. / var.")
    header = ("Partial factors", *of_actions, "tan φ′", "c′", "su", "Bearing", "Sliding")
    return Table(rows, header, numeric=range(1, len(header)))


def _combinations(found: Findings) -> list[Block]:
    worst = sorted(found.rows, key=lambda row: row.severity, reverse=True)[:MAX_ROWS_SHOWN]
    rows = [row for row in found.rows if any(row is each for each in worst)]
    cells = [
        [
            row.case.label,
            *_numbers(row.case.actions),
            *(shown(row.utilisations[state]) for state in LIMIT_STATES),
            shown(row.annex_d) + " †" * row.formula_is_less_safe,
        ]
        for row in rows
    ]
    names = (state.name.capitalize() for state in LIMIT_STATES)
    header = ("Combination", "V", "H", "M", *names, "Annex D")
    marked = [k for k, row in enumerate(rows) if row is found.worst]
    reasons = {row.annex_d_check for row in rows if isinstance(row.annex_d_check, str)}
    notes = [
        *(f"Annex D is left empty where {reason}." for reason in sorted(reasons)),
        *(f"In some rows {reason}." for reason in sorted({row.reason for row in rows} - {""})),
    ]
    if any(row.formula_is_less_safe for row in rows):
        notes.append("† The formula is the less safe of the two: it accepts a load that fails.")
    if len(found.rows) > FEW_ANALYSES:
        notes.append(f"A bearing that cannot govern may be high by up to {2 * LOOSE_GAP:.0%}.")
    if len(rows) < len(found.rows):
        notes.append(f"These are the worst {len(rows)} of {len(found.rows):,} combinations.")
    return [COMBINATIONS, Table(cells, header, range(1, len(header)), marked), " ".join(notes)]


def _limit_states(found: Findings) -> Table:
    rows = [
        (
            name.capitalize(),
            shown(utilisation),
            "passes" if utilisation <= 1 else "fails",
            combination,
        )
        for name, utilisation, combination in found.limit_states().rows()
    ]
    header = ("Limit state", "Utilisation", "Outcome", "Combination")
    return Table(rows, header, {1}, [LIMIT_STATES.index(found.worst.state)])


def _hand_checks(found: Findings) -> list[Block]:
    """Each limit state under its own worst combination."""
    blocks: list[Block] = []
    for state in LIMIT_STATES:
        case = found.worst_in(state).case
        header = (state.name.capitalize(), f"Under {state.combination(case)}")
        blocks.append(Table([("rule", state.definition), *state.hand_check(case)], header))
    row = found.worst_by_annex_d
    if isinstance(formula := row.annex_d_check, str):
        return [*blocks, f"Annex D's formula does not apply, since {formula}."]
    meaning = "The bearing resistance by EN 1997-1's formula, with the design strengths."
    meaning += "" if formula.is_uniform else " They are the least within the failure."
    steps = annex_d_lines(row.case.base, formula, row.case.combination.factors.bearing)
    return [*blocks, Table([("rule", meaning), *steps], ("Annex D", f"Under {row.case.label}"))]
