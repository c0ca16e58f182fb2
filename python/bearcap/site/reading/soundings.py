"""Which pushes are one sounding, and a name for each that no other has."""

from collections import defaultdict

import numpy as np

from bearcap.errors import WarningText
from bearcap.site.reading.copies import LEAST_TELLING_ROWS, without_copies
from bearcap.site.reading.positions import apart
from bearcap.site.reading.push import Push
from bearcap.site.reading.splitting import repeats

# Pushes that share this many rows' depths, or half of the shorter, are not one after the other.
MOST_OVERLAPPING_ROWS = 50


def name_soundings(pushes: list[Push]) -> list[Push]:
    """The pushes of one file, less those that repeat another, each with its sounding's name."""
    pushes = without_copies(pushes)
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
                WarningText(
                    f"many depths of {push.name!r} come twice. If it is several soundings, name "
                    f"the column that tells them apart, as in {advice}",
                    "repeated-depths",
                    "If the file holds several soundings, name the column that tells them apart, "
                    "and read it again.",
                )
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
    by_place = {_place(namesakes[0]): soundings[0]}
    for push in namesakes[1:]:
        current = soundings[-1]
        if apart(push, current[0]):
            current = [] if push.is_cone else by_place.get(_place(push), [])
        if current and not any(_overlap(push, other) for other in _within_reach(push, current)):
            current.append(push)
        else:
            soundings.append([push])
            by_place.setdefault(_place(push), soundings[-1])
    return soundings


def _within_reach(push: Push, earlier: list[Push]) -> list[Push]:
    """One that starts under a sounding's last push, as each new page does, covers no other."""
    last = earlier[-1]
    follows = last.is_cone == push.is_cone and push["depth"][0] > last["depth"][-1]
    return [] if follows else earlier


def _place(push: Push) -> str:
    return f"{push.first('x')}, {push.first('y')}"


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
