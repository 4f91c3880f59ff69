"""Cutting patterns at their observed nodes, into pieces whose probabilities multiply.

A complete record falls into one table entry a node. Equal pieces are merged, so the cost of the
likelihood follows the number of distinct ones and not the number of units.
"""

import graphlib
from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.learning.arrays import components, distinct, run_starts
from reliabn_gui.engine.learning.patterns import Observations, Patterns
from reliabn_gui.engine.network import Network
from reliabn_gui.model.data.records import MISSING, Codes
from reliabn_gui.model.values import BoolArray, FloatArray, IntArray

Families = tuple[str, ...]


@dataclass(frozen=True, eq=False)
class Piece:
    """For each of some patterns, the sum over its unseen states of a product of tables."""

    families: Families
    """The nodes whose tables are multiplied, parents first. Their other parents are known."""
    variables: list[int]
    """Those tables."""
    allowed: dict[int, BoolArray]
    """As (pattern, state), for each variable about which something is known."""
    counts: FloatArray
    origins: list[tuple[Patterns, IntArray]]
    """The patterns that it was cut from."""
    first: IntArray
    """For each of its own patterns, the first of those that shows it."""

    def origin(self, pattern: int) -> tuple[Patterns, int]:
        place = int(self.first[pattern])
        for patterns, members in self.origins:
            if place < len(members):
                return patterns, int(members[place])
            place -= len(members)
        raise IndexError(pattern)


class Cutter:
    def __init__(self, observations: Observations, network: Network) -> None:
        self._timed = observations.nodes.timed.keys()
        self._observations, self._network = observations, network
        self._parents = {name: node.parents for name, node in network.nodes.items()}
        order = graphlib.TopologicalSorter(self._parents).static_order()
        self._rank = {name: rank for rank, name in enumerate(order)}

    def pieces(self, all_patterns: Iterable[Patterns], poll: Poll) -> Iterator[Piece]:
        found: dict[tuple[Families, float | None], list[tuple[Patterns, IntArray]]] = {}
        for patterns in all_patterns:
            own: dict[Families, list[IntArray]] = {}
            for members, seen, known in self._by_what_was_seen(patterns):
                poll()
                for families in self._cut(self._behind(seen, patterns.forced), known):
                    own.setdefault(families, []).append(members)
            for families, parts in own.items():
                members = parts[0] if len(parts) == 1 else np.sort(np.concatenate(parts))
                age = None if self._timed.isdisjoint(families) else patterns.age
                found.setdefault((families, age), []).append((patterns, members))
        for (families, _), origins in found.items():
            poll()
            yield self._merged(families, origins)

    def whole(self, patterns: Patterns) -> Piece:
        """Uncut and unmerged, for a likelihood that needs each pattern's own probability."""
        everyone, families = np.arange(len(patterns.counts)), self._behind(patterns.columns, ())
        return self._piece(
            families, dict(patterns.columns), patterns.counts, [(patterns, everyone)], everyone
        )

    def uncut(self, patterns: Patterns) -> Piece:
        families = self._behind(patterns.columns, patterns.forced)
        return self._merged(families, [(patterns, np.arange(len(patterns.counts)))])

    def _by_what_was_seen(
        self, patterns: Patterns
    ) -> Iterator[tuple[IntArray, list[str], set[str]]]:
        """Patterns that are cut alike, with the nodes seen at all and those of known state."""
        nodes, count = self._network.nodes, len(patterns.counts)
        grades = {
            name: (codes != MISSING).view(np.int8) + (codes >= len(nodes[name].states))
            for name, codes in patterns.columns.items()
        }
        varying = [each for each in grades.values() if count and each.min() != each.max()]
        groups = [np.arange(count)] if count else []
        if varying:
            kinds = distinct(varying, count)[1]
            order = kinds.argsort(kind="stable")
            groups = np.split(order, run_starts(kinds[order])[1:])
        for members in groups:
            own = {name: int(each[members[0]]) for name, each in grades.items()}
            yield members, [n for n in own if own[n]], {n for n in own if own[n] == 1}

    def _behind(self, seen: Iterable[str], forced: Collection[str]) -> Families:
        """The nodes that lead to what was seen. All others sum to 1."""
        found, waiting = set(), list(seen)
        while waiting:
            if (name := waiting.pop()) not in found and name not in forced:
                found.add(name)
                waiting += self._parents[name]
        return tuple(sorted(found, key=self._rank.__getitem__))

    def _cut(self, families: Families, known: set[str]) -> list[Families]:
        users: dict[str, list[int]] = {}
        for place, name in enumerate(families):
            for member in (name, *self._parents[name]):
                if member not in known:
                    users.setdefault(member, []).append(place)
        parts: dict[int, list[str]] = {}
        for name, label in zip(families, components(len(families), users.values()), strict=True):
            parts.setdefault(label, []).append(name)
        return list(map(tuple, parts.values()))

    def _merged(self, families: Families, origins: list[tuple[Patterns, IntArray]]) -> Piece:
        def column(patterns: Patterns, members: IntArray, name: str) -> Codes:
            if name not in patterns.columns:
                return np.full(len(members), MISSING, np.int16)
            codes = patterns.columns[name]
            return codes if len(members) == len(codes) else codes[members]

        names = dict.fromkeys(m for name in families for m in (*self._parents[name], name))
        columns = {
            name: np.concatenate([column(*origin, name) for origin in origins])
            for name in names
            if any(name in patterns.columns for patterns, _ in origins)
        }
        counts = np.concatenate(
            [p.counts if len(m) == len(p.counts) else p.counts[m] for p, m in origins]
        )
        first, kinds = distinct(columns.values(), len(counts))
        merged = {name: codes[first] for name, codes in columns.items()}
        return self._piece(
            families, merged, np.bincount(kinds, counts).astype(float), origins, first
        )

    def _piece(
        self,
        families: Families,
        columns: dict[str, Codes],
        counts: FloatArray,
        origins: list[tuple[Patterns, IntArray]],
        first: IntArray,
    ) -> Piece:
        network = self._network
        allowed = {
            network.variables[name]: self._observations.allowed(name, codes)
            for name, codes in columns.items()
        }
        variables = [variable for name in families for variable in network.members[name]]
        return Piece(families, variables, allowed, counts, origins, first)
