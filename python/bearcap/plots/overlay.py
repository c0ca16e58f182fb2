"""Other results' slip lines, to lay over a section."""

from collections.abc import Sequence

from bearcap import _checks as check
from bearcap._checks import Array
from bearcap.errors import InputError
from bearcap.methods.result import Result

Overlay = Result | Sequence[Result]


def slip_lines(overlay: Overlay) -> dict[str, list[Array]]:
    """By each result's entry in the legend."""
    lines = {}
    for other in overlay if isinstance(overlay, list | tuple) else [overlay]:
        result = check.instance("overlay", other, Result)
        if not (own := result.mechanism.lines()):
            raise InputError(
                f"overlay must have slip lines, but {result.method._title} gives none. "
                "Use a result of ExtendedPrandtl(), BrokenLine() or SlipCircle()"
            )
        lines[f"By {result.method._title}: {result.pressure:.4g} kPa"] = own
    return lines
