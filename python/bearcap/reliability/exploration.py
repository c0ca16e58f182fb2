"""The search for every way to fail on random ground, before anything is sampled.

There are four steps, and each adds the mechanisms that it finds:

1. The actions are covered on the mean ground.
2. They are covered again with each random property weakened on its own.
3. A slope is weakened until it falls with no load.
4. FORM: the design points are analysed, which moves them, until they settle.
"""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

import numpy as np

from bearcap._checks import Array
from bearcap.errors import SolverError
from bearcap.methods.questions import Question
from bearcap.model.stack import Source
from bearcap.reliability.analyses import Analyses, Solved
from bearcap.reliability.coverage import Coverage
from bearcap.reliability.design_points import (
    LIMIT_DISTANCE,
    DesignPoints,
    DesignPointSearch,
    relevant_distance,
)
from bearcap.reliability.mechanisms import Mechanism
from bearcap.reliability.slope_search import slope_mechanisms
from bearcap.reliability.space import Points, Space

COARSE_GAP, COARSE_ELEMENTS = 0.05, 4000
COVERAGE_ELEMENTS = 1500
# The most analyses that cover the mean ground, and each weakened one.
MEAN_ANALYSES, WEAKENED_ANALYSES = 40, 10
# On a weakened ground the actions go this fraction as far, since both together are less likely.
REACH_WHEN_WEAKENED = 0.6
FORM_ROUNDS, FORM_POINTS = 4, 4
# A design point has settled once a point this near to it has been analysed.
SETTLED = 0.6
# Design points that are this much further than the nearest are not refined.
WORTH_REFINING = 1.0
NEAR_ENOUGH_FOR_A_MESH = 3.0
# A weakened zone's centre, as a fraction of its size.
OFF_CENTRE = 0.3
# The fraction of a mechanism's resistance at which clay does most of the work.
MOSTLY_CLAY = 0.45
USUAL_ANALYSES = 20


