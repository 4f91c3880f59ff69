"""The terms of a group's log-likelihood, as functions of the logs of its atoms."""

from typing import Protocol

import numpy as np

from reliabn_gui.model.values import FloatArray

_LEAST_CONDITION = -1e8


def counted_sum(counts: FloatArray, log_p: FloatArray) -> FloatArray:
    """Σ count × log_p, where a negative count is that of a condition, such as a late entry.

    Where a condition is all but impossible, its log would cancel against that of the data, leaving
    rounding noise or a perfect fit. Such points count as very improbable instead.
    """
    total = counts @ log_p
    if (is_condition := counts < 0).any() and (
        lost := (log_p[is_condition] < _LEAST_CONDITION).any(axis=0)
    ).any():
        total[lost] = np.maximum(counts, 0) @ log_p[:, lost]
    return total


class Sized(Protocol):
    width: int
    """The numbers that it holds for each draw."""
    overhead: float
    cost: float
    """Rough microseconds for a call, and for each draw. Work is counted in these, never timed, so
    that a file always gives the same result."""


class Probabilities(Sized, Protocol):
    def log_probabilities(self, logs: FloatArray) -> FloatArray:
        """As (pattern, draw)."""

    def with_gradient(self, logs: FloatArray, counts: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Those, and the gradient of their sum, each taken `counts` times."""


class Term(Sized, Protocol):
    def value(self, logs: FloatArray) -> FloatArray: ...

    def with_gradient(self, logs: FloatArray) -> tuple[FloatArray, FloatArray]: ...


class Combining(Protocol):
    """A log-likelihood that is no plain sum of its patterns' log probabilities."""

    @property
    def steps(self) -> int: ...

    @property
    def layers(self) -> int: ...

    def evaluate(self, log_p: FloatArray, with_gradient: bool, /) -> tuple[FloatArray, FloatArray]:
        """The value, and its gradient for the log probabilities."""


class Counted:
    """Σ count × log P(pattern)."""

    def __init__(self, source: Probabilities, counts: FloatArray) -> None:
        self._source, self._counts = source, counts
        self.width, self.overhead, self.cost = source.width, source.overhead, source.cost

    def value(self, logs: FloatArray) -> FloatArray:
        return counted_sum(self._counts, self._source.log_probabilities(logs))

    def with_gradient(self, logs: FloatArray) -> tuple[FloatArray, FloatArray]:
        log_p, gradient = self._source.with_gradient(logs, self._counts[:, None])
        return counted_sum(self._counts, log_p), gradient


class Totalled:
    """Such as log P(sensors' totals)."""

    def __init__(self, source: Probabilities, ways: Combining) -> None:
        self._source, self._ways = source, ways
        self.width = source.width + ways.steps
        self.overhead = 2 * source.overhead + 40 * ways.layers
        self.cost = 2 * source.cost + 0.02 * ways.steps

    def value(self, logs: FloatArray) -> FloatArray:
        return self._ways.evaluate(self._source.log_probabilities(logs), False)[0]

    def with_gradient(self, logs: FloatArray) -> tuple[FloatArray, FloatArray]:
        value, expected = self._ways.evaluate(self._source.log_probabilities(logs), True)
        return value, self._source.with_gradient(logs, expected)[1]
