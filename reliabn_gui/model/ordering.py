"""Where the order of failures matters: the modules, and who is influenced by whom."""

import graphlib
import heapq
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import TYPE_CHECKING, NamedTuple

from reliabn_gui.model.definitions.gate import Gate
from reliabn_gui.model.definitions.house import House
from reliabn_gui.model.definitions.ordered import Dependency, InSequence, Spare
from reliabn_gui.model.definitions.table import Table
from reliabn_gui.model.definitions.timed import Timed
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.forms import LIFETIME, REPAIRABLE
from reliabn_gui.model.wording import listed

if TYPE_CHECKING:
    from reliabn_gui.model.nodes import Node, Nodes


class Module(NamedTuple):
    """Connected order-dependent gates, all beneath them, and the triggers that act on any of it."""

    members: tuple[str, ...]
    """Parts first, and then each gate after its inputs."""
    dependencies: tuple[str, ...]
    gates: tuple[str, ...]
    """The order-dependent ones, dependencies last."""


def is_constant(node: "Node") -> bool:
    """A part that has failed from the start, or never does."""
    own = node.definition
    is_exposed = isinstance(own, Timed) and own.form.law == "exposure"
    return not node.parents and (is_exposed or isinstance(own, Table | House))


class Ordering:
    def __init__(self, nodes: "Nodes") -> None:
        self._nodes = nodes
        self._dependencies = [
            n for n, gate in nodes.ordered.items() if isinstance(gate, Dependency)
        ]
        self.acting_on: dict[str, list[str]] = {}
        """The dependencies of each dependent."""
        for name in self._dependencies:
            for dependent in nodes[name].parents[1:]:
                self.acting_on.setdefault(dependent, []).append(name)

    def triggers(self, name: str) -> list[str]:
        found = (self._nodes[each].parents[0] for each in self.acting_on.get(name, ()))
        return list(dict.fromkeys(found))

    @cached_property
    def modules(self) -> list[Module]:
        """A dependent outside them all is simply an OR of its own failure and its triggers."""
        nodes = self._nodes
        seeds = [name for name, gate in nodes.ordered.items() if not isinstance(gate, Dependency)]
        for trigger, *dependents in (
            nodes[n].parents for n in self._dependencies if nodes[n].parents
        ):
            seeds += sorted(_reached([trigger], self._inputs).intersection(dependents))
        links: dict[str, list[str]] = {name: [] for name in _reached(seeds, self._inputs)}
        for name in links:
            for other in self._inputs(name):
                links[name].append(other)
                links[other].append(name)
        found, placed = [], set[str]()
        for seed in seeds:
            if seed not in placed:
                placed |= (members := _reached([seed], links.__getitem__))
                found.append(self._module(members))
        return found

    @cached_property
    def module_of(self) -> dict[str, Module]:
        return {name: module for module in self.modules for name in module.members}

    @cached_property
    def influences(self) -> dict[str, str]:
        """The nodes whose state does not follow from their own law or inputs, each with a gate."""
        nodes, found = self._nodes, {name: name for name in self._nodes.ordered}
        for name, gate in nodes.ordered.items():
            for other in nodes[name].parents[1:]:
                is_slowed = isinstance(gate, Spare) and nodes.dormancies[other] < 1
                waits = (is_slowed or isinstance(gate, InSequence)) and not is_constant(
                    nodes[other]
                )
                if waits or isinstance(gate, Dependency):
                    found.setdefault(other, name)
        return found

    def causes(self, name: str) -> list[str]:
        """Its parents, and what else must stay with it for its probabilities to hold."""
        found = [*self._nodes.get_node(name).parents, *self.acting_on.get(name, ())]
        if name in self.influences and (module := self.module_of.get(name)):
            found += module.gates
        return found

    @cached_property
    def effects(self) -> dict[str, list[str]]:
        found: dict[str, list[str]] = {name: [] for name in self._nodes}
        for name in self._nodes:
            for cause in self.causes(name):
                found[cause].append(name)
        return found

    def influence_on(self, name: str) -> str:
        """An order-dependent gate on which the node's probabilities depend; empty if none."""
        behind = self._nodes.with_ancestors([name]) if self._nodes.ordered else []
        return next((self.influences[n] for n in [name, *behind[::-1]] if n in self.influences), "")

    def why_not_forced(self, name: str) -> str:
        """Empty if it can be."""
        if name in self._dependencies:
            return f"The dependency {name} cannot be forced: its state is that of its trigger."
        module, node = self.module_of.get(name), self._nodes.get_node(name)
        if not module or (is_constant(node) and name not in self.acting_on):
            return ""
        if not any(name in self._inputs(each) for each in module.members):
            return ""
        return (
            f"{name} cannot be forced: for {listed(module.gates, 3)} it matters when it fails, "
            "and forcing does not say when. Observe it instead."
        )

    @cached_property
    def objections(self) -> dict[str, str]:
        """By order-dependent gate, why it cannot be solved."""
        return {
            name: f"{name} cannot be solved, because {reason}."
            for name in self._nodes.ordered
            if (reason := next(self._reasons(name), ""))
        }

    def check(self) -> None:
        for objection in self.objections.values():
            raise ModelError(objection)

    def _parents(self, name: str) -> tuple[str, ...]:
        return self._nodes[name].parents

    def _inputs(self, name: str) -> list[str]:
        return [*self._nodes[name].parents, *self.triggers(name)]

    def _module(self, members: set[str]) -> Module:
        nodes = self._nodes
        places = {name: place for place, name in enumerate(nodes)}
        # Of two gates that want one spare the earlier wins, so what feeds it must not wait either.
        turns: dict[str, int] = {}
        for name, gate in nodes.ordered.items():
            if isinstance(gate, Spare) and name in members:
                turns = dict.fromkeys(_reached([name], self._parents), places[name]) | turns
        ranks = {
            n: (turns.get(n, len(nodes)) if nodes[n].parents else -1, places[n], n) for n in members
        }
        sorter = graphlib.TopologicalSorter({name: nodes[name].parents for name in members})
        sorter.prepare()
        order, ready = list[str](), list[tuple[int, int, str]]()
        while sorter.is_active():
            for name in sorter.get_ready():
                heapq.heappush(ready, ranks[name])
            order.append(heapq.heappop(ready)[-1])
            sorter.done(order[-1])
        acting = [n for n in self._dependencies if not members.isdisjoint(nodes[n].parents[1:])]
        gates = [name for name in order if name in nodes.ordered]
        return Module(tuple(order), tuple(acting), (*gates, *acting))

    def _reasons(self, name: str) -> Iterator[str]:
        nodes, gate = self._nodes, self._nodes.ordered[name]
        first, later = nodes[name].parents[:1], [nodes[each] for each in nodes[name].parents[1:]]
        for node in later:
            is_part = not node.parents or self._is_grouped(node)
            if isinstance(gate, Dependency) and not (is_part and _is_plain(node)):
                yield f"its dependent {node.name} is not a part with a working and a failed state"
            if isinstance(gate, Spare) and not is_part:
                yield f"its spare {node.name} has inputs, and only a single part can be a spare"
            if isinstance(gate, InSequence):
                yield from self._unfit_to_follow(node)
        is_solved_in_time = any(name in module.gates for module in self.modules)
        beneath = _reached(first if isinstance(gate, Dependency) else [name], self._inputs)
        if isinstance(gate, Dependency):
            beneath.update(node.name for node in later if node.name in self.module_of)
        for node in (node for node in nodes.values() if node.name in beneath):
            if reason := self._unfit(node, is_solved_in_time):
                yield f"{node.name} {reason}"

    def _unfit_to_follow(self, node: "Node") -> Iterator[str]:
        own = node.definition
        if not isinstance(own, Timed) or own.form.law in ("exposure", "normal"):
            yield (
                f"its input {node.name} cannot wait for its turn: all but the first must be "
                "lifetime parts that cannot have failed from the start"
            )
        if node.name in self.acting_on or node.name in self._nodes.dormancies:
            yield f"its input {node.name} is also a dependent or a spare, and so out of turn"

    def _unfit(self, node: "Node", is_solved_in_time: bool) -> str:
        own = node.definition
        if is_solved_in_time and self._is_grouped(node):
            return "is in a common-cause group, whose formulas do not say when its members fail"
        if isinstance(own, Timed) and own.kind != LIFETIME:
            what = "is repairable" if own.kind == REPAIRABLE else "is an ageing part"
            return f"{what}, and only failures that stay have an order"
        if isinstance(own, Gate) and own.logic in ("not", "xor"):
            return f"is a {own.logic.upper()} gate, and only failures that stay have an order"
        if isinstance(own, Gate | Timed) or node.name in self._nodes.ordered:
            return ""
        if not is_constant(node):
            return "is neither a part nor a plain logic gate, so it does not say when it fails"
        is_plain = _is_plain(node) or not is_solved_in_time
        return "" if is_plain else "needs exactly two states, one of them marked as failure"

    def _is_grouped(self, node: "Node") -> bool:
        return bool(node.group) or any(self._nodes[each].hidden_in for each in node.parents)


def _is_plain(node: "Node") -> bool:
    return sorted(node.failing) == [False, True]


def _reached(starts: Iterable[str], onward: Callable[[str], Iterable[str]]) -> set[str]:
    found = set(starts)
    waiting = list(found)
    while waiting:
        new = set(onward(waiting.pop())) - found
        found |= new
        waiting += new
    return found