class Exploration:
    """The ways to fail that have been found so far.

    Attributes:
        found: Their mechanisms.
        search: It has those with their mirror images, and where each fails.
        design: Their design points.
        uncovered: The distance of the nearest point that is neither proved safe nor near a known
            mechanism. It is infinite if the coverage is complete.
        causes: Why any analyses of the coverage gave no answer.
    """

    def __init__(self, analyses: Analyses) -> None:
        self.analyses, self.space = analyses, analyses.space
        self.search = DesignPointSearch(self.space)
        self.found: list[Mechanism] = []
        self.uncovered = math.inf
        self.causes: list[str] = []
        self._analysed: list[tuple[DesignPoints, list[bytes | None]]] = []

        mean_ground = self._coverage(self.space.zero_directions(1)[0], 0.0)
        if not mean_ground.mechanisms:
            raise SolverError(f"the mean ground could not be analysed: {mean_ground.causes[0]}")
        self.origin = mean_ground.origin
        mean_ground.push_sideways()
        self._cover(mean_ground, MEAN_ANALYSES, 1.0)

    def run(self) -> None:
        """The steps that follow the coverage of the mean ground."""
        for source in self.space.properties:
            weakened = self.space.normalised(_weakening(self.space, source)[None])
            if weakened.lengths[0] > 0:
                coverage = self._coverage(weakened.weights[0], self._reach)
                self._cover(coverage, WEAKENED_ANALYSES, REACH_WHEN_WEAKENED)
        self.learn(slope_mechanisms(self.analyses))
        self.refine()

    def learn(self, mechanisms: Iterable[Mechanism | None]) -> None:
        """Add mechanisms, which may move the design points or add to them."""
        new = [each for each in mechanisms if each is not None]
        self.found += new
        self.search.add(new)
        self.design = self.search.design_points()

    @property
    def _reach(self) -> float:
        """The distance within which a failure would matter."""
        return min(relevant_distance(self.design.beta), LIMIT_DISTANCE)

    def _coverage(self, direction: Array, distance: float) -> Coverage:
        return Coverage(
            self.analyses, direction, distance, gap=COARSE_GAP, max_elements=COVERAGE_ELEMENTS
        )

    def _cover(self, coverage: Coverage, max_analyses: int, reach_fraction: float) -> None:
        """Cover the actions on one ground. The reach shrinks as nearer failures are found."""
        space, limit, learnt = self.space, self.analyses.count + max_analyses, 0
        while True:
            self.learn(coverage.mechanisms[learnt:])
            learnt = len(coverage.mechanisms)
            is_within = space.search_distances <= reach_fraction * self._reach
            targets = coverage.next_targets(space.search_actions[is_within])
            if not targets or self.analyses.count >= limit:
                break
            coverage.analyse(targets)
        is_suspect = coverage.is_suspect(space.search_actions[is_within])
        nearest = space.search_distances[is_within][is_suspect].min(initial=math.inf)
        self.uncovered = min(self.uncovered, math.hypot(coverage.distance, nearest))
        self.causes += coverage.causes

    @property
    def degree(self) -> int | None:
        """That of the stresses, where the core's own choice would be slower.

        Any friction makes the core take quadratic stresses. But where random clay does most of the
        work, its cells limit the accuracy, and linear stresses reach the same gap twice as fast.
        """
        mechanism = self.design.mechanisms[0]
        powers = (mechanism.gradient * mechanism.factors).sum(axis=(1, 2))
        is_clay = [not source.sheet.has_friction for source in self.space.properties]
        return 1 if powers @ is_clay > MOSTLY_CLAY * mechanism.resistance else None

    def refine(self) -> None:
        """Analyse the design points that matter, until each lies near one that was analysed."""
        for _ in range(FORM_ROUNDS):
            design = self.design
            matters = design.distances < design.distances[0] + WORTH_REFINING
            is_new = self._distances_to_analysed().min(axis=1, initial=math.inf) > SETTLED
            due = design.take(np.flatnonzero(matters & is_new)[:FORM_POINTS])
            if not due.mechanisms:
                return
            points = Points.from_mean(due.ground_distances, due.action_scores)
            solved = self.solve(due.directions, points, COARSE_GAP, wants_start=True)
            self._analysed.append((due, [each.start for each in solved]))
            self.learn(each.mechanism for each in solved)

    def _distances_to_analysed(self) -> Array:
        columns = [self.design.distances_to(points) for points, _ in self._analysed]
        return np.hstack([np.empty((len(self.design.mechanisms), 0)), *columns])

    def starts(self) -> list[bytes | None]:
        """For each design point, the mesh of an analysis near it, if there was one."""
        meshes = [start for _, starts in self._analysed for start in starts]
        return [
            meshes[row.argmin()] if row.min(initial=math.inf) < NEAR_ENOUGH_FOR_A_MESH else None
            for row in self._distances_to_analysed()
        ]

    def solve(
        self,
        directions: Array,
        points: Points,
        gap: float,
        starts: Sequence[bytes | None] = (),
        *,
        wants_start: bool = False,
    ) -> list[Solved]:
        """Find each point's mechanism, on the load path through its actions."""
        at_rest, questions = self.space.collapse.at_rest, []
        lengths = np.array([1.0, 1.0, self.space.width])
        for actions in self.space.demand.at(points.action_scores):
            # The gap is that of the path, which is shorter than the one from no load.
            whole = float(np.linalg.norm((actions - at_rest) / lengths))
            own = float(np.linalg.norm((actions - self.origin) / lengths))
            path_gap = gap * float(np.clip(whole / max(own, 1e-300), 1, 2))
            path = self.analyses.path(self.origin, actions)
            questions.append(
                Question(loads=path, gap=path_gap, max_elements=COARSE_ELEMENTS, degree=self.degree)
            )
        shifts = points.shifts()
        return self.analyses.solve(directions, shifts, questions, starts, wants_start=wants_start)


def _weakening(space: Space, source: Source) -> Array:
    """A direction that weakens one property where the footing's load reaches its layer.

    It lies a little to one side, since a failure to one side is often likelier than a central one.
    """
    grid, footing = space.ground.grid, space.ground.footing
    top = min(max(source.sheet.top, footing.depth), grid.depth)
    size = footing.width + top - footing.depth
    _, horizontal, moment = space.demand.mean
    side = math.copysign(OFF_CENTRE, horizontal + moment / footing.width)
    direction: Array = space.zero_directions(1)[0]
    direction[[each is source for each in space.properties]] = -np.exp(
        -((grid.x / size - side) ** 2) - (2 * (grid.z[:, None] - top) / size) ** 2
    )
    return direction
