"""A decision diagram in arrays, which is evaluated a level at a time, for a batch at once."""

import itertools
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.model.values import FloatArray, IntArray

_ROWS_AT_ONCE = 32_768


class Numbers(NamedTuple):
    """Probabilities as they are, or their logarithms."""

    times: np.ufunc
    plus: np.ufunc
    zero: float
    one: float


PLAIN = Numbers(np.multiply, np.add, 0.0, 1.0)
LOGS = Numbers(np.add, np.logaddexp, -np.inf, 0.0)


@dataclass(frozen=True, eq=False)
class Diagram:
    """Node 0 is false and node 1 true. The others follow level by level, from the bottom up."""

    levels: IntArray
    """Those that have nodes, by their place from the top of the whole order."""
    bounds: IntArray
    """Where the nodes of each of them start, and where the last end."""
    low: IntArray
    high: IntArray
    roots: IntArray

    def __len__(self) -> int:
        return len(self.low)

    def layers(self) -> Iterator[tuple[int, slice]]:
        spans = itertools.starmap(slice, itertools.pairwise(self.bounds.tolist()))
        return zip(self.levels.tolist(), spans, strict=True)

    @cached_property
    def layer_of(self) -> IntArray:
        """For each node, its place among `levels`; -1 for false and true."""
        return np.repeat(np.arange(-1, len(self.levels)), np.diff(self.bounds, prepend=0))

    def pruned(self, poll: Poll = keep_going) -> "Diagram":
        """Without the nodes that no root reaches."""
        is_reached = np.zeros(len(self), bool)
        is_reached[:2] = is_reached[self.roots] = True
        for _, nodes in reversed(list(self.layers())):
            poll()
            for side in (self.low, self.high):
                is_reached[side[nodes][is_reached[nodes]]] = True
        places = np.cumsum(is_reached) - 1
        bounds = places[self.bounds - 1] + 1
        return Diagram(
            self.levels[np.diff(bounds) > 0],
            np.unique(bounds),
            places[self.low[is_reached]],
            places[self.high[is_reached]],
            places[self.roots],
        )

    def values(self, chances: FloatArray, numbers: Numbers, poll: Poll) -> FloatArray:
        """The probability of each node, as (node, item), from chances as (level, side, item)."""
        items = chances.shape[-1]
        values = np.empty((len(self), items))
        values[0], values[1] = numbers.zero, numbers.one
        step = max(_ROWS_AT_ONCE // items, 256)
        for level, nodes in self.layers():
            poll()
            for start in range(nodes.start, nodes.stop, step):
                part = slice(start, min(start + step, nodes.stop))
                low, high = values.take(self.low[part], 0), values.take(self.high[part], 0)
                numbers.times(low, chances[level, 0], out=low)
                numbers.times(high, chances[level, 1], out=high)
                numbers.plus(low, high, out=values[part])
        return values

    def forcings(
        self, chances: FloatArray, values: FloatArray, numbers: Numbers, poll: Poll
    ) -> FloatArray:
        """The probability of the only root with each event set either way, shaped like `chances`.

        It adds the paths through the event's level and those that jump over it. Nothing is
        subtracted, so a tiny result keeps its digits and an impossible one is exactly 0.
        """
        found = np.empty_like(chances)
        found[...] = values[self.roots[0]]
        if not len(self.levels):
            return found
        times, plus, zero, one = numbers
        arrivals, jumps = self._arrivals, self._jumps
        flows = np.empty((2, *values.shape))
        edges = flows.reshape(-1, values.shape[1])
        for layer, (level, nodes) in reversed(list(enumerate(self.layers()))):
            poll()
            is_top = nodes.stop == len(self)
            reach = np.full_like(values[:1], one) if is_top else arrivals[layer].of(edges, numbers)
            for side, children in enumerate((self.low, self.high)):
                times(reach, chances[level, side], out=flows[side, nodes])
                through = values.take(children[nodes], 0)
                found[level, side] = plus.reduce(times(through, reach, out=through), axis=0)
        poll()
        if len(jumps.edges):
            masses = times(edges.take(jumps.edges, 0), values.take(jumps.children, 0))
            spans = np.full((2 * len(self.levels), values.shape[1]), zero)
            spans[jumps.spans] = jumps.by_span.of(jumps.by_pair.of(masses, numbers), numbers)
            places = np.arange(len(self.levels)) + len(self.levels)
            while places.any():
                found[self.levels] = plus(found[self.levels], spans[places, None])
                places //= 2
        return found

    @cached_property
    def _arrivals(self) -> list["_Sums"]:
        """For each layer, the edges that end in each of its nodes."""
        children = np.append(self.low, self.high)
        edges = children.argsort(kind="stable")
        starts = np.append(0, np.bincount(children, minlength=len(self)).cumsum())
        return [
            _Sums(edges[own[0] : own[-1]], own - own[0])
            for own in (starts[nodes.start : nodes.stop + 1] for _, nodes in self.layers())
        ]

    @cached_property
    def _jumps(self) -> "_Jumps":
        count, children = len(self.levels), np.append(self.low, self.high)
        firsts, ends = self.layer_of[children] + 1, np.tile(self.layer_of, 2)
        edges = np.flatnonzero((firsts < ends) & (children > 0))
        pairs, by_pair = _Sums.by_key(firsts[edges] * count + ends[edges], np.arange(len(edges)))
        # The layers that a jump covers are cut into the spans of a segment tree.
        first, end = pairs // count + count, pairs % count + count
        spans, members = [first[:0]], [first[:0]]
        while (is_open := first < end).any():
            for is_odd, span in ((first % 2 == 1, first), (end % 2 == 1, end - 1)):
                spans.append(span[is_open & is_odd])
                members.append(np.flatnonzero(is_open & is_odd))
            first, end = (first + 1) // 2, end // 2
        used, by_span = _Sums.by_key(np.concatenate(spans), np.concatenate(members))
        return _Jumps(edges, children[edges], by_pair, used, by_span)


class _Sums:
    """Sums of rows, each of one or more."""

    def __init__(self, rows: IntArray, bounds: IntArray) -> None:
        self._rows, self._bounds = rows, bounds
        self._matrix: Any = None

    @classmethod
    def by_key(cls, keys: IntArray, rows: IntArray) -> tuple[IntArray, "_Sums"]:
        order = keys.argsort(kind="stable")
        starts = np.flatnonzero(np.diff(keys[order], prepend=-1))
        return keys[order[starts]], cls(rows[order], np.append(starts, len(keys)))

    def of(self, values: FloatArray, numbers: Numbers) -> FloatArray:
        if numbers is LOGS or values.shape[1] == 1:
            return np.asarray(numbers.plus.reduceat(values.take(self._rows, 0), self._bounds[:-1]))
        if self._matrix is None:
            from scipy.sparse import csr_array

            content = (np.ones(len(self._rows)), self._rows, self._bounds)
            self._matrix = csr_array(content, shape=(len(self._bounds) - 1, len(values)))
        return np.asarray(self._matrix @ values)


class _Jumps(NamedTuple):
    """The edges that pass over some layers."""

    edges: IntArray
    children: IntArray
    by_pair: _Sums
    spans: IntArray
    by_span: _Sums
