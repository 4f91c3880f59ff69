"""A part that is tested at intervals, and whose repair takes time.

It is working, failed unnoticed, or under repair. Each stretch of time is a matrix of the moves
between these three. No entry is negative, so small probabilities keep their digits.
"""

import numpy as np
from numpy.typing import ArrayLike

from reliabn_gui.model.life.curves import Curve
from reliabn_gui.model.values import FloatArray

_LATE, _MOST_TESTS = 2.0**20, 2.0**53


class Inspected(Curve):
    def __init__(
        self,
        rate: FloatArray,
        repair_rate: FloatArray,
        interval: FloatArray,
        first: FloatArray,
        duration: ArrayLike = 0.0,
        test_rate: ArrayLike = 0.0,
        available: ArrayLike = 1.0,
        coverage: ArrayLike = 1.0,
        damage: ArrayLike = 0.0,
        bad_restart: ArrayLike = 0.0,
    ) -> None:
        self.rate, self.repair_rate, self.interval, self.first = rate, repair_rate, interval, first
        self._duration = np.minimum(duration, interval)
        self._test_rate, self._available = np.asarray(test_rate), np.asarray(available)
        self._coverage, self._damage = np.asarray(coverage), np.asarray(damage)
        self._bad_restart = np.asarray(bad_restart)

    def log_working(self, t: FloatArray) -> FloatArray:
        return np.asarray(np.minimum(np.log(self._states(t)[..., 0]), 0))

    def log_failed(self, t: FloatArray) -> FloatArray:
        return np.asarray(np.minimum(np.log(self._states(t)[..., 1:].sum(axis=-1)), 0))

    def _states(self, t: FloatArray) -> FloatArray:
        # The slack keeps a time that was converted from another unit on its side of a test.
        since, slack = np.maximum(t - self.first, 0), 1e-12 * self.interval
        tests = np.minimum(np.floor((since + slack) / self.interval), _MOST_TESTS)
        lately = np.clip(since - tests * self.interval, 0, self.interval)
        untested = self._in_service(np.minimum(t, self.first))[..., :1, :]
        states = self._after(untested, tests)
        is_out = (lately <= self._duration + slack) & (self._available == 0)
        states = states @ self._under_test(np.minimum(lately, self._duration), is_out)
        states = states @ self._in_service(np.maximum(lately - self._duration, 0))
        return np.where((since > 0)[..., None], states[..., 0, :], untested[..., 0, :])

    def long_run(self) -> FloatArray:
        """The mean unavailability between two late tests."""
        before = self._after(self._in_service(self.first)[..., :1, :], np.array(_LATE))
        after = before @ self._under_test(self._duration)
        rest, hazard = self.interval - self._duration, self._test_rate * self._duration
        tested = self._available * (1 - self._damage) * self._duration * _mean_decay(hazard)
        up = before[..., 0, 0] * tested + before[..., 0, 2] * self._up_again(self._duration)
        up = up + after[..., 0, 0] * rest * _mean_decay(self.rate * rest)
        return np.asarray(1 - (up + after[..., 0, 2] * self._up_again(rest)) / self.interval)

    def _up_again(self, span: FloatArray) -> FloatArray:
        """The mean time for which a part that is under repair will work within the span."""
        repaired = -np.expm1(-self.repair_rate * span) * (1 - self._bad_restart)
        return np.asarray((repaired - self._from_repair(span)[0]) / self.rate)

    def _after(self, states: FloatArray, tests: FloatArray) -> FloatArray:
        period = self._under_test(self._duration) @ self._in_service(self.interval - self._duration)
        while (tests >= 1).any():
            states = np.where((tests % 2 == 1)[..., None, None], states @ period, states)
            tests, period = np.floor(tests / 2), period @ period
            period /= period.sum(axis=-1, keepdims=True)
        return states

    def _in_service(self, span: FloatArray) -> FloatArray:
        hazard = self.rate * span
        return _matrix(np.exp(-hazard), -np.expm1(-hazard), 0, 0, 1, 0, *self._from_repair(span))

    def _under_test(self, span: FloatArray, is_out: ArrayLike = False) -> FloatArray:
        """A part that is out for its test is counted with those under repair."""
        hazard, found = self._test_rate * span, self._coverage
        sound = (1 - self._damage) * np.exp(-hazard)
        broken = self._damage - (1 - self._damage) * np.expm1(-hazard)
        working = np.where(is_out, 0, sound), (1 - found) * broken, found * broken + sound * is_out
        return _matrix(*working, 0, 1 - found, found, *self._from_repair(span))

    def _from_repair(self, span: FloatArray) -> tuple[FloatArray, FloatArray, FloatArray]:
        repairs, failures = self.repair_rate * span, self.rate * span
        working = repairs * np.exp(-np.minimum(repairs, failures)) * (1 - self._bad_restart)
        working = working * _mean_decay(np.abs(repairs - failures))
        return working, np.maximum(-np.expm1(-repairs) - working, 0), np.exp(-repairs)


def _mean_decay(hazard: FloatArray) -> FloatArray:
    """The mean of exp(-x) from 0 to the hazard."""
    hazard = np.maximum(hazard, 1e-300)
    return np.asarray(-np.expm1(-hazard) / hazard)


def _matrix(*entries: ArrayLike) -> FloatArray:
    stacked = np.stack(np.broadcast_arrays(*entries), axis=-1)
    return stacked.reshape(*stacked.shape[:-1], 3, 3)
