"""The logic under a top event, and its minimal cut sets. No number plays a part."""

import math
from collections.abc import Collection, Iterable
from dataclasses import replace

import numpy as np
from oxidd.bcdd import BCDDFunction

from reliabn_gui.engine.analysis import minimal
from reliabn_gui.engine.analysis.family import Family
from reliabn_gui.engine.analysis.tops import check_top, check_unordered, is_basic
from reliabn_gui.engine.bdd.diagram import Diagram
from reliabn_gui.engine.bdd.forest import Forest, too_large
from reliabn_gui.engine.bdd.logic import FALSE, TRUE, Event, Logic
from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.network import Network
from reliabn_gui.model.definitions.catalogue import FAILED, TWO_STATES
from reliabn_gui.model.definitions.gate import Gate
from reliabn_gui.model.definitions.table import Table
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.nodes import Node, Nodes
from reliabn_gui.model.values import FloatArray

_ANY_EVENT = Table([0.5, 0.5])


def skeleton(nodes: Nodes, top: str, also_basic: Collection[str] = ()) -> Nodes:
    """What is under the top, with all basic events alike. Raises unless it is a fault tree."""
    check_top(nodes, top)
    check_unordered(nodes, top)
    found, waiting = dict[str, Node](), [top]
    while waiting:
        if (name := waiting.pop()) not in found:
            node = found[name] = nodes[name]
            if name not in also_basic and not is_basic(node, nodes):
                waiting += node.parents
            else:
                found[name] = replace(node, parents=(), definition=_ANY_EVENT, hidden_in="")
    for name, node in found.items():
        if node.definition is _ANY_EVENT and sorted(node.failing) != [False, True]:
            users = (found[child] for child in nodes.children[name] if child in found)
            if all(node.failing) or not all(isinstance(u.definition, Gate) for u in users):
                raise ModelError(
                    f"{top} has no cut sets, because {name} is not a plain event with one working "
                    "and one failed state."
                )
            found[name] = replace(node, states=TWO_STATES, failure_states=frozenset([FAILED]))
    return Nodes(found[name] for name in nodes if name in found)


class _TreeLogic(Logic):
    """Each event is the failure of a basic event, and switches are constants."""

    def __init__(self, network: Network, poll: Poll) -> None:
        self._nodes = list(network.nodes.values())
        super().__init__(network.structure, network.tables, poll)

    def rows_beyond(self, variable: int, table: FloatArray) -> list[tuple[int, ...]]:
        if variable < len(self._nodes) and (node := self._nodes[variable]).definition is _ANY_EVENT:
            return [(self.literal(Event(variable, 0, 0)) ^ node.failing[0],)]
        return super().rows_beyond(variable, table[np.newaxis] if table.ndim == 1 else table)


class Tree:
    def __init__(self, nodes: Nodes, top: str, memory_limit: int, poll: Poll) -> None:
        """For a `skeleton`. Raises ModelError if a gate leaves anything to chance."""
        self.nodes, self.top, self.memory_limit = nodes, top, memory_limit
        self._network = network = Network(nodes)
        for name, node in nodes.items():
            tables = (network.tables[variable] for variable in network.members[name])
            has_chance = any(np.count_nonzero(t) > t.size // t.shape[-1] for t in tables)
            if has_chance and node.definition is not _ANY_EVENT:
                raise ModelError(
                    f"{top} has no cut sets, because {name} leaves its state to chance. Cut sets "
                    "need plain logic gates."
                )
        self._logic = _TreeLogic(network, poll)
        self._literal = self._failure_of(top)
        forest = Forest.grown(self._logic, [self._literal], math.inf, memory_limit, poll)
        if forest is None:
            raise too_large(minimal.WHAT, memory_limit)
        self.forest, names = forest, list(nodes)
        self.events = [names[forest.event(level).variable] for level in range(len(forest.order))]
        """By level."""
        self.has_negations = self._has_negations()
        self.cut_sets = Family(forest.run(self._minimal, minimal.WHAT, poll), self.events)

    def failures(self, names: Iterable[str], poll: Poll) -> list[BCDDFunction]:
        """Within a run of the forest."""
        return self.forest.functions([self._failure_of(name) for name in names], poll)

    def _failure_of(self, name: str) -> int:
        return self._logic.in_any(self._network.variables[name], self.nodes[name].failing)

    def _minimal(self, poll: Poll) -> Diagram:
        diagram = self.forest.diagram(self.failures([self.top], poll), poll)
        if self.has_negations:
            return minimal.of_any(diagram, self.memory_limit, poll)
        return minimal.of_coherent(diagram, len(self.events), self.memory_limit, poll)

    def _has_negations(self) -> bool:
        seen, waiting = {TRUE, FALSE}, [self._literal]
        while waiting:
            if (literal := waiting.pop()) not in seen:
                seen.add(literal)
                if type(formula := self._logic.formulas[literal >> 1]) is tuple:
                    waiting += [each ^ literal % 2 for each in formula]
                elif literal % 2:
                    return True
        return False
