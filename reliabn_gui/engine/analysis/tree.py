"""The logic under a top event, and its minimal cut sets. No number plays a part."""

import math
from collections.abc import Collection, Iterable
from dataclasses import replace

import numpy as np
from oxidd.bcdd import BCDDFunction
from oxidd.util import DDMemoryError
from oxidd.zbdd import ZBDDManager

from reliabn_gui.engine.analysis.family import Family
from reliabn_gui.engine.bdd.diagram import Diagram
from reliabn_gui.engine.bdd.dumps import exported
from reliabn_gui.engine.bdd.forest import Forest, too_large
from reliabn_gui.engine.bdd.logic import FALSE, TRUE, Event, Logic
from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.network import Network
from reliabn_gui.model.definitions.catalogue import FAILED, TWO_STATES
from reliabn_gui.model.definitions.gate import Gate
from reliabn_gui.model.definitions.house import House
from reliabn_gui.model.definitions.table import Table
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.nodes import Node, Nodes
from reliabn_gui.model.values import FloatArray

_ANY_EVENT = Table([0.5, 0.5])
_WHAT = "Finding the minimal cut sets"
_NODES_BETWEEN_POLLS = 4096


def is_switch(node: Node) -> bool:
    """A house event, or a gate without inputs."""
    return not node.parents and isinstance(node.definition, House | Gate)


def is_basic(node: Node, nodes: Nodes) -> bool:
    """In an expanded network. A common-cause event is basic, whatever it is made of."""
    if node.hidden_in:
        return not any(nodes[child].hidden_in for child in nodes.children[node.name])
    return not node.parents and not is_switch(node)


def check_top(nodes: Nodes, top: str) -> None:
    if len(set(nodes.get_node(top).failing)) < 2:
        raise ModelError(f"To be a top event, {top} needs a failure state and another one.")


def skeleton(nodes: Nodes, top: str, also_basic: Collection[str] = ()) -> Nodes:
    """What is under the top, with all basic events alike. Raises unless it is a fault tree."""
    check_top(nodes, top)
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
            raise too_large(_WHAT, memory_limit)
        self.forest, names = forest, list(nodes)
        self.events = [names[forest.event(level).variable] for level in range(len(forest.order))]
        """By level."""
        self.is_coherent = True
        self.cut_sets = Family(forest.run(self._minimal, _WHAT, poll), self.events)

    def failures(self, names: Iterable[str], poll: Poll) -> list[BCDDFunction]:
        """Within a run of the forest."""
        return self.forest.functions([self._failure_of(name) for name in names], poll)

    def _failure_of(self, name: str) -> int:
        return self._logic.in_any(self._network.variables[name], self.nodes[name].failing)

    def _minimal(self, poll: Poll) -> Diagram:
        (top,) = (function,) = self.failures([self.top], poll)
        # Dropping negated events makes every superset of a failing set fail too.
        for level in reversed(self._negated_levels()):
            poll()
            event = self.forest.manager.var(level)
            function = event.ite(function.exists(event), function)
        self.is_coherent = function == top
        diagram = self.forest.diagram([function], poll)
        nodes = 8 * len(diagram) + 8 * len(self.events) + 100_000
        while True:
            nodes = min(nodes, self.forest.most_nodes // 2)
            try:
                return _minimal_sets(diagram, len(self.events), nodes, poll)
            except DDMemoryError:
                if nodes == self.forest.most_nodes // 2:
                    raise too_large(_WHAT, self.memory_limit) from None
            nodes *= 6

    def _negated_levels(self) -> list[int]:
        seen, waiting = {TRUE, FALSE}, [self._literal]
        while waiting:
            if (literal := waiting.pop()) not in seen:
                seen.add(literal)
                if type(formula := self._logic.formulas[literal >> 1]) is tuple:
                    waiting += [each ^ literal % 2 for each in formula]
        return [level for level, number in enumerate(self.forest.order) if 2 * number + 1 in seen]


def _minimal_sets(diagram: Diagram, levels: int, capacity: int, poll: Poll) -> Diagram:
    """Of a function that no failure can mend (Rauzy, 1993).

    A node has the sets of its low side, and its event with each further set of its high side.
    """
    manager = ZBDDManager(capacity, max(capacity // 8, 1024), 1)
    manager.add_vars(levels)
    sets = [manager.empty(), manager.base()]
    for level, nodes in diagram.layers():
        joined = manager.singleton(level).make_node
        for start in range(nodes.start, nodes.stop, _NODES_BETWEEN_POLLS):
            poll()
            part = slice(start, min(start + _NODES_BETWEEN_POLLS, nodes.stop))
            sides = zip(diagram.low[part].tolist(), diagram.high[part].tolist(), strict=True)
            sets += [joined(sets[high] - sets[low], sets[low]) for low, high in sides]
    return exported(manager, [sets[diagram.roots[0]]], poll)
