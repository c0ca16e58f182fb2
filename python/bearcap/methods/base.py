"""What `capacity` and `monte_carlo` need of a method."""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any, ClassVar, TypedDict

import polars as pl
from numpy.typing import NDArray

from bearcap import _checks as check
from bearcap import _core
from bearcap.errors import InputError, WarningText
from bearcap.methods.mechanism import Mechanism
from bearcap.methods.task import Task
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid

SOLVED = "ok"
NOTABLE_SHARE = 0.05
# A surface footing under a central vertical load, on level ground that is one profile. The sides
# and the weight of a footing with no depth do nothing. A contact friction can only lower the
# capacity, so an upper bound holds with it.
PLAIN = frozenset(
    {
        *(f"footing.{name}" for name in ("width", "base", "sway", "tilt", "tension")),
        *("footing.sides", "footing.unit_weight", "footing.contact_friction"),
        *(f"soil.{name}" for name in ("cohesion", "friction", "unit_weight", "surcharge")),
        *("soil.cross_correlation", "soil.critical_friction", "strata.layers", "strata.surcharge"),
        *(f"layer.{name}" for name in ("top", "soil", "name", "long_term")),
    }
)
IN_WORDS = {
    "actions": "actions",
    "footing.depth": "an embedded footing (depth)",
    "soil.anisotropy": "anisotropy",
    "soil.dilation": "a dilation angle",
    "strata.slope": "a slope",
    "strata.unit_weights": "drained layers of different unit_weight",
    "strata.water_table": "a water_table",
}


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
    multiplier: tuple[float, float] | None = None
    capped_multiplier: tuple[float, float] | None = None
    mechanism: Mechanism
    warnings: tuple[WarningText, ...] = ()


class Method(ABC):
    """A method of analysis: a frozen dataclass whose fields are its settings.

    The fields are plain values, since case files and stored studies hold them by name.
    """

    _title: ClassVar[str]
    """Completes "Bearing capacity by ..."."""

    _treats: ClassVar[frozenset[str]] = PLAIN
    """The features of the input that it has heard of. It refuses all others."""
    _takes_exact_trends: ClassVar[bool] = False
    """If not, it takes each cell's mean."""
    _is_a_mechanism: ClassVar[bool] = False
    """Whether it gives an upper bound alone, and quickly."""

    def _check(self, task: Task) -> None:  # noqa: B027
        """Refuse values that the method cannot treat, and name a method that can."""

    def _check_grid(self, footing: Footing, grid: Grid) -> None:  # noqa: B027
        """Refuse a grid that it cannot take, before the cells' values are drawn."""

    @abstractmethod
    def _solve(self, task: Task) -> Solution:
        """Solve a ground or a deterministic soil. The caller issues the solution's warnings."""

    @abstractmethod
    def _solve_batch(self, task: Task, batch: _core.Batch) -> Rows:
        """Solve a batch. This may run in a forked worker, where Polars would deadlock."""

    @abstractmethod
    def _tabulate(self, task: Task, rows: Rows) -> pl.DataFrame:
        """The rows as `pressure`, `status`, any bounds, and then the method's own columns."""

    def _study_warnings(self, task: Task, table: pl.DataFrame) -> list[WarningText]:
        """Warnings about a whole study, from the Boolean columns that `_tabulate` gave."""
        return []


def title_of(method: Method) -> str:
    return method._title


def takes_exact_trends(method: Method) -> bool:
    return method._takes_exact_trends


def is_a_mechanism(method: Method) -> bool:
    return method._is_a_mechanism


def untreated(method: Method, task: Task) -> list[str]:
    return sorted(task.features - method._treats)


def check_treats(method: Method, task: Task) -> None:
    if unknown := untreated(method, task):
        listed = " or ".join(IN_WORDS.get(name, name) for name in unknown)
        advice = "" if takes_exact_trends(method) else ". Use LimitAnalysis()"
        raise InputError(f"{type(method).__name__} cannot treat {listed}{advice}")
    method._check(task)


def check_takes_grid(method: Method, footing: Footing, grid: Grid) -> None:
    method._check_grid(footing, grid)


def find_solution(method: Method, task: Task) -> Solution:
    return method._solve(task)


def solve_batch(method: Method, task: Task, batch: _core.Batch) -> Rows:
    return method._solve_batch(task, batch)


def tabulate(method: Method, task: Task, rows: Rows) -> pl.DataFrame:
    return method._tabulate(task, rows)


def study_warnings(method: Method, task: Task, flags: pl.DataFrame) -> list[WarningText]:
    return method._study_warnings(task, flags)


def checked_method(method: object) -> Method:
    if not isinstance(method, Method):
        allowed = "a method with its brackets, such as bearcap.ExtendedPrandtl()"
        raise check.refusal("method", method, allowed)
    return method


def share_warning(
    flags: pl.Series, warning: WarningText, *, tolerated: float = NOTABLE_SHARE
) -> list[WarningText]:
    """The warning for a study's flagged rows, unless they are too few to move its statistics."""
    count = int(flags.sum())
    if count <= tolerated * len(flags):
        return []
    return [
        warning.prefixed(f"in {count:,} of {len(flags):,} realisations (column {flags.name!r}), ")
    ]


def batch_table(rows: Rows) -> pl.DataFrame:
    """The core's columns as a table with a `status`. Failed rows and NaN become null."""
    table = pl.DataFrame(rows["columns"], nan_to_null=True)
    status = pl.repeat(SOLVED, len(table), eager=True)
    if failures := rows["failures"]:
        causes = [f"failed: {cause}" for cause in failures.values()]
        status = status.scatter(list(failures), causes)
        table = table.select(pl.when(status == SOLVED).then(pl.all()))
    return table.with_columns(status=status)


def refuse_friction(method: Method, task: Task) -> None:
    if task.ground.has_friction:
        raise InputError(
            f"{type(method).__name__} needs friction=0, but this soil has friction. "
            "Use LimitAnalysis() or BrokenLine()"
        )
