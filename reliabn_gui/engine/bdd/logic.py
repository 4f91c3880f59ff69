"""A network as Boolean formulas in independent events.

A literal is twice the number of a formula, plus 1 if it is negated. A formula is the constant true,
an event, or the AND of two literals. A variable is told by the literals "its state is beyond 0",
"beyond 1" and so on, which keeps the counter of a k-of-n gate free of negations.
"""

import graphlib
import itertools
from collections import Counter
from collections.abc import Collection, Container, Iterable, Mapping, Sequence
from typing import NamedTuple

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.network import Structure
from reliabn_gui.model.values import FloatArray

TRUE, FALSE = 0, 1
SOFT = -1

Beyond = Sequence[Sequence[int]]
"""For each variable and each state but the last: the literal for being in a later state."""
Flat = dict[int, list[int]]
"""The inputs of each of some ANDs, inputs first."""


class Event(NamedTuple):
    """Chance takes a row beyond a state, once it is that far.

    In the row SOFT: a likelihood lets the state pass.
    """

    variable: int
    row: int
    state: int


def outline(tables: Sequence[FloatArray]) -> list[bytes]:
    """All that the logic depends on, beside the structure."""
    return [(table > 0).tobytes() for table in tables if table.ndim > 1]


class Logic:
    def __init__(self, structure: Structure, tables: Sequence[FloatArray], poll: Poll) -> None:
        self.structure = structure
        self.formulas: list[tuple[int, int] | Event | None] = [None]
        self._numbers: dict[tuple[int, int] | Event, int] = {}
        parents = {variable: scope[:-1] for variable, scope in enumerate(structure.scopes)}
        self.order = list(graphlib.TopologicalSorter(parents).static_order())
        self._rows: dict[int, list[tuple[int, ...]]] = {}
        beyond: list[Sequence[int]] = [() for _ in tables]
        for variable in self.order:
            poll()
            self._rows[variable] = self.rows_beyond(variable, tables[variable])
            beyond[variable] = self._literals(variable, beyond)
        self.beyond: Beyond = beyond
        self.lasting = len(self.formulas)
        """Later formulas belong to some findings."""
        self.events = [each for each in self.formulas if isinstance(each, Event)]
        used = {parent for own in parents.values() for parent in own}
        self.tops = [variable for variable in parents if variable not in used]

    def both(self, one: int, other: int) -> int:
        low, high = (one, other) if one < other else (other, one)
        if low in (TRUE, high):
            return high
        if low in (FALSE, high ^ 1):
            return FALSE
        formula = (one, other)
        return self._numbers.get((other, one)) or self.literal(formula)

    def either(self, one: int, other: int) -> int:
        return self.both(one ^ 1, other ^ 1) ^ 1

    def literal(self, formula: tuple[int, int] | Event) -> int:
        if formula not in self._numbers:
            self._numbers[formula] = 2 * len(self.formulas)
            self.formulas.append(formula)
        return self._numbers[formula]

    def in_any(self, variable: int, states: Iterable[bool]) -> int:
        return self.finding(variable, self.beyond[variable], states)

    def finding(self, variable: int, beyond: Sequence[int], weights: Iterable[float]) -> int:
        """Its probability is the mean weight of the variable's state."""
        ends, found = (TRUE, *beyond, FALSE), FALSE
        # States that pass for certain go together, which needs no negation if they are the last.
        for _, run in itertools.groupby(enumerate(weights), lambda each: each[1] == 1 or each):
            (first, weight), *others = run
            if weight:
                passes = TRUE if weight == 1 else self.literal(Event(variable, SOFT, first))
                within = self.both(ends[first], ends[first + len(others) + 1] ^ 1)
                found = self.either(found, self.both(within, passes))
        return found

    def forced(self, states: Mapping[int, int], start: Beyond | None = None) -> Beyond:
        """With variables put in these states. Those forced in `start` must be among them."""
        beyond, changed = list(start or self.beyond), set[int]()
        for variable in self.order if states else ():
            before = beyond[variable]
            if (state := states.get(variable)) is not None:
                beyond[variable] = [TRUE if state > s else FALSE for s in range(len(before))]
            elif not changed.isdisjoint(self.structure.scopes[variable]):
                beyond[variable] = self._literals(variable, beyond)
            if beyond[variable] != before:
                changed.add(variable)
        return beyond

    def flattened(self, literals: Collection[int], known: Container[int] = ()) -> Flat:
        """The ANDs behind these literals, each merged with the ANDs that only it uses."""
        targets = {literal >> 1 for literal in literals}
        uses, waiting, pairs = Counter[int](), list(targets), {}
        while waiting:
            formula = self.formulas[number := waiting.pop()]
            if type(formula) is tuple and number not in pairs and number not in known:
                pairs[number] = formula
                for literal in formula:
                    uses[literal >> 1] += 1 + literal % 2
                    waiting.append(literal >> 1)
        merged = {number for number in pairs if uses[number] == 1} - targets
        flat: Flat = {}
        for number in sorted(pairs.keys() - merged):
            inputs, waiting = [], [2 * number]
            while waiting:
                literal = waiting.pop()
                if literal >> 1 in merged or literal == 2 * number:
                    waiting += reversed(pairs[literal >> 1])
                else:
                    inputs.append(literal)
            flat[number] = list(dict.fromkeys(inputs))
        return flat

    def rows_beyond(self, variable: int, table: FloatArray) -> list[tuple[int, ...]]:
        """For each state but the last, a literal a row. A root's numbers may become anything."""
        rows = []
        for number, row in enumerate(table.reshape(-1, table.shape[-1]).tolist()):
            literals, reached = [], TRUE
            for state in range(len(row) - 1):
                if table.ndim > 1 and not any(row[state + 1 :]):
                    reached = FALSE
                elif table.ndim == 1 or row[state]:
                    reached = self.both(reached, self.literal(Event(variable, number, state)))
                literals.append(reached)
            rows.append(literals)
        return list(zip(*rows, strict=True))

    def _literals(self, variable: int, beyond: Beyond) -> list[int]:
        parents = [beyond[parent] for parent in self.structure.scopes[variable][:-1]]
        return [self._chosen(rows, parents, {}) for rows in self._rows[variable]]

    def _chosen(
        self, rows: tuple[int, ...], parents: Beyond, known: dict[tuple[int, ...], int]
    ) -> int:
        """The literal of the row that the parents choose."""
        if min(rows) == max(rows):
            return rows[0]
        if not parents[0]:
            return self._chosen(rows, parents[1:], known)
        if rows not in known:
            size = len(rows) // (len(parents[0]) + 1)
            parts = [rows[start : start + size] for start in range(0, len(rows), size)]
            own = [self._chosen(part, parents[1:], known) for part in parts]
            found = own[0]
            for state, further in enumerate(parents[0]):
                before, after, then = parts[state], parts[state + 1], own[state + 1]
                if before == after:
                    continue
                # Where a further state only adds cases, or only takes some, one side is enough.
                if _implies(before, after):
                    found = self.either(found, self.both(further, then))
                elif _implies(after, before):
                    found = self.both(found, self.either(further ^ 1, then))
                else:
                    found = self.either(self.both(further ^ 1, found), self.both(further, then))
            known[rows] = found
        return known[rows]


def _implies(one: tuple[int, ...], other: tuple[int, ...]) -> bool:
    return all(a in (b, FALSE) or b == TRUE for a, b in zip(one, other, strict=True))
