"""What to do about each warning, for a reader who did not run the calculation."""

import re

# The first pattern that a warning matches gives its advice.
ADVICE = {
    r"held against sway|freed": "Set sway and tilt under [footing] to what the structure allows.",
    r"ravel": (
        "Judge whether sand running down the face matters to the footing. If not, give the face's "
        "soil a little cohesion, and run again."
    ),
    r"under its own weight": "Check the slope by itself. No footing is safe on ground that fails.",
    r"no safe number|no bound|far too (high|low)": (
        'Do not design on this number. Run again with type = "LimitAnalysis" under [method].'
    ),
    r"fixed (sides|walls)|reaches a wall": (
        "The answer may be too high. Set open = true under [grid], or leave [grid] out."
    ),
    r"too coarse|rows of cells": "Run again with smaller cells, and see whether the answer moves.",
    r"interval's ends": "Use the safe end of the interval, or run again with more analyses.",
    r"gap|refinement": "The safe number still holds. It is only more cautious than was asked for.",
    r"gave no answer|solves failed|failed their check": (
        "These were counted on the safe side, or left out where it says so. If they are many, do "
        "not rely on the result."
    ),
    r"floats|uplift": "Check flotation with the highest water level, and add weight if need be.",
    r"no weight": "Give the footing a unit_weight, or add its weight to the permanent load.",
    r"data end|no data|assumed to go on|absent at": (
        "The model guesses what lies there. Confirm it by deeper or nearer site investigation."
    ),
    r"borrow|θ|scale of fluctuation": (
        "The site's data say little of this. Try the ends of its likely range, and use the worse."
    ),
    r"water": "Confirm the highest water level from the site investigation.",
    r"unit|radians|millimetres|\bmm\b|MPa|\bPa\b": (
        "Check the value's unit. Everything is in m, kPa, kN/m³ and degrees."
    ),
    r"reading|sounding|layer": "Compare the layers and their values with the soundings' logs.",
    r"limit|reach": (
        "The failure may be larger than this method could follow. Confirm the answer by limit "
        "analysis on an open grid."
    ),
}
OTHERWISE = (
    "Settle this before relying on the result: change the input that it names, or say why not."
)


def advice_on(warning: str) -> str:
    return next((to_do for sign, to_do in ADVICE.items() if re.search(sign, warning)), OTHERWISE)
