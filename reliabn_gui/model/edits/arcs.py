"""Adding, removing, moving and reordering arcs, with the child's numbers following."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.model import Model
from reliabn_gui.model.nodes import LoopError, Node, Nodes
from reliabn_gui.model.variable import Family, FormerParent, Rewiring

Resolve = Callable[[str], str | Sequence[float]]
"""For a parent that a table loses: the state whose rows to keep, or weights to average them."""


def add_arc(model: Model, parent: str, child: str) -> Model:
    """Add an arc. A table is repeated for each state of the new parent, so no belief moves."""
    node = _checked_child(model.nodes, parent, child)
    return _with_parents(model, node, (*node.parents, parent))


def remove_arc(model: Model, parent: str, child: str, resolve: Resolve) -> Model:
    node = model.nodes.get_node(child)
    if parent not in node.parents:
        raise ModelError(f"There is no arc from {parent} to {child}.")
    return replace(
        model, nodes=model.nodes.replaced(without_parent(model.nodes, node, parent, resolve))
    )


def replace_parent(model: Model, child: str, old: str, new: str) -> Model:
    """Move the tail of an arc to a node with the same states, keeping the child's numbers."""
    node = _checked_child(model.nodes, new, child)
    before, after = model.nodes[old], model.nodes[new]
    if set(before.states) != set(after.states):
        raise ModelError(f"{new} cannot take the place of {old}: their states differ.")
    former = FormerParent(node.parents.index(old), tuple(map(before.index, after.states)))
    parents = [new if parent == old else parent for parent in node.parents]
    return _with_parents(model, node, parents, {new: former})


def reorder_parents(model: Model, child: str, parents: Sequence[str]) -> Model:
    node = model.nodes.get_node(child)
    if sorted(parents) != sorted(node.parents):
        raise ModelError(f"The new order must list each parent of {child} once.")
    return _with_parents(model, node, parents)


def without_parent(nodes: Nodes, node: Node, parent: str, resolve: Resolve) -> Node:
    family = _family(nodes, node)
    position, kept = node.parents.index(parent), 0
    if node.definition.needs_averaging(family, position):
        answer = resolve(parent)
        if isinstance(answer, str):
            kept = nodes[parent].index(answer)
        else:
            mean = node.definition.averaged(family, position, np.asarray(answer, np.float64))
            node = replace(node, definition=mean)
    else:
        node = replace(node, definition=node.definition.gathered(family, position))
    parents = [name for name in node.parents if name != parent]
    return _rewired(nodes, node, parents, {}, {position: kept})


def unchanged_parents(family: Family) -> dict[str, FormerParent]:
    return {
        parent.name: FormerParent(position, tuple(range(len(parent.states))))
        for position, parent in enumerate(family.parents)
    }


def _checked_child(nodes: Nodes, parent: str, child: str) -> Node:
    node = nodes.get_node(child)
    if nodes.get_node(parent).name in node.parents:
        raise ModelError(f"There is already an arc from {parent} to {child}.")
    if back := nodes.path(child, parent):
        raise LoopError([parent, *back])
    return node


def _family(nodes: Nodes, node: Node) -> Family:
    return Family(node, tuple(nodes[parent] for parent in node.parents))


def _with_parents(
    model: Model,
    node: Node,
    parents: Sequence[str],
    stand_ins: Mapping[str, FormerParent] | None = None,
) -> Model:
    node = _rewired(model.nodes, node, parents, stand_ins or {}, {})
    return replace(model, nodes=model.nodes.replaced(node))


def _rewired(
    nodes: Nodes,
    node: Node,
    parents: Sequence[str],
    stand_ins: Mapping[str, FormerParent],
    kept: Mapping[int, int],
) -> Node:
    old = _family(nodes, node)
    node = replace(node, parents=tuple(parents))
    former = {**unchanged_parents(old), **stand_ins}
    change = Rewiring(old, _family(nodes, node), tuple(map(former.get, parents)), kept)
    return replace(node, definition=node.definition.rewired(change))
