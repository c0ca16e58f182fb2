"""`design_check`: a footing's utilisation to a design code."""

import dataclasses
from collections.abc import Mapping, Sequence
from typing import Any

import polars as pl

from bearcap.design.brief import Brief, checked_brief, is_random
from bearcap.design.characteristic import Characteristic, characteristic
from bearcap.design.findings import Findings
from bearcap.design.record import DesignCheck
from bearcap.design.rows import Row, checked_rows
from bearcap.errors import InputError, SolverError, warn
from bearcap.methods.limit_analysis import AT_LIMIT
from bearcap.methods.walls import boxed_warnings, may_hide_a_failure
from bearcap.model.actions import Actions, unscaled
from bearcap.model.design_action import DesignAction
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.ground import Ground
from bearcap.model.input_warnings import input_warnings, not_yet_issued
from bearcap.model.makeup import Makeup
from bearcap.model.strata import Model, makeup_of, mean_model
from bearcap.reliability.options import Options
from bearcap.reliability.probability import assess
from bearcap.reliability.record import Reliability

Given = Actions | DesignAction | Sequence[Actions | DesignAction]


def design_check(
    footing: Footing,
    ground: Ground | Model,
    *,
    permanent: Given,
    variable: Given | None = None,
    approach: Any = "DA1",
    gap: float = 0.01,
    seed: int | None = None,
    grid: Grid | None = None,
    analyses: int | None = None,
    with_beta: bool = True,
    threads: int | None = None,
    progress: bool = True,
) -> DesignCheck:
    """The utilisation of every combination, from the lower bound on the factored ground.

    Args:
        footing: It is free to sway and tilt, and its weight is a permanent action.
        ground: Values that are not random are the characteristic ones. Those of random layers are
            computed.
        permanent: Characteristic `Actions` or `DesignAction`s. Each takes its factor on its own.
        variable: Likewise.
        approach: "DA1", "DA2" or "DA3" of EN 1997-1:2004, with its recommended factors. Or your
            own `PartialFactors`, a dict of their arguments, or a list of those.
        gap: That of the multiplier's bounds. The utilisation errs high by up to twice this.
        seed: Needed where anything is random.
        grid: For random ground. By default `default_grid(footing, ground)`.
        analyses: Those behind a characteristic value, and as many behind β. By default 60.
        with_beta: Where anything is random, also find the reliability index of this design.
        threads: By default one on each core.
        progress: Show a bar in terminals and notebooks.
    """
    brief = checked_brief(
        footing,
        ground,
        permanent=permanent,
        variable=variable,
        approach=approach,
        gap=gap,
        seed=seed,
        grid=grid,
        analyses=analyses,
        with_beta=with_beta,
        threads=threads,
        progress=progress,
    )
    found = with_reliability(findings_of(brief, characteristics(brief)))
    for message in not_yet_issued(found.warnings):
        warn(message)
    return DesignCheck(found)


def characteristics(brief: Brief) -> dict[str, Characteristic]:
    """By term, for those with random ground."""
    return {
        term: characteristic(brief, ground)
        for term, ground in brief.terms.items()
        if not isinstance(ground, Ground) and is_random(ground)
    }


def findings_of(
    brief: Brief, computed: Mapping[str, Characteristic], *, verdict_only: bool = False
) -> Findings:
    grounds = {
        term: computed[term].ground if term in computed else _as_given(ground)
        for term, ground in brief.terms.items()
    }
    makeups = {term: makeup_of(ground) for term, ground in grounds.items()}
    rows = checked_rows(brief, makeups, verdict_only=verdict_only)
    doubts = [
        *input_warnings(brief.footing, brief.ground),
        *(doubt for each in computed.values() for doubt in each.warnings),
        *_doubts(brief, rows, next(iter(makeups.values()))),
    ]
    return Findings(brief, grounds, computed, tuple(rows), None, tuple(dict.fromkeys(doubts)))


def _as_given(ground: Ground | Model) -> Ground | Model:
    return ground if isinstance(ground, Ground) else mean_model(ground)


def _doubts(brief: Brief, rows: Sequence[Row], makeup: Makeup) -> list[str]:
    worst, doubts = max(rows, key=lambda row: row.utilisation), []
    is_wide = worst.bounds.gap > brief.gap * (1 + 1e-9) and not worst.bounds.reason
    if is_wide and worst.bearing > worst.least_utilisation:
        doubts.append(
            f"the governing combination's gap is {worst.bounds.gap:.1%}, since refinement reached "
            f"its limit. Its utilisation is safe, and at least {worst.least_utilisation:.3g}"
        )
    if any(row.bounds.at_wall for row in rows):
        doubts.append(AT_LIMIT)
    elif not makeup.open and may_hide_a_failure(brief.block, makeup):
        doubts += boxed_warnings(brief.block, makeup)
    return doubts


def with_reliability(found: Findings) -> Findings:
    """The least β over the terms. A failure to find it does not cost the check."""
    brief, results, doubts = found.brief, list[Reliability](), list[str]()
    for term, ground in brief.terms.items():
        is_due = brief.with_beta and (is_random(ground) or brief.has_scatter)
        if not is_due or isinstance(ground, Ground):
            continue
        try:
            results.append(_assessed(found, term, ground))
        except (InputError, SolverError) as error:
            results.clear()
            doubts.append(f"there is no β, since {error}")
            break
    least = min(results, key=lambda each: each.beta, default=None)
    if least:
        doubts += [f"in finding β, {at}" for at in least.warnings if at not in found.warnings]
    return dataclasses.replace(found, reliability=least, warnings=(*found.warnings, *doubts))


def _assessed(found: Findings, term: str, ground: Model) -> Reliability:
    """Under the unfactored actions of the term's worst combination, so without any that help."""
    brief = found.brief
    worst = max((row for row in found.rows if row.term == term), key=lambda row: row.utilisation)
    load, names = [], {}
    for number, (source, _, _, share) in enumerate(worst.combination.parts, start=1):
        scale = 1.0 if source.scatter is None else source.scatter
        load.append(Actions(*(share * at for at in unscaled(source.characteristic)), scale=scale))
        names[f"actions {number}"] = source.name
    result = assess(brief.block, ground, brief.grid, _options(brief, load))
    named = result.importance.with_columns(pl.col("source").replace(names))
    return dataclasses.replace(result, importance=named)


def _options(brief: Brief, load: list[Actions]) -> Options:
    assert brief.seed is not None
    return Options(
        load=load,
        seed=brief.seed,
        gap=None,
        analyses=brief.analyses,
        model_factor=None,
        threads=brief.threads,
        progress=brief.progress,
        executor=None,
    )
