"""The shapes of a backdrop's slope, layers, water and actions, as plain arrays of x and z."""

from typing import NamedTuple

import numpy as np

from bearcap._checks import Array
from bearcap.plots.backdrop import Backdrop

# In pixels.
ARROW, BARB, MOMENT_RADIUS, WATER_MARK = 38, 7, 20, 5


class Note(NamedTuple):
    text: str
    x: float
    z: float


def surface_x(backdrop: Backdrop, depth: float, right: float) -> float:
    """Where a level line at this depth leaves the ground, or the window."""
    if backdrop.slope is None or depth > backdrop.slope[2]:
        return right
    crest, toe, height = backdrop.slope
    return min(crest + (toe - crest) * depth / height, right)


def surface(backdrop: Backdrop, left: float, right: float) -> Array:
    if backdrop.slope is None:
        return np.array([[left, 0], [right, 0]])
    crest, toe, height = backdrop.slope
    return np.array([[left, 0], [crest, 0], [toe, height], [max(right, toe), height]])


def level_line(backdrop: Backdrop, depth: float, left: float, right: float) -> Array:
    return np.array([[left, depth], [surface_x(backdrop, depth, right), depth]])


def water_lines(backdrop: Backdrop, left: float, right: float, scale: float) -> list[Array]:
    """The table, which follows a slope's face, and its usual triangle. `scale` is pixels per m."""
    if (depth := backdrop.water_table) is None:
        return []
    table = level_line(backdrop, depth, left, right)
    if backdrop.slope is not None and depth < backdrop.slope[2]:
        table = np.vstack([table, surface(backdrop, left, right)[2:]])
    mark = np.array([[0, 0], [-1, -1.6], [1, -1.6], [0, 0]]) * WATER_MARK / scale
    return [table, mark + np.array([0.7 * left, depth])]


def _barbs(tip: complex, heading: complex, scale: float) -> Array:
    back = -heading / abs(heading) * BARB / scale
    points = np.array([tip + back * (0.9 + 0.45j), tip, tip + back * (0.9 - 0.45j)])
    return np.column_stack([points.real, points.imag])


def action_arrows(backdrop: Backdrop, scale: float) -> list[Array]:
    """At the centre of the base. They show directions, and are not to scale."""
    vertical, horizontal, moment = backdrop.actions or (0, 0, 0)
    centre, length = 1j * backdrop.footing_depth, ARROW / scale
    shafts = []
    if vertical:
        shafts.append(np.array([centre - 1j * length, centre])[:: int(np.sign(vertical))])
    if horizontal:
        level = centre - 2j / scale
        shafts.append(np.array([level - np.sign(horizontal) * length, level]))
    if moment:
        turns = np.radians(np.linspace(-155, -25, 24))[:: int(np.sign(moment))]
        shafts.append(centre + MOMENT_RADIUS / scale * np.exp(1j * turns))
    lines = [np.column_stack([shaft.real, shaft.imag]) for shaft in shafts]
    return lines + [_barbs(shaft[-1], shaft[-1] - shaft[-2], scale) for shaft in shafts]


def action_words(backdrop: Backdrop) -> str:
    parts = zip(
        ("V", "H", "M"), backdrop.actions or (0, 0, 0), ("kN/m", "kN/m", "kNm/m"), strict=True
    )
    return ", ".join(f"{name} = {value:.4g} {unit}" for name, value, unit in parts if value)


def layer_notes(
    backdrop: Backdrop, texts: list[str], x: float, depth: float, line: float
) -> list[Note]:
    """Each just under its layer's top. Those of thin layers move down, a `line` apart."""
    notes: list[Note] = []
    for (top, _), text in zip(backdrop.layers, texts, strict=True):
        if text and top < depth:
            notes.append(
                Note(text, x, max([top + 0.7 * line, *(at.z + line for at in notes[-1:])]))
            )
    return [note for note in notes if note.z < depth]
