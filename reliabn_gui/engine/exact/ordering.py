"""Choosing the order in which variables are summed out."""

import heapq
import math
import random
from typing import NamedTuple

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.network import Structure

_MOST_ATTEMPTS = 24
# One attempt takes about as long as a query spends on this many table entries for each variable.
_ENTRIES_PER_ORDERED_VARIABLE = 4_000
# Counting fill is quadratic in the degree, and a variable with so many neighbours is no candidate.
_CROWDED = 48


class Ordering(NamedTuple):
    entries: int
    variables: list[int]


def first_ordering(structure: Structure, bound: float, poll: Poll) -> Ordering | None:
    """None if it comes to `bound` entries or more."""
    return _greedy(_moral_graph(structure), structure.sizes, 0, bound, poll)


def elimination_order(structure: Structure, poll: Poll, first: Ordering | None = None) -> list[int]:
    """The best of several greedy minimum-fill orders.

    The search goes on for as long as it is cheap beside a few queries with the best order so
    far. It is seeded and counts work, not time, so one network always gets one order.
    """
    graph, best = _moral_graph(structure), first or first_ordering(structure, math.inf, poll)
    assert best is not None
    for attempt in range(1, _MOST_ATTEMPTS):
        if attempt * len(graph) * _ENTRIES_PER_ORDERED_VARIABLE >= 8 * best.entries:
            break
        best = _greedy(graph, structure.sizes, attempt, best.entries, poll) or best
    return best.variables


def _moral_graph(structure: Structure) -> list[set[int]]:
    graph: list[set[int]] = [set() for _ in structure.sizes]
    for scope in structure.scopes:
        for variable in scope:
            graph[variable].update(scope)
    for variable, neighbours in enumerate(graph):
        neighbours.discard(variable)
    return graph


def _greedy(
    moral_graph: list[set[int]], sizes: tuple[int, ...], attempt: int, bound: float, poll: Poll
) -> Ordering | None:
    """Always eliminate the variable that adds the least fill; give up at `bound` entries.

    Even attempts weigh a fill edge by the product of its ends' sizes, odd ones count edges.
    After the first two, scores are jittered.
    """
    graph = [set(neighbours) for neighbours in moral_graph]
    rng = random.Random(attempt)
    jitter = [1 + rng.random() * (0.5 if attempt > 1 else 0) for _ in sizes]
    weights = [1] * len(sizes) if attempt % 2 else sizes
    weight, size = weights.__getitem__, sizes.__getitem__

    def score(variable: int) -> tuple[float, int, int]:
        neighbours = graph[variable]
        if len(neighbours) > _CROWDED:
            return math.inf, len(neighbours), variable
        fill = sum(
            weights[one] * (sum(map(weight, neighbours - graph[one])) - weights[one])
            for one in neighbours
        )
        return fill * jitter[variable], math.prod(map(size, neighbours)), variable

    scores = {variable: score(variable) for variable in range(len(sizes))}
    queue = sorted(scores.values())
    order: list[int] = []
    entries = 0
    while scores:
        top = heapq.heappop(queue)
        variable = top[-1]
        if scores.get(variable) != top:
            continue
        poll()
        if len(graph[variable]) > _CROWDED:
            # No memory holds this; finishing anyhow lets the plan say how much it would take.
            entries += math.prod(map(size, graph[variable]))
            return Ordering(entries, order + list(scores)) if entries < bound else None
        del scores[variable]
        order.append(variable)
        neighbours = graph[variable]
        entries += sizes[variable] * math.prod(map(size, neighbours))
        if entries >= bound:
            return None
        affected = set(neighbours)
        for one in neighbours:
            graph[one].discard(variable)
            for other in neighbours - graph[one] - {one}:
                affected |= graph[one] & graph[other]
                graph[one].add(other)
                graph[other].add(one)
        for other in affected - {variable}:
            if (new := score(other)) != scores[other]:
                scores[other] = new
                heapq.heappush(queue, new)
    return Ordering(entries, order)
