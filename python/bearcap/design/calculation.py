"""A design check's part of the report."""

import functools

import polars as pl

from bearcap._display import Summary
from bearcap.design.brief import LONG_TERM, Brief
from bearcap.design.case_text import case_text
from bearcap.design.failure import failure_chart
from bearcap.design.findings import Findings, shown
from bearcap.design.hand_lines import hand_blocks
from bearcap.design.rows import FEW_ANALYSES, LOOSE_GAP
from bearcap.model.actions import unscaled
from bearcap.model.design_action import DesignAction
from bearcap.model.loads import Load
from bearcap.model.partial_factors import PartialFactors
from bearcap.model.soil import Soil
from bearcap.report.blocks import Block, Picture, Sections, Table
from bearcap.report.package import Package
from bearcap.report.risk import importance_blocks, likeliest_picture

MOST_ROWS_SHOWN = 60
UTILISATION = (
    "Bearing is the factor on the resistance over the lower bound on the multiplier of the design "
    "actions, on the factored ground. It covers overturning, punching and the slope too. Under a "
    "drained base the water's uplift is held, and the rest is scaled. Sliding is H over the base's "
    "own design resistance. The greater governs. Annex D is the design V over that formula's "
    "design resistance, and is for comparison alone."
)
ASSUMPTIONS = (
    "The footing is free to sway and tilt. Its weight is a permanent action, and the soil's unit "
    "weight and the water are not factored.",
    "The ground beside the footing stays in place, and resists in limit analysis. It adds nothing "
    "to the resistance to sliding.",
    "Flotation is checked under the factors above, and not those of the limit state UPL.",
)
RECOMMENDED = (
    "The factors named DA are the recommended values of EN 1997-1:2004, as textbooks give them. A "
    "national annex overrules them."
)


def package_of(
    found: Findings, results: Summary | None = None, trials: pl.DataFrame | None = None
) -> Package:
    """With the `trials` of a search for the least width, if it came from one."""
    brief, risk, width = found.brief, found.reliability, found.brief.footing.width
    search: list[Block] = []
    if trials is not None:
        from bearcap.plots.width import utilisation_chart

        chart = functools.partial(utilisation_chart, trials, width)
        search = [Picture("width", "Each width that was tried.", chart)]
    caption = (
        f"Under {found.worst.label}. The colours show where the soil shears in the upper bound's "
        "flow, and the arrows show the design actions."
    )
    sections: Sections = {
        "Actions and factors": [_actions(brief), _factors(brief.sets)],
        "Combinations": _combinations(found),
        "Hand check": hand_blocks(found.worst),
        "Failure": [Picture("mechanism", caption, functools.partial(failure_chart, found))],
        "Least width": search,
        "What the risk is owed to": [*importance_blocks(risk), likeliest_picture(risk, "likeliest")]
        if risk
        else [],
    }
    is_of_the_code = any(each.name.startswith("DA") for each in brief.sets)
    return Package(
        verdict=found.verdict + ("" if trials is None else f". The least width is {width:g} m"),
        outcome="fails" if not found.passes else "in-part" if found.missing else "passes",
        results=results or found.summary(),
        footing=brief.footing,
        ground=brief.ground,
        grid=risk.grid if risk else None,
        actions=found.worst.actions,
        section_caption="The actions are the governing design ones, with the footing's weight.",
        computed=_computed_soils(found),
        sections=sections,
        warnings=found.warnings,
        assumptions=(*[RECOMMENDED] * is_of_the_code, _of_values(found), *ASSUMPTIONS),
        command="bearcap check case.toml",
        case_text=case_text(brief, least_width=trials is not None),
    )


def _of_values(found: Findings) -> str:
    if not found.computed:
        return "The strengths given are taken as the characteristic ones."
    return (
        "Strengths that are not random are taken as the characteristic ones. Every random layer "
        "takes one share of its mean su, c′ and tan φ′: that at which the multiplier on the "
        "characteristic actions is its own safe 5% value on the random ground. It holds for this "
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


def _actions(brief: Brief) -> Table:
    def remarks(source: DesignAction) -> str:
        parts = [
            f"ψ0 = {source.psi0:g}" if source in brief.all_variable else "",
            "its own weight" if source == brief.own_weight else "",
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
        for kind, sources in (("permanent", brief.all_permanent), ("variable", brief.all_variable))
        for source in sources
    ]
    header = ("Characteristic action", "Kind", "V\n(kN/m)", "H\n(kN/m)", "M\n(kNm/m)", "")
    return Table(rows, header, numeric={2, 3, 4})


def _factors(sets: tuple[PartialFactors, ...]) -> Table:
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
        for at in sets
    ]
    of_actions = ("Permanent,\nunfav. / fav.", "Variable", "Earth pressure,\nperm. / var.")
    header = ("Partial factors", *of_actions, "tan φ′", "c′", "su", "Bearing", "Sliding")
    return Table(rows, header, numeric=range(1, len(header)))


def _combinations(found: Findings) -> list[Block]:
    worst = sorted(found.rows, key=lambda row: -row.utilisation)[:MOST_ROWS_SHOWN]
    rows = [row for row in found.rows if any(row is each for each in worst)]
    cells = [
        [
            row.label,
            *_numbers(row.actions),
            *map(shown, (row.bearing, row.sliding, row.utilisation)),
            row.mode,
            shown(row.annex_d) + " †" * row.formula_is_less_safe,
        ]
        for row in rows
    ]
    header = (
        "Combination",
        "V",
        "H",
        "M",
        "Bearing",
        "Sliding",
        "Utilisation",
        "Failure",
        "Annex D",
    )
    marked = [k for k, row in enumerate(rows) if row is worst[0]]
    reasons = {row.hand for row in rows if isinstance(row.hand, str)}
    notes = [
        *(f"Annex D is left empty where {reason}." for reason in sorted(reasons)),
        *(
            f"Where {reason}, a combination fails."
            for reason in {row.reason for row in rows} - {""}
        ),
    ]
    if any(row.formula_is_less_safe for row in rows):
        notes.append("† The formula is the less safe of the two: it accepts a load that fails.")
    if len(found.rows) > FEW_ANALYSES:
        notes.append(f"A row that cannot govern may be high by up to {2 * LOOSE_GAP:.0%}.")
    if len(rows) < len(found.rows):
        notes.append(f"These are the worst {len(rows)} of {len(found.rows):,} combinations.")
    return [UTILISATION, Table(cells, header, {1, 2, 3, 4, 5, 6, 8}, marked), " ".join(notes)]
