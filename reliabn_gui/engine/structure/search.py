"""K2 and hill climbing, over numbered nodes."""

import graphlib
from collections import deque
from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.structure.scores import Parents, Scorer
from reliabn_gui.model.values import BoolArray, FloatArray

MOST_PARENTS = 6
_TABU, _PATIENCE = 12, 15
_RESTARTS_A_NODE, _MOST_RESTARTS, _SHAKEN_NODES = 4, 150, 3
_TIE = 1e-7


class Room(NamedTuple):
    """What a search may do. Arrays are (parent, child)."""

    fixed: BoolArray
    allowed: BoolArray
    """The arcs that may come and go."""
    leads: BoolArray
    """Paths through nodes that have no records, which a new arc must not close into a loop."""


def parents_in(arcs: BoolArray, child: int) -> Parents:
    return frozenset(np.flatnonzero(arcs[:, child]).tolist())


def closure(arcs: BoolArray) -> BoolArray:
    """Where there is a path. Raises CycleError."""
    paths = arcs.copy()
    parents = {child: np.flatnonzero(own).tolist() for child, own in enumerate(arcs.T)}
    for child in graphlib.TopologicalSorter(parents).static_order():
        if parents[child]:
            paths[:, child] |= paths[:, parents[child]].any(axis=1)
    return paths


def k2(score: Scorer, room: Room, order: Sequence[int]) -> BoolArray:
    """Each node takes the earlier one that helps most, until none does (Cooper and Herskovits)."""
    arcs = room.fixed.copy()
    for place, child in enumerate(order):
        parents = parents_in(arcs, child)
        while len(parents) < MOST_PARENTS:
            free = [p for p in order[:place] if room.allowed[p, child] and p not in parents]
            gains = [score(child, parents | {p}) - score(child, parents) for p in free]
            if not free or max(gains) <= _TIE:
                break
            arcs[free[int(np.argmax(gains))], child] = True
            parents = parents_in(arcs, child)
    return arcs


class Climb:
    """Adds, removes and reverses arcs. A tabu list and restarts get it off the lower hills."""

    def __init__(self, score: Scorer, room: Room) -> None:
        self._score, self._room, self._count = score, room, len(room.fixed)
        self._columns: dict[tuple[int, Parents], FloatArray] = {}

    def best(
        self, start: BoolArray, rng: np.random.Generator, progress: Callable[[float], None]
    ) -> BoolArray:
        best, height = self._climbed(start)
        restarts = min(_RESTARTS_A_NODE * self._count, _MOST_RESTARTS)
        for done in range(restarts):
            progress(done / restarts)
            arcs, reached = self._climbed(self._shaken(best, rng))
            if reached > height + _TIE:
                best, height = arcs, reached
        return best

    def _shaken(self, arcs: BoolArray, rng: np.random.Generator) -> BoolArray:
        """Some neighbours lose their arcs, and get them back in a random order of the nodes."""
        chosen, linked = [int(rng.integers(self._count))], arcs | arcs.T
        for _ in range(rng.integers(_SHAKEN_NODES + 1)):
            chosen += rng.permutation(np.flatnonzero(linked[chosen].any(axis=0)))[:1].tolist()
        is_loose = np.zeros_like(arcs)
        is_loose[chosen] = is_loose[:, chosen] = True
        shaken, ranks = arcs & ~(is_loose & self._room.allowed), rng.permutation(self._count)
        for one, other in np.argwhere(arcs & ~shaken).tolist():
            parent, child = sorted((one, other), key=ranks.__getitem__)
            is_open = (
                self._room.allowed[parent, child] and self._gains(child, shaken)[parent] > -np.inf
            )
            if is_open and not closure(shaken | self._room.leads)[child, parent]:
                shaken[parent, child] = True
        return shaken

    def _climbed(self, start: BoolArray) -> tuple[BoolArray, float]:
        arcs, tabu, leads = start.copy(), deque[tuple[int, int]](maxlen=_TABU), self._room.leads
        free = np.flatnonzero(self._room.allowed.any(axis=0)).tolist()
        height = sum((self._score(child, parents_in(arcs, child)) for child in free), 0.0)
        gains = np.column_stack([self._gains(child, arcs) for child in range(self._count)])
        best, idle = (arcs.copy(), height), 0
        while idle < _PATIENCE:
            paths = closure(arcs | leads)
            toggles = np.where(arcs | ~paths.T, gains, -np.inf)
            detours = ((arcs | leads).astype(np.float32) @ paths.astype(np.float32) > 0) | leads
            moves = np.array([toggles, np.where(arcs & ~detours, gains + gains.T, -np.inf)])
            for one, other in tabu:
                own = moves[:, [one, other], [other, one]]
                moves[:, [one, other], [other, one]] = np.where(
                    height + own > best[1] + _TIE, own, -np.inf
                )
            is_reversal, parent, child = map(int, np.unravel_index(moves.argmax(), moves.shape))
            if (gain := moves.max()) == -np.inf:
                break
            arcs[parent, child], arcs[child, parent] = not arcs[parent, child], is_reversal
            for each in (parent, child):
                gains[:, each] = self._gains(each, arcs)
            tabu.append((parent, child))
            height, idle = height + gain, idle + 1
            if height > best[1] + _TIE:
                best, idle = (arcs.copy(), height), 0
        return best

    def _gains(self, child: int, arcs: BoolArray) -> FloatArray:
        """From adding or removing each parent."""
        parents = parents_in(arcs, child)
        if (found := self._columns.get((child, parents))) is None:
            found, now = np.full(self._count, -np.inf), self._score(child, parents)
            for other in np.flatnonzero(self._room.allowed[:, child]).tolist():
                if other in parents or len(parents) < MOST_PARENTS:
                    found[other] = self._score(child, parents ^ {other}) - now
            self._columns[child, parents] = found
        return found


def compelled(arcs: BoolArray) -> BoolArray:
    """The arcs that point the same way in every network that fits all data equally well."""
    linked = arcs | arcs.T
    apart = ~linked & ~np.eye(len(arcs), dtype=bool)
    settled = arcs & (apart @ arcs)
    while True:  # Meek's rules
        loose = linked & ~settled & ~settled.T
        more = arcs & loose & ((settled.T @ apart) | (settled @ settled))
        for parent, child in np.argwhere(arcs & loose & ~more):
            between = loose[parent] & settled[:, child]
            more[parent, child] = apart[np.ix_(between, between)].any()
        if not more.any():
            return np.asarray(settled)
        settled |= more
