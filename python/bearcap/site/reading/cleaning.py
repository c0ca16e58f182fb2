"""Takes out of a push what is not the ground, with a record of each change."""

import re

import numpy as np

from bearcap.files.units import folded
from bearcap.files.vocabulary import DISTURBED
from bearcap.site.reading import plausibility
from bearcap.site.reading.block import MEASUREMENTS, PRESSURES
from bearcap.site.reading.depths import with_true_depths
from bearcap.site.reading.push import Push

# In m. A reading at the bottom of the hole is of the ground, whatever its rounding.
HOLE_TOLERANCE = 0.005
# A channel that reads the same for this many rows has stopped.
DEAD_ROWS = 25
# Vane tests lie at least this far apart, in m, and beside few of a cone's readings.
CLOSEST_TESTS = 0.25
MOST_MEASURED_SHARE = 0.5
# qt − qc is this share of u2 at most, since no area ratio is under 0.4.
GREATEST_CORRECTION = 0.6
# Without u2 to judge by, qt lies within these multiples of qc.
QT_OVER_QC = (0.9, 2.0)
QT_ROUNDING = 0.03


def cleaned(push: Push) -> Push:
    """In order of depth. It may be empty."""
    push = _with_readings(with_true_depths(push))
    log = push.source.log
    moved = push.lines[1:][np.diff(push["depth"]) < 0]
    log.record_each(moved, "moved", f"it is out of depth order in {push.name!r}")
    push = push.take(np.argsort(push["depth"], kind="stable"))
    push = _without_disturbed(_below_the_hole(push))
    if push.is_cone or push.has("qt"):
        _empty_dead_channels(push)
        _settle_qt(push)
        _empty_derived_strengths(push)
    push = _with_readings(push)
    for quantity in filter(push.has, MEASUREMENTS):
        if suspicion := plausibility.suspicion(quantity, push[quantity], push.values):
            log.warn(plausibility.unit_warning(f"in {push.name!r}, {suspicion}"))
    return push


def _with_readings(push: Push) -> Push:
    return push.without(push.lacks(*PRESSURES), "it has no reading")


def _below_the_hole(push: Push) -> Push:
    bottom = abs(push.first("predrilled"))
    if not bottom > 0 or not push.is_cone:
        return push
    inside = np.fmax(push["depth"], push["length"]) < bottom - HOLE_TOLERANCE
    if inside.all():
        advice = push.source.hints.advice("columns", "predrilled", "")
        cause = f"all of {push.name!r} lies above its predrilled depth of {bottom:g} m"
        raise push.source.log.fault(None, f"{cause}. If that depth is wrong, give {advice}")
    reason = f"it lies in the predrilled or pre-excavated hole, {bottom:g} m deep"
    return push.without(inside & np.isnan(push["su"]), reason)


def _without_disturbed(push: Push) -> Push:
    disturbed = [bool(test and re.search(DISTURBED, folded(test))) for test in push.tests]
    unwanted = np.array(disturbed, bool) & ~np.isnan(push["su"])
    return push.without(unwanted, "its specimen is remoulded or recompacted, and not the ground")


def _empty_dead_channels(push: Push) -> None:
    log = push.source.log
    for channel in filter(push.has, ("qc", "qt", "fs", "u2")):
        values = push[channel]
        rows = np.flatnonzero(~np.isnan(values))
        changes = np.flatnonzero(np.diff(values[rows]))
        tail = rows[changes[-1] + 1 :] if changes.size else rows
        last, top = values[rows[-1]], push["depth"][tail[0]]
        if last == 0 and len(tail) >= min(DEAD_ROWS, max(len(rows), 2)):
            values[tail] = np.nan
            reason = f"{channel} of {push.name!r} is exactly zero from {top:g} m down"
            log.record(None, "changed", f"{reason}, so is left empty as a dead channel")
        elif changes.size and len(tail) >= 4 * DEAD_ROWS:
            log.note(
                f"{channel} of {push.name!r} stays at {last:g} kPa from {top:g} m. Is it stuck?"
            )
    if not push.is_cone and not push.has("qt"):
        for channel in ("fs", "u2"):
            push.values.pop(channel, None)


def _settle_qt(push: Push) -> None:
    """Keeps the file's qt if it is one, and lets it stand in where qc is missing."""
    log, qc, qt = push.source.log, push["qc"], push["qt"]
    if push.source.only_qt:
        push.values["qt"] = qc
        log.note("it has only the corrected qt, which stands in the column qc and is used as it is")
        return
    if (both := (qc > 0) & ~np.isnan(qt)).any():
        ratio, u2 = qt[both] / qc[both], push["u2"][both]
        room = GREATEST_CORRECTION * abs(u2) / qc[both] + QT_ROUNDING
        by_size = (ratio >= QT_OVER_QC[0]) & (ratio <= QT_OVER_QC[1])
        fits = np.where(np.isnan(u2), by_size, abs(ratio - 1) <= room)
        heading = push.source.block.columns["qt"].heading
        if fits.mean() < 0.5:
            log.note(f"{heading!r} is left out, since it is not qc corrected for pore pressure")
            del push.values["qt"]
            return
        if (ratio == 1).all() and (abs(u2) > QT_ROUNDING * qc[both]).any():
            log.note(f"{heading!r} is left out where it only repeats qc, despite a pore pressure")
            qt = push.values["qt"] = np.where(np.isnan(qc), qt, np.nan)
    if (alone := np.isnan(qc) & ~np.isnan(qt)).any():
        push.values["qc"] = np.where(alone, qt, qc)
        log.record_each(push.lines[alone], "changed", "it has only qt, which stands in for qc")


def _empty_derived_strengths(push: Push) -> None:
    """A strength at every step of a cone was computed from it, with somebody's Nkt."""
    block, is_cone = push.source.block, ~np.isnan(push["qc"])
    beside = is_cone & ~np.isnan(push["su"])
    if not beside.any() or block.su_is_measured:
        return
    crowded = beside.sum() > 2 and np.median(np.diff(push["depth"][beside])) < CLOSEST_TESTS
    if crowded or beside.sum() >= MOST_MEASURED_SHARE * is_cone.sum():
        push.values["su"] = np.where(beside, np.nan, push["su"])
        heading = block.columns["su"].heading
        push.source.log.note(
            f"{heading!r} is left out: beside each qc, it seems derived with an unknown Nkt. If it "
            f"was measured, give {push.source.hints.advice('columns', 'su', heading)}"
        )
