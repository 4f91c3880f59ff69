"""Beliefs before and after the evidence, for a model that keeps changing."""

from collections.abc import Mapping
from dataclasses import dataclass

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.inference import Solver
from reliabn_gui.model.findings import Finding
from reliabn_gui.model.model import Model
from reliabn_gui.model.nodes import Nodes

ByNode = Mapping[str, Mapping[str, float]]


@dataclass(frozen=True)
class Beliefs:
    """Results, with the nodes and the evidence that they hold for."""

    nodes: Nodes
    evidence: Mapping[str, Finding]
    before: ByNode
    after: ByNode
    log_p_evidence: float

    def holds_for(self, model: Model) -> bool:
        return self.nodes is model.nodes and self.evidence == model.evidence


class BeliefUpdater:
    """Keeps the plan, and the beliefs before evidence, for as long as they hold."""

    def __init__(self) -> None:
        # One attribute, so that a copy taken from another thread is consistent.
        self._known: tuple[Solver | None, ByNode] = (None, {})

    def prepare(self, nodes: Nodes, memory_limit: int, poll: Poll = keep_going) -> Solver:
        solver, _ = self._known
        if solver is None or solver.nodes is not nodes or solver.memory_limit != memory_limit:
            solver = Solver(nodes, memory_limit, solver, poll)
            self._known = (solver, {})
        return solver

    def beliefs(self, model: Model, memory_limit: int, poll: Poll = keep_going) -> Beliefs:
        solver = self.prepare(model.nodes, memory_limit, poll)
        before = self._known[1] or solver.query({}, poll).beliefs
        self._known = (solver, before)
        if not model.evidence:
            return Beliefs(model.nodes, model.evidence, before, before, 0.0)
        result = solver.query(model.evidence, poll)
        return Beliefs(model.nodes, model.evidence, before, result.beliefs, result.log_p_evidence)
