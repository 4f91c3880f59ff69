"""Adding, renaming, redefining and removing nodes."""

from collections.abc import Collection, Iterable
from dataclasses import replace

from reliabn_gui.model.definitions.base import Definition
from reliabn_gui.model.definitions.catalogue import FAILED, KINDS, TWO_STATES
from reliabn_gui.model.definitions.table import Table
from reliabn_gui.model.edits.arcs import Resolve, without_parent
from reliabn_gui.model.edits.groups import shrunk
from reliabn_gui.model.edits.references import following_nodes
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.model import Model
from reliabn_gui.model.nodes import LoopError, Node, Nodes
from reliabn_gui.model.variable import Family, Variable


def named_as_failure(states: Iterable[str]) -> frozenset[str]:
    return frozenset(state for state in states if str(state).casefold() == FAILED.casefold())


def add_node(
    model: Model,
    name: str,
    definition: Definition | None = None,
    *,
    parents: Iterable[str] = (),
    states: Iterable[str] = TWO_STATES,
    failure_states: Iterable[str] | None = None,
    label: str = "",
) -> Model:
    """Add a node below existing parents.

    Without a definition it gets a uniform table that is flagged as not yet assessed. Without
    `failure_states`, a state called "failed", in any letter case, counts as failure.
    """
    for what, given in (
        ("parents", parents),
        ("states", states),
        ("failure_states", failure_states),
    ):
        if isinstance(given, str):
            raise ModelError(f"`{what}` takes a list of names, such as [{given!r}].")
    states, parents = tuple(states), tuple(parents)
    failures = named_as_failure(states) if failure_states is None else frozenset(failure_states)
    if name in parents and name not in model.nodes:
        raise LoopError([name, name])
    family = Family(
        Variable(name=name, states=states, failure_states=failures),
        tuple(model.nodes.get_node(parent) for parent in parents),
    )
    node = Node(
        name=name,
        states=states,
        failure_states=failures,
        parents=parents,
        definition=Table.blank(family) if definition is None else definition,
        label=label,
    )
    return replace(model, nodes=model.nodes.added(node))


def add_blank_node(model: Model, name: str, kind: str) -> Model:
    states = KINDS[kind].states
    variable = Variable(name=name, states=states, failure_states=frozenset(states[-1:]))
    blank = KINDS[kind].blank(Family(variable, ()))
    return add_node(model, name, blank, states=states, failure_states=states[-1:])


def set_definition(model: Model, name: str, definition: Definition) -> Model:
    """Give a node another table or gate, for the states and parents that it has."""
    return _with_node(model, replace(model.nodes.get_node(name), definition=definition))


def set_label(model: Model, name: str, label: str) -> Model:
    return _with_node(model, replace(model.nodes.get_node(name), label=label))


def set_notes(model: Model, name: str, notes: str) -> Model:
    return _with_node(model, replace(model.nodes.get_node(name), notes=notes))


def rename_node(model: Model, name: str, new_name: str) -> Model:
    """Rename a node; arcs, findings and scenarios follow."""
    model.nodes.get_node(name)

    def renamed(node: Node) -> Node:
        if node.name == name:
            return replace(node, name=new_name)
        if name in node.parents:
            return replace(node, parents=tuple(new_name if p == name else p for p in node.parents))
        return node

    return following_nodes(model, Nodes(map(renamed, model.nodes.values())), {name: new_name})


def remove_nodes(model: Model, names: Collection[str], resolve: Resolve) -> Model:
    gone = {model.nodes.get_node(name).name for name in names}
    return following_nodes(
        model, Nodes(shrunk(model.nodes, detached(model.nodes, gone, resolve))), {}
    )


def detached(nodes: Nodes, gone: Collection[str], resolve: Resolve) -> list[Node]:
    """The nodes that remain, cut loose from those that go."""
    remaining = []
    for node in nodes.values():
        if node.name not in gone:
            for parent in [parent for parent in node.parents if parent in gone]:
                node = without_parent(nodes, node, parent, resolve)
            remaining.append(node)
    return remaining


def _with_node(model: Model, node: Node) -> Model:
    return replace(model, nodes=model.nodes.replaced(node))
