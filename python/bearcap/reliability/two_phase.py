"""Two-phase sampling: a surrogate judges many candidates, and limit analysis a few of them.

The surrogate gives each candidate a chance π of failing. Limit analysis then decides a sample,
taken with known inclusion probabilities q, mostly where π is in doubt. With w the likelihood ratio
and I the outcome,

    p = (Σ_all w·π + Σ_sample w·(I − π) / q) / candidates.

This is the difference estimator (Särndal et al. 1992, §6.3). It is unbiased whatever π is, since
every q is above zero and π is fixed before the candidates are drawn. A poor π only widens the
interval.
"""

import math

import numpy as np

from bearcap._checks import Array
from bearcap.model.makeup import Integers
from bearcap.reliability.estimate import CRITICAL, FAR_UNDER_THE_LIMIT, Estimate

# A sure candidate's size in the sample, where a doubtful one's is about 0.8.
FLOOR = 0.02
# The low end of the interval may leave out this many of the largest corrections.
MAX_TRIMMED = 2
LIKELY = 0.2
# The surrogate's errors have heavier tails than the normal, so its doubt is raised to this power.
DOUBT_POWER = 0.1


def choose(
    scores: Array, weights: Array, typical: float, count: int, random: np.random.Generator
) -> tuple[Integers, Array]:
    """Choose the candidates to analyse, and give their inclusion probabilities.

    The sample is systematic in order of margin, which stratifies it.

    Args:
        scores: The surrogate's margins, in its standard errors.
        weights: The likelihood ratios.
        typical: The likelihood ratio of a typical failure.
        count: The size of the sample.
        random: It places the sample.
    """
    from scipy.special import ndtr

    # Neyman's allocation: in proportion to the standard deviation of w·I.
    deviations = np.sqrt(ndtr(scores) * ndtr(-scores))
    # The surrogate's errors have heavier tails than the normal. Safe candidates have weights far
    # above any failure's, so those are capped here, or they would take the whole sample.
    capped = np.minimum(weights, 3 * typical)
    sizes = weights * deviations + 0.4 * deviations**0.4 * capped
    # It is also over the square root of the cost, and a near tie costs ten times a clear case.
    sizes = sizes * np.hypot(1, scores.clip(-4, 4)) + FLOOR * capped
    inclusion = np.zeros(len(sizes))
    # A probability cannot pass 1, so what such a candidate cannot take goes to the others.
    for _ in range(20):
        is_open = inclusion < 1
        left = count - (~is_open).sum()
        inclusion[is_open] = np.minimum(sizes[is_open] * left / (sizes[is_open].sum() or 1), 1)
    order = np.argsort(scores, kind="stable")
    marks = np.floor(np.append(0, np.cumsum(inclusion[order])) + random.random())
    chosen = order[np.diff(marks) > 0]
    return chosen, inclusion[chosen]


def difference_estimate(
    weights: Array, chances: Array, chosen: Integers, inclusion: Array, events: Array
) -> Estimate:
    """The probability of an event, from every candidate's chance and the chosen ones' outcomes."""
    count, predicted = len(weights), weights * chances
    leverage = weights[chosen] / inclusion / count
    corrections = leverage * (events - chances[chosen])
    value = float(predicted.mean() + corrections.sum())
    # The candidates are a sample too.
    squares = np.mean(weights * predicted) + np.sum(weights[chosen] * corrections)
    first_phase = max(float(squares) - value**2, 0) / count

    def error(kept: Array, unseen: float) -> float:
        # Successive differences allow for the order of a systematic sample (Wolter 2007, §8.2).
        steps = np.diff(np.sqrt(1 - inclusion) * kept, prepend=0, append=0)
        return math.sqrt(first_phase + float(steps @ steps) / 2 + unseen**2)

    # Each end allows for one more miss than was seen, so that a sample with none claims no
    # certainty. A miss is likeliest where the surrogate is least sure.
    doubts = (chances * (1 - chances))[chosen] ** DOUBT_POWER
    unseen_up, unseen_down = (
        _typical(leverage, doubts * side) for side in (1, chances[chosen] > LIKELY)
    )
    if value < FAR_UNDER_THE_LIMIT and leverage.size:
        # With no event at all, the miss would be among the candidates that lie furthest out.
        unseen_up = float(np.quantile(leverage, 0.2))
    estimate = Estimate.with_error(value, error(corrections, unseen_up))

    # One unexpected event adds more to the error than to the estimate, and so would lower the low
    # end. To leave an event out can only lower the mean, so the end without it holds too.
    kept = corrections.copy()
    low = value - CRITICAL * error(kept, unseen_down)
    for k in np.argsort(-corrections)[:MAX_TRIMMED]:
        kept[k] = min(kept[k], 0.0)
        low = max(low, predicted.mean() + kept.sum() - CRITICAL * error(kept, unseen_down))
    return estimate._replace(low=float(min(low, value)))


def _typical(leverage: Array, doubts: Array) -> float:
    """The median leverage, with each candidate counted by its doubt."""
    if not leverage.size:
        return 0.0
    order = np.argsort(leverage)
    # Where nothing is in doubt, the tiny term makes all count alike.
    counted = np.cumsum(doubts[order] + 1e-300)
    return float(leverage[order][np.searchsorted(counted, counted[-1] / 2)])
