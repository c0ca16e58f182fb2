"""One test that stands on two sheets of a workbook, as measured and as processed."""

import re
from collections import defaultdict

import numpy as np

from bearcap.files.units import folded
from bearcap.site.reading.positions import apart
from bearcap.site.reading.push import Push

# A copy has its original's name or number, or lies within this many tests of it.
NEIGHBOURS = 10
# Two sheets of one test share this much of the shorter's depths.
SHARED_DEPTHS = 0.9
# qt exceeds qc by up to this share, where a copy differs only by the second.
CORRECTED, ROUNDED = 0.35, 0.002
# From this many rows, the same wiggles show the same test.
LEAST_TELLING_ROWS = 20
SAME_WIGGLES = 0.9
_STAGE_OF_WORK = re.compile(
    r"raw|process|correct|clean|interpret|calc|final|edit|copy|filter|smooth|ruw|bewerkt|roh|brut"
)


def without_copies(pushes: list[Push]) -> list[Push]:
    """The pushes of one file, with the fuller of each such pair."""
    by_sheet: dict[str, list[Push]] = defaultdict(list)
    for push in pushes:
        if push.source.block.part.startswith("sheet"):
            by_sheet[push.source.block.part].append(push)
    dropped: set[int] = set()
    by_label: dict[str, list[Push]] = defaultdict(list)
    earlier: list[Push] = []
    for sheet in by_sheet.values():
        for push in sheet:
            recent = [other for other in earlier[-NEIGHBOURS:] if not (push.named and other.named)]
            rivals = by_label[_label(push)][-NEIGHBOURS:] + recent
            twin = next((other for other in rivals if _is_copy(push, other)), None)
            if twin is not None:
                loser, winner = (twin, push) if _channels(push) > _channels(twin) else (push, twin)
                dropped.add(id(loser))
                push.source.log.note(
                    f"passed over {loser.name!r} on the {loser.source.block.part}, which is the "
                    f"same test at the same depths as on the {winner.source.block.part}"
                )
        for push in sheet:
            if id(push) not in dropped:
                by_label[_label(push)].append(push)
                earlier.append(push)
    return [push for push in pushes if id(push) not in dropped]


def _label(push: Push) -> str:
    return push.name if push.named else str(_sheet_numbers(push))


def _sheet_numbers(push: Push) -> list[str]:
    return re.findall(r"\d+", push.source.block.part)


def _channels(push: Push) -> set[str]:
    return set(filter(push.has, ("qc", "fs", "u2", "su")))


def _is_copy(one: Push, other: Push) -> bool:
    quantity = "qc" if one.is_cone else "su"
    depths = [push["depth"].round(2) for push in (one, other)]
    _, own, theirs = np.intersect1d(depths[0], depths[1], return_indices=True)
    first, second = one[quantity][own], other[quantity][theirs]
    both = (first > 0) & (second > 0)
    if both.sum() < max(SHARED_DEPTHS * min(len(one), len(other)), 2) or apart(one, other):
        return False
    first, second = np.log(first[both]), np.log(second[both])
    difference = np.median(abs(first - second))
    parts = [folded(push.source.block.part) for push in (one, other)]
    # Sheets "CPT1 raw" and "CPT2 raw" are two tests, however alike.
    numbers = [_sheet_numbers(push) for push in (one, other)]
    by_name = any(map(_STAGE_OF_WORK.search, parts)) and (
        numbers[0] == numbers[1] or not all(numbers)
    )
    if by_name and one.is_cone and difference < CORRECTED:
        return True
    if abs(first - second).max() < ROUNDED and (by_name or len(first) >= LEAST_TELLING_ROWS):
        return True
    if len(first) >= LEAST_TELLING_ROWS and difference < CORRECTED:
        wiggles = np.diff([first, second], n=2)
        if wiggles.std(axis=1).min() > ROUNDED and np.corrcoef(wiggles)[0, 1] > SAME_WIGGLES:
            return True
    if difference < CORRECTED and not one.named:
        one.source.log.note("some sheets have the same depths, and are taken as separate tests")
    return False
