"""What a soil remembers of the fit that it came from. None of it changes a capacity."""

import hashlib
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from bearcap import _checks as check
from bearcap.errors import WarningText
from bearcap.model.written_warnings import read_warnings

Span = tuple[float, float]
"""A top and a bottom, in m below the model's surface."""


@dataclass(frozen=True)
class ValueSource:
    """Where one property of a soil comes from.

    Args:
        quantity: The property's name, such as "cohesion".
        text: Its source, for a report.
        checksum: That of the value which the source gave, so that a later change is noticed.
            With none, the source is taken to hold for any value.
    """

    quantity: str
    text: str
    checksum: str = ""

    def __post_init__(self) -> None:
        for name in ("quantity", "text", "checksum"):
            if not isinstance(getattr(self, name), str):
                raise check.refusal(name, getattr(self, name), "text")


@dataclass(frozen=True, kw_only=True)
class Provenance:
    """The record of a fit.

    Args:
        sources: One for each property that the fit gave.
        reading_depths: The top and bottom of each stretch in which the site has readings, in m
            below the model's surface. None where that is not known.
        warnings: Those of reading the site's files, and of the fit.
    """

    sources: Sequence[ValueSource] = ()
    reading_depths: Sequence[Span] | None = None
    warnings: Sequence[WarningText] = ()

    def __post_init__(self) -> None:
        is_list = isinstance(self.sources, list | tuple)
        if not is_list or not all(isinstance(source, ValueSource) for source in self.sources):
            raise check.refusal("sources", self.sources, "a list of sources")
        check.settle(self, sources=tuple(self.sources), warnings=read_warnings(self.warnings))
        if self.reading_depths is not None:
            check.settle(self, reading_depths=_checked_spans(self.reading_depths))


def checksum_of(value: object) -> str:
    """An input's repr stays the same in later releases, so this checksum does too."""
    return hashlib.sha256(repr(value).encode()).hexdigest()[:12]


def valid_sources(provenance: Provenance | None, soil: object) -> dict[str, str]:
    """The source of each property of a soil, or of a sheet, that still has its fitted value."""
    if provenance is None:
        return {}
    return {
        source.quantity: source.text
        for source in provenance.sources
        if source.checksum in ("", checksum_of(getattr(soil, source.quantity, None)))
    }


def reading_spans(depths: ArrayLike, longest_gap: float) -> list[Span]:
    """The stretches under the surface in which readings are no further apart than this, in m."""
    ordered = np.unique(depths).round(3)
    runs = np.split(ordered, np.flatnonzero(np.diff(ordered) > longest_gap) + 1)
    return [(max(0.0, float(run[0])), float(run[-1])) for run in runs if run[-1] >= 0]


def _checked_spans(given: object) -> tuple[Span, ...]:
    if isinstance(given, list | tuple) and not given:
        return ()
    spans = check.array("reading_depths", given, at_least=0)
    if spans.ndim != 2 or spans.shape[1] != 2 or (np.diff(spans.ravel()) < 0).any():
        allowed = "pairs of a top and a bottom in order of depth, such as [[0.5, 4], [6, 12]]"
        raise check.refusal("reading_depths", given, allowed)
    return tuple((top, bottom) for top, bottom in spans.tolist())
