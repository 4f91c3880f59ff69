"""The diagrams that some findings call for. They depend on no number, and the latest are kept."""

import bisect
import itertools
import math
import threading
from collections.abc import Callable, Sequence
from typing import NamedTuple

from oxidd.bcdd import BCDDFunction

from reliabn_gui.engine.bdd.chances import Places
from reliabn_gui.engine.bdd.diagram import Diagram
from reliabn_gui.engine.bdd.forest import Forest
from reliabn_gui.engine.bdd.logic import FALSE, TRUE, Beyond
from reliabn_gui.engine.cancel import Poll
from reliabn_gui.model.errors import TooLargeError

_SPARE_NODES = 3_000_000  # counted for each diagram, although they share many
_BYTES_PER_KEPT_NODE, _KEPT_SHARE = 60, 0.25
_MOST_KEPT = 4096
_CHEAPER_ALONE, _FEWEST_GATES = 4, 4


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
        self._ready: dict[tuple[Question, bool, int], list[BCDDFunction]] = {}
        """What was built to see what it costs, until it is made into arrays."""
        self._lock = threading.Lock()
        self._places = Places([])
        sizes, scopes, nodes = (s := forest.logic.structure).sizes, s.scopes, s.nodes
        self.events = [v for v in range(nodes) if sizes[v] == 2 and len(scopes[v]) == 1]
        self.gates = [
            v for v in self._logic.order if v < nodes and (sizes[v] != 2 or scopes[v][1:])
        ]
        """Inputs first."""
        self._is_gate = set(self.gates)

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
            return self._gathered(
                question, False, gates, lambda g: self._joints(evidence, beyond[g], poll)
            )

        return self._diagram((question, *gates), work, "Finding the gates’ beliefs", poll)

    def forcings(self, question: Question, gates: Sequence[int], poll: Poll) -> Diagram:
        """With a root for the evidence, given each gate forced to each state."""

        def work(poll: Poll) -> list[BCDDFunction]:
            self._evidence(question, poll)
            return self._gathered(
                question, True, gates, lambda g: self._forcings(question, g, poll)
            )

        return self._diagram(("forced", question, *gates), work, "The gates’ importance", poll)

    def affordable(self, question: Question, spare: float, forcing: bool, poll: Poll) -> set[int]:
        """The gates that the allowance pays for."""
        forest, key = self._forest, (question, spare, forcing)
        allowance = min(spare * _SPARE_NODES, forest.most_nodes / 4)

        def work(poll: Poll) -> frozenset[int]:
            if not question.seen and not forcing:
                return self._smallest(question, _CHEAPER_ALONE * allowance, poll)
            size = self._evidence(question, poll)[0].node_count()
            forest.reserve(min(allowance, 2 * size * len(self.gates)))
            evidence, beyond = self._evidence(question, poll)
            gates, spent = self._from_the_top(), 0
            self._ready = {}
            for gate in gates if size < allowance else ():
                if forcing:
                    own = self._forcings(question, gate, poll)
                else:
                    own = self._joints(evidence, beyond[gate], poll)
                if (spent := spent + sum(each.node_count() for each in own)) > allowance:
                    break
                self._ready[question, forcing, gate] = own
            return frozenset(gate for _, _, gate in self._ready)

        if key not in self._chosen:
            try:
                self._chosen[key] = forest.run(work, "", poll) if spare else frozenset()
            except TooLargeError:
                self._chosen[key], self._ready = frozenset(), {}
        return set(self._chosen[key])

    def _smallest(self, question: Question, allowance: float, poll: Poll) -> frozenset[int]:
        """Without evidence the gates' diagrams share most nodes, so usually all are affordable."""
        forest, beyond = self._forest, self._evidence(question, poll)[1]
        parents, sizes = self._logic.structure.scopes, dict[int, float]()
        for gate in self._logic.order:
            if any(sizes[parent] > allowance / _FEWEST_GATES for parent in parents[gate][:-1]):
                sizes[gate] = math.inf
            else:
                own = forest.functions(beyond[gate], poll) if gate in self._is_gate else []
                sizes[gate] = sum(each.node_count() for each in own)
        gates = sorted(self.gates, key=sizes.__getitem__)
        totals = itertools.accumulate(map(sizes.__getitem__, gates))
        return frozenset(gates[: bisect.bisect(list(totals), allowance)])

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

    def _gathered(
        self,
        question: Question,
        forcing: bool,
        gates: Sequence[int],
        build: Callable[[int], list[BCDDFunction]],
    ) -> list[BCDDFunction]:
        ready, self._ready = self._ready, {}
        own = {key[2]: each for key, each in ready.items() if key[:2] == (question, forcing)}
        if own and next(iter(own.values()))[0].manager != self._forest.manager:
            own = {}
        return [function for gate in gates for function in own.get(gate) or build(gate)]

    def _joints(
        self, evidence: BCDDFunction, beyond: Sequence[int], poll: Poll
    ) -> list[BCDDFunction]:
        ends = self._forest.functions([TRUE, *beyond, FALSE], poll)
        poll()
        return [start & ~end & evidence for start, end in itertools.pairwise(ends)]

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
