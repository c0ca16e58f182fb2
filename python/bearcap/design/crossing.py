"""The least value at which a falling utilisation reaches 1, from few and costly trials.

A utilisation goes about as a power of a width or a strength. It may also be flat, infinite or a
little noisy, which the usual root finders do not allow.
"""

import math
from collections.abc import Callable

MOST_TRIALS = 60
# The power until two trials show better, and its limits.
USUAL_POWER, POWERS = 1.2, (0.2, 10.0)
LONGEST_STEP = 2.5
# Trials that are nearer than this ratio differ too much by noise to give the power.
APART = 1.05
# A bracket is halved after this many trials, in case the power misleads.
HALVING = 4


def least_passing(
    usage_at: Callable[[float], float],
    known: dict[float, float],
    *,
    tolerance: float,
    limits: tuple[float, float],
    rounded: Callable[[float], float] = float,
) -> float | None:
    """Within `tolerance` of a value that fails; or None if even the upper limit fails.

    `known` holds at least one trial, and gains the rest.
    """
    for trial in range(1, MOST_TRIALS + 1):
        passing = min((at for at, usage in known.items() if usage <= 1), default=math.inf)
        failing = max((at for at in known if at < passing), default=0.0)
        if passing <= max(limits[0], failing * (1 + tolerance)) or failing >= limits[1]:
            break
        guess = _estimate(known, failing, passing) * (1 + tolerance / 3)
        is_bracketed = failing > 0 and passing < math.inf
        if is_bracketed and (trial % HALVING == 0 or not failing < guess < passing * APART):
            guess = math.sqrt(failing * passing)
        # Each trial ends the search or moves it on: ever further, while there is no bracket.
        stride = tolerance if is_bracketed else tolerance * 2 ** max(trial - HALVING // 2, 0)
        guess = min(max(guess, failing * (1 + stride / 2)), passing / (1 + 0.9 * stride))
        if (value := rounded(min(max(guess, limits[0]), limits[1]))) in known:
            break
        known[value] = usage_at(value)
    return min((at for at, usage in known.items() if usage <= 1), default=None)


def _estimate(known: dict[float, float], failing: float, passing: float) -> float:
    """From the end of the bracket whose utilisation is nearer to 1."""
    logs = {at: math.log(usage) if usage else -math.inf for at, usage in known.items()}
    start = min((at for at in (failing, passing) if at in known), key=lambda at: abs(logs[at]))
    others = [at for at in known if math.isfinite(logs[at]) and max(at / start, start / at) > APART]
    power = USUAL_POWER
    if others and math.isfinite(logs[start]):
        other = min(others, key=lambda at: abs(math.log(at / start)))
        power = (logs[start] - logs[other]) / math.log(other / start)
    step, longest = logs[start] / min(max(power, POWERS[0]), POWERS[1]), math.log(LONGEST_STEP)
    return start * math.exp(min(max(step, -longest), longest))
