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
        return self.findings.brief.footing

    @property
    def utilisation(self) -> float:
        """The greatest of any combination. It is infinite where nothing is carried."""
        return self.findings.worst.utilisation

    @property
    def passes(self) -> bool:
        """In every check that was made. The `verdict` tells of any that is missing."""
        return self.findings.passes

    @property
    def verdict(self) -> str:
        return self.findings.verdict

    @property
    def governing(self) -> str:
        """The combination with the greatest utilisation."""
        return self.findings.worst.label

    @property
    def mode(self) -> str:
        """How that fails, as `Result.mode` names it."""
        return self.findings.worst.mode

    @cached_property
    def table(self) -> pl.DataFrame:
        """A row for each `combination`, with its `utilisation`, and that by `annex_d`."""
        return self.findings.table()

    @property
    def characteristic(self) -> Characteristic | None:
        """Of random ground: in the governing term, or else in the other."""
        computed = self.findings.computed
        return computed.get(self.findings.worst.term) or next(iter(computed.values()), None)

    @property
    def reliability(self) -> Reliability | None:
        """Of this design under its unfactored actions, where anything is random."""
        return self.findings.reliability

    @property
    def beta(self) -> float | None:
        return self.reliability.beta if self.reliability else None

    @property
    def warnings(self) -> tuple[str, ...]:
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
