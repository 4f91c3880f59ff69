"""The exact likelihood of one shape of lifetimes, as a circuit.

A variable's value is its trajectory: its state at each instant that matters. A part's weight is
that of the cell of time in which it fails. A table draws one uniform number for the unit's life, so
it fails from the start, or with a parent by the jump in its entry, or not at all. Summing over the
trajectories, a mask sees to it that exactly one part fails at each exact time.
"""

import itertools
import math
from bisect import bisect_left
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.learning.atoms import Atoms
from reliabn_gui.engine.learning.derived import CellKind, Entry, Jump
from reliabn_gui.engine.learning.gates import FIRST_INPUT, ONE, ZERO, Recorder
from reliabn_gui.engine.learning.lives import Seen, Shape
from reliabn_gui.engine.life.monotone import Motion
from reliabn_gui.engine.network import Network
from reliabn_gui.model.errors import TooLargeError
from reliabn_gui.model.priors.uncertainty import NONE

MOST_COMBINATIONS = 300_000

Trajectory = tuple[int, ...]


class Span(NamedTuple):
    """A part's cell, by the ranks of its times."""

    node: str
    kind: CellKind
    rank: int
    end: int


Leaf = Span | Jump | int
"""A plain number is an atom."""
Weight = Leaf | float


class _Factor(NamedTuple):
    scope: tuple[int, ...]
    symbols: dict[tuple[tuple[Trajectory, ...], int], int]
    """By the scope's trajectories, and the mask of the exact times that are taken."""


class Trace(NamedTuple):
    recorder: Recorder
    output: int
    leaves: list[Leaf]


