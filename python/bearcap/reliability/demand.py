"""The actions on a footing, as a function of independent standard normal scores."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap.errors import InputError
from bearcap.model.actions import Actions, listed, unscaled
from bearcap.model.loads import Load, LognormalLoad

MODEL_FACTOR = "model factor"
# Each distribution is tabulated at these scores, since some of SciPy's take a millisecond a value.
TABLE_SCORES = np.linspace(-9, 9, 3601)
# Φ(−8) is 6e-16, and no model of soil or load means anything further out.
MAX_DISTANCE = 8.0
SEARCH_POINTS, ON_AN_AXIS_EVERY = 8192, 4


class Demand:
    """A vertical load, or independent `Actions` that add.

    A model factor on the capacity divides the actions. That fails the footing exactly when
    multiplying its capacity would.

    Attributes:
        is_free: Whether the load is given as `Actions`, which free the footing to sway and tilt.
        labels: The name of each random variable. Each has one standard normal score.
    """

    def __init__(self, load: Any, model_factor: Any = None) -> None:
        self.is_free = isinstance(load, Actions | list | tuple)
        if self.is_free:
            several = listed("load", load)
            self.shapes = np.array([unscaled(each) for each in several])
            self.scales = [Load(each.scale, name="scale", is_positive=False) for each in several]
            self.words = "; plus ".join(map(str, several))
            names = [
                f"actions {k + 1}" if len(several) > 1 else "actions" for k in range(len(several))
            ]
            if not self.shapes.any():
                raise InputError("the actions are all zero")
        else:
            self.shapes, self.scales, names = np.array([[1.0, 0, 0]]), [Load(load)], ["load"]
            self.words = str(self.scales[0])
        self.model_factor = None if model_factor is None else Load(checked_factor(model_factor))
        self.random = [k for k, scale in enumerate(self.scales) if scale.distribution is not None]
        self.labels = [names[k] for k in self.random] + [MODEL_FACTOR] * bool(self.model_factor)

    @property
    def mean(self) -> Array:
        """The mean V, H and M, with no model factor."""
        total: Array = np.array([scale.mean for scale in self.scales]) @ self.shapes
        return total

    @property
    def chance_of_pulling(self) -> float:
        """The chance that a plain vertical load is negative. Such a load is taken as none."""
        distribution = self.scales[0].distribution
        return 0.0 if self.is_free or distribution is None else float(1 - distribution.sf(0))

    @cached_property
    def _variables(self) -> list[Callable[[Array], Array]]:
        """Each random variable as a function of its score."""
        variables = [self.scales[k] for k in self.random]
        variables += [self.model_factor] if self.model_factor else []
        return [_quick(variable) for variable in variables]

    def at(self, scores: Array) -> Array:
        """V, H and M (points, 3) at the scores (points, labels)."""
        values = [value(column) for value, column in zip(self._variables, scores.T, strict=True)]
        scales = np.tile([scale.mean for scale in self.scales], (len(scores), 1))
        for column, k in enumerate(self.random):
            scales[:, k] = values[column]
        if self.model_factor:
            scales /= values[-1][:, None]
        actions: Array = scales @ self.shapes
        return actions

    def search_points(self, width: float) -> Array:
        """Scores (points, labels) in which to search for failures, nearest to the origin first.

        A search among points needs no gradient, so it also serves bounded and discrete
        distributions, and failures that come with no warning, such as lifting.

        The likeliest way to reach some V, H and M has every variable push the same way. So most
        points take a random direction of push. The others move one variable alone.
        """
        count = len(self.labels)
        if not count:
            return np.zeros((1, 0))
        random = np.random.default_rng(0)
        shapes = self.shapes[self.random] / [1, 1, width]
        ends = np.array([-4.0, 4.0])
        ranges = np.array([np.ptp(value(ends)) for value in self._variables[: len(shapes)]])
        sizes = np.linalg.norm(shapes, axis=1).clip(min=1e-300)
        # The variables count by their effect, or all alike, so that a huge one hides no other.
        by_effect, alike = (_pushes(each[:, None] * shapes, random) for each in (ranges, 1 / sizes))
        directions = np.where(random.random((SEARCH_POINTS, 1)) < 0.6, by_effect, alike)
        if self.model_factor:
            directions = np.column_stack([directions, random.standard_normal(SEARCH_POINTS)])
        unevenness = random.uniform(0, 1.5, (SEARCH_POINTS, 1))
        directions *= np.exp(unevenness * random.standard_normal(directions.shape))

        axes = np.vstack([np.eye(count), -np.eye(count)])
        on_axes = np.arange(0, SEARCH_POINTS, ON_AN_AXIS_EVERY)
        directions[on_axes] = axes[np.arange(len(on_axes)) % len(axes)]
        lengths = np.linalg.norm(directions, axis=1).clip(min=1e-300)
        distances = np.linspace(0, MAX_DISTANCE, SEARCH_POINTS)
        points: Array = directions * (distances / lengths)[:, None]
        return points


def _quick(variable: Load) -> Callable[[Array], Array]:
    """A variable as a function of its score, by interpolation where it is continuous."""
    if hasattr(variable.distribution, "pmf"):
        return lambda scores: variable.at(scores.clip(-MAX_DISTANCE, MAX_DISTANCE))
    values = variable.at(TABLE_SCORES)
    # Some distributions lose their far tails to rounding. They keep the last finite value.
    is_finite = np.isfinite(values)
    return lambda scores: np.interp(scores, TABLE_SCORES[is_finite], values[is_finite])


def _pushes(influences: Array, random: np.random.Generator) -> Array:
    """Scores (points, variables) that push the actions in random directions."""
    # An orthonormal basis gives a small H or M as many points as a large V.
    basis, sizes, _ = np.linalg.svd(influences, full_matrices=False)
    basis = basis[:, sizes > 1e-12 * sizes.max(initial=0)]
    pushes: Array = random.standard_normal((SEARCH_POINTS, basis.shape[1])) @ basis.T
    return pushes


def checked_factor(given: Any) -> LognormalLoad:
    """The model factor as a distribution."""
    if isinstance(given, list | tuple) and len(given) == 2:
        return LognormalLoad(*given)
    if not isinstance(given, LognormalLoad):
        raise check.refusal("model_factor", given, "(mean, cov), or a bearcap.LognormalLoad")
    return given
