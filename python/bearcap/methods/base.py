"""What `capacity` and `monte_carlo` need of a method."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, TypedDict

import polars as pl
from numpy.typing import NDArray

from bearcap import _checks as check
from bearcap import _core
from bearcap.errors import InputError
from bearcap.methods.mechanism import Mechanism
from bearcap.model.footing import Footing
from bearcap.model.grid import check_holds
from bearcap.model.ground import Ground
from bearcap.model.soil import Soil

SOLVED = "ok"
NOTABLE_SHARE = 0.05


class Rows(TypedDict):
    """A solved batch, as the core gives it. It pickles, and needs no Polars."""

    columns: dict[str, NDArray[Any]]
    failures: dict[int, str]
    """The cause of each, by its row. The values in that row mean nothing."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Solution:
    """What a method finds. A `Result` joins it to the problem."""

    pressure: float
    lower: float | None = None
    upper: float | None = None
    mechanism: Mechanism
    warnings: tuple[str, ...] = ()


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
    def _solve(self, footing: Footing, ground: Ground | Soil) -> Solution:
        """Solve a ground or a deterministic soil. Doubts go in the solution; the caller warns."""

    @abstractmethod
    def _solve_batch(self, footing: Footing, batch: _core.Batch) -> Rows:
        """Solve a batch. This may run in a forked worker, where Polars would deadlock."""

    @abstractmethod
    def _tabulate(self, footing: Footing, rows: Rows) -> pl.DataFrame:
        """The rows as `pressure`, `status`, any bounds, and then the method's own columns."""

    def _study_warnings(self, footing: Footing, table: pl.DataFrame) -> list[str]:
        """Doubts about a whole study, from the Boolean columns that `_tabulate` gave."""
        return []


def title_of(method: Method) -> str:
    return method._title


def check_treats(method: Method, footing: Footing, ground: Ground | Soil) -> None:
    method._check(footing, ground)


def find_solution(method: Method, footing: Footing, ground: Ground | Soil) -> Solution:
    return method._solve(footing, ground)


def solve_batch(method: Method, footing: Footing, batch: _core.Batch) -> Rows:
    return method._solve_batch(footing, batch)


def tabulate(method: Method, footing: Footing, rows: Rows) -> pl.DataFrame:
    return method._tabulate(footing, rows)


def study_warnings(method: Method, footing: Footing, flags: pl.DataFrame) -> list[str]:
    return method._study_warnings(footing, flags)


def checked_method(method: object) -> Method:
    if not isinstance(method, Method):
        allowed = "a method with its brackets, such as bearcap.ExtendedPrandtl()"
        raise check.refusal("method", method, allowed)
    return method


def check_problem(method: Method, footing: Footing, ground: Ground | Soil) -> None:
    check.instance("footing", footing, Footing)
    if isinstance(ground, Ground):
        check_holds(ground.grid, footing)
    elif not isinstance(ground, Soil):
        raise check.refusal("ground", ground, "a bearcap.Ground or a bearcap.Soil")
    elif ground.is_random:
        raise InputError(
            "ground is a random Soil, which has no single capacity. Pass "
            "soil.realize(grid, seed=...), or use monte_carlo"
        )
    check_treats(method, footing, ground)


def share_warning(flags: pl.Series, doubt: str, *, tolerated: float = NOTABLE_SHARE) -> list[str]:
    """A study's warning of a doubt, unless it is too rare to move the statistics."""
    count = int(flags.sum())
    if count <= tolerated * len(flags):
        return []
    return [f"in {count:,} of {len(flags):,} realisations (column {flags.name!r}), {doubt}"]


def batch_table(rows: Rows) -> pl.DataFrame:
    """The core's columns as a table with a `status`. Failed rows and NaN become null."""
    table = pl.DataFrame(rows["columns"], nan_to_null=True)
    status = pl.repeat(SOLVED, len(table), eager=True)
    if failures := rows["failures"]:
        causes = [f"failed: {cause}" for cause in failures.values()]
        status = status.scatter(list(failures), causes)
        table = table.select(pl.when(status == SOLVED).then(pl.all()))
    return table.with_columns(status=status)


def refuse_friction(method: Method, ground: Ground | Soil) -> None:
    if ground.has_friction:
        raise InputError(
            f"{type(method).__name__} needs friction=0, but this soil has friction. "
            "Use LimitAnalysis() or BrokenLine()"
        )
