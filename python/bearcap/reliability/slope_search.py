"""The likeliest ways for a slope to fail by itself, wherever the footing is.

Pushing the footing does not show such a failure until it happens. So the ground is weakened along
a direction until it collapses with no load, and that collapse's flow gives the next direction.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from bearcap.model.slope import face_of
from bearcap.reliability.space import FARTHEST, Directions, Probed, Space

ROUNDS = 3
# The first round halves the distance to collapse this often. Later ones start from the last one's
# estimate, and go out by these steps.
HALVINGS = 4
STEPS_OUT = (0.15, 0.5, 1.2, 3.0)
# Layers that start more than this many heights down are taken to play no part.
DEEPEST = 2.5


class SlopePoint(NamedTuple):
    direction: Directions
    distance: float
    slope: float
    found: Probed


def slope_points(space: Space) -> Iterator[SlopePoint]:
    """One search from each random layer."""
    face, grid = face_of(space.model.stack.slope, space.model.footing.width), space.model.grid
    if face is None:
        return
    tops = {source.index: source.sheet.top for source in space.sources}
    size = face.toe - face.crest + face.height
    for layer, top in tops.items():
        if top < DEEPEST * face.height:
            across = (grid.x - np.clip((face.crest + face.toe) / 2, None, grid.x[-1])) / size
            down = (grid.z[:, None] - min(max(top, face.height / 2), grid.depth)) / face.height
            weakened = space.no_directions(1)
            weakened.soil[0, [source.index == layer for source in space.sources]] = -np.exp(
                -(across**2) - down**2
            )
            if point := _search(space, space.normalised(weakened)[0]):
                yield point


def _search(space: Space, direction: Directions) -> SlopePoint | None:
    distance, found = FARTHEST, space.collapse(direction, FARTHEST)
    if found is None:
        return None
    standing = 0.0
    for _ in range(HALVINGS):
        middle = (standing + distance) / 2
        if nearer := space.collapse(direction, middle):
            distance, found = middle, nearer
        else:
            standing = middle
    point = _linearised(space, direction, distance, found)
    for _ in range(ROUNDS - 1):
        trials = (
            (at, space.collapse(point.direction, at)) for at in point.distance + np.array(STEPS_OUT)
        )
        if not (first := next(((at, each) for at, each in trials if each), None)):
            break
        point = _linearised(space, point.direction, *first)
    return point


def _linearised(space: Space, direction: Directions, distance: float, found: Probed) -> SlopePoint:
    assert found.flow is not None
    rise = Directions(-found.flow.gradient()[None], np.zeros_like(direction.load))
    steepest, (slope,) = space.normalised(rise)
    agreement = space.covariances(direction.joined(steepest))[0, 1]
    return SlopePoint(steepest, found.margin / slope + distance * agreement, slope, found)
