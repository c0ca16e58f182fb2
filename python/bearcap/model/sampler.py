"""The records from which the core's sampler is made."""

from dataclasses import dataclass

from bearcap import _core


@dataclass(frozen=True, kw_only=True)
class RandomProperty:
    field: _core.field.GaussianField
    rows: list[tuple[float, float]]
    """The location and scale that turn a score into a value, for each row of cells."""
    bounds: tuple[float, float] | None = None
    lift: float = 0.0
    """What a lognormal property's locations have beyond those of a point."""
    common: float
    """The site-wide factor's part of a score."""
    band: int = 0
    is_friction: bool = False
    stream: int = 0
    leader: tuple[int, float] | None = None
    """The property whose field this one's is correlated with, and by how much."""


@dataclass(frozen=True)
class Rows:
    """A band in each row of cells: the share that it fills, and its trends' means."""

    shares: list[float]
    cohesion: list[float]
    friction: list[float]
