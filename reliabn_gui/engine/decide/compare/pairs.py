"""The draws of two scenarios as weighted pairs."""

from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.decide.compare.outcome import Outcome
from reliabn_gui.model.values import FloatArray

_SAME_WEIGHT = 1e-9


class Pairs(NamedTuple):
    baseline: FloatArray
    other: FloatArray
    weights: FloatArray
    are_shifted: bool = False
    """The findings weigh the draws of the two differently."""


def weights_of(log_weights: FloatArray) -> FloatArray:
    return np.asarray(np.exp(log_weights - np.logaddexp.reduce(log_weights)))


def paired(baseline: Outcome, other: Outcome) -> Pairs:
    """Draw with draw, and each side with its own weights.

    Where those differ, both sides are lined up in the order of the baseline's probability, and
    equal shares of weight are paired. Each then keeps the distribution that it has by itself.
    """
    lengths = [len(each.draws) for each in (baseline, other)]
    count = max(lengths) if 1 in lengths else min(lengths)
    a, b = (np.resize(each.draws, count) for each in (baseline, other))
    ours, theirs = (weights_of(np.resize(each.log_weights, count)) for each in (baseline, other))
    if np.abs(ours - theirs).sum() < _SAME_WEIGHT:
        return Pairs(a, b, ours)
    order = a.argsort(kind="stable")
    ends = [np.cumsum(weights[order]) for weights in (ours, theirs)]
    cuts = np.unique(np.concatenate([[0.0], *ends]))
    middles = (cuts[1:] + cuts[:-1]) / 2
    left, right = (order[np.minimum(each.searchsorted(middles), count - 1)] for each in ends)
    return Pairs(a[left], b[right], np.diff(cuts), True)
