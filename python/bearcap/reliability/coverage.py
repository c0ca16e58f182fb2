"""What limit analysis has proved about the actions on one ground.

On one ground, the actions that are carried form a convex set. So the convex hull of the lower
bounds' actions is proved safe, and beyond the plane of any mechanism all actions are proved to
fail. Actions that are in neither region show where to analyse next (the sandwich algorithm, Rote
1992). No way to fail has to be foreseen: until a lower bound covers some actions, they are suspect.
"""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from bearcap._checks import Array
from bearcap.limit_states.collapse import Verdict
from bearcap.methods.questions import Question
from bearcap.reliability.analyses import Analyses, Solved
from bearcap.reliability.hull import distances_outside
from bearcap.reliability.mechanisms import MIRROR, Library, Mechanism
from bearcap.reliability.space import MEAN

# The analyses of one round. It does not follow the threads, so that the answer does not either.
ROUND = 2
# The load paths start at no more than this fraction of the vertical capacity, and of the actions.
ORIGIN_OF_CAPACITY, ORIGIN_OF_ACTIONS = 0.3, 0.5
# Actions are near a mechanism's plane if their margin is under this many gaps.
NEAR_IN_GAPS = 2.5


class Coverage:
    """The safe and the failing actions on the mean ground, shifted along one direction.

    Attributes:
        mechanisms: Those that the analyses found.
        origin: Actions well inside the safe set, where load paths start. From the edge of that set,
            as from no load on sand, a path towards sliding or lifting would have no length.
        verdicts: One for each analysis.
    """

    def __init__(
        self,
        analyses: Analyses,
        direction: Array,
        distance: float,
        *,
        gap: float,
        max_elements: int,
    ) -> None:
        self._analyses, self._space = analyses, analyses.space
        self._direction, self.distance = direction[None], distance
        self.gap, self._max_elements = gap, max_elements
        self.mechanisms: list[Mechanism] = []
        self.verdicts: list[Verdict] = []
        # Moments are divided by the width, so that distances are in kN/m.
        self._lengths = np.array([1.0, 1.0, self._space.width])
        collapse = self._space.collapse
        self._carried = [] if collapse.has_slope else [collapse.at_rest]
        self._undecided: list[Array] = []
        self.origin = self._find_origin()

    def _find_origin(self) -> Array:
        space, at_rest = self._space, self._space.collapse.at_rest
        likely = space.search_actions[space.search_distances <= 2]
        size = float(np.linalg.norm((likely - at_rest) / self._lengths, axis=1).mean()) or 1.0
        down = np.array([size, 0.0, 0.0])
        (top,) = self._solve(at_rest, [at_rest + down])
        if top.carried is None:
            return at_rest
        bottom = at_rest
        if space.collapse.has_slope:
            (back,) = self._solve(top.carried, [top.carried - down])
            bottom = top.carried if back.carried is None else np.maximum(back.carried, at_rest)
        only_presses = not space.demand.shapes[:, 1:].any()
        if only_presses and space.search_actions[:, 0].min() > bottom[0]:
            return np.array(bottom)
        room = min(ORIGIN_OF_CAPACITY * (top.carried[0] - bottom[0]), ORIGIN_OF_ACTIONS * size)
        origin: Array = bottom + np.array([room, 0.0, 0.0])
        return origin

    @property
    def causes(self) -> list[str]:
        """Why any analyses gave no answer."""
        return [verdict.cause for verdict in self.verdicts if verdict.cause]

    @property
    def _is_symmetric(self) -> bool:
        if self._space.collapse.has_slope or not self.mechanisms:
            return False
        factors = self.mechanisms[0].factors
        return np.allclose(factors, factors[..., ::-1], rtol=1e-9, atol=0)

    def _with_mirror_images(self, actions: list[Array]) -> Array:
        images = [each * MIRROR for each in actions] if self._is_symmetric else []
        vertices: Array = np.array([*actions, *images]).reshape(-1, 3) / self._lengths
        return vertices

    def is_proved_safe(self, actions: Array) -> NDArray[np.bool_]:
        vertices = self._with_mirror_images(self._carried)
        return np.asarray(distances_outside(vertices, actions / self._lengths) == 0)

    def margins(self, actions: Array) -> Array:
        """The safety margins (actions, mechanisms). A negative one proves failure."""
        images = [each.mirrored() for each in self.mechanisms] if self._is_symmetric else []
        library = Library(self._space, [*self.mechanisms, *images], is_corrected=False)
        return library.margins(library.products(self.mechanisms[0].factors[None]), actions)

    def least_margins(self, actions: Array) -> Array:
        if not self.mechanisms:
            return np.full(len(actions), np.inf)
        least: Array = self.margins(actions).min(axis=1)
        return least

    def is_suspect(self, actions: Array) -> NDArray[np.bool_]:
        """Whether the actions are not proved safe, though no known mechanism comes near them."""
        return ~self.is_proved_safe(actions) & (
            self.least_margins(actions) > NEAR_IN_GAPS * self.gap
        )

    def next_targets(self, actions: Array, weights: Array | None = None) -> list[Array]:
        """The suspect actions to analyse next: those furthest outside the hull, times any weights.

        The furthest come first because their lower bounds cover the most.
        """
        is_suspect = self.is_suspect(actions)
        actions = actions[is_suspect]
        weights = np.ones(len(actions)) if weights is None else weights[is_suspect]
        targets: list[Array] = []
        while len(actions) and len(targets) < ROUND:
            # Another analysis of actions that were left undecided would find nothing new.
            known = [*self._carried, *self._undecided, *targets] or [self.origin]
            outside = distances_outside(self._with_mirror_images(known), actions / self._lengths)
            if not outside.any():
                break
            targets.append(actions[np.argmax(outside * weights)])
        return targets

    def analyse(self, targets: list[Array]) -> None:
        """Follow the load path through each target to collapse."""
        self._solve(self.origin, targets)
        for target in targets:
            if self.least_margins(target[None])[0] >= 0:
                self._undecided.append(target)

    def push_sideways(self) -> None:
        """Follow H alone, and M alone, to collapse, in each sense that the actions can have.

        That finds the shallow mechanisms, which the actions may reach on another ground.
        """
        targets = []
        for part in (1, 2):
            values = self._space.search_actions[:, part]
            ends = [end for end in (values.min(), values.max()) if end]
            senses = {1.0 if self._is_symmetric else np.sign(end) for end in ends}
            size = np.abs(values).max()
            targets += [self.origin + sense * size * np.eye(3)[part] for sense in sorted(senses)]
        self._solve(self.origin, targets)

    def _solve(self, origin: Array, targets: list[Array]) -> list[Solved]:
        questions = [
            Question(
                loads=self._analyses.path(origin, target),
                gap=self.gap,
                max_elements=self._max_elements,
            )
            for target in targets
        ]
        shifts = [(MEAN, 0, self.distance)] * len(targets)
        solved = self._analyses.solve(self._direction, shifts, questions)
        self.mechanisms += [each.mechanism for each in solved if each.mechanism]
        self._carried += [each.carried for each in solved if each.carried is not None]
        self.verdicts += [each.verdict for each in solved]
        return solved
