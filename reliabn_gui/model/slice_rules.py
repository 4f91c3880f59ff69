"""What a network must keep to once an arc comes from the previous slice."""

from typing import TYPE_CHECKING

from reliabn_gui.model.definitions.table import Table
from reliabn_gui.model.definitions.timed import Timed
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.slicing import split

if TYPE_CHECKING:
    from reliabn_gui.model.nodes import Node, Nodes


def check_slices(nodes: "Nodes") -> None:
    for name, node in nodes.items():
        if isinstance(node.definition, Timed):
            raise ModelError(
                f"{name} follows a law in time, which does not mix with arcs from the previous "
                "slice. Give it a table with its chance of failing in one slice, or use a damage "
                "index."
            )
        if gate := nodes.ordered.get(name):
            raise ModelError(
                f"The {gate.noun} {name} does not mix with arcs from the previous slice. Give a "
                "table the earlier states that matter as parents."
            )
        if node.group:
            raise ModelError(
                f"The common-cause group {node.group.name} does not mix with arcs from the "
                "previous slice. Draw the common cause as a parent of its members."
            )
        stem, number = split(name)
        if number is not None and stem in nodes:
            raise ModelError(f"The name {name} is needed for a slice of {stem}. Rename that node.")
        if node.previous:
            _check_previous(nodes, node)
        for parent in node.parents if node.is_static else ():
            if not nodes[parent].is_static:
                raise ModelError(
                    f"{name} cannot be static while its parent {parent} changes with each slice."
                )


def _check_previous(nodes: "Nodes", node: "Node") -> None:
    if len(set(node.previous)) < len(node.previous):
        raise ModelError(f"{node.name} has the same parent twice.")
    for name in node.previous:
        if name not in nodes:
            raise ModelError(f"The parent {name!r} of {node.name} is not a node.")
    for name in (node.name, *node.previous):
        if nodes[name].is_static:
            raise ModelError(f"{name} cannot be static and have an arc between two slices.")
    if not isinstance(node.definition, Table):
        raise ModelError(f"{node.name} depends on the previous slice, so it must be a table.")
