"""The unit under diagnosis: its findings, its beliefs, and which nodes count as faults."""

import math
from collections.abc import Mapping
from functools import cached_property
from typing import Literal, NamedTuple

import numpy as np

from reliabn_gui.engine.analysis.tops import is_switch
from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.decide.target import Target, can_fail
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.solver import Focus, Solution, Solver
from reliabn_gui.model.definitions.ordered import Dependency
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.findings import Finding
from reliabn_gui.model.model import Settings
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.values import BoolArray, FloatArray
from reliabn_gui.model.wording import counted, listed

Scope = Literal["causes", "all"] | tuple[str, ...]
"""Which nodes are faults: the basic causes, all that can fail, or these."""


class Symptoms(NamedTuple):
    posterior: Posterior
    evidence: Mapping[str, Finding]
    scope: Scope
    settings: Settings
    memory_limit: int


class Event(NamedTuple):
    """A node's being in one of some states."""

    node: str
    states: BoolArray
    words: str

    def chances(self, solution: Solution) -> tuple[float, float]:
        """That it holds and that it does not, each with its own digits."""
        beliefs = beliefs_of(solution, self.node)
        return min(float(beliefs[self.states].sum()), 1), min(float(beliefs[~self.states].sum()), 1)


def beliefs_of(solution: Solution, name: str) -> FloatArray:
    return np.array(list(solution.beliefs[name].values()))


def parts_of(nodes: Nodes) -> list[str]:
    """The user's nodes that stand for something with a state to find."""
    return [
        name
        for name, node in nodes.items()
        if len(node.states) > 1 and not isinstance(node.definition, Dependency)
    ]


def _basic_causes(nodes: Nodes) -> list[str]:
    own = (nodes[name] for name in parts_of(nodes))
    return [n.name for n in own if n.name in nodes.timed or not (n.parents or is_switch(n))]


def _fault_names(nodes: Nodes, scope: Scope) -> list[str]:
    if isinstance(scope, tuple):
        return [nodes.expanded.get_node(name).name for name in dict.fromkeys(scope)]
    causes = _basic_causes(nodes)
    names = [name for name in causes if can_fail(nodes[name])] or causes
    if scope == "all":
        others = [name for name in parts_of(nodes) if not is_switch(nodes[name])]
        is_marked = any(can_fail(nodes[name]) for name in causes)
        names = [name for name in others if can_fail(nodes[name]) or not is_marked]
    return names + [name for name, members in nodes.common_events.items() if len(members) > 1]


class Case:
    """Raises ImpossibleEvidenceError if the findings cannot all hold."""

    def __init__(
        self, symptoms: Symptoms, earlier: Solver | None = None, poll: Poll = keep_going
    ) -> None:
        self.posterior, self.evidence, self.scope, self.settings, limit = symptoms
        self.symptoms, self.nodes = symptoms, self.posterior.priors
        if self.nodes.is_dynamic:
            raise ModelError("A diagnosis needs an ordinary network. Unroll the model first.")
        for name in self.evidence:
            self.posterior.source.get_node(name)
        self._names = _fault_names(self.posterior.source, self.scope)
        if not self._names:
            raise ModelError("There is nothing to diagnose: no cause has more than one state.")
        nodes, joint = self.posterior.at(self.settings.time)
        if earlier and earlier.nodes is nodes and earlier.memory_limit == limit:
            self.solver = earlier
        else:
            self.solver = Solver(nodes, limit, earlier, poll, joint)
        asked = _fault_names(self.posterior.source, "causes" if self.scope == "all" else self.scope)
        self.focus = Focus(tuple(asked), spare=self.scope == "all")
        self.after = self.query(self.evidence, self.focus, poll)
        self.before = self.query({}, self.focus, poll) if self.evidence else self.after

    def query(self, evidence: Mapping[str, Finding], focus: Focus, poll: Poll) -> Solution:
        return self.solver.query(evidence, poll, self.settings.seed, focus=focus)

    @cached_property
    def faults(self) -> list[Event]:
        skipped = self.before.skipped | self.after.skipped
        return [each for n in self._names if n not in skipped for each in self._faults_of(n)]

    @property
    def notes(self) -> list[str]:
        """What holds for every answer."""
        return list(filter(None, [self.posterior.warning, self.after.warning]))

    @property
    def notes_on_faults(self) -> list[str]:
        notes = []
        if unmarked := [name for name in self._names if not can_fail(self.nodes[name])]:
            notes.append(
                f"No failure states are marked in {listed(unmarked, 2)}, so each state but the "
                "most probable one before the evidence counts as a fault."
            )
        if missing := len((self.before.skipped | self.after.skipped).intersection(self._names)):
            notes.append(f"In a tree this large, {counted(missing, 'gate')} had to be left out.")
        return notes

    def usual_state(self, name: str) -> int | None:
        """The most probable before the evidence; None for a gate that was skipped."""
        beliefs = beliefs_of(self.before, name)
        return None if math.isnan(beliefs[0]) else int(beliefs.argmax())

    def event(self, target: Target) -> Event:
        return Event(target.node, target.states(self.posterior.source), target.event)

    def is_found(self, event: Event) -> bool:
        """Whether a finding on its own node says that it holds, or that it does not."""
        if (finding := self.evidence.get(event.node)) is None:
            return False
        left = np.array(finding.weights(self.nodes[event.node])) > 0
        return len(set(event.states[left].tolist())) == 1

    def _faults_of(self, name: str) -> list[Event]:
        node = self.nodes[name]
        if can_fail(node):
            return [Event(name, np.array(node.failing), Target(name).event)]
        places, usual = np.arange(len(node.states)), self.usual_state(name)
        return [
            Event(name, places == place, Target(name, state).event)
            for place, state in enumerate(node.states)
            if place != usual
        ]
