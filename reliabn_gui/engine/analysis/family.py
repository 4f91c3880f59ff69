"""A family of sets, counted and searched without being listed."""

import heapq
import itertools
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property

import numpy as np

from reliabn_gui.engine.bdd.diagram import Diagram
from reliabn_gui.engine.cancel import Poll
from reliabn_gui.model.errors import TooLargeError
from reliabn_gui.model.numbers import format_bytes
from reliabn_gui.model.values import FloatArray, IntArray

_LOG_OF_ZERO = -1e4  # finite, so that impossible sets are still ranked
_BYTES_PER_LONG_COUNT = 60


class Family:
    """A zero-suppressed diagram: a path to node 1 is the set of the levels that it leaves high."""

    def __init__(self, diagram: Diagram, names: Sequence[str]) -> None:
        self.diagram, self.names = diagram, names
        self._root = int(diagram.roots[0])

    @cached_property
    def members(self) -> list[str]:
        return [self.names[level] for level in self.diagram.levels[::-1]]

    def containing(self, name: str) -> "Family":
        diagram = self.diagram
        if name not in self.members:
            return Family(replace(diagram, roots=np.array([0])).pruned(), self.names)
        layer = len(diagram.levels) - 1 - self.members.index(name)
        own = diagram.layer_of
        low = np.where((own >= layer) & (own[diagram.low] < layer), 0, diagram.low)
        high = np.where((own > layer) & (own[diagram.high] < layer), 0, diagram.high)
        # A node whose high side has lost all its sets gives way to its low side.
        stands_for = np.arange(len(diagram))
        for _, nodes in itertools.islice(diagram.layers(), layer, None):
            low[nodes], high[nodes] = stands_for[low[nodes]], stands_for[high[nodes]]
            stands_for[nodes] = np.where(high[nodes], stands_for[nodes], low[nodes])
        kept = replace(diagram, low=low, high=high, roots=stands_for[diagram.roots])
        return Family(kept.pruned(), self.names)

    def by_size(self, memory_limit: int, poll: Poll) -> dict[int, int]:
        """How many sets there are of each size that occurs."""
        diagram, count = self.diagram, len(self.diagram)
        least, most = np.zeros((2, count), np.intp)
        least[0], most[0], rough = count, -count, np.minimum(np.arange(count, dtype=float), 1)
        for _, nodes in diagram.layers():
            low, high = diagram.low[nodes], diagram.high[nodes]
            least[nodes] = np.minimum(least[low], least[high] + 1)
            most[nodes] = np.maximum(most[low], most[high] + 1)
            rough[nodes] = np.minimum(rough[low] + rough[high], 1e30)
        width, is_long = int((most - least).max()) + 1, rough.max() > 2.0**62
        if (needed := count * width * (_BYTES_PER_LONG_COUNT if is_long else 8)) > memory_limit:
            raise TooLargeError(
                f"Counting the cut sets by order needs {format_bytes(needed)} of memory; the "
                f"limit is set to {format_bytes(memory_limit)}."
            )
        # Column j counts the sets of a node's least size plus j. The last stays 0.
        counts = np.zeros((count, width + 1), object if is_long else np.int64)
        counts[1, 0] = 1

        def shifted(children: IntArray, by: IntArray) -> IntArray:
            columns = np.maximum(np.arange(width) - by[:, None], -1)
            return np.asarray(counts[children[:, None], np.minimum(columns, width)])

        for _, nodes in diagram.layers():
            poll()
            low, high, own = diagram.low[nodes], diagram.high[nodes], least[nodes]
            counts[nodes, :-1] = shifted(low, least[low] - own) + shifted(
                high, least[high] + 1 - own
            )
        sizes = enumerate(counts[self._root].tolist(), int(least[self._root]))
        return {size: number for size, number in sizes if number}

    def by_product(self, probabilities: FloatArray) -> Iterator[list[str]]:
        """The sets, from the largest product of their members' probabilities down."""
        diagram = self.diagram
        with np.errstate(divide="ignore"):
            logs = np.maximum(np.log(probabilities), _LOG_OF_ZERO)
        best = np.zeros(len(diagram))
        best[0] = -np.inf
        for level, nodes in diagram.layers():
            best[nodes] = np.maximum(
                best[diagram.low[nodes]], best[diagram.high[nodes]] + logs[level]
            )
        # Each entry is a path so far. Its best way on is the next set; the others wait their turn.
        numbers = itertools.count(1)
        waiting: list[tuple[float, int, int, float, tuple[int, ...]]] = [(0, 0, self._root, 0, ())]
        while waiting and self._root:
            _, _, node, log, path = heapq.heappop(waiting)
            while node > 1:
                level = int(diagram.levels[diagram.layer_of[node]])
                ways = [
                    (int(diagram.high[node]), log + logs[level], (*path, level)),
                    (int(diagram.low[node]), log, path),
                ]
                (node, log, path), other = sorted(ways, key=lambda way: -way[1] - best[way[0]])
                if other[0]:
                    heapq.heappush(waiting, (-other[1] - best[other[0]], next(numbers), *other))
            yield [self.names[level] for level in path]
