"""A network without order-dependent gates.

Each module becomes a hidden node whose states are its patterns of failure, and its members follow
from that. Parts of constant probability stay as they are, and are the hidden node's parents. A
dependent outside the modules becomes an OR of its triggers and of a hidden copy of itself.
"""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np

from reliabn_gui.engine.ordered.course import Course
from reliabn_gui.engine.uncertainty.joint import Joint
from reliabn_gui.model.definitions.base import Definition, Factor
from reliabn_gui.model.definitions.gate import Gate
from reliabn_gui.model.definitions.ordered import Dependency
from reliabn_gui.model.definitions.table import Table
from reliabn_gui.model.nodes import Node, Nodes
from reliabn_gui.model.ordering import is_constant
from reliabn_gui.model.rows import Rows
from reliabn_gui.model.values import BoolArray, FloatArray, IntArray
from reliabn_gui.model.variable import Family, Rewiring, StateChange
from reliabn_gui.model.wording import unused_name


class Patterns(Table):
    """The table of a module's hidden node, with what a result must say about it."""

    def __init__(
        self,
        rows: Rows,
        course: Course,
        rough: FloatArray | None = None,
        most_draws: int | None = None,
        remark: str = "",
    ) -> None:
        super().__init__(rows)
        self.course, self.most_draws, self.remark = course, most_draws, remark
        self.rough = rough
        """The rows from cells of time that are twice as wide; None if there are no cells."""


@dataclass(frozen=True, eq=False)
class Follower(Definition):
    """It has failed in some states of its one parent."""

    fails: BoolArray
    why_not_forced: str

    @property
    def kind(self) -> str:
        return "deterministic"

    def caption(self, family: Family) -> str:
        return self.kind

    def explanation(self, family: Family) -> str:
        return "It follows from the order of failures."

    def check(self, family: Family) -> None:
        """It is made to fit."""

    def factors(self, family: Family) -> list[Factor]:
        return [Factor((0, 1), (self.fails[:, None] == family.child.failing).astype(float))]

    def rewired(self, change: Rewiring) -> Self:
        return self

    def restated(self, family: Family, change: StateChange) -> Self:
        return self


class Lowering:
    """Raises ModelError or TooLargeError, naming the gates, if they cannot be solved."""

    def __init__(self, nodes: Nodes) -> None:
        self.courses: dict[str, Course] = {}
        """By hidden node."""
        self.holders: dict[str, str] = {}
        """For a dependent, the hidden node that has its own numbers."""
        self.nodes = nodes
        """The tables of the modules are placeholders here."""
        if not nodes.ordered:
            return
        ordering = nodes.ordering
        ordering.check()
        self._found = dict(nodes.items())
        for name, acting in ordering.acting_on.items():
            node, is_inside = nodes[name], name in ordering.module_of
            if is_constant(node) or not is_inside:
                self.holders[name] = self._add(replace(node, hidden_in=acting[0]), f"{name} itself")
            if not is_inside:
                parents = (*ordering.triggers(name), self.holders[name])
                self._found[name] = replace(node, definition=Gate("or"), parents=parents)
        for name, gate in nodes.ordered.items():
            if isinstance(gate, Dependency):
                self._add_dependency(nodes[name])
        for module in ordering.modules:
            self._add_module(Course(nodes, module))
        self.nodes = Nodes(self._found.values())

    @property
    def inside(self) -> set[str]:
        """The timed parts that have no table of their own."""
        return {name for course in self.courses.values() for name in course.timed}

    def holder(self, name: str) -> str:
        return self.holders.get(name, name)

    def table_of(self, part: str) -> str:
        """The node whose table follows a timed part's law."""
        modules = (hidden for hidden, course in self.courses.items() if part in course.timed)
        return next(modules, self.holder(part))

    def moved(self, joint: Joint | None) -> Joint | None:
        """With the draws of the dependents' numbers at their holders."""
        if not joint or not self.holders:
            return joint
        return replace(joint, of_rows={self.holder(n): own for n, own in joint.of_rows.items()})

    def rows(self, hidden: str) -> IntArray:
        """For each row of a module's table, that of its course, where working comes first."""
        found = np.zeros(1, np.intp)
        for parent in self.nodes[hidden].parents:
            found = (2 * found[:, None] + self.nodes[parent].failing).ravel()
        return found

    def _add(self, node: Node, wanted: str) -> str:
        name = unused_name(wanted, self._found)
        self._found[name] = replace(node, name=name)
        return name

    def _add_dependency(self, node: Node) -> None:
        definition: Definition = Gate("or")
        if node.parents:
            fails = np.array(self.nodes[node.parents[0]].failing)
            definition = Follower(fails, self.nodes.ordering.why_not_forced(node.name))
        self._found[node.name] = replace(node, definition=definition, parents=node.parents[:1])

    def _add_module(self, course: Course) -> None:
        first, count = course.module.gates[0], course.shape[1]
        node = Node(
            name=first,
            states=tuple(map(str, range(count))),
            parents=tuple(map(self.holder, course.constants)),
            definition=Patterns(Rows(np.full(course.shape, 1 / count)), course),
            hidden_in=first,
        )
        hidden = self._add(node, f"{first} module")
        self.courses[hidden] = course
        for place, name in enumerate(course.names):
            if course.chain.rules.shown >> place & 1:
                refusal = self.nodes.ordering.why_not_forced(name)
                follower = Follower(course.chain.has_failed(place), refusal)
                self._found[name] = replace(
                    self.nodes[name], definition=follower, parents=(hidden,)
                )
