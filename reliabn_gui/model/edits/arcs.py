"""Adding, removing, moving and reordering arcs, with the child's numbers following."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from reliabn_gui.model.definitions.catalogue import converted
from reliabn_gui.model.definitions.house import House
from reliabn_gui.model.definitions.ordered import OrderDependent
from reliabn_gui.model.definitions.table import Table
from reliabn_gui.model.definitions.timed import Timed
from reliabn_gui.model.edits.changes import carried
from reliabn_gui.model.edits.references import following_slices
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.model import Model
from reliabn_gui.model.nodes import LoopError, Node, Nodes
from reliabn_gui.model.slicing import earlier
from reliabn_gui.model.variable import Family, FormerParent, Rewiring

Resolve = Callable[[str], str | Sequence[float]]
"""For a parent that a table loses: the state whose rows to keep, or weights to average them."""


def add_arc(model: Model, parent: str, child: str, *, previous: bool = False) -> Model:
    """Add an arc. A table is repeated for each state of the new parent, so no belief moves.

    With `previous` it comes from the parent in the previous slice, which may be the child itself.
    A gate then becomes the tables that it stands for.
    """
    nodes, key = model.nodes, earlier(parent) if previous else parent
    node = _checked_child(nodes, key, child)
    if nodes.tail(key)[1] and not isinstance(node.definition, Table):
        model = carried(model, lambda own: _as_two_tables(nodes, own, key).definition, [child])
        return following_slices(model, nodes.replaced(_as_two_tables(nodes, node, key)))
    return _with_parents(model, node, (*node.inputs, key))


def remove_arc(model: Model, parent: str, child: str, resolve: Resolve) -> Model:
    """Without its last arc from the previous slice, a node keeps the table of the later slices."""
    node = model.nodes.get_node(child)
    if parent not in node.inputs:
        raise ModelError(f"There is no arc from {parent} to {child}.")
    changed, nodes = without_parent(model.nodes, node, parent, resolve), model.nodes
    model = carried(model, lambda n: without_parent(nodes, n, parent, resolve).definition, [child])
    return following_slices(model, model.nodes.replaced(changed))


def replace_parent(model: Model, child: str, old: str, new: str) -> Model:
    """Move the tail of an arc to a node with the same states, keeping the child's numbers."""
    node = _checked_child(model.nodes, new, child)
    (before, was_lagged), (after, is_lagged) = map(model.nodes.tail, (old, new))
    if was_lagged != is_lagged:
        raise ModelError(f"{new} cannot take the place of {old}: their slices differ.")
    if set(before.states) != set(after.states):
        raise ModelError(f"{new} cannot take the place of {old}: their states differ.")
    former = FormerParent(node.inputs.index(old), tuple(map(before.index, after.states)))
    parents = [new if parent == old else parent for parent in node.inputs]
    return _with_parents(model, node, parents, {new: former})


def reorder_parents(model: Model, child: str, parents: Sequence[str]) -> Model:
    """Those in the previous slice always come first."""
    node = model.nodes.get_node(child)
    if sorted(parents) != sorted(node.inputs):
        raise ModelError(f"The new order must list each parent of {child} once.")
    return _with_parents(model, node, parents)


def without_parent(nodes: Nodes, node: Node, parent: str, resolve: Resolve) -> Node:
    family = nodes.family_of(node)
    position, kept = node.inputs.index(parent), 0
    if node.definition.needs_averaging(family, position):
        answer = resolve(nodes.tail(parent)[0].name)
        if isinstance(answer, str):
            kept = family.parents[position].index(answer)
        else:
            mean = node.definition.averaged(family, position, np.asarray(answer, np.float64))
            node = replace(node, definition=mean)
    else:
        node = replace(node, definition=node.definition.gathered(family, position))
    parents = [name for name in node.inputs if name != parent]
    return _rewired(nodes, node, parents, {}, {position: kept})


def unchanged_parents(family: Family) -> dict[str, FormerParent]:
    return {
        parent.name: FormerParent(position, tuple(range(len(parent.states))))
        for position, parent in enumerate(family.parents)
    }


def _checked_child(nodes: Nodes, parent: str, child: str) -> Node:
    node, is_lagged = nodes.get_node(child), nodes.tail(parent)[1]
    if parent in node.inputs:
        raise ModelError(f"There is already an arc from {parent} to {child}.")
    if not is_lagged and (back := nodes.path(child, parent)):
        raise LoopError([parent, *back])
    return node


def _as_two_tables(nodes: Nodes, node: Node, parent: str) -> Node:
    """The first slice has the gate as it is, and the later ones have it with a further input."""
    old, lagged = nodes.family_of(node), nodes.tail(parent)[0]
    if isinstance(node.definition, Timed | House | OrderDependent) or node.definition.uncertainty:
        raise ModelError(
            f"Only a table can depend on the previous slice, and {node.name} would lose its "
            "meaning as one. Change its kind first."
        )
    new = Family(node, (lagged.in_previous_slice(), *old.parents))
    wider = node.definition.rewired(Rewiring(old, new, (None, *unchanged_parents(old).values())))
    wider.check(new)
    first, later = (converted(*each, "table")[0] for each in ((node.definition, old), (wider, new)))
    assert isinstance(first, Table)
    assert isinstance(later, Table)
    both = Table(first.rows.followed_by(later.rows))
    return replace(node, previous=(lagged.name,), definition=both)


def _with_parents(
    model: Model,
    node: Node,
    parents: Sequence[str],
    stand_ins: Mapping[str, FormerParent] | None = None,
) -> Model:
    def rewired(own: Node) -> Node:
        return _rewired(model.nodes, own, parents, stand_ins or {}, {})

    nodes = model.nodes.replaced(rewired(node))
    return following_slices(carried(model, lambda n: rewired(n).definition, [node.name]), nodes)


def _rewired(
    nodes: Nodes,
    node: Node,
    parents: Sequence[str],
    stand_ins: Mapping[str, FormerParent],
    kept: Mapping[int, int],
) -> Node:
    old, tails = nodes.family_of(node), list(map(nodes.tail, parents))
    node = replace(
        node,
        previous=tuple(tail.name for tail, is_lagged in tails if is_lagged),
        parents=tuple(tail.name for tail, is_lagged in tails if not is_lagged),
    )
    former = {**unchanged_parents(old), **stand_ins}
    change = Rewiring(old, nodes.family_of(node), tuple(map(former.get, node.inputs)), kept)
    return replace(node, definition=node.definition.rewired(change))
