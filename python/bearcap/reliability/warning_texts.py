"""The warnings of a reliability analysis."""

from collections.abc import Sequence

from bearcap.errors import WarningText
from bearcap.limit_states.collapse import Verdict
from bearcap.methods.base import NOTABLE_SHARE

# An interval whose ends are further apart than this ratio gets a warning.
WIDE = 10.0

WIDE_INTERVAL = WarningText(
    f"the interval's ends are over {WIDE:g} times apart. Raise analyses, or lower gap",
    "wide-interval",
    "Use the safe end of the interval, or run again with more analyses or a smaller gap.",
)
UNDECIDED_LOAD = WarningText(
    "the load lies between the bounds on the capacity. Lower gap to decide it",
    "undecided-load",
    "Take the footing as failing, or run again with a smaller gap.",
)
SURROGATE_CONTRADICTED = WarningText(
    "limit analyses still found failures that the surrogate did not expect, so there may be more, "
    "and the probability may be higher than its interval",
    "surrogate-contradicted",
    "Do not rely on this interval. Run again with more analyses and another seed.",
)
TOO_MANY_TO_RAVEL = WarningText(
    "the slope's face has too many cells for each to be tried for ravelling, so that chance is "
    "under-counted. Use larger cells",
    "ravelling-under-counted",
    "Run again with larger cells, or give the face's soil a little cohesion.",
)


def of_verdicts(verdicts: Sequence[Verdict]) -> list[WarningText]:
    """The warnings about a set of limit analyses."""
    count, warnings = len(verdicts), []
    if causes := [each.cause for each in verdicts if each.cause]:
        warnings.append(failed_analyses(len(causes), count, causes[0]))
    if (at_wall := sum(each.at_wall for each in verdicts)) > NOTABLE_SHARE * count:
        warnings.append(
            WarningText(
                f"in {at_wall} of {count} analyses the plastic zone reaches a wall of the grid, so "
                "the probability may be too low for open ground. Open or enlarge the grid",
                "failure-at-walls",
                "The answer may be unsafe. Give the grid open=True, or leave the grid out.",
            )
        )
    return warnings


def failed_analyses(failed: int, count: int, cause: str) -> WarningText:
    return WarningText(
        f"{failed} of {count} analyses gave no answer, and count as failures on the safe side: "
        f"{cause}",
        "failed-analyses",
        "The safe end of the interval still holds. If they are many, settle their cause.",
    )


def incomplete_coverage(probability: float, causes: Sequence[str]) -> WarningText:
    why = f" ({causes[0]})" if causes else ""
    return WarningText(
        f"some actions, with a probability of about {probability:.2g}, could be neither proved "
        f"safe nor shown to fail{why}. The interval's safe end counts them as failures",
        "incomplete-coverage",
        "Use the safe end of the interval, and check the extreme actions with capacity.",
    )


def negative_load(probability: float) -> WarningText:
    return WarningText(
        f"the load's distribution is negative with a probability of {probability:.2g}. That is "
        "taken as no load, and not as one that lifts the footing",
        "negative-load",
        "If the load can really pull, give it as Actions(1, scale=...). If not, describe it by a "
        "distribution that stays positive, such as LognormalLoad.",
    )


def ground_failure(probability: float) -> WarningText:
    return WarningText(
        "the ground fails under its own weight, with no load, with a probability of about "
        f"{probability:.2g}, which is counted",
        "ground-fails",
        "Check the slope by itself. No footing is safe on ground that fails.",
    )


def ravelling(probability: float, cell: float) -> WarningText:
    return WarningText(
        "the ground fails under its own weight, with no load, with a probability of "
        f"{probability:.2g}, which is counted. That is mere ravelling of the slope's face of sand: "
        f"one loose cell of {cell:g} m is enough, so it depends on the cell. A little cohesion in "
        "the face's soil leaves it out",
        "face-ravels",
        "Judge whether sand running down the face matters to the footing. If not, give the face's "
        "soil a little cohesion, and run again.",
    )
