"""From the diagram of a failure to that of its minimal cut sets (Rauzy, 1993).

A node has the sets of its low side, and its event with each set of its high side that holds none
of those.
"""

from collections.abc import Iterator

import numpy as np
from oxidd.util import DDMemoryError
from oxidd.zbdd import ZBDDManager

from reliabn_gui.engine.bdd.diagram import Diagram
from reliabn_gui.engine.bdd.dumps import exported
from reliabn_gui.engine.bdd.forest import BYTES_PER_NODE, too_large
from reliabn_gui.engine.cancel import Poll
from reliabn_gui.model.errors import TooLargeError

WHAT = "Finding the minimal cut sets"
_NODES_BETWEEN_POLLS = 1024
_BYTES_PER_OWN_NODE, _BYTES_PER_ANSWER = 400, 500  # each may take its share of the memory
_BOTTOM = 2**30


def _sides(diagram: Diagram, poll: Poll) -> Iterator[tuple[int, Iterator[tuple[int, int]]]]:
    for level, nodes in diagram.layers():
        for start in range(nodes.start, nodes.stop, _NODES_BETWEEN_POLLS):
            poll()
            part = slice(start, min(start + _NODES_BETWEEN_POLLS, nodes.stop))
            yield level, zip(diagram.low[part].tolist(), diagram.high[part].tolist(), strict=True)


def of_coherent(diagram: Diagram, levels: int, memory_limit: int, poll: Poll) -> Diagram:
    """Here a set can hold one of the low side only by being it, so oxidd's difference will do."""
    capacity, most = 8 * (len(diagram) + levels) + 100_000, memory_limit // BYTES_PER_NODE // 2
    while True:
        manager = ZBDDManager(min(capacity, most), max(min(capacity, most) // 8, 1024), 1)
        try:
            manager.add_vars(levels)
            sets = [manager.empty(), manager.base()]
            for level, sides in _sides(diagram, poll):
                joined = manager.singleton(level).make_node
                sets += [joined(sets[high] - sets[low], sets[low]) for low, high in sides]
            return exported(manager, [sets[diagram.roots[0]]], memory_limit, poll)
        except DDMemoryError:
            if capacity >= most:
                raise too_large(WHAT, memory_limit) from None
        capacity *= 6


def of_any(diagram: Diagram, memory_limit: int, poll: Poll) -> Diagram:
    """oxidd cannot remove supersets, and a diagram of all supersets can outgrow the memory."""
    store, sets = _Store(memory_limit, poll), [0, 1]
    try:
        for level, sides in _sides(diagram, poll):
            sets += [
                store.node(level, sets[low], store.without(sets[high], sets[low]))
                for low, high in sides
            ]
    except RecursionError:
        raise TooLargeError(
            "A tree with negations cannot have cut sets of many hundred events."
        ) from None
    return store.diagram(sets[diagram.roots[0]])


class _Store:
    """Families in which no set holds another. 0 has no set, and 1 only the empty one."""

    def __init__(self, memory_limit: int, poll: Poll) -> None:
        self._memory_limit, self._poll = memory_limit, poll
        self._nodes = [(_BOTTOM, 0, 0), (_BOTTOM, 1, 1)]
        self._numbers: dict[tuple[int, int, int], int] = {}
        self._answers: dict[int, int] = {}

    def node(self, level: int, low: int, high: int) -> int:
        if not high:
            return low
        if (number := self._numbers.get(node := (level, low, high))) is None:
            number = self._numbers[node] = len(self._nodes)
            self._nodes.append(node)
            if number * _BYTES_PER_OWN_NODE > self._memory_limit:
                raise too_large(WHAT, self._memory_limit)
        return number

    def without(self, sets: int, others: int) -> int:
        """The sets that hold none of the others. It recurses only as deep as a set is large."""
        nodes, answers, pending = self._nodes, self._answers, []
        while sets and others:
            (level, low, high), (their_level, their_low, their_high) = nodes[sets], nodes[others]
            if others in (1, sets):
                sets = 0
            elif their_level < level:
                others = their_low
            elif (known := answers.get(key := sets << 32 | others)) is not None:
                sets = known
                break
            elif their_level > level:
                pending.append((key, level, self.without(high, others)))
                sets = low
            else:
                pending.append(
                    (key, level, self.without(self.without(high, their_low), their_high))
                )
                sets, others = low, their_low
        for key, level, high in reversed(pending):
            sets = answers[key] = self.node(level, sets, high)
            if not len(answers) % 65_536:
                self._poll()
                if len(answers) * _BYTES_PER_ANSWER > self._memory_limit:
                    answers.clear()
        return sets

    def diagram(self, root: int) -> Diagram:
        levels, low, high = np.array(self._nodes).T
        order = np.argsort(-levels, kind="stable")
        places, starts = order.argsort(), np.flatnonzero(np.diff(levels[order])) + 1
        bounds = np.append(starts, len(order))
        sides = places[low[order]], places[high[order]]
        return Diagram(levels[order[starts]], bounds, *sides, places[[root]]).pruned(self._poll)
