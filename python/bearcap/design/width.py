"""`least_width`: the narrowest footing that passes a design check."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import polars as pl

from bearcap._display import Summary
from bearcap.design.characteristic import Characteristic
from bearcap.design.check import characteristics, findings_of, with_reliability
from bearcap.design.findings import FAILURE_WORDS, Findings
from bearcap.design.inputs import DesignInputs, checked_inputs
from bearcap.design.record import DesignCheck
from bearcap.errors import InputError, SolverError, warn
from bearcap.limit_states.limit_state import shown
from bearcap.limit_states.width_search import WIDTHS, narrowest_passing, rounded_width
from bearcap.model.footing import Footing
from bearcap.model.ground import Ground
from bearcap.model.input_warnings import not_yet_issued
from bearcap.model.strata import Model

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart
    from bearcap.report.package import Package

MOST_ROUNDS = 5
# A characteristic value, found at one width, is not found again for one this share narrower.
SAME_WIDTH = 0.05
# About the share by which sampling moves a characteristic value from one width to the next.
ROOM = 0.015
# The chart shows a footing about this many times narrower, and β for one as much wider.
WIDER = 1.15

Trials = dict[float, Findings]


class LeastWidth(DesignCheck):
    """The `DesignCheck` of the narrowest footing tried that passes.

    Attributes:
        trials: Each `width` tried, with its `utilisation` and `mode`, and any `beta` with its
            `beta_low` and `beta_high`.
    """

    def __init__(self, found: Findings, trials: pl.DataFrame) -> None:
        super().__init__(found)
        self.trials = trials

    @property
    def width(self) -> float:
        return self.footing.width

    def plot(self, **options: Any) -> Chart:
        """Utilisation, and any β, against width. With a `view`, how the footing fails."""
        from bearcap.plots.width import utilisation_chart

        return super().plot(**options) if options else utilisation_chart(self.trials, self.width)

    def package(self) -> Package:
        from bearcap.design.calculation import package_of

        return package_of(self.findings, self._describe(), self.trials)

    def _describe(self) -> Summary:
        summary = self.findings.summary()
        rows = (("least width", f"{self.width:g} m"), *summary.rows)
        return Summary(summary.title, rows, summary.notes)


def least_width(footing: Footing, ground: Ground | Model, **arguments: Any) -> LeastWidth:
    """The least width that passes `design_check`, whose arguments it takes.

    The search starts from the footing's own width. Its weight grows with the width, and no other
    action does. The width is rounded up to three digits, and is within about the gap of the
    least, or within about 5% of it on random ground.
    """
    inputs = checked_inputs(footing, ground, **arguments)
    computed = characteristics(inputs)
    trials = _on_random_ground(inputs, computed) if computed else _on_fixed_ground(inputs)
    width = min(width for width, found in trials.items() if found.passes)
    trials[width] = found = with_reliability(trials[width])
    if found.reliability:
        trials |= _with_other_betas(inputs, trials, width)
    for message in not_yet_issued(found.warnings):
        warn(message)
    return LeastWidth(found, _table(list(trials.values())))


def _at(inputs: DesignInputs, width: float) -> DesignInputs:
    return dataclasses.replace(inputs, footing=dataclasses.replace(inputs.footing, width=width))


def _in_full(inputs: DesignInputs) -> Findings:
    return findings_of(inputs, characteristics(inputs))


def _on_random_ground(inputs: DesignInputs, computed: Mapping[str, Characteristic]) -> Trials:
    """The characteristic values depend on the width, so the two are found in turn."""
    found = findings_of(inputs, computed)
    trials = {inputs.footing.width: found}
    for round_ in range(MOST_ROUNDS):
        wanted, _ = _search(found.inputs, found.computed)
        if found.passes and wanted >= found.inputs.footing.width * (1 - SAME_WIDTH * bool(round_)):
            break
        # Each round leaves more room for the values at the new width to be a little lower.
        width = rounded_width(wanted * (1 + ROOM * (round_ + 1)))
        found = trials[width] = _in_full(_at(inputs, width))
    if not any(found.passes for found in trials.values()):
        raise SolverError(f"no width to {max(trials):g} m passed on its own characteristic values")
    return trials


def _on_fixed_ground(inputs: DesignInputs) -> Trials:
    width, trials = _search(inputs, {})
    if min(trials) > width / math.sqrt(WIDER):
        narrower = rounded_width(width / WIDER)
        trials[narrower] = findings_of(_at(inputs, narrower), {}, verdict_only=True)
    trials[width] = findings_of(_at(inputs, width), {})
    # Other meshes give other lower bounds, and the check that is reported must pass on its own.
    while not trials[width].passes and width < WIDTHS[1]:
        width = rounded_width(width * (1 + inputs.gap / 2))
        trials[width] = findings_of(_at(inputs, width), {})
    return trials


def _search(inputs: DesignInputs, computed: Mapping[str, Characteristic]) -> tuple[float, Trials]:
    """With the characteristic values held. Each trial is refined until its verdict is plain."""
    trials: Trials = {}

    def utilisation_at(width: float) -> float:
        found = trials[width] = findings_of(_at(inputs, width), computed, verdict_only=True)
        worst = found.worst
        if worst.mode == "slope" and worst.case.bounds.reason:
            raise InputError(f"no width will do: under {worst.case.label}, {worst.reason}")
        minimum = max(row.min_utilisation for row in found.rows)
        is_plain = minimum > 1 or found.passes
        return math.sqrt(minimum * worst.utilisation) if is_plain else worst.utilisation

    start = inputs.footing.width
    width = narrowest_passing(utilisation_at, start, tolerance=inputs.gap, widest=_widest(inputs))
    if width is None:
        best = min(trials.values(), key=lambda found: found.worst.severity)
        worst = best.worst
        raise InputError(
            f"no width will do: up to {max(trials):g} m the utilisation is at best "
            f"{shown(worst.utilisation)}, at {best.inputs.footing.width:g} m. That is under "
            f"{worst.state.combination(worst.case)}, by {FAILURE_WORDS[worst.mode]}"
        )
    return width, trials


def _widest(inputs: DesignInputs) -> float:
    grid = inputs.ground.grid if isinstance(inputs.ground, Ground) else inputs.grid
    return rounded_width(grid.width / 2) if grid else WIDTHS[1]


def _with_other_betas(inputs: DesignInputs, trials: Trials, width: float) -> Trials:
    """β takes long, so besides the answer it is found for the first width, or a wider one."""
    first = inputs.footing.width
    if max(first / width, width / first) > math.sqrt(WIDER):
        return {first: with_reliability(trials[first])}
    wider = rounded_width(WIDER * width)
    return {wider: with_reliability(_in_full(_at(inputs, wider)))}


def _table(trials: list[Findings]) -> pl.DataFrame:
    rows = [
        (
            *(found.inputs.footing.width, found.worst.utilisation, found.worst.mode),
            *((at.beta, *at.beta_interval) if (at := found.reliability) else (None,) * 3),
        )
        for found in trials
    ]
    schema = {"width": pl.Float64, "utilisation": pl.Float64, "mode": pl.String}
    schema |= dict.fromkeys(["beta", "beta_low", "beta_high"], pl.Float64)
    return pl.DataFrame(rows, schema, orient="row").sort("width")
