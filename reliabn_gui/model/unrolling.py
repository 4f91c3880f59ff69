"""The nodes of a dynamic network, as those of an ordinary one."""

from collections.abc import Iterator
from dataclasses import replace

from reliabn_gui.model.definitions.table import Table
from reliabn_gui.model.nodes import Node, Nodes
from reliabn_gui.model.slicing import in_slice


def in_first_slice(nodes: Nodes) -> Nodes:
    """Under their own names."""
    if not nodes.is_dynamic:
        return nodes
    return Nodes(replace(_both(nodes, node)[0], previous=()) for node in nodes.values())


def unrolled(nodes: Nodes, count: int) -> Iterator[Node]:
    """The static nodes, and then each slice. Uncertain rows are copied, and not yet shared."""
    yield from (replace(node, is_static=False) for node in nodes.values() if node.is_static)
    templates = [_both(nodes, node) for node in nodes.values() if not node.is_static]
    for number in range(count):
        for first, later in templates:
            node = later if number else first
            lagged = [in_slice(name, number - 1) for name in node.previous if number]
            own = [p if nodes[p].is_static else in_slice(p, number) for p in node.parents]
            yield replace(
                node, name=in_slice(node.name, number), parents=(*lagged, *own), previous=()
            )


def _both(nodes: Nodes, node: Node) -> tuple[Node, Node]:
    if not node.previous:
        return node, node
    assert isinstance(node.definition, Table)
    first, later = node.definition.first_and_later(nodes.family_of(node))
    return replace(node, definition=first), replace(node, definition=later)
