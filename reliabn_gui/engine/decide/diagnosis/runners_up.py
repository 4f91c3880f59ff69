"""The best few solutions, from a way to trace the best one (Lawler, 1972).

Every other solution leaves some better one at a first decision, and is the best from there on.
"""

import heapq
import itertools
import math
from collections.abc import Callable, Iterator, Mapping
from typing import NamedTuple

from reliabn_gui.engine.cancel import Poll


class Turn(NamedTuple):
    """Another choice at one decision."""

    loss: float
    """By how much it lowers the logarithm of the best that can still be reached."""
    decision: int
    """Decisions are numbered in the order in which they are made."""
    choice: int


class Assignment(NamedTuple):
    log_p: float
    """Jointly with the evidence."""
    states: Mapping[int, int]
    """By variable."""


Trace = Callable[[Mapping[int, int]], tuple[Mapping[int, int], list[Turn]]]
"""From the choices that are fixed: the best states, and the turns that were not taken."""


def best_first(log_p: float, trace: Trace, count: int, poll: Poll) -> Iterator[Assignment]:
    numbers = itertools.count(1)
    queue: list[tuple[float, int, dict[int, int]]] = [(-log_p, 0, {})]
    for _ in range(count):
        if not queue or queue[0][0] == math.inf:
            return
        poll()
        cost, _, fixed = heapq.heappop(queue)
        states, turns = trace(fixed)
        yield Assignment(-cost, states)
        last = max(fixed, default=-1)
        for turn in heapq.nsmallest(count, (each for each in turns if each.decision > last)):
            further = fixed | {turn.decision: turn.choice}
            heapq.heappush(queue, (cost + turn.loss, next(numbers), further))
