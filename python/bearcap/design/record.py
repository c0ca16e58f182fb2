"""What `design_check` returns."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

import polars as pl

from bearcap import _checks as check
from bearcap._display import Printable, Summary
from bearcap.design.characteristic import Characteristic
from bearcap.design.failure import failure_chart
from bearcap.design.findings import Findings
from bearcap.errors import WarningText
from bearcap.model.footing import Footing
from bearcap.reliability.record import Reliability

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart
    from bearcap.report.package import Package


class DesignCheck(Printable):
    """A footing's utilisation to a design code. Over 1 it fails."""

    def __init__(self, found: Findings) -> None:
        self.findings = found

    @property
    def footing(self) -> Footing:
        return self.findings.inputs.footing

    @property
    def utilisation(self) -> float:
        """The greatest of any limit state and combination. It is infinite if nothing is carried."""
        return self.findings.worst.utilisation

    @property
    def passes(self) -> bool:
        """Whether it passes every check that was made. See also `is_complete`."""
        return self.findings.passes

    @property
    def is_complete(self) -> bool:
        """Whether every check that is due was made. If not, the `verdict` says what is missing."""
        return not self.findings.missing

    @property
    def verdict(self) -> str:
        return self.findings.verdict

    @property
    def governing(self) -> str:
        """The `combination` of the row of `table` with the greatest utilisation."""
        return self.findings.worst.case.label

    @property
    def mode(self) -> str:
        """The limit state that governs. Bearing is called "punching" or "slope" where it is so."""
        return self.findings.worst.mode

    @cached_property
    def limit_states(self) -> pl.DataFrame:
        """A row for each `limit_state`, with its greatest `utilisation` and that `combination`."""
        return self.findings.limit_states()

    @cached_property
    def table(self) -> pl.DataFrame:
        """A row for each `combination`, with its `utilisation` in all and in each limit state."""
        return self.findings.table()

    @property
    def characteristic(self) -> Characteristic | None:
        """Of random ground: in the governing term, or else in the other."""
        computed = self.findings.computed
        return computed.get(self.findings.worst.case.term) or next(iter(computed.values()), None)

    @property
    def reliability(self) -> Reliability | None:
        """The least over the limit states and the arrangements of the unfactored actions."""
        return self.findings.reliability

    @property
    def beta(self) -> float | None:
        return self.reliability.beta if self.reliability else None

    @property
    def beta_limit_state(self) -> str | None:
        """The limit state in which β is least."""
        return self.findings.beta.limit_state if self.findings.beta else None

    @property
    def beta_combination(self) -> str | None:
        """The arrangement of the actions under which β is least."""
        return self.findings.beta.combination if self.findings.beta else None

    @property
    def warnings(self) -> tuple[WarningText, ...]:
        return self.findings.warnings

    def plot(self, **options: Any) -> Chart:
        """How the governing combination fails. The options are those of limit analysis."""
        return failure_chart(self.findings, **options)

    def package(self) -> Package:
        """What the report holds."""
        from bearcap.design.calculation import package_of

        return package_of(self.findings)

    def report(
        self,
        path: str | PathLike[str],
        *,
        title: str = "Design check of a strip footing",
        job: str = "",
        author: str = "",
        checker: str = "",
        date: object = None,
        notes: Sequence[str] = (),
        sources: Sequence[str | Mapping[str, str]] = (),
    ) -> Path:
        """Write the calculation as one HTML page, which opens offline and prints on A4.

        Args:
            path: The file.
            title: This and the next four head the page. A blank is left to be filled in by hand.
            job: Its name or number.
            author: Who made the calculation.
            checker: Who checks it.
            date: By default today's.
            notes: Your own assumptions.
            sources: Where each layer's values come from, from the top down. Each is a text, or a
                dict by "cohesion", "friction", "unit_weight" and "long_term".
        """
        from bearcap.report.heading import Heading
        from bearcap.report.package import write_package

        heading = Heading(
            title=title,
            job=job,
            author=author,
            checker=checker,
            date=date,
            notes=notes,
            sources=sources,
        )
        target = check.path("path", path)
        write_package(self.package(), heading, target)
        return target

    def _describe(self) -> Summary:
        return self.findings.summary()
