"""The searches that `BrokenLine` can use."""

from dataclasses import dataclass

from bearcap import _checks as check


class Optimizer:
    """Settings of a search over a mechanism's angles."""


@dataclass(frozen=True, kw_only=True)
class MultiStart(Optimizer):
    """Evolution strategies (CMA-ES) from varied starting shapes, of which the best go on.

    Args:
        effort: Multiplies the number of starts, and so the time.
    """

    effort: float = 1.0

    def __post_init__(self) -> None:
        check.settle(self, effort=check.number("effort", self.effort, above=0, at_most=100))


@dataclass(frozen=True, kw_only=True)
class SubsetSimulation(Optimizer):
    """Chwała & Zhang's scheme: keep the best tenth, move copies of them at random, and repeat.

    Args:
        samples: Their N, the mechanisms in each step.
        steps: Their T.
        radius: Their r: each angle moves by up to this many radians, as the paper gives it.
    """

    samples: int = 200
    steps: int = 100
    radius: float = 0.05

    def __post_init__(self) -> None:
        check.settle(
            self,
            samples=check.integer("samples", self.samples, at_least=10, at_most=100_000),
            steps=check.integer("steps", self.steps, at_least=1, at_most=10**9),
            radius=check.number("radius", self.radius, above=0, at_most=1),
        )
