"""What `reliability` returns."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from statistics import NormalDist
from typing import TYPE_CHECKING, Any

import polars as pl

from bearcap._display import ULTIMATE, Printable, Summary, warning_notes
from bearcap.errors import InputError, WarningText
from bearcap.methods.collapse import flow_picture
from bearcap.methods.questions import Question
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.loads import Load, LognormalLoad
from bearcap.model.strata import makeup_of
from bearcap.reliability.assessment import LikeliestFailure
from bearcap.reliability.demand import Demand
from bearcap.reliability.importance import importance_table

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart

MEANING = (
    "The probability comes from the lower bound. The interval covers sampling error and the gap "
    "between the bounds, and not any error in the soil model or the load."
)
NO_MODEL_FACTOR = (
    "Load tests on sand scatter about plasticity's answer with a COV near 0.25, which this "
    "probability leaves out. The model_factor of reliability, such as (1, 0.25), puts it in."
)


def index_of(probability: float) -> float:
    """β = −Φ⁻¹(probability)."""
    if not 0 < probability < 1:
        return math.copysign(math.inf, 0.5 - probability)
    return -NormalDist().inv_cdf(probability)


@dataclass(frozen=True, kw_only=True, repr=False)
class Reliability(Printable):
    """The probability that the footing does not carry its load.

    Attributes:
        probability: The estimate from the lower bound, which is the safe side.
        interval: The 95% confidence interval. It covers both the sampling error and the gap between
            the two bounds.
        from_upper_bound: The estimate from the upper bound, which is the unsafe side.
        is_limit: The probability is within 1e-9 of 0 or of 1, as limit analyses have confirmed.
        analyses: The number of limit analyses spent.
        grid: None for a soil with nothing random in it, which is a half-space.
        importance: Each `source` of uncertainty, its `kind` ("scatter", "site-wide", "action" or
            "model") and its `share` of the risk: its α² at the design points.
        mode: How the footing is likeliest to fail, as `Result.mode` names it.
        ground_failure: The part of the probability in which the ground is proved to fail with no
            load on it.
        ravelling: The part of that in which a face of sand ravels, as one cell is too loose.
    """

    footing: Footing
    load: Any
    grid: Grid | None
    probability: float
    interval: tuple[float, float]
    from_upper_bound: float
    is_limit: bool = False
    analyses: int
    warnings: tuple[WarningText, ...]
    importance: pl.DataFrame = field(compare=False, default_factory=lambda: importance_table([]))
    mode: str = ""
    ground_failure: float = 0.0
    ravelling: float = 0.0
    model_factor: LognormalLoad | None = None
    _likeliest: LikeliestFailure | None = field(default=None, compare=False)
    _has_friction: bool = field(default=False, compare=False)

    @property
    def beta(self) -> float:
        """The reliability index of `probability`."""
        return index_of(self.probability)

    @property
    def beta_interval(self) -> tuple[float, float]:
        return index_of(self.interval[1]), index_of(self.interval[0])

    def plot(self, *, view: str = "velocity", **options: Any) -> Chart:
        """The likeliest failure: the ground and the actions at the design point, with their flow.

        The options are those of a result of limit analysis.
        """
        if self._likeliest is None:
            raise InputError("only a result of reliability has a likeliest failure to draw")
        ground, actions, path, *_ = self._likeliest
        question = Question(loads=path, gap=0.03)
        chart, mode = flow_picture(
            self.footing, ground, makeup_of(ground), question, actions, {"view": view, **options}
        )
        title = f"The likeliest failure, at β = {self.beta:.2f}: {mode}"
        if self.ravelling > self.probability / 2:
            title = f"The likeliest failure but for ravelling of the face: {mode}"
        return chart.properties(title=title)

    def _describe(self) -> Summary:
        return Summary(
            "Reliability by limit analysis",
            reliability_rows(self),
            reliability_notes(self, self.warnings),
        )


def _text(probability: float) -> str:
    return f"1 − {1 - probability:.2g}" if 0.995 < probability < 1 else f"{probability:.3g}"


def beta_in_words(result: Reliability) -> str:
    least, greatest = result.beta_interval
    if result.is_limit:
        return f"over {least:.1f}" if result.probability < 0.5 else f"under {greatest:.1f}"
    return f"{result.beta:.2f} ({least:.2f} to {greatest:.2f})"


def reliability_rows(result: Reliability) -> tuple[tuple[str, str], ...]:
    low, high = (_text(end) for end in result.interval)
    value = f"{_text(result.probability)} (95% interval {low} to {high})"
    if result.is_limit:
        value = f"under {high}" if result.probability < 0.5 else f"over {low}"
    shares = [
        f"{source} {share:.0%}"
        for source, _, share in result.importance.head(4).rows()
        if share >= 0.005
    ]
    optional = {
        "with no load at all": result.ground_failure and _text(result.ground_failure),
        "of which ravelling": result.ravelling > result.probability / 100
        and _text(result.ravelling),
        "likeliest failure": result.mode,
        "risk owed to": "; ".join(shares) if len(result.importance) > 1 else "",
        "model factor": result.model_factor and Load(result.model_factor).in_words(unit=""),
    }
    return (
        ("failure probability", value),
        ("reliability index β", beta_in_words(result)),
        *((name, str(text)) for name, text in optional.items() if text),
        ("footing", str(result.footing)),
        ("load", Demand(result.load).words),
        ("grid", str(result.grid or "none: the soil is not random")),
        ("limit analyses", f"{result.analyses:,}"),
    )


def model_error_notes(result: Reliability) -> list[str]:
    """What β leaves out on soil with friction, unless a model factor stands for it."""
    return [NO_MODEL_FACTOR] if result._has_friction and not result.model_factor else []


def reliability_notes(result: Reliability, warnings: tuple[WarningText, ...]) -> tuple[str, ...]:
    return ULTIMATE, MEANING, *model_error_notes(result), *warning_notes(warnings)
