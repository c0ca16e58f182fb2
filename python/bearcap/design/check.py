"""`design_check`: a footing's utilisation to a design code."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

from bearcap.design.beta import least_beta
from bearcap.design.characteristic import Characteristic, characteristic
from bearcap.design.findings import Findings
from bearcap.design.inputs import DesignInputs, checked_inputs, is_random
from bearcap.design.record import DesignCheck
from bearcap.design.rows import Row, checked_rows
from bearcap.errors import InputError, SolverError, WarningText, warn
from bearcap.limit_states.footing_base import Base
from bearcap.methods.limit_analysis import AT_LIMIT
from bearcap.methods.walls import boxed_warnings, may_hide_a_failure
from bearcap.model.actions import Actions
from bearcap.model.design_action import DesignAction
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.ground import Ground
from bearcap.model.input_warnings import input_warnings, not_yet_issued
from bearcap.model.strata import Model, makeup_of, mean_model
from bearcap.model.unread_soil import unread_soil_warnings

Given = Actions | DesignAction | Sequence[Actions | DesignAction]


def design_check(
    footing: Footing,
    ground: Ground | Model,
    *,
    permanent: Given,
    variable: Given | None = None,
    approach: Any = "DA1",
    equ: Any = None,
    upl: Any = None,
    gap: float = 0.01,
    seed: int | None = None,
    grid: Grid | None = None,
    analyses: int | None = None,
    with_beta: bool = True,
    threads: int | None = None,
    progress: bool = True,
) -> DesignCheck:
    """Check a footing in bearing, sliding, overturning and uplift, under every combination.

    Args:
        footing: It is free to sway and tilt, and its weight is a permanent action. Unless it is
            bonded, its `contact_friction` is 0.4 by default.
        ground: Values that are not random are the characteristic ones. Those of random layers are
            computed.
        permanent: Characteristic `Actions` or `DesignAction`s. Each takes its factor on its own.
        variable: Likewise.
        approach: "DA1", "DA2" or "DA3" of EN 1997-1:2004, with its recommended factors. Or your
            own `PartialFactors`, a dict of their arguments, or a list of those.
        equ: A dict of factors for overturning, in place of `permanent` 1.1, `permanent_favourable`
            0.9 and `variable` 1.5. Those hold under every approach.
        upl: Likewise for uplift, where they are 1.0, 0.9 and 1.5.
        gap: That of the multiplier's bounds. The utilisation errs high by up to twice this.
        seed: Needed where anything is random.
        grid: For random ground. By default `default_grid(footing, ground)`.
        analyses: Those behind a characteristic value, and as many behind β. By default 60.
        with_beta: Where anything is random, also find the reliability index of this design.
        threads: By default one on each core.
        progress: Show a bar in terminals and notebooks.
    """
    inputs = checked_inputs(
        footing,
        ground,
        permanent=permanent,
        variable=variable,
        approach=approach,
        equ=equ,
        upl=upl,
        gap=gap,
        seed=seed,
        grid=grid,
        analyses=analyses,
        with_beta=with_beta,
        threads=threads,
        progress=progress,
    )
    found = with_reliability(findings_of(inputs, characteristics(inputs)))
    for message in not_yet_issued(found.warnings):
        warn(message)
    return DesignCheck(found)


def characteristics(inputs: DesignInputs) -> dict[str, Characteristic]:
    """The characteristic values of each term that has random ground."""
    return {
        term: characteristic(inputs, ground)
        for term, ground in inputs.terms.items()
        if not isinstance(ground, Ground) and is_random(ground)
    }


def findings_of(
    inputs: DesignInputs, computed: Mapping[str, Characteristic], *, verdict_only: bool = False
) -> Findings:
    """The check with these characteristic values, and with no β."""
    grounds, bases = {}, {}
    for term, ground in inputs.terms.items():
        found = computed.get(term)
        grounds[term] = found.ground if found else _as_given(ground)
        bases[term] = Base(inputs.block, makeup_of(grounds[term]), found.at_base if found else None)
    rows = checked_rows(inputs, bases, verdict_only=verdict_only)
    deepest = max(row.case.bounds.zone_depth for row in rows)
    warnings = [
        *input_warnings(inputs.footing, inputs.ground),
        *(warning for each in computed.values() for warning in each.warnings),
        *_analysis_warnings(inputs, rows),
        *unread_soil_warnings(inputs.ground, inputs.footing.depth, deepest),
    ]
    return Findings(
        inputs=inputs,
        grounds=grounds,
        computed=computed,
        rows=tuple(rows),
        warnings=tuple(dict.fromkeys(warnings)),
    )


def _as_given(ground: Ground | Model) -> Ground | Model:
    return ground if isinstance(ground, Ground) else mean_model(ground)


def _analysis_warnings(inputs: DesignInputs, rows: Sequence[Row]) -> list[WarningText]:
    worst, warnings = max(rows, key=lambda row: row.utilisation), []
    bounds, makeup = worst.case.bounds, rows[0].case.base.makeup
    is_wide = bounds.gap > inputs.gap * (1 + 1e-9) and not bounds.reason
    if is_wide and worst.utilisation > worst.min_utilisation:
        warnings.append(
            WarningText(
                f"the governing combination's gap is {bounds.gap:.1%}, since refinement reached "
                f"its limit. Its utilisation is safe, and at least {worst.min_utilisation:.3g}",
                "wide-gap",
                "The utilisation still holds. It is only more cautious than was asked for.",
            )
        )
    if any(row.case.bounds.at_wall for row in rows):
        warnings.append(AT_LIMIT)
    elif not makeup.open and may_hide_a_failure(inputs.block, makeup):
        warnings += boxed_warnings(inputs.block, makeup)
    return warnings


def with_reliability(found: Findings) -> Findings:
    """The findings with their β, where one is due. A failure to find it does not cost the check."""
    if not found.inputs.with_beta:
        return found
    try:
        beta = least_beta(found.inputs)
    except (InputError, SolverError) as error:
        warning = WarningText(
            f"there is no β, since {error}",
            "no-beta",
            "The verdict does not rest on β. To get one, remove the cause and run again.",
        )
        return dataclasses.replace(found, warnings=(*found.warnings, warning))
    new = [each for each in beta.reliability.warnings if each not in found.warnings] if beta else []
    warnings = (*found.warnings, *(each.prefixed("in finding β, ") for each in new))
    return dataclasses.replace(found, beta=beta, warnings=warnings)
