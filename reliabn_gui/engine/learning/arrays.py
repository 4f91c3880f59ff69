"""Array helpers of the likelihood and the sampler."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from reliabn_gui.model.values import FloatArray, IntArray

_MOST_DENSE_ENTRIES = 6000
_MOST_KEY = 2**62


class Matrix:
    """A constant matrix, dense while that is the faster."""

    def __init__(
        self,
        rows: ArrayLike,
        columns: ArrayLike,
        values: ArrayLike,
        shape: tuple[int, int],
        sparse: bool = False,
    ) -> None:
        """Values at one place add up. A sparse matrix never reads the rows that it does not use."""
        places = (np.asarray(rows, np.intp), np.asarray(columns, np.intp))
        entries = np.broadcast_to(np.asarray(values, float), places[0].shape)
        self._matrix: Any
        if shape[0] * shape[1] <= _MOST_DENSE_ENTRIES and not sparse:
            self._matrix = np.zeros(shape)
            np.add.at(self._matrix, places, entries)
        else:
            from scipy.sparse import csr_array

            self._matrix = csr_array((entries, places), shape)
        self._transposed = self._matrix.T

    def times(self, columns: FloatArray) -> FloatArray:
        product: FloatArray = self._matrix @ columns
        return product

    def transposed_times(self, columns: FloatArray) -> FloatArray:
        product: FloatArray = self._transposed @ columns
        return product


def distinct(columns: Iterable[NDArray[np.integer]], rows: int) -> tuple[IntArray, IntArray]:
    """One row of each distinct kind, the first; and for each row, the number of its kind."""
    keys, span = np.zeros(rows, np.intp), 1
    for column in columns:
        low = int(column.min(initial=0))
        size = int(column.max(initial=0)) - low + 1
        if span * size > _MOST_KEY:
            keys, span = _renumbered(keys, span)
        keys *= size
        keys += column
        keys -= low
        span *= size
    kinds, count = _renumbered(keys, span)
    first = np.empty(count, np.intp)
    first[kinds[::-1]] = np.arange(rows - 1, -1, -1)
    return first, kinds


def _renumbered(keys: IntArray, span: int) -> tuple[IntArray, int]:
    if span > 4 * len(keys) + 1000:
        values, numbers = np.unique(keys, return_inverse=True)
        return numbers, len(values)
    present = np.zeros(span, bool)  # no sorting, so that time grows only with the rows
    present[keys] = True
    return (present.cumsum() - 1)[keys], int(present.sum())


def run_starts(groups: IntArray) -> IntArray:
    """Where each run of equal, sorted numbers starts."""
    return np.flatnonzero(np.diff(groups, prepend=-1))


def log_sums(logs: FloatArray, groups: IntArray, starts: IntArray) -> tuple[FloatArray, FloatArray]:
    """The log of each group's sum, and each term's share of its sum. Groups are runs of rows."""
    if len(starts) == 1:
        peaks = logs.max(axis=0, keepdims=True)
        shares = np.exp(logs - peaks)
        sums = shares.sum(axis=0, keepdims=True)
        shares /= sums
    else:
        peaks = np.maximum.reduceat(logs, starts)
        shares = np.exp(logs - peaks[groups])
        sums = np.add.reduceat(shares, starts)
        shares /= sums[groups]
    return np.log(sums) + peaks, shares


def components(count: int, links: Iterable[Iterable[int]]) -> list[int]:
    """A label for each of `count` things, the same for those that a chain of links joins."""
    parents = list(range(count))

    def root(thing: int) -> int:
        while parents[thing] != thing:
            parents[thing] = parents[parents[thing]]
            thing = parents[thing]
        return thing

    for link in links:
        roots = {root(thing) for thing in link}
        least = min(roots, default=0)
        for each in roots:
            parents[each] = least
    return [root(thing) for thing in range(count)]
