"""What `capacity` and `monte_carlo` need of a method."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import ClassVar

import polars as pl

from bearcap import _core
from bearcap._checks import Array
from bearcap.errors import InputError
from bearcap.methods.result import Result
from bearcap.model.footing import Footing
from bearcap.model.ground import Ground
from bearcap.model.soil import Soil

SOLVED = "ok"


class Method(ABC):
    """A method of analysis: a frozen dataclass whose fields are its settings.

    The fields are plain values, since case files and stored studies hold them by name.
    """

    _title: ClassVar[str]
    """Completes "Bearing capacity by ..."."""

    @abstractmethod
    def _check(self, footing: Footing, ground: Ground | Soil) -> None:
        """Refuse what the method cannot treat, and name a method that can."""

    @abstractmethod
    def _solve(self, footing: Footing, ground: Ground | Soil) -> Result:
        """Solve a ground or a deterministic soil. Doubts go in the result; the caller warns."""

    @abstractmethod
    def _solve_batch(self, footing: Footing, batch: _core.Batch) -> pl.DataFrame:
        """A row for each realisation: `pressure`, `status`, any bounds, then its own columns."""

    def _study_warnings(self, table: pl.DataFrame) -> list[str]:
        """Doubts about a whole study, from the columns that `_solve_batch` gave."""
        return []

    def _refuse_friction(self, ground: Ground | Soil) -> None:
        if ground.has_friction:
            raise InputError(
                f"{type(self).__name__} needs friction=0, but this soil has friction. "
                "Use LimitAnalysis() or BrokenLine()"
            )


def batch_table(rows: tuple[Array, list[tuple[int, str]]], columns: Sequence[str]) -> pl.DataFrame:
    """The core's rows as a table with a `status`. NaN, as in a failed row, becomes null."""
    values, failures = rows
    status = pl.repeat(SOLVED, len(values), eager=True)
    if failures:
        positions, causes = zip(*failures, strict=True)
        status = status.scatter(list(positions), [f"failed: {cause}" for cause in causes])
    table = pl.DataFrame(dict(zip(columns, values.T, strict=True)), nan_to_null=True)
    return table.with_columns(status=status)
