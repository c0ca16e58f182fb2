"""The arguments that `reliability` and `required_width` share."""

import math
from dataclasses import dataclass
from typing import Any

from bearcap import _checks as check
from bearcap.methods.limit_analysis import LimitAnalysis
from bearcap.model.stack import sources
from bearcap.model.strata import Model, checked_model, stack_of
from bearcap.reliability.assessment import Effort
from bearcap.reliability.demand import Demand, checked_factor
from bearcap.studies.executors import Executor, checked_executor

# An analysis costs several times as much with friction.
ON_CLAY = Effort(analyses=200, gap=None, pilots=48, pilot_gap=0.02)
WITH_FRICTION = Effort(analyses=100, gap=None, pilots=32, pilot_gap=0.04)
ON_FIXED_GROUND = Effort(analyses=80, gap=0.01)
# To prepare a small sample should not cost much more than to decide it.
PILOTS_PER_ANALYSIS = 0.8


@dataclass(frozen=True, kw_only=True)
class Options:
    """The checked arguments. See `reliability` for their meanings."""

    load: Any
    seed: int
    gap: float | None = None
    analyses: int | None = None
    model_factor: Any = None
    threads: int | None = None
    progress: bool = True
    executor: Executor | None = None

    def __post_init__(self) -> None:
        Demand(self.load, self.model_factor)
        if self.analyses is not None:
            count = check.integer("analyses", self.analyses, at_least=20, at_most=2000)
            check.settle(self, analyses=count)
        check.settle(
            self,
            seed=check.seed(self.seed),
            gap=None if self.gap is None else LimitAnalysis(self.gap).gap,
            model_factor=None if self.model_factor is None else checked_factor(self.model_factor),
            threads=check.threads(self.threads),
            progress=check.flag("progress", self.progress),
            executor=checked_executor(self.executor),
        )

    @property
    def demand(self) -> Demand:
        return Demand(self.load, self.model_factor)

    def effort(self, soil: Model) -> Effort:
        usual = WITH_FRICTION if soil.has_friction else ON_CLAY
        usual = usual if varies(soil) else ON_FIXED_GROUND
        gap, analyses = self.gap or usual.gap, self.analyses or usual.analyses
        pilots = min(usual.pilots, math.ceil(PILOTS_PER_ANALYSIS * analyses))
        return Effort(analyses, gap, pilots, max(usual.pilot_gap, gap or 0.0))


def varies(soil: Model) -> bool:
    """Whether any property is random. A field with no scatter is not."""
    fields = (source.field for source in sources(stack_of(checked_model("soil", soil))))
    return any(field.cov or field.mean_cov for field in fields)
