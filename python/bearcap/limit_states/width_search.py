"""The search for the least value, such as a width, at which a utilisation falls to 1.

Each trial is costly. A utilisation goes about as a power of a width or a strength, so the search is
a secant method on logarithms, guarded by bisection. SciPy's root finders do not serve here: the
utilisation may be flat, infinite or a little noisy, and the answer must be a trial that passed.
"""

import math
from collections.abc import Callable, Iterator

WIDTHS = (0.05, 200.0)
"""The narrowest and the widest footing that is tried, in m."""
# A search goes beyond each of these widths only if the utilisation is still falling there.
STAGES = (12.0, 50.0)
MIN_FALL = 0.01
# Where no wider footing passes, narrower ones are tried in steps of this ratio.
NARROWING = 1.6
MAX_CLOSER_LOOKS = 5

MAX_TRIALS = 60
# The power that is assumed until two trials show a better one, and its limits.
USUAL_POWER, POWERS = 1.2, (0.2, 10.0)
MAX_STEP = 2.5
# Trials that are nearer than this ratio differ too much by noise to give the power.
APART = 1.05
# A bracket is bisected after every so many trials, in case the power misleads.
BISECT_EVERY = 4

Trials = dict[float, float]
"""The utilisation of each value that was tried."""


def rounded_width(width: float) -> float:
    """The width rounded up to three digits, and within `WIDTHS`."""
    digits = 2 - math.floor(math.log10(width))
    rounded = round(math.ceil(width * 10.0**digits - 1e-9) / 10.0**digits, digits)
    return min(max(rounded, WIDTHS[0]), WIDTHS[1])


def narrowest_passing(
    utilisation_at: Callable[[float], float],
    start: float,
    *,
    tolerance: float,
    widest: float = WIDTHS[1],
    patience: int | None = None,
) -> float | None:
    """The narrowest width that passes, or None if none does. See `least_passing`."""

    every: Trials = {}

    def tried(width: float) -> float:
        if width not in every:
            every[width] = utilisation_at(width)
        return every[width]

    def search_from(first: float) -> float | None:
        trials = {first: tried(first)}
        for limit in (*(stage for stage in STAGES if first < stage < widest), widest):
            width = least_passing(
                tried,
                trials,
                tolerance=tolerance,
                limits=(WIDTHS[0], limit),
                rounded=rounded_width,
                patience=patience,
            )
            if width is not None or _has_stopped_falling(trials):
                return width
        return None

    if (width := search_from(start)) is not None:
        return width
    # Wider is not always safer: the water's uplift grows with the width, and so does the weight.
    for width in _other_widths(start, every):
        if tried(width) <= 1:
            return search_from(width)
    return None


def _other_widths(start: float, trials: Trials) -> Iterator[float]:
    """Narrower ones, and then ones beside the best so far, where a few widths alone may pass."""
    width = start
    while width > WIDTHS[0]:
        width = rounded_width(width / NARROWING)
        yield width
    for _ in range(MAX_CLOSER_LOOKS):
        widths = sorted(trials)
        best = min(range(len(widths)), key=lambda k: trials[widths[k]])
        beside = [widths[k] for k in (best - 1, best + 1) if 0 <= k < len(widths)]
        is_dip = all(trials[widths[best]] < trials[each] * (1 - MIN_FALL) for each in beside)
        if len(beside) < 2 or not is_dip:
            return
        for each in beside:
            yield rounded_width(math.sqrt(each * widths[best]))


def _has_stopped_falling(trials: Trials) -> bool:
    widest = max(trials)
    narrower = [utilisation for width, utilisation in trials.items() if width < widest / 2]
    return min(narrower, default=math.inf) * (1 - MIN_FALL) < trials[widest] < math.inf


def least_passing(
    utilisation_at: Callable[[float], float],
    trials: Trials,
    *,
    tolerance: float,
    limits: tuple[float, float],
    rounded: Callable[[float], float] = float,
    patience: int | None = None,
) -> float | None:
    """The least value tried that passes, or None if even the upper limit fails.

    Args:
        utilisation_at: A value passes if this is at most 1.
        trials: At least one. The search adds the rest.
        tolerance: The search ends within this fraction of a value that fails.
        limits: Of the values.
        rounded: Applied to each value before it is tried.
        patience: For very costly trials. A value that passes then also ends the search if it is
            *expected* to be within the tolerance, or once there are this many trials.
    """
    for number in range(1, MAX_TRIALS + 1):
        passing = min((value for value, usage in trials.items() if usage <= 1), default=math.inf)
        failing = max((value for value in trials if value < passing), default=0.0)
        if passing <= max(limits[0], failing * (1 + tolerance)) or failing >= limits[1]:
            break
        expected = _secant_step(trials, failing, passing)
        is_good_enough = passing <= expected * (1 + tolerance) or len(trials) >= (patience or 0)
        if patience and passing < math.inf and is_good_enough:
            break
        guess = expected * (1 + tolerance / 3)
        is_bracketed = failing > 0 and passing < math.inf
        if is_bracketed and (number % BISECT_EVERY == 0 or not failing < guess < passing * APART):
            guess = math.sqrt(failing * passing)
        # Each trial ends the search or moves it on: ever further, while there is no bracket.
        stride = tolerance * (1 if is_bracketed else 2 ** max(number - BISECT_EVERY // 2, 0))
        guess = min(max(guess, failing * (1 + stride / 2)), passing / (1 + 0.9 * stride))
        if (value := rounded(min(max(guess, limits[0]), limits[1]))) in trials:
            break
        trials[value] = utilisation_at(value)
    return min((value for value, usage in trials.items() if usage <= 1), default=None)


def _secant_step(trials: Trials, failing: float, passing: float) -> float:
    """The expected root, from the end of the bracket whose utilisation is nearer to 1."""
    logs = {value: math.log(usage) if usage else -math.inf for value, usage in trials.items()}
    start = min(
        (end for end in (failing, passing) if end in trials), key=lambda end: abs(logs[end])
    )
    others = [
        value
        for value in trials
        if math.isfinite(logs[value]) and max(value / start, start / value) > APART
    ]
    power = USUAL_POWER
    if others and math.isfinite(logs[start]):
        other = min(others, key=lambda value: abs(math.log(value / start)))
        power = (logs[start] - logs[other]) / math.log(other / start)
    step, longest = logs[start] / min(max(power, POWERS[0]), POWERS[1]), math.log(MAX_STEP)
    return start * math.exp(min(max(step, -longest), longest))
