"""Going on from the last time that was asked about, since curves and the slider ask for many."""

from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.ordered.course import Course, Values
from reliabn_gui.model.values import FloatArray

_MOST_NUMBERS = 2_000_000


class _Reached(NamedTuple):
    """Each array ends with an axis over the draws."""

    rates: FloatArray
    times: FloatArray
    masses: FloatArray


class Trail:
    """It follows the first draws that it is given, and any that start the same way."""

    def __init__(self, course: Course) -> None:
        self._course = course
        self._reached: _Reached | None = None
        """Replaced and never changed, since threads share it."""

    def chances(self, values: Values, time: float, count: int) -> FloatArray:
        """As those of an exact course."""
        course, times = self._course, np.full(count, time)
        rates, new = course.rates(values), course.new
        last = self._reached or _Reached(rates[:, :0], times[:0], new[..., :0])
        known = min(count, len(last.times))
        is_fit = rates.shape[1] == count and new.size * count <= _MOST_NUMBERS
        if not (is_fit and np.array_equal(rates[:, :known], last.rates[:, :known])):
            return course.chances(values, times, 0)
        masses, since = np.empty((*new.shape[:2], count)), np.zeros(count)
        masses[..., :known], since[:known] = last.masses[..., :known], last.times[:known]
        masses[..., known:] = new
        if (is_past := since > time).any():
            masses[..., is_past], since[is_past] = new, 0
        if len(due := np.flatnonzero(since < time)):
            own = slice(due[0], due[-1] + 1)
            masses[..., own] = course.advanced(masses[..., own], rates[:, own], time - since[own])
            both = zip((rates, times, masses), last, strict=True)
            self._reached = _Reached(*(np.concatenate([a, b[..., count:]], -1) for a, b in both))
        return course.chances_of(masses)
