"""Cutting records of lifetimes into pieces whose likelihoods multiply.

Only the order of a record's times decides how it is worked out, so records of one shape are handled
together. The times are ranked, and rank r gives two instants: 2r just before it, and 2r + 1 at it.
A node's state is needed only at its own instants and at those of its children; and where it was
seen well enough to know it at all of those, the record falls apart there.
"""

import graphlib
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.learning.arrays import components
from reliabn_gui.model.data.lifetimes import Life, Lifetimes
from reliabn_gui.model.nodes import Nodes

NEVER = 10**9


class Seen(NamedTuple):
    working_until: int = -1
    failed_from: int = NEVER

    def allows(self, instant: int, is_failed: bool) -> bool:
        return instant > self.working_until if is_failed else instant < self.failed_from

    @property
    def instants(self) -> set[int]:
        return set(self) - {-1, NEVER}


class Shape(NamedTuple):
    """A piece, with its own ranks."""

    families: tuple[tuple[str, tuple[int, ...], Seen], ...]
    """Parents first: each node, the instants at which its state is needed, and what was seen."""
    given: tuple[tuple[str, int], ...]
    """Their other parents, each with the first instant at which it has failed."""
    claims: tuple[int, ...]
    """The ranks of the exact times at which one of its own parts has to fail."""


class Origin(NamedTuple):
    data_set: str
    rows: list[int]


@dataclass
class Instances:
    """The distinct times of the pieces of one shape."""

    counts: dict[tuple[float, ...], float] = field(default_factory=dict)
    origins: list[Origin] = field(default_factory=list)
    """The first record that has each."""
    data_sets: set[str] = field(default_factory=set)


Cut = list[tuple[Shape, list[int]]]
"""Each piece, with the record's ranks that its own stand for."""


class LifeCutter:
    def __init__(self, nodes: Nodes) -> None:
        self._nodes = nodes
        order = graphlib.TopologicalSorter({n: nodes[n].parents for n in nodes}).static_order()
        self._rank = {name: rank for rank, name in enumerate(order)}
        self._cuts: dict[tuple[tuple[str, Seen], ...], Cut | None] = {}
        self.pieces: dict[Shape, Instances] = {}
        self.entered: set[str] = set()
        """The nodes of units that enter late, which are thus followed from one time to another."""
        self.coincident: list[Origin] = []
        """The records in which parts that share no cause fail at one instant."""

    def add(self, name: str, data: Lifetimes, poll: Poll) -> None:
        for rows in data.records:
            poll()
            lines, origin = [data.lines[row] for row in rows], Origin(name, rows)
            if count := lines[0].count:
                self._add({line.node: _bounds(line) for line in lines}, count, origin)
                entered = {line.node: (line.entry, math.inf) for line in lines if line.entry}
                if entered:
                    self.entered.update(line.node for line in lines)
                    self._add(entered, -count, origin)

    def _add(self, bounds: Mapping[str, tuple[float, float]], count: int, origin: Origin) -> None:
        times = sorted({time for both in bounds.values() for time in both if 0 <= time < math.inf})
        instants = {time: 2 * rank + 1 for rank, time in enumerate(times)}
        key = tuple(
            (name, Seen(instants.get(lower, -1) - (lower == upper), instants.get(upper, NEVER)))
            for name, (lower, upper) in bounds.items()
        )
        if key not in self._cuts:
            self._cuts[key] = self._cut(dict(key))
        if (cut := self._cuts[key]) is None:
            self.coincident.append(origin)
        for shape, ranks in cut or ():
            if (found := self.pieces.get(shape)) is None:
                found = self.pieces[shape] = Instances()
            own = tuple(times[rank] for rank in ranks)
            if own not in found.counts:
                found.origins.append(origin)
            found.counts[own] = found.counts.get(own, 0) + count
            found.data_sets.add(origin.data_set)

    def _cut(self, seen: dict[str, Seen]) -> Cut | None:
        nodes = self._nodes
        names = sorted(nodes.with_ancestors(seen), key=self._rank.__getitem__)
        needed: dict[str, set[int]] = {name: set() for name in names}
        known = set()
        for name in reversed(names):
            if own := seen.get(name):
                is_clear = all(own.allows(i, True) != own.allows(i, False) for i in needed[name])
                if is_clear and len(nodes[name].states) == 2:
                    known.add(name)
                    needed[name] = set()
                needed[name] |= own.instants
            for parent in nodes[name].parents:
                needed[parent] |= needed[name]
        places = {name: place for place, name in enumerate(names)}
        links = (
            [places[n], *(places[p] for p in nodes[n].parents if p not in known)] for n in names
        )
        labels = dict(zip(names, components(len(names), links), strict=True))
        claims: dict[int, int] = {}
        for name, rank in self._first_failures(seen):
            if claims.setdefault(rank, labels[name]) != labels[name]:
                return None
        pieces: dict[int, list[str]] = {}
        for name in names:
            pieces.setdefault(labels[name], []).append(name)
        return [
            self._shape(members, needed, seen, [r for r in claims if claims[r] == label])
            for label, members in pieces.items()
        ]

    def _first_failures(self, seen: dict[str, Seen]) -> Iterator[tuple[str, int]]:
        """The exact failures that follow from no other at the same instant, with their ranks."""
        for name, own in seen.items():
            if own.working_until >= 0 and own.working_until % 2 == 0:
                tied = {other for other in seen if other != name and seen[other] == own}
                if not tied or tied.isdisjoint(self._nodes.with_ancestors([name])):
                    yield name, own.working_until // 2

    def _shape(
        self,
        members: list[str],
        needed: dict[str, set[int]],
        seen: dict[str, Seen],
        claims: list[int],
    ) -> tuple[Shape, list[int]]:
        instants = sorted(set().union(*(needed[name] for name in members)))
        ranks = sorted({instant // 2 for instant in instants})
        own = {i: 2 * ranks.index(i // 2) + i % 2 for i in instants} | {-1: -1, NEVER: NEVER}
        families = tuple(
            (
                name,
                tuple(own[instant] for instant in sorted(needed[name])),
                Seen(*(own[instant] for instant in seen.get(name, Seen()))),
            )
            for name in members
        )
        outside = {p for name in members for p in self._nodes[name].parents}.difference(members)
        given = tuple(
            (name, next((own[i] for i in instants if i >= seen[name].failed_from), NEVER))
            for name in sorted(outside)
        )
        return Shape(families, given, tuple(sorted(map(ranks.index, claims)))), ranks


def _bounds(line: Life) -> tuple[float, float]:
    """A lower bound of -1 leaves open that the node had failed from the start."""
    lower = max(line.lower, line.entry)
    return (lower if lower or line.upper == math.inf else -1, line.upper)
