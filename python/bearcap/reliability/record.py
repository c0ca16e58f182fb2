"""What `reliability` returns."""

from __future__ import annotations

import math
from dataclasses import dataclass, field
from statistics import NormalDist
from typing import TYPE_CHECKING, Any, NamedTuple

import polars as pl

from bearcap._display import ULTIMATE, Printable, Summary
from bearcap.methods.collapse import flow_picture
from bearcap.methods.questions import Growing, Question
from bearcap.model.actions import Triple
from bearcap.model.footing import Footing
from bearcap.model.grid import Grid
from bearcap.model.ground import Ground
from bearcap.model.loads import Load, LognormalLoad
from bearcap.model.strata import Model, makeup_of
from bearcap.reliability.demand import Demand

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart


def index_of(probability: float) -> float:
    """β = −Φ⁻¹(probability)."""
    if not 0 < probability < 1:
        return math.copysign(math.inf, 0.5 - probability)
    return -NormalDist().inv_cdf(probability)


class Likeliest(NamedTuple):
    """The design point: its ground, its actions, and the push that finds its flow."""

    ground: Ground | Model
    actions: Triple
    loads: Growing | None


@dataclass(frozen=True, kw_only=True, repr=False)
class Reliability(Printable):
    """The probability that the footing does not carry its load.

    Attributes:
        probability: The estimate from the lower bound, which is the safe side.
        interval: 95%. It covers the sampling error and the gap between the bounds.
        from_upper_bound: The estimate from the upper bound, which is the unsafe side.
        is_limit: The answer is too near 0 or 1 to estimate, and the interval only says how near.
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
    warnings: tuple[str, ...]
    importance: pl.DataFrame = field(compare=False)
    mode: str = ""
    ground_failure: float = 0.0
    ravelling: float = 0.0
    model_factor: LognormalLoad | None = None
    _likeliest: Likeliest = field(compare=False)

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
        ground, actions, loads = self._likeliest
        question = Question(loads=loads, gap=0.03)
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
            reliability_notes(self.warnings),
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


def reliability_notes(warnings: tuple[str, ...]) -> tuple[str, ...]:
    meaning = (
        "The probability comes from the lower bound. The interval covers sampling error and "
        "the gap between the bounds, and not any error in the soil model or the load."
    )
    return ULTIMATE, meaning, *(f"Warning: {warning}" for warning in warnings)
