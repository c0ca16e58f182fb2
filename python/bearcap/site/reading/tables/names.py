"""Which column, if any, names a table's soundings."""

import re
from collections import defaultdict

import numpy as np

from bearcap._checks import Array
from bearcap.files.headings import read_heading
from bearcap.files.rows import as_text
from bearcap.files.units import folded
from bearcap.site.reading.splitting import repeats
from bearcap.site.reading.tables.columns import WAYS_DOWN, Choice, candidates, rough_numbers

KINDS_OF_TEST = re.compile(
    r".*(vane|triax|fall.?cone|penetrometer|unconfined|remou?ld|undisturbed|peak|residual).*"
    r"|uu\w?|ucs?|uct|cu|ciu\w?|cau\w?|dss|fvt?|vst|hs?v|lv|tv|pp|fc|cptu?|lab|field"
)
# The share of a sounding's rows that may be out of order.
MOST_UNSORTED = 0.2
NAMING_WORDS = {"id", "no", "nr", "name", "number", "ref", "code", "hole", "point", "probe", "pit"}


def settle_names(choice: Choice, chosen: dict[str, int]) -> list[str]:
    """Corrects `chosen` by the columns' values, and gives notes on what it did."""
    down = next((chosen[name] for name in WAYS_DOWN if name in chosen), None)
    if "sounding" in choice.named or down is None or choice.hints.columns.get("sounding") == "":
        return []
    depths = abs(rough_numbers(choice.cells(down)))
    is_cone = bool(chosen.keys() & {"qc", "qt"})
    notes = []
    chosen.pop("sounding", None)
    fitting = []
    for place in candidates(choice.headings, {}).get("sounding", []):
        heading, names = choice.headings[place], [*map(as_text, choice.cells(place))]
        vague = read_heading(heading).rank >= 1
        if not any(names) or place in chosen.values():
            continue
        if vague and all(KINDS_OF_TEST.fullmatch(folded(name)) for name in set(names) - {""}):
            chosen.setdefault("test", place)
        elif vague and _counts_rows(names, depths, is_cone) and not _moves(choice, chosen):
            notes.append(f"{heading!r} differs on every row, so is not taken to name soundings")
        else:
            fitting.append(place)
    telling = [place for place in fitting if len(set(choice.cells(place)) - {None}) > 1]
    if not telling and (other := _unknown_names(choice, chosen, depths, is_cone)) is not None:
        telling = [other]
        notes.append(f"{choice.headings[other]!r} is taken to name the soundings")
    if places := telling or fitting:
        # Of "Location" and "ID", the one that tells the most rows apart names the soundings.
        rank = read_heading(choice.headings[places[0]]).rank
        equals = [k for k in places if read_heading(choice.headings[k]).rank == rank]
        chosen["sounding"] = max(equals, key=lambda k: len(set(choice.cells(k))))
    return notes


def _counts_rows(names: list[str], depths: Array, is_cone: bool) -> bool:
    """Rows or samples are numbered, within each sounding or throughout."""
    if len(names) < 2 or not all(names):
        return False
    if is_cone:
        onward = np.diff(depths) > 0
        changes = np.array(names[1:]) != np.array(names[:-1])
        in_order = onward.mean() > 0.5 and changes[onward].all()
        return bool(in_order) or len(set(names)) == len(names)
    consecutive = (np.diff(rough_numbers([*names])) == 1).all()
    onward = np.diff(depths) > 0
    in_order = (consecutive and onward.mean() >= 0.5) or (len(names) > 2 and onward.all())
    return len(set(names)) == len(names) and bool(in_order)


def _moves(choice: Choice, chosen: dict[str, int]) -> bool:
    """Whether strengths are of scattered points, each with its own position."""
    if "x" not in chosen or "su" not in chosen:
        return False
    places = zip(*(choice.cells(chosen[axis]) for axis in "xy" if axis in chosen), strict=True)
    return len(set(places)) == len(choice.rows)


def _unknown_names(
    choice: Choice, chosen: dict[str, int], depths: Array, is_cone: bool
) -> int | None:
    """A column under another heading that parts the rows into series of growing depth."""
    rows = np.flatnonzero(~np.isnan(depths))
    depths = depths[rows]
    if len(rows) < 3 or (np.diff(depths) > 0).all() or (np.diff(depths) < 0).all():
        return None
    for place, cell in enumerate(choice.headings):
        heading = read_heading(cell)
        if place in chosen.values() or heading.unit or heading.quantity:
            continue
        cells = choice.cells(place)
        names = [as_text(cells[row]) for row in rows]
        coded = all(re.fullmatch(r"\D+\d.*", name) for name in set(names) - {""})
        wordy = is_cone and not any(re.fullmatch(r"[-\d.,]+", name) for name in set(names))
        if (coded or wordy or NAMING_WORDS & set(heading.words)) and _parts(names, depths):
            return place
    return None


def _parts(names: list[str], depths: Array) -> bool:
    groups: dict[str, list[int]] = defaultdict(list)
    current = ""
    for row, name in enumerate(names):
        current = name or current
        groups[current].append(row)
    if "" in groups or not 1 < len(groups) < len(names):
        return False
    steps = np.concatenate([np.diff(depths[rows]) for rows in groups.values()])
    if all(rows[-1] - rows[0] == len(rows) - 1 for rows in groups.values()):
        restarts = sum(depths[rows[0]] <= depths[rows[0] - 1] for rows in [*groups.values()][1:])
        return bool(2 * restarts >= len(groups) and (steps < 0).mean() < MOST_UNSORTED)
    return bool((steps > 0).all()) and repeats(depths)
