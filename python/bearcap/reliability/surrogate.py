"""A surrogate for limit analysis: the least safety margin of the known mechanisms.

Each analysis ends at a point of collapse, where the true margin is zero. So the margins that the
*other* mechanisms have at that point show how the surrogate errs (leave-one-out validation).
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from bearcap._checks import Array
from bearcap.reliability.design_points import DesignPointSearch
from bearcap.reliability.mechanisms import Library, Mechanism
from bearcap.reliability.space import Points, Space

# Each margin is divided by a scale, so that one error serves sliding, bearing and a slope alike.
# The scale joins the margin's deviation from the ground with this fraction of the actions' work.
ACTION_SCALE = 0.1
# The error that is assumed before any is measured, and the number of analyses that it counts as.
PRIOR_ERROR, PRIOR_WEIGHT = 0.2, 2.0
# The measured error is multiplied by this, since it comes from few analyses.
CAUTION = 1.25
# All pilots may err alike by this fraction of their gap, which no validation among them shows.
SHARED_ERROR = 0.3
# A larger residual shows a new way to fail. That is known by now, and is no guide to the rest.
MAX_RESIDUAL = 1.0
# Friction's first-order term is trusted up to this size.
TRUSTED_FRICTION_TERM = 0.15
# A margin may be this far under the truth from the gap of its analysis alone.
MARGIN_NOISE = 0.03


class Prediction(NamedTuple):
    """What the surrogate says of each of some points."""

    safety_margins: Array
    """ln(R / E)."""
    scores: Array
    """The margin, less its bias, in standard errors."""
    gap_effects: Array
    """The change of score for each unit of relative change in the actions."""
    projections: Array
    """z in each of the directions."""


class Surrogate:
    """Predicts the safety margin at any point, with a measured error.

    Args:
        space: That of the analyses.
        search: It holds the mechanisms.
        pilots: Those of the mechanisms that come from realisations near failure.
        gap: That of the pilots.
    """

    def __init__(
        self, space: Space, search: DesignPointSearch, pilots: Sequence[Mechanism], gap: float
    ) -> None:
        self._space, mechanisms = space, search.mechanisms
        self._library = library = Library(space, mechanisms, is_corrected=True)
        self._fractions = np.array([each.action_fraction for each in mechanisms])
        self._scales = np.hypot(search.deviations, ACTION_SCALE * self._fractions).clip(min=1e-3)

        # Each row is one analysis's point of collapse, and each column a mechanism.
        products = library.products(np.array([each.factors for each in mechanisms]))
        actions = np.array([each.actions for each in mechanisms])
        first_order = library.margins(products, actions)
        self._curvatures = _curvatures(first_order, library.friction_terms(products))
        scaled = self._margins(products, actions) / self._scales

        residuals = np.array([_residual(scaled, mechanisms, pilot) for pilot in pilots])
        residuals = residuals.clip(-MAX_RESIDUAL, MAX_RESIDUAL)
        weight = len(residuals) + PRIOR_WEIGHT
        self._bias = float(residuals.sum() / weight)
        squares = np.sum((residuals - self._bias) ** 2) + PRIOR_WEIGHT * PRIOR_ERROR**2
        shared = SHARED_ERROR * gap * float(np.median(self._fractions / self._scales))
        self._error = math.hypot(CAUTION * math.sqrt(squares / weight), shared)

    def predict(self, directions: Array, points: Points) -> Prediction:
        space = self._space
        projections, products = space.screen(directions, points.shifts(), self._library.gradients)
        margins = self._margins(products, space.demand.at(points.action_scores))
        governing = (margins / self._scales).argmin(axis=1)
        gap_effects = (self._fractions / self._scales / self._error)[governing]
        return Prediction(margins.min(axis=1), self._scores(margins), gap_effects, projections)

    def errors(self, found: Sequence[Mechanism]) -> Array:
        """Its scores at the points where later analyses found collapse. They should be near 0."""
        if not found:
            return np.zeros(0)
        products = self._library.products(np.array([each.factors for each in found]))
        return self._scores(self._margins(products, np.array([each.actions for each in found])))

    def _margins(self, products: Array, actions: Array) -> Array:
        second_order = self._curvatures * self._library.friction_terms(products) ** 2
        margins: Array = self._library.margins(products, actions) + second_order
        return margins

    def _scores(self, margins: Array) -> Array:
        scores: Array = ((margins / self._scales).min(axis=1) - self._bias) / self._error
        return scores


def _curvatures(margins: Array, friction_terms: Array) -> Array:
    """The second-order term in friction that each mechanism needs.

    Far from its own ground, the first-order term can predict failure where an analysis found none.
    This is the least term that removes every such false failure.
    """
    shortfalls = np.minimum(margins.diagonal()[:, None], 0) - margins - MARGIN_NOISE
    is_far = np.abs(friction_terms) > TRUSTED_FRICTION_TERM
    needed = np.where(is_far, shortfalls, 0) / np.where(is_far, friction_terms, 1) ** 2
    curvatures: Array = needed.max(axis=0).clip(min=0)
    return curvatures


def _residual(scaled: Array, mechanisms: Sequence[Mechanism], pilot: Mechanism) -> float:
    """The other mechanisms' least margin at a pilot's point of collapse, less its own margin."""
    row = mechanisms.index(pilot)
    # Its mirror image shares its array of dead works, and is left out with it.
    is_other = [each.dead_works is not pilot.dead_works for each in mechanisms]
    return float(scaled[row, is_other].min() - scaled[row, row])
