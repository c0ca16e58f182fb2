"""Design points: the likeliest points at which each known mechanism fails.

As in FORM, a design point is the point of failure nearest to the origin of the standard normal
space. A mechanism depends on the ground through about one variable, z along its gradient, and on
the actions exactly. So its design points need no limit analysis.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from bearcap._checks import Array
from bearcap.model.makeup import Integers
from bearcap.reliability.demand import MAX_DISTANCE
from bearcap.reliability.mechanisms import Library, Mechanism
from bearcap.reliability.space import MEAN, Space, correlations

# A margin is tabulated at these distances along its mechanism's direction.
NODES = np.linspace(0, MAX_DISTANCE, 9)
# Φ(−7) is 1e-12. If no mechanism fails within this distance, the sample is drawn here, so that
# limit analyses can confirm it.
LIMIT_DISTANCE = 7.0
# A way to fail is left out if it is this many times less likely than the likeliest.
NEGLIGIBLE_RATIO = 1000.0
MAX_POINTS = 16
# A design point also serves the failures that lie this little short of its tangent plane. The
# first value that needs at most MAX_POINTS is used, or else the last with as many as it needs.
SLACKS = (0.3, 0.6, 1.2, 2.4)


@dataclass(frozen=True, eq=False)
class DesignPoints:
    """Design points, the nearest first.

    Attributes:
        directions: The unit direction of each one's ground, (points, properties, nz, nx).
        shifts: C·a for each direction a.
        ground_distances: How far each lies along its direction. It is negative where the ground
            must be stronger than its mean.
        action_scores: (points, the demand's labels).
        mechanisms: The one that fails at each.
        of_failure: If not, failure is likelier than not, and these are the likeliest survivals.
    """

    directions: Array
    shifts: Array
    ground_distances: Array
    action_scores: Array
    mechanisms: list[Mechanism]
    of_failure: bool

    @property
    def distances(self) -> Array:
        distances: Array = np.hypot(
            self.ground_distances, np.linalg.norm(self.action_scores, axis=1)
        )
        return distances

    @property
    def beta(self) -> float:
        """The first-order reliability index."""
        return float(self.distances[0]) * (1 if self.of_failure else -1)

    @property
    def is_out_of_reach(self) -> bool:
        """Whether no known mechanism fails within the limit's distance."""
        return bool(self.distances[0] > LIMIT_DISTANCE - 0.5)

    def take(self, chosen: Integers) -> DesignPoints:
        return DesignPoints(
            self.directions[chosen],
            self.shifts[chosen],
            self.ground_distances[chosen],
            self.action_scores[chosen],
            [self.mechanisms[k] for k in chosen],
            self.of_failure,
        )

    def distances_to(self, others: DesignPoints) -> Array:
        """The distance from each of these points to each of the others."""
        products = self.action_scores @ others.action_scores.T + correlations(
            self.directions, others.shifts
        ) * np.outer(self.ground_distances, others.ground_distances)
        squares = self.distances[:, None] ** 2 + others.distances**2 - 2 * products
        distances: Array = np.sqrt(squares.clip(min=0))
        return distances


def relevant_distance(beta: float) -> float:
    """The distance beyond which a failure is negligible beside one at β."""
    return math.sqrt(max(beta, 0.0) ** 2 + 2 * math.log(NEGLIGIBLE_RATIO))


def dominating_points(
    ground_distances: Array, action_scores: Array, correlations_with: Callable[[int], Array]
) -> tuple[Integers, Integers]:
    """A few points of an event such that all the others lie beyond their tangent planes.

    A mixture of normals centred on them has a bounded likelihood ratio over the whole event
    (Sadowsky & Bucklew 1990). So it finds each way to fail, such as both senses of a moment.

    Args:
        ground_distances: (mechanisms, search points): how far the ground must move for the event,
            which is infinite if no distance is enough.
        action_scores: Of the search points.
        correlations_with: Gives the correlation of each mechanism's direction with a given one's.

    Returns:
        The number of the mechanism and of the search point, for each.
    """
    distances = np.hypot(ground_distances, np.linalg.norm(action_scores, axis=1))
    is_relevant = np.isfinite(distances) & (distances <= relevant_distance(distances.min()))
    order = np.argsort(distances[is_relevant], kind="stable")
    mechanisms, points = (indices[order] for indices in np.nonzero(is_relevant))
    of_ground, of_actions = ground_distances[mechanisms, points], action_scores[points]
    chosen: list[int] = []
    for slack in SLACKS:
        chosen, left = [], np.arange(len(points))
        while left.size and (len(chosen) < MAX_POINTS or slack == SLACKS[-1]):
            nearest = left[0]
            chosen.append(nearest)
            distance = distances[mechanisms[nearest], points[nearest]]
            shared = correlations_with(mechanisms[nearest])[mechanisms[left]]
            products = of_ground[left] * of_ground[nearest] * shared
            products += of_actions[left] @ of_actions[nearest]
            left = left[1:][products[1:] < distance * (distance - slack)]
        if not left.size:
            break
    return mechanisms[chosen], points[chosen]


class DesignPointSearch:
    """The mechanisms that are known, and where each of them fails."""

    def __init__(self, space: Space) -> None:
        self._space = space
        self.mechanisms: list[Mechanism] = []
        # Each direction weakens the ground against its mechanism as fast as any can.
        self._directions = space.zero_directions(0)
        self.deviations = np.zeros(0)
        """The standard deviation that the random ground gives to each margin."""
        self._failing_distances = np.zeros((0, len(space.search_scores)))
        self._closest_calls: list[tuple[float, float, int]] = []

    def add(self, mechanisms: Sequence[Mechanism]) -> None:
        """Add the mechanisms, each with its mirror image where the ground is level."""
        if not self._space.collapse.has_slope:
            images = [each.mirrored() for each in mechanisms if not each.is_symmetric]
            mechanisms = [*mechanisms, *images]
        if not mechanisms:
            return
        unit = self._space.normalised(-np.array([each.margin_gradient() for each in mechanisms]))
        margins = self._tabulated(mechanisms, unit.weights, NODES)
        self.mechanisms += mechanisms
        self._directions = np.concatenate([self._directions, unit.weights])
        self.deviations = np.append(self.deviations, unit.lengths)
        self._failing_distances = np.vstack([self._failing_distances, _first_crossings(margins)])
        self._closest_calls += [self._closest_call(own) for own in margins]

    def _tabulated(self, mechanisms: Sequence[Mechanism], directions: Array, nodes: Array) -> Array:
        """Margins (mechanisms, search points, nodes), each along its mechanism's own direction."""
        space, own = self._space, np.arange(len(mechanisms))
        library = Library(space, mechanisms, is_corrected=True)
        shifts = [(MEAN, k, node) for node in nodes.tolist() for k in own.tolist()]
        _, products = space.screen(directions, shifts, library.gradients)
        by_node = products.reshape(len(nodes), len(own), len(own), 2)[:, own, own]
        margins = [library.margins(each[None], space.search_actions).T for each in by_node]
        return np.stack(margins, axis=-1)

    def _closest_call(self, margins: Array) -> tuple[float, float, int]:
        """The least margin within the limit's distance, with its node and its search point."""
        distances = np.hypot(NODES, self._space.search_distances[:, None])
        # Of equal margins, the furthest point is the severest test.
        ranks = np.where(distances <= LIMIT_DISTANCE, margins - 1e-6 * distances, np.inf)
        point, node = np.unravel_index(ranks.argmin(), ranks.shape)
        return float(margins[point, node]), float(NODES[node]), int(point)

    def design_points(self) -> DesignPoints:
        """Those of failure, or those of survival if the median ground and actions fail."""
        # The first search point is the origin.
        if (failing := np.flatnonzero(self._failing_distances[:, 0] == 0)).size:
            return self._of_survival(failing)
        distances = self._failing_distances
        if np.hypot(distances, self._space.search_distances).min() > LIMIT_DISTANCE:
            weakest = int(np.argmin([margin for margin, _, _ in self._closest_calls]))
            _, node, point = self._closest_calls[weakest]
            return self._points(np.array([weakest]), np.array([node]), np.array([point]), True)
        known: dict[int, Array] = {}

        def correlations_with(k: int) -> Array:
            if k not in known:
                shift = self._space.normalised(self._directions[[k]]).shifts
                known[k] = correlations(self._directions, shift)[:, 0]
            return known[k]

        chosen, points = dominating_points(distances, self._space.search_scores, correlations_with)
        return self._points(chosen, distances[chosen, points], points, True)

    def _of_survival(self, failing: Integers) -> DesignPoints:
        """To survive is to escape every mechanism, and so the one that is hardest to escape."""
        space, mechanisms = self._space, [self.mechanisms[k] for k in failing]
        margins = -self._tabulated(mechanisms, self._directions[failing], -NODES)
        distances = _first_crossings(margins)
        nearest = np.hypot(distances, space.search_distances).min(axis=1)
        hardest = int(nearest.argmax())
        if nearest[hardest] > LIMIT_DISTANCE:
            _, node, point = self._closest_call(margins[hardest])
            return self._points(failing[[hardest]], np.array([-node]), np.array([point]), False)
        own = distances[[hardest]]
        _, points = dominating_points(own, space.search_scores, lambda _: np.ones(1))
        return self._points(np.full(len(points), failing[hardest]), -own[0, points], points, False)

    def _points(
        self, chosen: Integers, ground_distances: Array, points: Integers, of_failure: bool
    ) -> DesignPoints:
        unit = self._space.normalised(self._directions[chosen])
        return DesignPoints(
            directions=unit.weights,
            shifts=unit.shifts,
            ground_distances=np.where(unit.lengths > 0, ground_distances, 0.0),
            action_scores=self._space.search_scores[points],
            mechanisms=[self.mechanisms[k] for k in chosen],
            of_failure=of_failure,
        )


def _first_crossings(margins: Array) -> Array:
    """The distance at which margins (..., nodes) first turn negative. It may be 0 or infinite."""
    is_negative = margins < 0
    after = is_negative.argmax(axis=-1, keepdims=True)
    before = np.maximum(after - 1, 0)
    above, below = (np.take_along_axis(margins, node, axis=-1) for node in (before, after))
    fraction = above / np.where(after > 0, above - below, np.inf)
    crossings = (NODES[before] + fraction * (NODES[after] - NODES[before]))[..., 0]
    return np.where(is_negative.any(axis=-1), crossings, np.inf)