class Tracer:
    def __init__(self, network: Network, atoms: Atoms, motion: Motion, poll: Poll) -> None:
        self._network, self._atoms, self._motion, self._poll = network, atoms, motion, poll
        self._entries: dict[int, list[list[Entry]]] = {}

    def entries(self, variable: int) -> list[list[Entry]]:
        """As (row, state)."""
        if variable not in self._entries:
            table = self._network.tables[variable]
            rows, own = (
                table.reshape(-1, table.shape[-1]),
                self._atoms.in_table(self._network, variable),
            )
            atoms = [[NONE] * rows.shape[1]] * len(rows) if own is None else own.tolist()
            self._entries[variable] = [
                list(map(Entry, *both)) for both in zip(atoms, rows.tolist(), strict=True)
            ]
        return self._entries[variable]

    def jump(self, variable: int, before: int, after: int) -> Jump | Entry:
        """From one row to another of a table of two states; an entry, if it comes to just that."""
        rows, (first, second) = self.entries(variable), self._motion.drifts[variable].order
        gain, loss = (
            Jump(rows[after][second], rows[before][second]),
            Jump(rows[before][first], rows[after][first]),
        )
        if gain.high == gain.low:
            return Entry(NONE, 0.0)
        for high, low in (gain, loss):
            if not low.value:
                return high
        high, low = jump = min(gain, loss, key=lambda each: each.high.value)  # which keeps digits
        return jump if jump.atoms else Entry(NONE, max(high.value - low.value, 0.0))

    def trace(self, shape: Shape) -> Trace:
        network = self._network
        instants = {v: own for name, own, _ in shape.families for v in network.members[name]}
        everywhen = tuple(sorted(set().union(*instants.values())))
        domains: dict[int, list[Trajectory]] = {}
        for name, first in shape.given:
            variable, failing = network.variables[name], network.nodes[name].failing
            instants[variable] = everywhen
            domains[variable] = [tuple(failing.index(i >= first) for i in everywhen)]
        tables = {}
        for name, _, seen in shape.families:
            for variable in network.members[name]:
                self._poll()
                found = (
                    self._of_part(name, instants[variable], shape.claims)
                    if name in self._atoms.nodes.timed
                    else self._of_table(name, variable, instants, domains)
                )
                if variable == network.variables[name] and seen != Seen():
                    found = self._as_seen(found, name, instants[variable], seen)
                tables[variable] = list(found)
                domains[variable] = list(
                    dict.fromkeys(values[-1] for values, _, _ in tables[variable])
                )
        weights = (weight for table in tables.values() for _, _, weight in table)
        leaves = list(dict.fromkeys(each for each in weights if not isinstance(each, float)))
        recorder, symbols = (
            Recorder(len(leaves)),
            {leaf: s for s, leaf in enumerate(leaves, FIRST_INPUT)},
        )
        factors = []
        for variable, table in tables.items():
            scope = network.structure.scopes[variable]
            kept = [place for place, each in enumerate(scope) if len(domains[each]) > 1]
            factors.append(
                _Factor(
                    tuple(scope[place] for place in kept),
                    {
                        (tuple(values[place] for place in kept), mask): (
                            recorder.constant(weight)
                            if isinstance(weight, float)
                            else symbols[weight]
                        )
                        for values, mask, weight in table
                    },
                )
            )
        sizes = {variable: len(domain) for variable, domain in domains.items()}
        total = _summed(factors, sizes, recorder, self._poll)
        return Trace(recorder, total.get(((), 2 ** len(shape.claims) - 1), ZERO), leaves)

    def _as_seen(
        self, found: Iterator["_Line"], name: str, instants: Sequence[int], seen: Seen
    ) -> Iterator["_Line"]:
        failing = self._network.nodes[name].failing
        for line in found:
            if all(seen.allows(i, failing[s]) for i, s in zip(instants, line[0][-1], strict=True)):
                yield line

    def _of_part(
        self, name: str, instants: Sequence[int], claims: Sequence[int]
    ) -> Iterator["_Line"]:
        failed = self._network.nodes[name].failing.index(True)
        ranks, count = [instant // 2 for instant in instants], len(instants)
        for cell in range(count + 1):
            values = ((1 - failed,) * cell + (failed,) * (count - cell),)
            start, end = ranks[max(cell - 1, 0)], ranks[min(cell, count - 1)]
            if cell in (0, count):
                yield values, 0, Span(name, "working" if cell else "failed", start, end)
            elif start != end:
                yield values, 0, Span(name, "between", start, end)
            elif start in claims:
                yield values, 1 << claims.index(start), Span(name, "density", start, end)

    def _of_table(
        self,
        name: str,
        variable: int,
        instants: dict[int, tuple[int, ...]],
        domains: dict[int, list[Trajectory]],
    ) -> Iterator["_Line"]:
        parents, sizes = (
            self._network.structure.scopes[variable][:-1],
            self._network.structure.sizes,
        )
        _check_size(math.prod(len(domains[parent]) for parent in parents), f"the table of {name}")
        entries, own = self.entries(variable), instants[variable]
        # A parent that was seen has only its own instants, the nearest of which tells its state.
        places = [
            [min(bisect_left(instants[p], i), len(instants[p]) - 1) for i in own] for p in parents
        ]
        drift = self._motion.drifts.get(variable)
        for values in itertools.product(*(domains[parent] for parent in parents)):
            rows = [0] * len(own)
            for parent, trajectory, at in zip(parents, values, places, strict=True):
                rows = [
                    row * sizes[parent] + trajectory[p] for row, p in zip(rows, at, strict=True)
                ]
            options: list[tuple[Trajectory, Entry | Jump]]
            if len(set(rows)) == 1:
                options = [((state,) * len(own), e) for state, e in enumerate(entries[rows[0]])]
            elif drift is None:
                states = tuple(next(s for s, e in enumerate(entries[r]) if e.value) for r in rows)
                options = [(states, Entry(NONE, 1.0))]
            else:
                first, second = drift.order
                jumps = [self.jump(variable, *pair) for pair in itertools.pairwise(rows)]
                steps = [entries[rows[0]][second], *jumps, entries[rows[-1]][first]]
                options = [
                    ((first,) * n + (second,) * (len(own) - n), s) for n, s in enumerate(steps)
                ]
            for trajectory, weight in options:
                if isinstance(weight, Jump):
                    yield (*values, trajectory), 0, weight
                elif weight.value:
                    yield (
                        (*values, trajectory),
                        0,
                        weight.value if weight.atom == NONE else weight.atom,
                    )


_Line = tuple[tuple[Trajectory, ...], int, Weight]
"""The trajectories of a table's scope, a mask, and their weight."""


def _check_size(count: int, what: str) -> None:
    if count > MOST_COMBINATIONS:
        raise TooLargeError(
            f"its times leave over {MOST_COMBINATIONS:,} orders of failure open for {what}. "
            "Observing more of the nodes in between, or fewer times, makes that smaller."
        )


def _summed(
    factors: list[_Factor], sizes: dict[int, int], recorder: Recorder, poll: Poll
) -> dict[tuple[tuple[Trajectory, ...], int], int]:
    """Variable elimination, always of the variable whose factors span the fewest combinations."""
    waiting = dict(enumerate(factors))
    users: dict[int, set[int]] = {}
    for number, factor in waiting.items():
        for variable in factor.scope:
            users.setdefault(variable, set()).add(number)

    def span(variable: int) -> int:
        return math.prod(sizes[v] for v in {v for n in users[variable] for v in waiting[n].scope})

    spans = {variable: span(variable) for variable in users}
    while users:
        poll()
        variable = min(spans, key=spans.__getitem__)
        numbers = users.pop(variable)
        del spans[variable]
        own = sorted(
            (waiting.pop(number) for number in sorted(numbers)), key=lambda f: len(f.symbols)
        )
        merged = waiting[min(numbers)] = _product(own, recorder, variable)
        for other in merged.scope:
            users[other] = users[other] - numbers | {min(numbers)}
        spans |= {other: span(other) for other in merged.scope}
    return _product(list(waiting.values()), recorder, None).symbols


def _product(factors: list[_Factor], recorder: Recorder, summed: int | None) -> _Factor:
    result = factors[0] if len(factors) > 1 else _Factor((), {((), 0): ONE})
    for factor in factors[1:] or factors:
        both = (*result.scope, *factor.scope)
        scope = tuple(v for v in dict.fromkeys(both) if v != summed or factor is not factors[-1])
        common = [v for v in factor.scope if v in result.scope]
        left, right = ([each.scope.index(v) for v in common] for each in (result, factor))
        kept = [both.index(variable) for variable in scope]
        matching: dict[tuple[Trajectory, ...], list[tuple[tuple[Trajectory, ...], int, int]]] = {}
        for (values, mask), symbol in factor.symbols.items():
            matching.setdefault(tuple(values[p] for p in right), []).append((values, mask, symbol))
        sums: dict[tuple[tuple[Trajectory, ...], int], list[list[int]]] = {}
        count = 0
        for (values, mask), symbol in result.symbols.items():
            for others, other_mask, other in matching.get(tuple(values[p] for p in left), ()):
                if not mask & other_mask:
                    joined, count = values + others, count + 1
                    key = (tuple(joined[place] for place in kept), mask | other_mask)
                    sums.setdefault(key, []).append(sorted((symbol, other)))
            _check_size(count, "the nodes that were not observed")
        result = _Factor(scope, {key: recorder.gate(pairs) for key, pairs in sums.items()})
    return result
