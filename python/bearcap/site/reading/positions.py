"""Takes out positions that are none, and turns a water level into a depth."""

import numpy as np

from bearcap.site.reading.depths import GREATEST_LEAN
from bearcap.site.reading.push import Push

# In m: how far apart the soundings of one site can be.
WIDEST_SITE = 5000
# Latitudes and longitudes of one site differ by less than this, and are given to many decimals.
WIDEST_IN_DEGREES = 0.2
LEAST_DECIMALS_IN_DEGREES = 4
# In m: a survey's error, which one sounding's position may move by besides the rods' lean.
SAME_PLACE = 1.0


def settle_block(pushes: list[Push]) -> None:
    """For the pushes of one block."""
    placed = [push for push in pushes if push.has("x") or push.has("y")]
    if any(map(_wanders, placed)):
        _forget(placed, "x and y change within one sounding, so are no position, and are left out")
    elif placed and _in_degrees(placed):
        _forget(placed, "its position is in degrees, and is left out")
    for push in pushes:
        _settle_water(push)


def settle_site(pushes: list[Push]) -> None:
    """0, 0 is what loggers write for no position, unless it is the origin of a local grid."""
    at_zero, distances = [], []
    for push in filter(lambda push: push.has("x") and push.has("y"), pushes):
        if distance := max(abs(push["x"]).max(), abs(push["y"]).max()):
            distances.append(distance)
        else:
            at_zero.append(push)
    alone = len({push.name for push in at_zero}) == 1
    local = min(distances) < WIDEST_SITE if distances else False
    if not local and (distances or not alone):
        _forget(at_zero, "the position 0, 0 is taken for none")
    if local and max(distances) > 20 * WIDEST_SITE:
        pushes[0].source.log.note("the positions lie over 95 km apart. Are they all on one grid?")


def apart(one: Push, other: Push) -> bool:
    return any(abs(one.first(axis) - other.first(axis)) > SAME_PLACE for axis in "xy")


def _forget(pushes: list[Push], reason: str) -> None:
    for push in pushes:
        push.values.pop("x", None)
        push.values.pop("y", None)
        push.source.log.note(reason)


def _wanders(push: Push) -> bool:
    """Inclinations are often headed X and Y. A leaning cone's true position moves a little."""
    places = np.nan_to_num([push["x"], push["y"]])
    moved = np.ptp(places, axis=1).max()
    if not push.is_cone or not moved:
        return False
    return bool(abs(places).max() < GREATEST_LEAN or moved > SAME_PLACE + np.ptp(push["depth"]))


def _in_degrees(pushes: list[Push]) -> bool:
    block = pushes[0].source.block
    places = np.array([[push.first("x"), push.first("y")] for push in pushes])
    if not (abs(places) <= 180).all() or np.ptp(places, axis=0).max() > WIDEST_IN_DEGREES:
        return False
    if block.columns["x"].unit and not block.one_push:
        return False
    rounded = places.round(LEAST_DECIMALS_IN_DEGREES - 1)
    return bool((abs(places - rounded) > 1e-8).any() and abs(places).max() > 1)


def _settle_water(push: Push) -> None:
    if not push.has("water_depth"):
        return
    log, water = push.source.log, push["water_depth"]
    if push.source.units["water_depth"].above_datum:
        push.values["water_depth"] = (push["ground_level"] - water).round(6)
        if not push.has("ground_level"):
            log.note("its water level is left out, for want of a ground level")
    elif (water < 0).any():
        push.values["water_depth"] = abs(water)
        log.record(None, "assumed", "its negative water depth is taken as below the surface")
