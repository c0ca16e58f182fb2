"""A cheap estimate of any realisation's margin, from a few limit analyses.

Each analysis leaves its collapse flow, which prices other grounds by one dot product. The margin
is regressed on the least of those prices, and on the margin as linearised at the design points.
"""

import math
from dataclasses import dataclass

import numpy as np

from bearcap._checks import Array
from bearcap.errors import SolverError
from bearcap.reliability.design_points import DesignPoints
from bearcap.reliability.flows import Library
from bearcap.reliability.space import Points, Probed, Space

# The error in the margin is taken as this much worse than the pilot shows.
CAUTION, LEAST_ERROR = 1.3, 0.015
# A pilot whose own margin exceeds another flow's by this has been probed for the wrong failure.
OTHER_FAILURE = 0.25
# Margins further than this from 0 say little of the errors near it.
NEAR = 0.6
# In standard deviations: the most that the regression may err, and what the design points alone are
# then taken to. A larger error would draw the sample away from them, to grounds that are all safe.
MOST_ERROR, FIRST_ORDER_ERROR = 0.5, 0.25


@dataclass(frozen=True)
class CheapModel:
    space: Space
    design: DesignPoints
    library: Library
    coefficients: Array | None
    """None where the margin is the distance to the nearest design point's plane."""
    error: float
    """The standard deviation of a bound's margin about the estimate."""

    @classmethod
    def fitted(
        cls, space: Space, design: DesignPoints, points: Points, pilot: list[Probed], gap: float
    ) -> "CheapModel":
        """`pilot` holds the analyses of `points`, which must serve nothing else.

        The bounds that will decide later outcomes lie up to `gap` from the truth.
        """
        solved = [k for k, each in enumerate(pilot) if each.flow is not None]
        if len(solved) < len(pilot) / 2:
            causes = "; ".join({each.cause for each in pilot if each.cause})
            raise SolverError(f"most analyses near failure gave no answer: {causes}")
        flows = [each.flow for each in (*pilot, *design.found) if each.flow is not None]
        library = space.library([*flows, *design.flows])
        scores, prices = space.screen(design.directions, points.take(np.array(solved)), library)
        # A later candidate will have no flow of its own to be priced by.
        np.fill_diagonal(prices[:, : len(solved)], np.inf)
        known, least = _features(design, scores, prices), prices.min(axis=1)
        margins = np.array([pilot[k].margin for k in solved])
        if not space.is_friction.any():
            # Every price is then that of an admissible flow, and a probe may have missed a lower.
            margins = np.minimum(margins, least)
        is_telling = (margins < least + OTHER_FAILURE) & (
            abs(margins) < max(NEAR, np.median(abs(margins)))
        )
        if is_telling.sum() > 2 * known.shape[1]:
            known, margins = known[is_telling], margins[is_telling]
        # A slight pull towards the flows' own margin settles what the pilot cannot tell apart.
        prior, ridge = np.array([0.0, 1.0, 1.0]), np.diag([1e-9, 1e-3, 1e-4])
        change = np.linalg.solve(known.T @ known + ridge, known.T @ (margins - known @ prior))
        squares = np.sum((margins - known @ (prior + change)) ** 2)
        error = CAUTION * math.sqrt(squares / (len(margins) - len(prior)))
        error = math.hypot(max(error, LEAST_ERROR), gap)
        # A slope's weight both drives and resists, so its margin hardly moves with the strength.
        # An error of the usual size would then make the mean ground itself look doubtful.
        if space.has_slope and error > MOST_ERROR * design.slopes.min():
            return cls(space, design, library, None, FIRST_ORDER_ERROR)
        return cls(space, design, library, prior + change, error)

    def margins(self, points: Points) -> tuple[Array, Array]:
        """And each point's z in each direction."""
        scores, prices = self.space.screen(self.design.directions, points, self.library)
        if self.coefficients is None:
            return (self.design.distances - scores).min(axis=1), scores
        return _features(self.design, scores, prices) @ self.coefficients, scores

    def chances(self, margins: Array, *, of_failure: bool) -> Array:
        from scipy.special import ndtr

        chances: Array = ndtr((-margins if of_failure else margins) / self.error)
        return chances


def _features(design: DesignPoints, scores: Array, prices: Array) -> Array:
    linearised = design.margins(scores)
    # With friction a price is an extrapolation, which far from its own ground may mean nothing.
    by_flows = (prices.min(axis=1) - linearised).clip(-1, 1)
    return np.column_stack([np.ones(len(scores)), linearised, by_flows])
