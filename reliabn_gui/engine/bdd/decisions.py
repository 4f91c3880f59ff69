"""The back end that answers from decision diagrams."""

import math
from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from reliabn_gui.engine.back_end import TRUSTED_Z, BackEnd, Evaluation, Findings, Varying
from reliabn_gui.engine.bdd.chances import Chances
from reliabn_gui.engine.bdd.diagram import LOGS, PLAIN, Diagram
from reliabn_gui.engine.bdd.forest import Forest, too_large
from reliabn_gui.engine.bdd.logic import Logic, outline
from reliabn_gui.engine.bdd.questions import Question, Questions
from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.network import Structure
from reliabn_gui.model.values import FloatArray, IntArray

Items = slice | IntArray

_CACHE_BYTES, _LEAST_ITEMS = 16e6, 16
_BYTES_FORWARDS, _BYTES_BOTH_WAYS = 8, 56
_MOST_ITEMS, _BYTES_PER_STATE = 1024, 80


class Decisions(BackEnd):
    def __init__(
        self,
        structure: Structure,
        tables: Sequence[FloatArray],
        questions: Questions,
        nodes: int,
        memory_limit: int,
    ) -> None:
        """`nodes` is the size of the tops' diagrams, which stands for the cost of a query."""
        self._bytes_an_item = _BYTES_PER_STATE * sum(structure.sizes)
        super().__init__(structure, tables, self._bytes_an_item + 16 * nodes, memory_limit)
        self.questions, self.nodes = questions, nodes

    @classmethod
    def compiled(
        cls,
        structure: Structure,
        tables: Sequence[FloatArray],
        budget: float,
        memory_limit: int,
        poll: Poll,
    ) -> "Decisions":
        """Raises TooLargeError if that takes more nodes than the budget, or than fit."""
        logic = Logic(structure, tables, poll)
        tops = [literal for top in logic.tops for literal in logic.beyond[top]]
        if (forest := Forest.grown(logic, tops, budget, memory_limit, poll)) is None:
            raise too_large("Exact inference on this network", memory_limit)
        questions = Questions(forest, outline(tables))
        return cls(structure, tables, questions, forest.size(tops, poll), memory_limit)

    @property
    def multiplications(self) -> int:
        return 2 * self.nodes

    def with_tables(self, tables: Sequence[FloatArray], memory_limit: int) -> "Decisions | None":
        if memory_limit != self.memory_limit or outline(tables) != self.questions.outline:
            return None
        return Decisions(self.structure, tables, self.questions, self.nodes, memory_limit)

    def items_within(self, memory: int) -> int:
        """Each diagram cuts a batch further, to suit its own size."""
        return max(1, min(memory // 8 // self._bytes_an_item, _MOST_ITEMS))

    def worth_skipping(
        self, findings: Findings, asked: Sequence[int], spare: float, forcing: bool, poll: Poll
    ) -> frozenset[int]:
        unasked = frozenset(self.questions.gates).difference(asked)
        for question, _ in self._questions(findings) if unasked else ():
            unasked -= self.questions.affordable(question, spare, forcing, poll)
        return unasked

    def query(self, findings: Findings, poll: Poll = keep_going) -> tuple[float, FloatArray]:
        found = self.evaluate(findings, poll=poll)
        return found.log_z.item(), found.beliefs[:, 0]

    def is_possible(self, findings: Findings, poll: Poll = keep_going) -> bool:
        return bool(self.log_z({}, findings, poll).item() > -math.inf)

    def evaluate(
        self, findings: Findings, varying: Varying | None = None, *, poll: Poll = keep_going
    ) -> Evaluation:
        """The beliefs of what is skipped are 0."""
        gates, questions = self._gates(findings), self._questions(findings)
        evidence = [self.questions.evidence(question, poll) for question, _ in questions]
        joints = [self.questions.joints(question, gates, poll) for question, _ in questions]
        chances = Chances(self.questions.places, self.tables, varying or {}, findings)
        log_z, logs = np.empty(chances.items), np.full((self.offsets[-1], chances.items), -np.inf)
        for (_, items), seen, together in zip(questions, evidence, joints, strict=True):
            own = chances.logs[..., items]
            log_z[items], forced = self._both_ways(seen, own, poll)
            block = logs[:, items]
            block[self.states_of(gates)] = self._roots(together, own, poll, log_z[items])
            for event, level in self._levels_of_events():
                block[self.offsets[event] : self.offsets[event + 1]] = own[level] + forced[level]
            logs[:, items] = block
        with np.errstate(invalid="ignore"):
            beliefs = self._normalised(np.exp(logs - log_z))
        beliefs[self.states_of(findings.skipped)] = 0
        log_z += chances.log_scale
        beliefs[:, log_z == -np.inf] = np.nan
        return Evaluation(log_z, beliefs, [])

    def forcings(self, findings: Findings, varying: Varying, poll: Poll) -> FloatArray:
        gates, ((question, _),) = self._gates(findings), self._questions(findings)
        evidence = self.questions.evidence(question, poll)
        of_gates = self.questions.forcings(question, gates, poll)
        chances = Chances(self.questions.places, self.tables, varying, findings)
        log_z, forced = self._both_ways(evidence, chances.logs, poll)
        logs = np.full((self.offsets[-1], chances.items), np.nan)
        logs[self.states_of(gates)] = self._roots(of_gates, chances.logs, poll, log_z)
        for event, level in self._levels_of_events():
            logs[self.offsets[event] : self.offsets[event + 1]] = forced[level]
        for variable, scale in chances.log_scales.items():
            logs[self._node_of_state != variable] += scale
        return logs

    def log_z(self, varying: Varying, findings: Findings, poll: Poll = keep_going) -> FloatArray:
        evidence = self.diagrams_of(findings, poll)
        chances = Chances(self.questions.places, self.tables, varying, findings)
        log_z = chances.log_scale
        for diagram, items in evidence:
            log_z[items] += self._roots(diagram, chances.logs[..., items], poll)[0]
        return log_z

    def shares(
        self,
        varying: Varying,
        findings: Findings,
        wanted: Iterable[int],
        are_logs: bool = False,
        poll: Poll = keep_going,
    ) -> tuple[FloatArray, list[FloatArray]]:
        evidence = self.diagrams_of(findings, poll)
        chances = Chances(self.questions.places, self.tables, varying, findings, are_logs)
        log_z, posteriors = chances.log_scale, np.empty_like(chances.logs)
        for diagram, items in evidence:
            own, forced = self._both_ways(diagram, chances.logs[..., items], poll)
            log_z[items] += own
            with np.errstate(invalid="ignore"):
                posteriors[..., items] = np.exp(chances.logs[..., items] + forced - own)
        return log_z, [chances.shares(variable, posteriors) for variable in wanted]

    def _gates(self, findings: Findings) -> list[int]:
        return [gate for gate in self.questions.gates if gate not in findings.skipped]

    def _levels_of_events(self) -> Iterator[tuple[int, int]]:
        places = self.questions.places.of_tables
        return ((event, places[event][0, 0]) for event in self.questions.events)

    def diagrams_of(self, findings: Findings, poll: Poll) -> list[tuple[Diagram, Items]]:
        return [(self.questions.evidence(q, poll), items) for q, items in self._questions(findings)]

    def _questions(self, findings: Findings) -> list[tuple[Question, Items]]:
        """Each with the items of the batch that ask it."""
        variables = sorted(v for v in findings.weights if self.structure.scopes[v][1:])
        if not variables:
            return [(Question((), ()), slice(None))]
        given = [findings.weights[v].reshape(self.structure.sizes[v], -1) for v in variables]
        items = max(each.shape[1] for each in given)
        weights = np.vstack([np.broadcast_to(each, (len(each), items)) for each in given])
        kinds: dict[tuple[float, ...], list[int]] = {}
        for item, own in enumerate(np.where(weights % 1, 0.5, weights).T.tolist()):
            kinds.setdefault(tuple(own), []).append(item)
        found: list[tuple[Question, Items]] = []
        for kind, members in kinds.items():
            forced, seen, start = [], [], 0
            for variable, each in zip(variables, given, strict=True):
                own, start = kind[start : start + len(each)], start + len(each)
                if variable in findings.forced:
                    forced.append((variable, own.index(1)))
                elif min(own) < 1:
                    seen.append((variable, own))
            chosen = np.array(members) if len(kinds) > 1 else slice(None)
            found.append((Question(tuple(forced), tuple(seen)), chosen))
        return found

    def _chunks(self, diagram: Diagram, items: int, bytes_a_node: int) -> list[slice]:
        """Few enough items to stay in the processor's cache, but enough to repay each look-up."""
        each = bytes_a_node * len(diagram)
        step = (
            int(min(max(_CACHE_BYTES // each, _LEAST_ITEMS), self.memory_limit // 4 // each)) or 1
        )
        return [slice(start, start + step) for start in range(0, items, step)]

    def _roots(
        self, diagram: Diagram, logs: FloatArray, poll: Poll, log_z: FloatArray | None = None
    ) -> FloatArray:
        """The logs of the roots, as (root, item). `log_z` is what they will be divided by."""
        found = np.empty((len(diagram.roots), logs.shape[-1]))
        for part in self._chunks(diagram, logs.shape[-1], _BYTES_FORWARDS):
            with np.errstate(divide="ignore"):
                own = np.log(diagram.values(np.exp(logs[..., part]), PLAIN, poll)[diagram.roots])
            if (own if log_z is None else log_z[part]).min() < math.log(TRUSTED_Z):
                own = diagram.values(logs[..., part], LOGS, poll)[diagram.roots]
            found[:, part] = own
        return found

    def _both_ways(
        self, diagram: Diagram, logs: FloatArray, poll: Poll
    ) -> tuple[FloatArray, FloatArray]:
        """The log of the only root, and of its `Diagram.forcings`."""
        log_z, forced = np.empty(logs.shape[-1]), np.empty_like(logs)
        for part in self._chunks(diagram, logs.shape[-1], _BYTES_BOTH_WAYS):
            chances = np.exp(logs[..., part])
            values = diagram.values(chances, PLAIN, poll)
            if (z := values[diagram.roots[0]]).min() >= TRUSTED_Z:
                log_z[part] = np.log(z)
                with np.errstate(divide="ignore"):
                    forced[..., part] = np.log(diagram.forcings(chances, values, PLAIN, poll))
            else:
                values = diagram.values(logs[..., part], LOGS, poll)
                log_z[part] = values[diagram.roots[0]]
                forced[..., part] = diagram.forcings(logs[..., part], values, LOGS, poll)
        return log_z, forced
