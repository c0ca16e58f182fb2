"""The section to scale, with its dimensions. It is plain SVG, and so needs no converter."""

import math
from dataclasses import dataclass, field
from html import escape

import numpy as np
from numpy.typing import ArrayLike

from bearcap.plots import drawing
from bearcap.plots.backdrop import CONCRETE, EARTH, WATER_BLUE, Backdrop
from bearcap.report.layers import numbered

# In pixels.
WIDTH, MARGIN, HEADROOM, FOOT, LINE, TICK = 600, 46, 74, 34, 13, 4
# Layers deeper than this many widths under the base are left to the table.
DEEPEST = 5.0
LONGEST_NAME = 36
INK, RED = "#1a1a1a", "#c62020"


@dataclass
class Sheet:
    """A window in m, which gathers the elements that are drawn in it."""

    left: float
    right: float
    depth: float
    elements: list[str] = field(default_factory=list)

    @property
    def scale(self) -> float:
        return WIDTH / (self.right - self.left)

    def place(self, x: float, z: float) -> tuple[float, float]:
        return MARGIN + (x - self.left) * self.scale, HEADROOM + z * self.scale

    def line(
        self, points: ArrayLike, stroke: str = INK, fill: str = "none", style: str = ""
    ) -> None:
        path = " ".join("{:.1f},{:.1f}".format(*self.place(x, z)) for x, z in np.array(points))
        self.elements.append(f'<polyline points="{path}" stroke="{stroke}" fill="{fill}" {style}/>')

    def box(self, left: float, right: float, top: float, bottom: float, **style: str) -> None:
        self.line(
            [(left, top), (right, top), (right, bottom), (left, bottom), (left, top)], **style
        )

    def text(self, words: str, x: float, z: float, anchor: str = "middle", fill: str = INK) -> None:
        across, down = self.place(x, z)
        place = f'x="{across:.1f}" y="{down + 4:.1f}" text-anchor="{anchor}"'
        self.elements.append(f'<text {place} fill="{fill}">{escape(words)}</text>')

    def dimension(self, words: str, left: float, right: float, z: float) -> None:
        """A level one, with its words under it."""
        tick = TICK / self.scale
        self.line([(left, z), (right, z)])
        for x in (left, right):
            self.line([(x, z - tick), (x, z + tick)])
        self.text(words, (left + right) / 2, z + 2.5 * tick)

    def svg(self) -> str:
        size = f"{WIDTH + 2 * MARGIN} {HEADROOM + self.depth * self.scale + FOOT:.0f}"
        return f'<svg viewBox="0 0 {size}" role="img">{"".join(self.elements)}</svg>'


def section_svg(backdrop: Backdrop) -> str:
    sheet = _window(backdrop)
    _draw_ground(sheet, backdrop)
    _draw_slope(sheet, backdrop)
    _draw_water(sheet, backdrop)
    _draw_surcharge(sheet, backdrop)
    _draw_footing(sheet, backdrop)
    length = 10 ** math.floor(math.log10((sheet.right - sheet.left) / 3))
    sheet.dimension(
        f"{length:g} m", sheet.left, sheet.left + length, sheet.depth + 12 / sheet.scale
    )
    return sheet.svg()


def _window(backdrop: Backdrop) -> Sheet:
    width, base = backdrop.footing_width, backdrop.footing_depth
    _, toe, height = backdrop.slope or (0, 0, 0)
    levels = [*(top for top, _ in backdrop.layers), backdrop.water_table or 0]
    near = [level for level in levels if level < max(base + DEEPEST * width, 2 * height)]
    depth = 1.25 * max([*near, height, base + width])
    right = max(1.1 * depth, 2 * width, 1.12 * toe + 0.4 * height)
    return Sheet(-max(1.1 * depth, 2 * width, 0.4 * right), right, depth)


def _draw_ground(sheet: Sheet, backdrop: Backdrop) -> None:
    layers = [layer for layer in backdrop.layers or [(0.0, "")] if layer[0] < sheet.depth]
    for k, (top, _) in enumerate(layers):
        colour = EARTH[k % len(EARTH)]
        sheet.box(sheet.left, sheet.right, top, sheet.depth, stroke="none", fill=colour)
        sheet.line(drawing.level_line(backdrop, top, sheet.left, sheet.right), "#555555")
    line, last = LINE / sheet.scale, -math.inf
    for top, _ in layers:
        last = max(top, last + line)
        sheet.text(f"{top:.3g} m", sheet.left - line / 3, last, "end")
    names = [numbered(k, name[:LONGEST_NAME]) for k, (_, name) in enumerate(backdrop.layers)]
    for note in drawing.layer_notes(backdrop, names, sheet.left + line / 3, sheet.depth, line):
        sheet.text(*note, anchor="start")


def _draw_slope(sheet: Sheet, backdrop: Backdrop) -> None:
    surface = drawing.surface(backdrop, sheet.left, sheet.right)
    if backdrop.slope:
        crest, toe, height = backdrop.slope
        line, edge = LINE / sheet.scale, backdrop.footing_width / 2
        air = [
            *surface[1:-1],
            (sheet.right + line, height),
            (sheet.right + line, -line),
            (crest, -line),
        ]
        sheet.line(air, "none", "white")
        words = f"{math.degrees(math.atan2(height, toe - crest)):.3g}°, {height:g} m high"
        sheet.text(words, (crest + toe) / 2 + line / 2, height / 2 - line / 2, "start")
        if crest > edge:
            sheet.dimension(f"{crest - edge:.3g} m", edge, crest, -2.2 * line)
    sheet.line(surface, style='stroke-width="1.5"')


def _draw_water(sheet: Sheet, backdrop: Backdrop) -> None:
    if backdrop.water_table is None or backdrop.water_table > sheet.depth:
        return
    table, mark = drawing.water_lines(backdrop, sheet.left, sheet.right, sheet.scale)
    sheet.line(table, WATER_BLUE, style='stroke-width="1.5" stroke-dasharray="6 3"')
    # To the right of the layers' names.
    x, line = -backdrop.footing_width / 2 - 1.5 * LINE / sheet.scale, LINE / sheet.scale
    sheet.line(mark + np.array([x - mark[0, 0], 0]), WATER_BLUE)
    words = f"water at {backdrop.water_table:.3g} m"
    sheet.text(words, x - line * 0.7, backdrop.water_table - line / 2, "end", WATER_BLUE)


def _draw_surcharge(sheet: Sheet, backdrop: Backdrop) -> None:
    if not backdrop.surcharge:
        return
    edge, height = backdrop.footing_width / 2, 7 / sheet.scale
    end = backdrop.slope[0] if backdrop.slope else sheet.right
    for left, right in ((sheet.left, -edge), (edge, end)):
        sheet.box(left, right, -height, 0, stroke="#555555", fill="#eeeeee")
    sheet.text(f"surcharge {backdrop.surcharge:g} kPa", sheet.left, -2.2 * height, "start")


def _draw_footing(sheet: Sheet, backdrop: Backdrop) -> None:
    edge, depth, line = backdrop.footing_width / 2, backdrop.footing_depth, LINE / sheet.scale
    sheet.box(-edge, edge, min(0, depth - 0.8 * line), depth, fill=CONCRETE)
    size = f"B = {2 * edge:g} m" + (f", {depth:g} m deep" if depth else "")
    sheet.dimension(size, -edge, edge, depth + 0.7 * line)
    for arrow in drawing.action_arrows(backdrop, sheet.scale):
        sheet.line(arrow, RED, style='stroke-width="2"')
    sheet.text(drawing.action_words(backdrop), 0, -4.2 * line, fill=RED)
