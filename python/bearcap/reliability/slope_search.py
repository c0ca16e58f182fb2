"""The likeliest ways for a slope to fall by itself, wherever the footing is.

Loading the footing does not show such a failure until it happens. So the ground is weakened along
a direction until it falls with no load. That mechanism's gradient gives the next direction.
"""

from collections.abc import Iterator

import numpy as np

from bearcap._checks import Array
from bearcap.methods.questions import Growing, Question, triple
from bearcap.model.slope import face_of
from bearcap.reliability.analyses import Analyses
from bearcap.reliability.demand import MAX_DISTANCE
from bearcap.reliability.mechanisms import Library, Mechanism
from bearcap.reliability.space import MEAN, correlations

ROUNDS = 3
# The first round finds the distance to collapse by this many bisections. Later rounds start from
# the last round's estimate, and go out by these steps.
BISECTIONS = 4
STEPS_OUT = (0.15, 0.5, 1.2, 3.0)
# Layers that start more than this many heights down are taken to play no part.
MAX_DEPTH = 2.5
# A modest mesh is enough, since this search only steers the sampling.
GAP, MAX_ELEMENTS = 0.05, 1500


def slope_mechanisms(analyses: Analyses) -> Iterator[Mechanism]:
    """One mechanism from each random layer whose weakening can bring the slope down."""
    space = analyses.space
    face, grid = face_of(space.ground.stack.slope, space.width), space.ground.grid
    if face is None:
        return
    tops = {source.index: source.sheet.top for source in space.properties}
    size = face.toe - face.crest + face.height
    for layer, top in tops.items():
        if top < MAX_DEPTH * face.height:
            across = (grid.x - np.clip((face.crest + face.toe) / 2, None, grid.x[-1])) / size
            down = (grid.z[:, None] - min(max(top, face.height / 2), grid.depth)) / face.height
            weakened = space.zero_directions(1)
            is_own = [source.index == layer for source in space.properties]
            weakened[0, is_own] = -np.exp(-(across**2) - down**2)
            if mechanism := _search(analyses, space.normalised(weakened).weights):
                yield mechanism


def _search(analyses: Analyses, direction: Array) -> Mechanism | None:
    standing, distance = 0.0, MAX_DISTANCE
    if (mechanism := _fall(analyses, direction, distance)) is None:
        return None
    for _ in range(BISECTIONS):
        middle = (standing + distance) / 2
        if nearer := _fall(analyses, direction, middle):
            distance, mechanism = middle, nearer
        else:
            standing = middle
    for _ in range(ROUNDS - 1):
        direction, estimate = _form_step(analyses, direction, distance, mechanism)
        for distance in estimate + np.array(STEPS_OUT):
            if found := _fall(analyses, direction, float(distance)):
                mechanism = found
                break
        else:
            break
    return mechanism


def _fall(analyses: Analyses, direction: Array, distance: float) -> Mechanism | None:
    """How the mean ground, shifted along a direction, falls with no load. None if it stands."""
    path = Growing((1.0, 0.0, 0.0), triple(analyses.space.collapse.at_rest))
    question = Question(loads=path, gap=GAP, max_elements=MAX_ELEMENTS, decide=0.0)
    (solved,) = analyses.solve(direction, [(MEAN, 0, distance)], [question])
    return None if solved.multiplier else solved.mechanism


def _form_step(
    analyses: Analyses, direction: Array, distance: float, mechanism: Mechanism
) -> tuple[Array, float]:
    """The next direction and distance, by the step of Hasofer, Lind, Rackwitz and Fiessler."""
    space = analyses.space
    steepest = space.normalised(-mechanism.margin_gradient()[None])
    library = Library(space, [mechanism], is_corrected=False)
    margin = library.margins(library.products(mechanism.factors[None]), mechanism.actions[None])
    along = distance * correlations(direction, steepest.shifts)[0, 0]
    estimate = along + margin[0, 0] / max(steepest.lengths[0], 1e-12)
    return steepest.weights, float(np.clip(estimate, -MAX_DISTANCE, MAX_DISTANCE))
