"""What the user says of a calculation, beside its inputs."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from bearcap import _checks as check
from bearcap.errors import WarningText
from bearcap.model.written_warnings import read_warnings

Source = str | Mapping[str, str]
"""Of all a layer's values, or of each by its name."""
SOURCE_KEYS = ("cohesion", "friction", "unit_weight", "long_term")


@dataclass(frozen=True, kw_only=True)
class Heading:
    title: str
    job: object = ""
    author: object = ""
    checker: object = ""
    date: object = None
    """By default today's."""
    notes: Sequence[str] = ()
    warnings: Sequence[WarningText] = ()
    sources: Sequence[Source] = ()
    """For each layer, from the top."""

    def __post_init__(self) -> None:
        for name in ("title", "job", "author", "checker"):
            check.settle(self, **{name: str(getattr(self, name) or "")})
        check.settle(
            self,
            date=str(self.date or datetime.date.today()),
            notes=tuple(map(str, _listed(self.notes))),
            warnings=read_warnings(self.warnings),
            sources=tuple(map(_checked_source, _listed(self.sources))),
        )


def _listed(given: object) -> Sequence[object]:
    return given if isinstance(given, list | tuple) else [given]


def _checked_source(given: object) -> Source:
    if not isinstance(given, Mapping):
        return str(given)
    return {check.choice("a source's key", key, SOURCE_KEYS): str(given[key]) for key in given}
