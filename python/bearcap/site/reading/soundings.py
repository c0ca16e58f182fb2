"""Which pushes are one sounding, and a name for each that no other has."""

import re
from collections import defaultdict

import numpy as np

from bearcap.files.units import folded
from bearcap.site.reading.positions import SAME_PLACE
from bearcap.site.reading.push import Push
from bearcap.site.reading.splitting import repeats

# Pushes that share this many rows' depths, or half of the shorter, are not one after the other.
MOST_OVERLAPPING_ROWS = 50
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


def name_soundings(pushes: list[Push]) -> list[Push]:
    """The pushes of one file, less those that repeat another, each with its sounding's name."""
    pushes = _without_copies(pushes)
    by_name: dict[str, list[Push]] = defaultdict(list)
    for push in pushes:
        by_name[push.name].append(push)
    taken = set(by_name)
    for name, namesakes in by_name.items():
        soundings = _soundings(namesakes)
        for number, sounding in enumerate(soundings[1:], start=2):
            new = _unused(name, str(number), taken)
            reason = f"a further sounding under the name {name!r} starts here, and is {new!r}"
            sounding[0].source.log.record(int(sounding[0].lines.min()), "changed", reason)
            for push in sounding:
                push.name = new
    for push in pushes:
        if push.is_cone and repeats(push["depth"][~np.isnan(push["qc"])]):
            advice = push.source.hints.advice("columns", "sounding")
            push.source.log.warn(
                f"many depths of {push.name!r} come twice. If it is several soundings, name the "
                f"column that tells them apart, as in {advice}"
            )
    return pushes


def name_across_files(files: list[list[Push]]) -> None:
    taken: set[str] = set()
    seen: dict[bytes, Push] = {}
    for pushes in files:
        log = pushes[0].source.log
        own = dict.fromkeys(push.name for push in pushes)
        clashes = [name for name in own if name in taken]
        taken |= own.keys()
        renamed = {name: _unused(name, log.label, taken) for name in clashes}
        for name, new in renamed.items():
            log.record(None, "changed", f"another file has a {name!r}, so this one is {new!r}")
        for push in pushes:
            push.name = renamed.get(push.name, push.name)
            if push.is_cone and len(push) >= LEAST_TELLING_ROWS:
                twin = seen.setdefault(push["qc"].tobytes(), push)
                if twin is not push:
                    log.note(f"{push.name!r} has the same readings as {twin.name!r}. Both are kept")


def _unused(name: str, mark: str, taken: set[str]) -> str:
    new = f"{name} ({mark})"
    while new in taken:
        new += "'"
    taken.add(new)
    return new


def _soundings(namesakes: list[Push]) -> list[list[Push]]:
    """Each push joins the sounding before it, unless it stands elsewhere or covers it again."""
    soundings: list[list[Push]] = [namesakes[:1]]
    for push in namesakes[1:]:
        current = soundings[-1]
        if _apart(push, current[0]):
            home = next((each for each in soundings if not _apart(push, each[0])), None)
            current = home if home and not push.is_cone else []
        if current and not any(_overlap(push, other) for other in current):
            current.append(push)
        else:
            soundings.append([push])
    return soundings


def _apart(one: Push, other: Push) -> bool:
    return any(abs(one.first(axis) - other.first(axis)) > SAME_PLACE for axis in "xy")


def _overlap(one: Push, other: Push) -> bool:
    upper, lower = one["depth"], other["depth"]
    if upper[0] > lower[-1] or lower[0] > upper[-1] or one.is_cone != other.is_cone:
        return False
    if not one.is_cone:
        # A borehole's vane and laboratory strengths share its depths.
        return not one.named
    within = max(
        ((these >= those[0]) & (these <= those[-1])).sum() * (len(these) <= len(those))
        for these, those in ((upper, lower), (lower, upper))
    )
    touching = (
        len(upper) > 1 and len(lower) > 1 and (upper[0] == lower[-1] or lower[0] == upper[-1])
    )
    return not touching and bool(
        within >= min(MOST_OVERLAPPING_ROWS, min(len(one), len(other)) / 2)
    )


def _without_copies(pushes: list[Push]) -> list[Push]:
    """One test may stand on two sheets, as measured and as processed."""
    by_sheet: dict[str, list[Push]] = defaultdict(list)
    for push in pushes:
        if push.source.block.part.startswith("sheet"):
            by_sheet[push.source.block.part].append(push)
    dropped: set[int] = set()
    earlier: dict[str, list[Push]] = defaultdict(list)
    for sheet in by_sheet.values():
        for push in sheet:
            rivals = earlier[push.name] + earlier[""] if push.named else earlier["*"]
            twin = next((other for other in rivals if _is_copy(push, other)), None)
            if twin is not None:
                # The fuller of the two is kept.
                loser, winner = (twin, push) if _channels(push) > _channels(twin) else (push, twin)
                dropped.add(id(loser))
                push.source.log.note(
                    f"passed over {loser.name!r} on the {loser.source.block.part}, which is the "
                    f"same test at the same depths as on the {winner.source.block.part}"
                )
        for push in sheet:
            if id(push) not in dropped:
                earlier[push.name if push.named else ""].append(push)
                earlier["*"].append(push)
    return [push for push in pushes if id(push) not in dropped]


def _channels(push: Push) -> set[str]:
    return set(filter(push.has, ("qc", "fs", "u2", "su")))


def _is_copy(one: Push, other: Push) -> bool:
    quantity = "qc" if one.is_cone else "su"
    depths = (push["depth"].round(2) for push in (one, other))
    _, own, theirs = np.intersect1d(*depths, return_indices=True)  # type: ignore[call-overload]
    first, second = one[quantity][own], other[quantity][theirs]
    both = (first > 0) & (second > 0)
    if both.sum() < max(SHARED_DEPTHS * min(len(one), len(other)), 2) or _apart(one, other):
        return False
    first, second = np.log(first[both]), np.log(second[both])
    difference = np.median(abs(first - second))
    parts = [folded(push.source.block.part) for push in (one, other)]
    # Sheets "CPT1 raw" and "CPT2 raw" are two tests, however alike.
    numbers = [re.findall(r"\d+", part) for part in parts]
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
