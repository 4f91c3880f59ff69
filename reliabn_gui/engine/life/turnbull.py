"""The hazards that best explain failures which are known only to lie within spans of steps.

With a hazard h for each step, the log-likelihood is
    Σ count × log(1 − exp(−the sum of h over the span)) − Σ survivors × h.
It is concave, also with late entry, which only changes the survivors. Steps of expectation-
maximisation, which is sure but slow, alternate with steps of the iterative convex minorant.
"""

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.model.values import FloatArray, IntArray

_MOST_ROUNDS, _MOST_HALVINGS = 3000, 8
_TOLERANCE = 1e-7


def covering(since: IntArray, until: IntArray, weights: FloatArray, steps: int) -> FloatArray:
    """For each step, the weight of the spans [since, until) that hold it."""
    changes = np.bincount(since, weights, steps + 1) - np.bincount(until, weights, steps + 1)
    return np.asarray(np.cumsum(changes)[:-1], float)


def best_hazards(
    since: IntArray, until: IntArray, count: FloatArray, survivors: FloatArray, poll: Poll
) -> tuple[FloatArray, bool]:
    """The hazards, and whether they meet the conditions of a maximum."""
    # A step that nobody is known to have survived explains every failure that may lie in it.
    fatal = (survivors == 0) & (covering(since, until, count, len(survivors)) > 0)
    hazards, before = np.where(fatal, np.inf, 0), np.append(0, np.cumsum(fatal))
    since, until, count = (each[before[since] == before[until]] for each in (since, until, count))
    if not len(count):
        return hazards, True
    free = covering(since, until, count, len(survivors)) > 0
    places = np.append(0, np.cumsum(free))
    problem = _Problem(places[since], places[until], count, survivors[free])
    hazards[free], settled = problem.solve(poll)
    return hazards, settled


class _Problem:
    def __init__(
        self, since: IntArray, until: IntArray, count: FloatArray, survivors: FloatArray
    ) -> None:
        self._since, self._until, self._count, self._survivors = since, until, count, survivors
        self._at_risk = survivors + self._by_step(count)

    def solve(self, poll: Poll) -> tuple[FloatArray, bool]:
        hazards = self._by_step(self._count / (self._until - self._since)) / self._at_risk
        for _ in range(_MOST_ROUNDS):
            poll()
            slopes = self._by_step(self._pulls(hazards)) - self._survivors
            hazards = hazards * (1 + slopes / self._at_risk)
            excess = np.where(hazards > 0, np.abs(slopes), slopes) / self._survivors
            if excess.max() < _TOLERANCE:
                return hazards, True
            hazards = self._minorant_step(hazards)
        return hazards, False

    def _by_step(self, weights: FloatArray) -> FloatArray:
        return covering(self._since, self._until, weights, len(self._survivors))

    def _by_span(self, hazards: FloatArray) -> FloatArray:
        sums = np.append(0, np.cumsum(hazards))
        return np.asarray(sums[self._until] - sums[self._since])

    def _pulls(self, hazards: FloatArray) -> FloatArray:
        return np.asarray(self._count / np.expm1(np.minimum(self._by_span(hazards), 600)))

    def _minorant_step(self, hazards: FloatArray) -> FloatArray:
        """Newton's step for each cumulative hazard alone, put back in rising order."""
        from scipy.optimize import isotonic_regression

        pulls, size = self._pulls(hazards), len(hazards) + 1
        slopes = self._by_step(pulls) - self._survivors
        bends = pulls * (1 + pulls / self._count)
        weights = (np.bincount(self._since, bends, size) + np.bincount(self._until, bends, size))[
            1:
        ]
        weights = np.maximum(weights, 1e-9 * self._survivors)
        wanted = np.cumsum(hazards) - np.diff(slopes, append=0) / weights
        sums = np.maximum(isotonic_regression(wanted, weights=weights).x, 0)
        move = np.diff(sums, prepend=0) - hazards
        for _ in range(_MOST_HALVINGS):
            # The gain itself, since near the peak two log-likelihoods round to the same number.
            with np.errstate(all="ignore"):
                ratios = -np.expm1(-self._by_span(move)) * pulls / self._count
                gain = (self._count * np.log1p(ratios)).sum() - (self._survivors * move).sum()
            if gain > 0 and self._by_span(hazards + move).min() > 0:
                return np.asarray(hazards + move)
            move /= 2
        return hazards
