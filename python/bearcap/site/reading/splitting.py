"""Which rows of a block were taken together."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from bearcap._checks import Array
from bearcap.files.rows import as_text
from bearcap.site.reading.block import FACTS, Column
from bearcap.site.reading.depths import depths_from_levels
from bearcap.site.reading.parsing import Parsed
from bearcap.site.reading.push import Push, filled

# A cone that is drawn back to add a rod goes back less than this, in m.
LONGEST_RETREAT = 0.5
# With this share of depths coming again, rows are of several tests.
MANY_REPEATS = 0.25
# Shuffled rows run one way for two rows on average, and a test for at least this many.
SHORTEST_TEST = 3


def pushes_of(parsed: Parsed) -> Iterator[Push]:
    block = parsed.block
    if not block.lines:
        return
    names, numbers = _names(parsed), _texts(parsed, "push")
    tests = np.array([text or None for text in _texts(parsed, "test")], object)
    whole = Push(parsed, "", False, parsed.values, np.array(block.lines), tests)
    groups: dict[tuple[str, str], list[int]] = defaultdict(list)
    for row, key in enumerate(zip(names, numbers, strict=True)):
        groups[key].append(row)
    for (name, _), rows in groups.items():
        push = whole.take(np.array(rows))
        push.name, push.named = name or block.name or parsed.log.path.stem, bool(name)
        push.values |= {fact: filled(push[fact]) for fact in FACTS if push.has(fact)}
        depths_from_levels(push)
        push = push.without(push.lacks("depth", "length"), "it has no depth")
        if len(push) and block.one_push:
            yield push
        elif len(push):
            for run in _runs(push):
                yield from _by_position(run)


def _texts(parsed: Parsed, name: str) -> list[str]:
    texts = [as_text(cell) for cell in parsed.block.columns.get(name, Column([None])).cells]
    return texts * len(parsed.block.lines) if len(texts) == 1 else texts


def _names(parsed: Parsed) -> list[str]:
    names = _texts(parsed, "sounding")
    # A name written once holds for the rows beneath it, as in merged cells.
    for row in range(1, len(names)):
        if not names[row] and names[row - 1]:
            names[row] = names[row - 1]
            reason = f"it has no name, and takes {names[row]!r} from above"
            parsed.log.record(parsed.block.lines[row], "changed", reason)
    return names


def _way_down(push: Push) -> Array:
    return abs(np.where(np.isnan(push["depth"]), push["length"], push["depth"]))


def repeats(depths: Array) -> bool:
    return 1 - len(np.unique(depths)) / len(depths) >= MANY_REPEATS


def _runs(push: Push) -> list[Push]:
    """Cut where the depths start again. A named borehole's strengths may come in any order."""
    if len(push) < 2 or (push.named and not push.is_cone):
        return [push]
    depths = _way_down(push)
    steps = np.diff(depths)
    direction = -1 if (steps < 0).sum() > (steps > 0).sum() else 1
    starts = [0]
    for row in (np.flatnonzero(direction * steps < 0) + 1).tolist():
        covered = abs(depths[row - 1] - depths[starts[-1]])
        if abs(steps[row - 1]) > min(LONGEST_RETREAT, covered / 2):
            starts.append(row)
    lengths = np.diff([*starts, len(push)])
    orderly = np.median(lengths) >= (2 if repeats(depths) else SHORTEST_TEST)
    if len(starts) == 1 or not orderly or (lengths == 1).mean() > MANY_REPEATS / 2:
        return [push]
    return [push.take(rows) for rows in np.split(np.arange(len(push)), starts[1:])]


def _by_position(push: Push) -> list[Push]:
    """Cut rows that stand in a few places, each with its own series of depths."""
    if not push.has("x") or (push.is_cone and not repeats(_way_down(push))):
        return [push]
    places = np.nan_to_num(np.column_stack([push["x"], push["y"]]))
    if (places == places[0]).all():
        return [push]
    groups: dict[tuple[float, ...], list[int]] = defaultdict(list)
    for row, place in enumerate(places.tolist()):
        groups[tuple(place)].append(row)
    if len(groups) > len(push) / 2 and not push.named:
        return [push]
    return [push.take(np.array(rows)) for rows in groups.values()]
