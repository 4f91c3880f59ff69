"""Linear Bayes: the best estimate of the target that is linear in the tests' counts.

It removes no more variance than the posterior mean does, and just as much for a single unit or a
conjugate prior. It needs only second moments, so any set of tests is quick to judge as a whole.
"""

import math
from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.decide.next_test.draws import by_chain, error_of_sum
from reliabn_gui.model.values import FloatArray, IntArray

Units = Mapping[int, int]
"""By the number of the test."""

_LEAST_CHANCE, _RIDGE = 1e-200, 1e-9


class Reduction(NamedTuple):
    value: float
    error: float
    error_of_rest: float
    """Of the variance that is left."""


class Linear:
    def __init__(
        self, weights: FloatArray, deviations: FloatArray, outcomes: Sequence[FloatArray]
    ) -> None:
        """For each test, `outcomes` has the probabilities for one unit, as (outcome, draw)."""
        self.weights, self.deviations, self.outcomes = weights, deviations, outcomes
        self._means = [own @ weights for own in outcomes]
        # The commonest outcome follows from the rest, which are scaled to a noise of about 1.
        self._kept = [
            np.setdiff1d(np.flatnonzero(means > _LEAST_CHANCE), [means.argmax()])
            for means in self._means
        ]
        ends = np.cumsum([0, *map(len, self._kept)])
        self._places = [np.arange(ends[t], ends[t + 1]) for t in range(len(outcomes))]
        self._features = np.vstack([self._scaled(t, own) for t, own in enumerate(outcomes)])
        weighted = self._features * weights
        self._covariances, self._with_target = weighted @ self._features.T, weighted @ deviations
        self._noise = np.zeros_like(self._covariances)
        for means, kept, places in zip(self._means, self._kept, self._places, strict=True):
            block, roots = np.ix_(places, places), np.sqrt(means[kept])
            self._noise[block] = (1 + _RIDGE) * np.eye(len(kept)) - np.outer(roots, roots)
            self._noise[block] -= self._covariances[block]

    def gain(self, units: Units) -> float:
        if not units:
            return 0.0
        rows, noise = self._system(units)
        own = self._with_target[rows]
        return float(own @ np.linalg.solve(self._covariances[rows[:, None], rows] + noise, own))

    def reduction(self, units: Units) -> Reduction:
        """The gain, less what it owes to fitting the noise of the draws."""
        rows, noise = self._system(units)
        total, features = self._covariances[rows[:, None], rows] + noise, self._features[rows]
        slopes = np.linalg.solve(total, self._with_target[rows])
        fitted, masses = slopes @ features, by_chain(self.weights)
        shares = by_chain(self.weights * fitted * (2 * self.deviations - fitted))
        shares -= masses * (slopes @ noise @ slopes)
        scatter = by_chain(features * (self.weights * (self.deviations - fitted)))
        scatter -= np.outer(scatter.sum(axis=1), masses)
        bias = float((scatter * np.linalg.solve(total, scatter)).sum())
        rest = by_chain(self.weights * self.deviations**2) - shares
        error, of_rest = (math.hypot(error_of_sum(own, masses), bias) for own in (shares, rest))
        return Reduction(max(float(shares.sum()) - bias, 0.0), error, of_rest)

    def estimates(self, units: Units, counts: Mapping[int, IntArray]) -> FloatArray:
        """Of the target's deviation, for each test's counts as (outcome, result)."""
        rows, noise = self._system(units)
        total = self._covariances[rows[:, None], rows] + noise
        seen = np.vstack([self._scaled(test, counts[test] / n) for test, n in units.items()])
        return np.asarray(np.linalg.solve(total, self._with_target[rows]) @ seen)

    def _scaled(self, test: int, shares: FloatArray) -> FloatArray:
        means = self._means[test][self._kept[test], None]
        return np.asarray((shares[self._kept[test]] - means) / np.sqrt(means))

    def _system(self, units: Units) -> tuple[IntArray, FloatArray]:
        rows = np.concatenate([self._places[test] for test in units])
        counts = np.repeat(list(units.values()), [len(self._places[test]) for test in units])
        return rows, self._noise[rows[:, None], rows] / counts
