"""Fewer states for a drawn module, where the nodes that are left cannot tell them apart."""

from dataclasses import replace

import numpy as np

from reliabn_gui.engine.ordered.lowering import Follower, Patterns
from reliabn_gui.engine.ordered.markov import adder
from reliabn_gui.engine.uncertainty.joint import Joint
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.rows import Rows
from reliabn_gui.model.values import FloatArray


def merged(nodes: Nodes, joint: Joint | None) -> tuple[Nodes, Joint | None]:
    """For a part of a network at one time."""
    for name, node in nodes.items():
        if joint and name in joint.of_rows and isinstance(node.definition, Patterns):
            nodes, joint = _merged(nodes, joint, name, node.definition)
    return nodes, joint


def _merged(nodes: Nodes, joint: Joint, name: str, table: Patterns) -> tuple[Nodes, Joint]:
    children = {child: nodes[child].definition for child in nodes.children[name]}
    followers = {child: own for child, own in children.items() if isinstance(own, Follower)}
    kinds, kind_of = np.unique(
        [own.fails for own in followers.values()], axis=1, return_inverse=True
    )
    count, places = kinds.shape[1], joint.of_rows[name]
    added = adder(kind_of.ravel(), count)

    def completed(values: FloatArray) -> FloatArray:
        found = joint.completed(values)
        found[places[:, :count].T] = added(found[places.T])
        return found

    rough = None if table.rough is None else added(table.rough.T).T
    rows = Rows(np.minimum(added(table.rows.values.T).T, 1))
    fewer = Patterns(rows, table.course, rough, table.most_draws, table.remark)
    changed = [
        replace(nodes[child], definition=replace(own, fails=fails))
        for (child, own), fails in zip(followers.items(), kinds, strict=True)
    ]
    hidden = replace(nodes[name], states=nodes[name].states[:count], definition=fewer)
    of_rows = {**joint.of_rows, name: places[:, :count]}
    return nodes.replaced(hidden, *changed), Joint(joint.blocks, of_rows, completed)
