"""A fitted network with new parts in it.

An old part stays as a hidden node that feeds nothing, or feeds only its scaled self. Every number
that the fit knows then still has a place, and whoever shares one keeps what the data taught.
"""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from reliabn_gui.model.changes import (
    Change,
    DesignedOut,
    Redesigned,
    Scaled,
    check_change,
    is_plain_number,
    rate_slot,
    shared_by_name,
    shared_in,
)
from reliabn_gui.model.definitions.base import Definition
from reliabn_gui.model.definitions.gate import Gate
from reliabn_gui.model.definitions.table import Table
from reliabn_gui.model.definitions.timed import Timed
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.parameter import Parameter
from reliabn_gui.model.nodes import Node, Nodes
from reliabn_gui.model.wording import listed, unused_name


class Swap:
    def __init__(self, source: Nodes, changes: Mapping[str, Change]) -> None:
        self._source, self._changes = source, changes
        self._found = dict(source.expanded.items())
        self._taken = set(shared_by_name(source.expanded))
        self._thinned: dict[str, str] = {}
        self.old: dict[str, str] = {}
        """The hidden node that has the old numbers of a changed one."""
        self.notes: list[str] = []
        for name, change in changes.items():
            check_change(change, source, name)
            if isinstance(change, Redesigned):
                self._redesign(name, change.definition)
            elif isinstance(change, Scaled):
                self._scale(name, change.factor)
        for name in (name for name, each in changes.items() if isinstance(each, DesignedOut)):
            self._design_out(name)
        for group in source.groups:
            self._regroup(group)
        self.nodes = Nodes(self._found.values())

    def _redesign(self, name: str, definition: Definition) -> None:
        known = shared_by_name(self._source.expanded)
        for each in shared_in(definition):
            if known.get(each.name, each) != each:
                raise ModelError(
                    f"The new {name} gives the shared parameter {each.name} another prior. Use it "
                    "as it is, or give the new part’s own another name."
                )
        self._put(name, definition, self._source[name].parents)

    def _scale(self, name: str, factor: float) -> None:
        node = self._found[name]
        if key := rate_slot(self._source, name):
            self._scale_rate(name, key, factor)
        elif is_plain_number(self._source, name):
            row = node.definition.expanded(self._source.family(name))[0]
            failure = factor * float(row @ node.failing)
            self._put(name, Table(np.where(node.failing, failure, 1 - failure)), ())
        elif group := self._source[name].group:
            members = (self._changes.get(each) for each in self._source.groups[group.name])
            if len({each.factor for each in members if isinstance(each, Scaled)}) > 1:
                raise ModelError(f"The members of the group {group.name} need the same factor.")
            events = tuple(self._thinned_event(each, factor) for each in node.parents)
            self._put(name, Gate("or"), events)
        else:
            self._put(name, _thinning(node, factor), (self._set_aside(name),))

    def _scale_rate(self, name: str, key: str, factor: float) -> None:
        part = self._source.timed[name]
        if part.parameters:
            old, part = self._set_aside(name), self._named(name, part)
            self._found[old] = replace(self._found[old], definition=part)
        if isinstance(value := part.values[key], Parameter):
            scaled = Timed("scaled-exponential", rate=value, factor=factor)
        else:
            scaled = part.with_values({key: value / factor if key == "mttf" else value * factor})
        self._found[name] = replace(self._found[name], definition=scaled)

    def _named(self, name: str, part: Timed) -> Timed:
        """A name makes the old rate and the scaled one the same unknown."""

        def named(each: Parameter) -> Parameter:
            self._taken.add(own := each.name or unused_name(f"{name}.rate", self._taken))
            return replace(each, name=own)

        return part.mapped(named)

    def _thinned_event(self, event: str, factor: float) -> str:
        """One for all members, or their common failure would be scaled once for each."""
        if event not in self._thinned:
            node = self._found[event]
            thinned = replace(node, definition=_thinning(node, factor), parents=(event,))
            self._thinned[event] = self._add(thinned, f"{event} scaled")
        return self._thinned[event]

    def _design_out(self, name: str) -> None:
        node = self._found[name]
        if node.failing.count(False) == 1:
            self._put(name, Table(np.logical_not(node.failing)), ())
        else:
            self._put(name, _thinning(node, 0), (self._set_aside(name),))
        for acting in self._source.ordering.acting_on.get(name, ()):
            gate = self._found[acting]
            kept = (*gate.parents[:1], *(each for each in gate.parents[1:] if each != name))
            self._found[acting] = replace(gate, parents=kept)

    def _regroup(self, name: str) -> None:
        """New parts that are alike have common causes of their own."""
        group, members = self._source.get_group(name), self._source.groups[name]
        alike: list[list[Node]] = []
        for member in (each for each in members if isinstance(self._changes.get(each), Redesigned)):
            node = self._found[member]
            same = next((each for each in alike if each[0].definition == node.definition), None)
            if same is None:
                alike.append(same := [])
            same.append(node)
        for nodes in alike:
            names = [node.name for node in nodes]
            if len(nodes) == 1:
                self.notes.append(f"The new {names[0]} shares no common cause with {name}.")
                continue
            if len(nodes) < len(members) and group.method != "beta":
                raise ModelError(
                    f"The factors of the group {name} are for {len(members)} members, and would "
                    f"not hold for the new {listed(names)} alone. Redesign one member, or all."
                )
            taken = {*self._source.groups, *(each.hidden_in for each in self._found.values())}
            own = replace(group, name=unused_name(f"New {name}", taken))
            expanded = Nodes(replace(node, group=own) for node in nodes).expanded
            for clash in (expanded.keys() - names) & self._found.keys():
                raise ModelError(f"The new parts of the group {name} need the name {clash!r}.")
            self._found |= expanded
            self.notes.append(
                f"The new {listed(names, 4)} have common causes of their own, with the factors "
                f"of {name}{' before any data' * group.is_uncertain}."
            )

    def _put(self, name: str, definition: Definition, parents: tuple[str, ...]) -> None:
        if name in self._source.expanded.with_doubt:
            self._set_aside(name)
        self._found[name] = replace(self._found[name], definition=definition, parents=parents)

    def _set_aside(self, name: str) -> str:
        if name not in self.old:
            self.old[name] = self._add(replace(self._found[name], hidden_in=name), f"Old {name}")
        return self.old[name]

    def _add(self, node: Node, wanted: str) -> str:
        name = unused_name(wanted, self._found)
        self._found[name] = replace(node, name=name)
        return name


def _thinning(node: Node, factor: float) -> Table:
    """It copies its parent, except that only this share of the failures stays one."""
    rows, failing = np.eye(len(node.states)), np.array(node.failing)
    rows[failing] *= factor
    rows[failing, node.failing.index(False)] = 1 - factor
    return Table(rows)
