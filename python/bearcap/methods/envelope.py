"""The failure envelope in two of V, H and M, between a proved inner and a proved outer polygon.

The set of carried actions is convex. So the hull of any lower bounds' actions is safe, and each
upper bound's flow gives a line beyond which the footing fails. Each round pushes the footing square
to the sides of the hull that lie furthest from those lines (Rote's 1992 sandwich algorithm).
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any

import numpy as np

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap._display import ULTIMATE, Printable, Summary, warning_notes
from bearcap._progress import progress_bar
from bearcap.errors import InputError, WarningText, warn
from bearcap.methods import polygons
from bearcap.methods.diagnosis import DEEPLY_UNSTABLE, check_slope_stands, weightless_slope_warnings
from bearcap.methods.lifted_shear import lifted_shear_warnings
from bearcap.methods.limit_analysis import AT_LIMIT, LimitAnalysis
from bearcap.methods.questions import Growing, Question, Tangent, ask, floating, triple
from bearcap.methods.result import check_one
from bearcap.methods.task import checked_task, freed
from bearcap.methods.walls import boxed_warnings, may_hide_a_failure
from bearcap.model.actions import PARTS, Actions, fixed_sum, unscaled
from bearcap.model.footing import Footing
from bearcap.model.ground import Ground
from bearcap.model.input_warnings import input_warnings
from bearcap.model.makeup import Makeup, core_ground
from bearcap.model.strata import Model, makeup_of
from bearcap.model.unread_soil import unread_soil_warnings

if TYPE_CHECKING:
    from bearcap.plots.theme import Chart

SYMBOLS, UNITS = ("V", "H", "M"), ("kN/m", "kN/m", "kNm/m")
MIRROR = np.array([1.0, -1.0, -1.0])
FIRST_GAP = 0.05
# Each solve takes this share of the gap. The rest is for the polygons' own corners.
SOLVE_SHARE = 0.55
MOST_ROUNDS = 14
# Directions nearer than this, in radians on the envelope's own scales, are one.
SAME_DIRECTION = 0.02


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Envelope(Printable):
    """The ultimate, unfactored actions that a footing carries, with one of the three fixed.

    Attributes:
        inner: The corners (n, 2) of a convex polygon in the other two, in the order V, H, M. All
            that is inside it is proved safe.
        outer: Likewise. All that is outside it is proved to fail.
        axes: The names of those two.
        fixed: The name and the value of the third.
        gap: The greatest (outer − inner) / (outer + inner) on any ray from the middle of `inner`.
        analyses: The number of limit analyses spent.
    """

    footing: Footing
    ground: Ground | Model
    inner: Array
    outer: Array
    axes: tuple[str, str]
    fixed: tuple[str, float]
    gap: float
    analyses: int
    warnings: tuple[WarningText, ...]

    def plot(self, actions: Actions | Sequence[Actions] | Mapping[str, Actions] = ()) -> Chart:
        """Both polygons, with any design actions marked: one, a list, or a dict by name."""
        from bearcap.plots.envelope import envelope_chart

        if not isinstance(actions, Mapping):
            several: list[Any] = list(actions) if isinstance(actions, list | tuple) else [actions]
            numbers = [f" {k + 1}" if len(several) > 1 else "" for k in range(len(several))]
            actions = {f"design actions{k}": at for k, at in zip(numbers, several, strict=True)}
        parts = [PARTS.index(name) for name in self.axes]
        labels = [f"{SYMBOLS[part]} ({UNITS[part]})" for part in parts]
        marks = {}
        for name, given in actions.items():
            total = fixed_sum("actions", given) or Actions()
            if not math.isclose(own := getattr(total, self.fixed[0]), self.fixed[1], abs_tol=1e-9):
                name = f"{name} (but its {SYMBOLS[PARTS.index(self.fixed[0])]} is {own:g})"
            marks[str(name)] = np.array(unscaled(total))[parts]
        return envelope_chart(self.inner, self.outer, labels, marks, self._title())

    def _title(self) -> str:
        part = PARTS.index(self.fixed[0])
        return f"Failure envelope at {SYMBOLS[part]} = {self.fixed[1]:g} {UNITS[part]}"

    def _describe(self) -> Summary:
        rows = []
        for name, values in zip(self.axes, self.inner.T, strict=True):
            extent = f"{values.min():.5g} to {values.max():.5g} {UNITS[PARTS.index(name)]}"
            rows.append((f"{name}, inner polygon", extent))
        rows += [
            ("gap", f"{self.gap:.2%}, from {self.analyses} analyses"),
            ("footing", str(self.footing)),
        ]
        notes = (
            ULTIMATE,
            "Inside `inner` is proved safe, and outside `outer` is proved to fail. The two ranges "
            "are not reached together.",
            *warning_notes(self.warnings),
        )
        return Summary(self._title(), tuple(rows), notes)


def envelope(
    footing: Footing,
    ground: Ground | Model,
    *,
    vertical: float | None = None,
    horizontal: float | None = None,
    moment: float | None = None,
    gap: float = 0.02,
    threads: int | None = None,
    progress: bool = True,
) -> Envelope:
    """The actions that a free footing carries. Give one of the three, and get the other two.

    Args:
        footing: The footing.
        ground: As for `capacity`.
        vertical: In kN/m.
        horizontal: In kN/m.
        moment: In kNm/m.
        gap: Between the polygons, along every ray from the middle of the inner.
        threads: By default one on each core.
        progress: Show a count in terminals and notebooks.
    """
    values = dict(zip(PARTS, (vertical, horizontal, moment), strict=True))
    given = {name: check.number(name, at) for name, at in values.items() if at is not None}
    if len(given) != 1:
        raise InputError("give exactly one of vertical, horizontal and moment, to hold fixed")
    ((name, value),) = given.items()
    gap = check.number("gap", gap, at_least=1e-3, below=1)
    check_one(LimitAnalysis(), checked_task(footing, ground))
    footing, makeup = freed(footing), makeup_of(ground)
    check_slope_stands(footing, makeup)
    search = _Search(footing, makeup, PARTS.index(name), value, gap, check.threads(threads))
    with progress_bar(None, shown=check.flag("progress", progress), unit="analyses") as report:
        directions = search.start()
        for _ in range(MOST_ROUNDS):
            search.push(directions)
            report(search.analyses)
            if not len(directions := search.next_directions()):
                break

    inner, outer = search.polygons()
    reached = float(polygons.gaps(inner, outer)[1].max())
    warnings = []
    if reached > gap:
        warnings.append(
            WarningText(
                f"the gap is {reached:.2%}, and both polygons still hold",
                "wide-gap",
                "The inner polygon is still safe, and only more cautious than was asked for.",
            )
        )
    if search.is_at_limit:
        warnings.append(AT_LIMIT)
    elif not makeup.open and may_hide_a_failure(footing, makeup):
        warnings += boxed_warnings(footing, makeup)
    warnings += weightless_slope_warnings(makeup)
    warnings += _lifted_shear_warnings(search, inner)
    warnings += unread_soil_warnings(ground, footing.depth, search.failure_depth)
    for message in warnings:
        warn(message)
    first, second = (PARTS[part] for part in search.parts)
    return Envelope(
        footing=footing,
        ground=ground,
        inner=inner,
        outer=outer,
        axes=(first, second),
        fixed=(name, value),
        gap=reached,
        analyses=search.analyses,
        warnings=(*input_warnings(footing, ground), *warnings),
    )


def _lifted_shear_warnings(search: _Search, inner: Array) -> list[WarningText]:
    """The corners with the most H and M together are the likeliest to rely on a lifted base."""
    middle, spans = inner.mean(axis=0), np.ptp(inner, axis=0)
    for signs in ([1, 1], [-1, 1], [1, -1], [-1, -1]):
        origin, corner = np.full((2, 3), search.value)
        origin[search.parts] = middle
        corner[search.parts] = inner[np.argmax((inner - middle) / spans @ signs)]
        path = Growing(triple(corner - origin), triple(origin))
        has_both = corner[1:].all()
        if has_both and (found := lifted_shear_warnings(search.footing, search.makeup, path)):
            return found
    return []


@dataclass
class _Search:
    footing: Footing
    makeup: Makeup
    fixed: int
    value: float
    gap: float
    threads: int | None
    points: list[Array] = field(default_factory=list)
    lines: list[tuple[Array, float]] = field(default_factory=list)
    """Each is a normal, and the greatest product with it that could be carried."""
    tried: list[Array] = field(default_factory=list)
    analyses: int = 0
    is_at_limit: bool = False
    failure_depth: float = 0.0
    """The greatest of any analysis so far, in m."""
    tightening: float = 1.0

    @property
    def parts(self) -> list[int]:
        return [part for part in range(3) if part != self.fixed]

    @property
    def mirror(self) -> Array | None:
        """What turns carried actions into others with the same fixed one, on symmetric ground."""
        bands = self.makeup.bands
        varies = any(at.factors is not None for b in bands for at in (b.cohesion, b.friction))
        is_kept = self.fixed == 0 or self.value == 0
        return MIRROR[self.parts] if is_kept and not (varies or self.makeup.slope) else None

    def start(self) -> Array:
        """Rough bounds along both axes, which find the envelope wherever it is."""
        width = self.footing.width
        rest = floating(self.footing, self.makeup)
        (bearing,) = core_ground(self.makeup, width).bearings(
            [self.footing.depth + width / 2], width
        )
        sizes = (abs(rest[0]) + width * max(bearing, 1e-9)) * np.array([1, 0.2, 0.15 * width])
        axes = self._distinct(np.array([[1.0, 0], [0, 1], [-1, 0], [0, -1]]), np.ones(2))
        # Each is measured from well behind, since the envelope need not hold the origin.
        centres = [rest[self.parts] - axis * sizes[self.parts] for axis in axes]
        self._solve(axes, centres, FIRST_GAP)
        turns = np.radians([45, 135, 225, 315])
        spans = np.ptp(polygons.within(self.lines), axis=0) if self.points else np.zeros(2)
        if not (spans > 1e-4 * sizes[self.parts]).all():
            raise InputError(
                f"the footing carries no range of actions with {PARTS[self.fixed]}={self.value:g}: "
                "that action fails whatever the other two are, or leaves no room in one of them. "
                "A smooth base on the surface takes no H, and with no tension V must press down"
            )
        return self._distinct(np.column_stack([np.cos(turns), np.sin(turns)]) / spans, spans)

    def push(self, directions: Array) -> None:
        outer = polygons.within(self.lines)
        self._solve(
            directions,
            [polygons.middle(outer)] * len(directions),
            self.tightening * SOLVE_SHARE * self.gap,
        )

    def _solve(self, directions: Array, centres: list[Array], gap: float) -> None:
        questions = []
        for direction, centre in zip(directions, centres, strict=True):
            driven, actions = np.zeros(3), np.full(3, self.value)
            driven[self.parts], actions[self.parts] = direction, centre
            questions.append(
                Question(loads=Tangent(triple(driven), self.fixed, triple(actions)), gap=gap)
            )
        self.analyses += len(questions)
        for found in ask(self.footing, self.makeup, questions, self.threads):
            if found["deeply_unstable"]:
                raise InputError(DEEPLY_UNSTABLE)
            self.is_at_limit |= found["at_limit"]
            self.failure_depth = max(self.failure_depth, found["depth"])
            motion = np.array([found["settlement"], found["sway"], math.radians(found["tilt"])])
            limit = found["resistance"] - motion[self.fixed] * self.value
            point = np.array([found["vertical"], found["horizontal"], found["moment"]])[self.parts]
            for image in [1.0] if self.mirror is None else [1.0, self.mirror]:
                self.lines.append((motion[self.parts] * image, limit))
                if np.isfinite(point).all():
                    self.points.append(point * image)

    def polygons(self) -> tuple[Array, Array]:
        inner = polygons.hull(np.array(self.points))
        if len(inner) < 3:
            raise InputError(
                f"no range of actions with {PARTS[self.fixed]}={self.value:g} was proved safe: "
                "that action, or the slope, is too near to failing alone"
            )
        return inner, polygons.within(self.lines)

    def next_directions(self) -> Array:
        """Square to each side of the inner polygon that is too far from the outer."""
        inner, outer = self.polygons()
        normals, gaps = polygons.gaps(inner, outer)
        spans = np.ptp(outer, axis=0)
        wanted = self._distinct(normals[np.argsort(-gaps)][: (gaps > self.gap).sum()], spans)
        units = _unit(wanted * spans)
        is_new = [
            all(unit @ other < math.cos(SAME_DIRECTION) for other in self.tried) for unit in units
        ]
        if len(wanted) and not any(is_new):
            # The solves themselves are too loose for rays that meet these sides at a slant.
            self.tried.clear()
            self.tightening *= 0.6
            is_new = [True] * len(wanted)
        self.tried.extend(units[is_new])
        return wanted[is_new]

    def _distinct(self, directions: Array, spans: Array) -> Array:
        """Without those that repeat an earlier one, or its mirror image."""
        kept: list[Array] = []
        for direction in directions:
            images = [direction] if self.mirror is None else [direction, direction * self.mirror]
            cosines = [_unit(at * spans) @ _unit(other * spans) for at in images for other in kept]
            if all(cosine < math.cos(SAME_DIRECTION) for cosine in cosines):
                kept.append(direction)
        return np.array(kept).reshape(-1, 2)


def _unit(vectors: Array) -> Array:
    units: Array = vectors / np.linalg.norm(vectors, axis=-1, keepdims=True)
    return units
