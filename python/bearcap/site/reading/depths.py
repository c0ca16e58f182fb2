"""Depths below the surface, from depths, lengths along the rods, or levels."""

import numpy as np

from bearcap._checks import Array
from bearcap.errors import WarningText
from bearcap.site.reading.push import Push, filled

# In m: how far above the surface a logger may start.
GREATEST_LEAD = 0.1
# Rods lean less than this, in degrees. A greater value is a void.
GREATEST_LEAN = 45
# In m: the rounding that levels and depths may differ by.
LEVEL_TOLERANCE = 0.06


def depths_from_levels(push: Push) -> None:
    """Levels give the depths if the ground level is known, and otherwise may give that."""
    if not push.has("level"):
        return
    log, level = push.source.log, push["level"]
    down = push["depth"] if push.has("depth") else push["length"]
    if not np.isnan(down).all():
        if not push.has("ground_level"):
            push.values["ground_level"] = np.full(len(push), _ground_level(level, abs(down)))
    elif push.has("ground_level"):
        depth = (push["ground_level"] - level).round(9)
        if (above := depth < -GREATEST_LEAD).any():
            raise log.fault(push.lines[above][0], "this level lies above the ground level")
        push.values["depth"] = np.where(depth < 0, 0, depth)
        log.record(None, "changed", "depth is the ground level less the reading's level")
    else:
        heading, hints = push.source.block.columns["level"].heading, push.source.hints
        raise log.fault(
            None,
            f"{heading!r} seems to hold levels, and not depths below the surface. Add a column or "
            "a title row 'Ground level (m)'. If they are depths after all, give "
            f"{hints.advice('columns', 'depth', heading)}",
        )


def _ground_level(level: Array, depth: Array) -> float:
    """A column of levels is of the readings, or of the surface. One row cannot show which."""
    both = ~np.isnan(level + depth)
    if both.sum() < 2 or np.ptp(depth[both]) <= LEVEL_TOLERANCE:
        return np.nan
    for surface in (level[both], (level + depth)[both]):
        if np.ptp(surface) <= LEVEL_TOLERANCE:
            return round(float(np.median(surface)), 6)
    return np.nan


def with_true_depths(push: Push) -> Push:
    """Positive, and vertical as far as the file allows."""
    log = push.source.log
    if push.has("length") and push.has("depth") and not _agree(push):
        if push.source.block.one_push:
            log.warn(
                WarningText(
                    "its corrected depths do not match its penetration lengths, which are used",
                    "depths-disagree",
                    "Check the depths against the sounding's log. An inclined cone is less deep "
                    "than its penetration length.",
                )
            )
        del push.values["depth" if push.source.block.one_push else "length"]
        push = push.without(push.lacks("depth", "length"), "it has no depth")
    for name in ("depth", "length"):
        if push.has(name):
            push = _positive(push, name)
    length, depth = push["length"], push["depth"]
    missing = np.isnan(depth)
    if missing.all():
        push.values["depth"] = _vertical(push)
    elif missing.any():
        both = ~np.isnan(length + depth)
        order = np.argsort(length[both])
        known, shortfalls = length[both][order], (length - depth)[both][order]
        shortfall = np.interp(length, known, shortfalls) if both.any() else 0
        push.values["depth"] = np.where(missing, length - shortfall, depth).round(9).clip(min=0)
        reason = "its corrected depth is void, and is found from its penetration length"
        log.record_each(push.lines[missing], "changed", reason)
    return push


def _agree(push: Push) -> bool:
    """Some files put levels, or zeros, where the corrected depth belongs."""
    length, depth = abs(push["length"]), abs(push["depth"])
    both = ~np.isnan(length + depth)
    shortfall = (length - depth)[both]
    greatest = length[both] * (1 - np.cos(np.radians(GREATEST_LEAN))) + GREATEST_LEAD
    # Lengths may count from the bottom of a hole.
    least = -GREATEST_LEAD - np.nan_to_num(abs(push.first("predrilled")))
    return not both.any() or bool(((shortfall >= least) & (shortfall <= greatest)).mean() > 0.9)


def _positive(push: Push, name: str) -> Push:
    values, log = push[name], push.source.log
    if (values < 0).any() and (values > 0).any():
        if (deep := values < -GREATEST_LEAD).any():
            cause = f"{push.name!r} has depths of both signs. Give depths below the surface"
            raise log.fault(push.lines[deep][0], f"{cause}, not levels")
        return push.without(values < 0, "it is above the surface")
    if (values < 0).any():
        log.record(None, "changed", f"all {len(push):,} depths of {push.name!r} are made positive")
    push.values[name] = abs(values)
    return push


def _vertical(push: Push) -> Array:
    length = push["length"]
    lean = abs(push["inclination"])
    if np.isnan(lean).all():
        slopes = np.tan(np.radians([push["inclination_x"], push["inclination_y"]]))
        lean = np.degrees(np.arctan(np.hypot(*slopes)))
    lean[lean > GREATEST_LEAN] = np.nan
    if not (lean > 0).any():
        return length
    order = np.argsort(length, kind="stable")
    cosines = np.cos(np.radians(filled(lean[order])))
    steps = np.diff(length[order]) * (cosines[1:] + cosines[:-1]) / 2
    depth = np.empty(len(push))
    # The hole above the first reading is taken as plumb.
    depth[order] = length[order[0]] + np.append(0, steps.cumsum())
    reason = (
        f"the depths of {push.name!r} are its penetration lengths corrected for inclination, by at "
        f"most {(length - depth).max():.2f} m"
    )
    push.source.log.record(None, "changed", reason)
    return depth.round(4)
