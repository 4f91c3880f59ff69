"""Judging some tests together, by simulating their results and reweighting the draws with each.

The posterior mean removes the variance that the linear estimate does, plus their mean squared
difference. Only that remainder is simulated, so few results will do.
"""

import math
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.decide.next_test.linear import Linear, Units
from reliabn_gui.engine.uncertainty.joint import CHAINS
from reliabn_gui.model.values import FloatArray, IntArray

_LEAST_LOG = -700.0
_ENTRIES_AT_ONCE = 500_000
_FEWEST_EFFECTIVE, _ENOUGH_EFFECTIVE, _MOST_DOUBTFUL = 4, 25, 0.2


class Simulated(NamedTuple):
    reduction: float
    error: float
    error_of_rest: float
    """Of the variance that is left."""
    width: float | None
    """The interval's expected one, if it was asked for and the draws can tell."""
    is_lower_bound: bool
    """The results single out too few draws, so this is the linear estimate's reduction."""


def simulated(
    linear: Linear,
    units: Units,
    rng: np.random.Generator,
    poll: Poll,
    results: int,
    stride: int = 1,
    level: float | None = None,
) -> Simulated:
    """Of the draws, one row of chains in `stride` is used."""
    reduction, error, error_of_rest = linear.reduction(units)
    rows = np.arange(len(linear.weights)).reshape(-1, CHAINS)
    used = rng.permutation(rows)[: max(len(rows) // stride, 8)].ravel()
    used = used[linear.weights[used] > 0]
    used = used[linear.deviations[used].argsort()]
    weights, deviations = linear.weights[used], linear.deviations[used]
    truths = _spread_over(len(used), results, rng)
    counts, logs = {}, []
    for test, count in units.items():
        chances = np.clip(linear.outcomes[test][:, used], 0, 1)
        own = chances[:, truths] + 1e-300
        counts[test] = rng.multinomial(count, (own / own.sum(axis=0)).T).T
        logs.append(np.log(np.maximum(chances, np.exp(_LEAST_LOG))))
    seen, log_chances = np.vstack(list(counts.values())).T + 0.0, np.vstack(logs)

    # Two halves of the chains give independent estimates, whose product has no bias from noise.
    halves = np.array([used % 2 == 0, used % 2 == 1]) + 0.0
    centres = halves @ (weights * deviations) / (halves @ weights)
    means, (effective, widths) = np.empty((len(truths), 2)), np.zeros((2, len(truths)))
    step = max(_ENTRIES_AT_ONCE // len(used), 1)
    for start in range(0, len(truths), step):
        poll()
        items = slice(start, start + step)
        after = seen[items] @ log_chances + np.log(weights)
        after[np.arange(len(after)), truths[items]] = -np.inf  # it would favour itself
        after = np.exp(np.maximum(after - after.max(axis=1, keepdims=True), _LEAST_LOG / 3))
        masses = after @ halves.T
        means[items] = after @ (halves * deviations).T / masses - centres
        effective[items] = (masses**2 / (after**2 @ halves.T)).min(axis=1)
        if level:
            widths[items] = _widths(deviations, after, level)
    shares = weights[truths] / weights[truths].sum()
    if shares @ (effective < _ENOUGH_EFFECTIVE) > _MOST_DOUBTFUL:
        return Simulated(reduction, error, error_of_rest, None, True)
    gaps = (means - linear.estimates(units, counts)[:, None]).T * (effective > _FEWEST_EFFECTIVE)
    remainder = float(shares @ (gaps[0] * gaps[1]))
    scatter = np.linalg.norm(shares * (gaps[0] * gaps[1] - remainder))
    noise = shares @ (gaps[0] - gaps[1]) ** 2 / 4
    errors = (math.hypot(own, scatter, float(noise)) for own in (error, error_of_rest))
    width = float(shares @ widths) if level else None
    return Simulated(reduction + max(remainder, 0), next(errors), next(errors), width, False)


def _spread_over(count: int, wanted: int, rng: np.random.Generator) -> IntArray:
    """One at random from each of so many equal stretches."""
    wanted = min(wanted, count)
    return ((np.arange(wanted) + rng.random(wanted)) * count / wanted).astype(np.intp)


def _widths(ordered: FloatArray, weights: FloatArray, level: float) -> FloatArray:
    """Of the equal-tailed intervals, for weights as (result, draw)."""
    below = weights.cumsum(axis=1)
    low, high = (
        ordered[(below < share * below[:, -1:]).sum(axis=1)]
        for share in ((1 - level) / 2, (1 + level) / 2)
    )
    return np.asarray(high - low)
