"""The diagrams that some findings call for. They depend on no number, and the latest are kept."""

import threading
from collections.abc import Callable, Sequence
from typing import NamedTuple

from oxidd.bcdd import BCDDFunction
from oxidd.util import DDMemoryError

from reliabn_gui.engine.bdd.chances import Places
from reliabn_gui.engine.bdd.diagram import Diagram
from reliabn_gui.engine.bdd.forest import Forest
from reliabn_gui.engine.bdd.logic import FALSE, TRUE, Beyond
from reliabn_gui.engine.cancel import Poll

_SPARE_NODES = 8_000_000  # counted for each diagram, although they share many
_BYTES_PER_KEPT_NODE, _KEPT_SHARE = 60, 0.25
_MOST_KEPT = 4096
_GATES_AT_ONCE = 64


class Question(NamedTuple):
    """The findings on variables other than roots."""

    forced: tuple[tuple[int, int], ...]
    """Variables with their states."""
    seen: tuple[tuple[int, tuple[float, ...]], ...]
    """Variables with weights: 0, 1, or a half for any other."""

    def forcing(self, variable: int, state: int) -> "Question":
        forced = tuple(sorted((dict(self.forced) | {variable: state}).items()))
        return Question(forced, tuple(each for each in self.seen if each[0] != variable))


class Questions:
    """A *gate* here is any node but a root of two states: each needs diagrams of its own."""

    def __init__(self, forest: Forest, outline: list[bytes]) -> None:
        self.outline = outline
        self._forest, self._logic = forest, forest.logic
        self._kept: dict[object, Diagram] = {}
        self._chosen: dict[object, frozenset[int]] = {}
        self._lock = threading.Lock()
        self._places = Places([])
        sizes, scopes, nodes = (s := forest.logic.structure).sizes, s.scopes, s.nodes
        self.events = [v for v in range(nodes) if sizes[v] == 2 and len(scopes[v]) == 1]
        self.gates = [
            v for v in self._logic.order if v < nodes and (sizes[v] != 2 or scopes[v][1:])
        ]
        """Inputs first."""

    @property
    def places(self) -> Places:
        """Ask for the diagrams first, since they may add levels."""
        if self._places.count != (count := len(self._forest.order)):
            self._places = Places([self._forest.event(level) for level in range(count)])
        return self._places

    def evidence(self, question: Question, poll: Poll) -> Diagram:
        def work(poll: Poll) -> list[BCDDFunction]:
            return [self._evidence(question, poll)[0]]

        return self._diagram(question, work, "This evidence", poll)

    def joints(self, question: Question, gates: Sequence[int], poll: Poll) -> Diagram:
        """With a root for the evidence and each state of each gate."""

        def work(poll: Poll) -> list[BCDDFunction]:
            evidence, beyond = self._evidence(question, poll)
            return self._joints(evidence, beyond, gates, poll)

        return self._diagram((question, *gates), work, "Finding the gates’ beliefs", poll)

    def forcings(self, question: Question, gates: Sequence[int], poll: Poll) -> Diagram:
        """With a root for the evidence, given each gate forced to each state."""

        def work(poll: Poll) -> list[BCDDFunction]:
            self._evidence(question, poll)
            return [f for gate in gates for f in self._forcings(question, gate, poll)]

        return self._diagram(("forced", question, *gates), work, "The gates’ importance", poll)

    def affordable(self, question: Question, spare: float, forcing: bool, poll: Poll) -> set[int]:
        """The gates, from the top down, that the allowance pays for."""
        forest, key = self._forest, (question, spare, forcing)
        allowance = min(spare * _SPARE_NODES, forest.most_nodes / 4)

        def work(poll: Poll) -> frozenset[int]:
            evidence, beyond = self._evidence(question, poll)
            if not question.seen and not forcing:
                return self._without_evidence(beyond, poll)
            gates, found, spent = self._from_the_top(), [], 0
            for gate in gates:
                if forcing:
                    own = self._forcings(question, gate, poll)
                else:
                    own = self._joints(evidence, beyond, [gate], poll)
                spent += sum(each.node_count() for each in own)
                if spent > allowance:
                    break
                found.append(own)
            return frozenset(gates[: len(found)])

        if key not in self._chosen:
            self._chosen[key] = forest.run(work, "This evidence", poll) if spare else frozenset()
        return set(self._chosen[key])

    def _without_evidence(self, beyond: Beyond, poll: Poll) -> frozenset[int]:
        """All gates, unless they would crowd the memory: their diagrams share most nodes."""
        forest = self._forest
        for start in range(0, len(self.gates), _GATES_AT_ONCE):
            try:
                own = self.gates[start : start + _GATES_AT_ONCE]
                forest.functions([literal for gate in own for literal in beyond[gate]], poll)
            except DDMemoryError:
                if forest.can_grow:
                    raise
            if forest.nodes > forest.most_nodes / 2:
                forest.manager.gc()
                if forest.nodes > forest.most_nodes / 2:
                    return frozenset(self.gates[:start])
        return frozenset(self.gates)

    def _from_the_top(self) -> list[int]:
        depths = dict.fromkeys(self._logic.tops, 0)
        structure = self._logic.structure
        for variable in reversed(self._logic.order):
            own = depths[variable] + (variable < structure.nodes)
            for parent in structure.scopes[variable][:-1]:
                depths[parent] = min(depths.get(parent, own), own)
        return sorted(self.gates, key=depths.__getitem__)

    def _evidence(self, question: Question, poll: Poll) -> tuple[BCDDFunction, Beyond]:
        logic, literal = self._logic, TRUE
        beyond = logic.forced(dict(question.forced))
        for variable, weights in question.seen:
            literal = logic.both(literal, logic.finding(variable, beyond[variable], weights))
        # The gates themselves are worth keeping, so they are not merged into the conjunction.
        own = [each for variable, _ in question.seen for each in beyond[variable]]
        return self._forest.functions([*own, literal], poll)[-1], beyond

    def _joints(
        self, evidence: BCDDFunction, beyond: Beyond, gates: Sequence[int], poll: Poll
    ) -> list[BCDDFunction]:
        ends = [literal for gate in gates for literal in (TRUE, *beyond[gate], FALSE)]
        functions, found = self._forest.functions(ends, poll), []
        place = 0
        for gate in gates:
            for state in range(size := len(beyond[gate]) + 1):
                poll()
                found.append(functions[place + state] & ~functions[place + state + 1] & evidence)
            place += size + 1
        return found

    def _forcings(self, question: Question, gate: int, poll: Poll) -> list[BCDDFunction]:
        states = range(self._logic.structure.sizes[gate])
        found = [self._evidence(question.forcing(gate, state), poll)[0] for state in states]
        self._forest.forget()
        return found

    def _diagram(
        self, key: object, work: Callable[[Poll], list[BCDDFunction]], what: str, poll: Poll
    ) -> Diagram:
        forest = self._forest
        if (found := self._kept.get(key)) is None:
            found = forest.run(lambda poll: forest.diagram(work(poll), poll), what, poll)
        with self._lock:
            is_new = self._kept.pop(key, None) is None
            room = _KEPT_SHARE * forest.memory_limit / _BYTES_PER_KEPT_NODE
            while is_new and (
                len(self._kept) >= _MOST_KEPT or sum(map(len, self._kept.values())) > room
            ):
                del self._kept[next(iter(self._kept))]
            self._kept[key] = found
        return found
