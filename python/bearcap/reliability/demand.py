"""The actions on a footing as a function of independent normal scores."""

from typing import Any

import numpy as np

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap.errors import InputError
from bearcap.model.actions import Actions, listed, unscaled
from bearcap.model.loads import Load, LognormalLoad

MODEL_FACTOR = "model factor"


class Demand:
    """A vertical load, or independent `Actions` that add. A model factor on the capacity divides
    them, which fails the footing just when multiplying its capacity would."""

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
        """V, H and M, with no model factor."""
        total: Array = np.array([scale.mean for scale in self.scales]) @ self.shapes
        return total

    def at(self, scores: Array) -> Array:
        """V, H and M (points, 3), for scores (points, labels)."""
        scales = np.tile([scale.mean for scale in self.scales], (len(scores), 1))
        for column, k in enumerate(self.random):
            scales[:, k] = self.scales[k].at(scores[:, column])
        if self.model_factor:
            scales /= self.model_factor.at(scores[:, -1])[:, None]
        actions: Array = scales @ self.shapes
        return actions

    def extremes(self, distance: float) -> Array:
        """The actions with each score in turn at ± `distance`, and with none moved."""
        moves = distance * np.eye(len(self.labels))
        return self.at(np.vstack([np.zeros((1, len(moves))), moves, -moves]))


def checked_factor(given: Any) -> LognormalLoad:
    if isinstance(given, list | tuple) and len(given) == 2:
        return LognormalLoad(*given)
    if not isinstance(given, LognormalLoad):
        raise check.refusal("model_factor", given, "(mean, cov), or a bearcap.LognormalLoad")
    return given
