"""Which combination needs the lowest characteristic strength, and which grounds are weak under it.

A few limit analyses give mechanisms, and those estimate the safety of thousands of realisations
under every combination. No result rests on the estimates: they only say where to analyse.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from bearcap._checks import Array
from bearcap.design.strength import factored_angle
from bearcap.limit_states.footing_base import Base
from bearcap.methods.questions import Question
from bearcap.model.actions import Triple
from bearcap.model.stack import row_means
from bearcap.reliability.analyses import Analyses, Solved
from bearcap.reliability.mechanisms import Library, Mechanism
from bearcap.reliability.space import MEAN, Space

# The candidates have about this many cells in all, and their number is within these limits.
CANDIDATE_CELLS, CANDIDATES = 6e7, (2000, 8000)
# Each direction has a few pilots, which are the weakest of some other grounds.
PILOTS, MIN_PILOTS_EACH, PILOT_CANDIDATES = 9, 2, 200
GAP, MAX_ELEMENTS = 0.05, 2500
# Actions whose directions are within this angle, in radians, fail alike.
SAME_DIRECTION, MAX_DIRECTIONS = 0.02, 8
FRACTIONS = np.geomspace(0.1, 2, 40)
# The random layers play no part where halving their strength takes less than this off the margin.
MIN_EFFECT = 0.03


class Ranking:
    """The governing actions, and an estimate of each candidate's capacity under them.

    Attributes:
        actions: Those that need the least fraction of the mean strength.
        estimates: They rank realisations 0, 1, 2 and so on. None if no actions are carried.
        count: The number of limit analyses spent.
    """

    def __init__(
        self, space: Space, base: Base, actions: Sequence[Triple], report: Callable[[int], object]
    ) -> None:
        self.space, self.base = space, base
        self._analyses, self._unshifted = Analyses(space, None, report), space.zero_directions(1)
        self._mechanisms: list[Mechanism] = []
        self.actions, self.estimates = actions[0], None

        distinct = _distinct(actions, base)
        on_mean = self._solve([(MEAN, each) for each in distinct])
        # Margins are taken at each direction's collapse on the mean ground, where they are near 0.
        collapses = {
            each: solved.carried
            for each, solved in zip(distinct, on_mean, strict=True)
            if solved.carried is not None and solved.mechanism and solved.multiplier
        }
        if collapses:
            self._rank(collapses)
        self.count = self._analyses.count

    def _rank(self, collapses: dict[Triple, Array]) -> None:
        count = int(np.clip(CANDIDATE_CELLS / math.prod(self.space.ground.grid.shape), *CANDIDATES))
        # The pilots are not candidates, since a ground's own mechanism would set it apart.
        others, pilots = count + np.arange(PILOT_CANDIDATES), []
        each = max(PILOTS // len(collapses), MIN_PILOTS_EACH)
        library, products = self._screened(others)
        for actions, collapse in collapses.items():
            weakest = np.argsort(library.margins(products, collapse[None]).min(axis=1))
            pilots += [(int(index), actions) for index in others[weakest[: 2 * each : 2]]]
        self._solve(pilots)

        library, products = self._screened(np.arange(count))
        uniform = library.products(self._uniform_factors())
        needed, margins = {}, {}
        for actions, collapse in collapses.items():
            margins[actions] = library.margins(products, collapse[None]).min(axis=1)
            by_fraction = np.maximum.accumulate(
                library.margins(uniform, collapse[None]).min(axis=1)
            )
            fraction = np.interp(np.quantile(margins[actions], 0.05), by_fraction, FRACTIONS)
            half, whole = np.interp([0.5, 1], FRACTIONS, by_fraction)
            needed[actions] = fraction if whole - half > MIN_EFFECT else math.inf
        self.actions = min(needed, key=needed.__getitem__)
        self.estimates = np.exp(margins[self.actions])

    def _solve(self, jobs: Sequence[tuple[int, Triple]]) -> list[Solved]:
        """Each job is a realisation's index and its actions."""
        paths = [self._analyses.path(np.array(self.base.held), np.array(each)) for _, each in jobs]
        questions = [Question(loads=path, gap=GAP, max_elements=MAX_ELEMENTS) for path in paths]
        shifts = [(index, 0, 0.0) for index, _ in jobs]
        solved = self._analyses.solve(self._unshifted, shifts, questions) if jobs else []
        self._mechanisms += [
            each.mechanism for each in solved if each.mechanism and each.multiplier
        ]
        return solved

    def _screened(self, indices: np.ndarray) -> tuple[Library, Array]:
        space, mechanisms = self.space, self._mechanisms
        images = [] if space.collapse.has_slope else [each.mirrored() for each in mechanisms]
        library = Library(space, [*mechanisms, *images], is_corrected=True)
        shifts = [(index, 0, 0.0) for index in indices.tolist()]
        return library, space.screen(self._unshifted, shifts, library.gradients)[1]

    def _uniform_factors(self) -> Array:
        """The factors of grounds that have each of `FRACTIONS` of the mean su, c′ and tan φ′."""
        factors = self.space.zero_directions(len(FRACTIONS))
        for k, source in enumerate(self.space.properties):
            factors[:, k] = FRACTIONS[:, None, None]
            if source.quantity == "friction":
                angles = row_means(source.sheet, "friction", self.space.ground.grid).clip(min=1)
                by_row = [factored_angle(angles, 1 / fraction) / angles for fraction in FRACTIONS]
                factors[:, k] = np.array(by_row)[..., None]
        return factors


def _distinct(actions: Sequence[Triple], base: Base) -> list[Triple]:
    """A few of the actions that press the base, whose directions stand for those of all."""
    lives = (np.array(actions) - base.held) / [1, 1, base.footing.width]
    pressing = np.flatnonzero(lives[:, 0] > 0)
    if not pressing.size:
        return []
    directions = lives[pressing] / np.linalg.norm(lives[pressing], axis=1, keepdims=True)
    chosen = [0]
    while len(chosen) < MAX_DIRECTIONS:
        angles = np.arccos((directions @ directions[chosen].T).max(axis=1).clip(max=1))
        if angles.max() < SAME_DIRECTION:
            break
        chosen.append(int(angles.argmax()))
    return [actions[pressing[k]] for k in chosen]
