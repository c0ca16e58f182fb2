"""A cheap estimate of any realisation's margin, ln(capacity / load), from a few limit analyses.

Each analysis leaves its collapse flow, which prices other grounds by one dot product. The margin
is regressed on the least of those prices, and on the margin as linearised at the design points.
"""

import math
from dataclasses import dataclass

import numpy as np

from bearcap._checks import Array
from bearcap.errors import SolverError
from bearcap.methods.limit_analysis import LimitAnalysis
from bearcap.reliability.design_points import DesignPoints
from bearcap.reliability.space import Analysis, Points, Space

PILOT = 48
PILOT_METHOD = LimitAnalysis(gap=0.02, max_elements=4000)
# The error in the margin is taken as this much worse than the pilot shows.
CAUTION, LEAST_ERROR = 1.3, 0.015


@dataclass(frozen=True)
class CheapModel:
    space: Space
    design: DesignPoints
    flows: Array
    coefficients: Array
    error: float
    """The standard deviation of a bound's margin about the estimate."""

    @classmethod
    def fitted(
        cls, space: Space, design: DesignPoints, points: Points, pilot: list[Analysis], gap: float
    ) -> "CheapModel":
        """`pilot` holds the analyses of `points`, which must serve nothing else.

        The bounds that will decide later outcomes lie up to `gap` from the truth.
        """
        solved = [k for k, each in enumerate(pilot) if each.flow is not None]
        if len(solved) < len(pilot) / 2:
            causes = "; ".join({each.cause for each in pilot if each.cause})
            raise SolverError(f"most analyses near failure gave no answer: {causes}")
        points, flows = points.take(np.array(solved)), np.array([pilot[k].flow for k in solved])
        scores, prices = space.screen(design.directions, points, flows)
        # A later candidate will have no flow of its own to be priced by.
        np.fill_diagonal(prices, np.inf)
        loads = space.loads(design.directions, points)
        known = _features(design, scores, prices, loads)
        margins = np.log([(pilot[k].lower + pilot[k].upper) / 2 for k in solved] / loads)
        # A slight pull towards the linearised margin settles what the pilot cannot tell apart.
        prior, ridge = np.array([0.0, 1.0, 0.0]), np.diag([1e-9, 1e-3, 1e-4])
        coefficients = prior + np.linalg.solve(
            known.T @ known + ridge, known.T @ (margins - known @ prior)
        )
        squares = np.sum((margins - known @ coefficients) ** 2)
        error = CAUTION * math.sqrt(squares / (len(margins) - len(prior)))
        return cls(space, design, flows, coefficients, math.hypot(max(error, LEAST_ERROR), gap))

    def margins(self, points: Points) -> tuple[Array, Array]:
        """And each point's z in each direction."""
        directions = self.design.directions
        scores, prices = self.space.screen(directions, points, self.flows)
        features = _features(self.design, scores, prices, self.space.loads(directions, points))
        return features @ self.coefficients, scores

    def chances(self, margins: Array, *, of_failure: bool) -> Array:
        from scipy.special import ndtr

        chances: Array = ndtr((-margins if of_failure else margins) / self.error)
        return chances


def _features(design: DesignPoints, scores: Array, prices: Array, loads: Array) -> Array:
    linearised = design.margins(scores)
    # With friction a price is an extrapolation, which far from its own ground may mean nothing.
    by_flows = np.log(prices.min(axis=1).clip(1e-300, 1e300)) - np.log(loads)
    return np.column_stack([np.ones(len(loads)), linearised, (by_flows - linearised).clip(-1, 1)])
