"""The event whose probability a decision is about."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.analysis.tops import usual_top
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.nodes import Node, Nodes
from reliabn_gui.model.values import BoolArray


def can_fail(node: Node) -> bool:
    return len(set(node.failing)) == 2


class Target(NamedTuple):
    node: str
    state: str | None = None
    """None stands for any of the node's failure states."""

    @property
    def event(self) -> str:
        return f"{self.node} fails" if self.state is None else f"{self.node} = {self.state}"

    @property
    def title(self) -> str:
        return f"P({self.event})"

    def states(self, nodes: Nodes) -> BoolArray:
        """Which of the node's states it is. Raises ModelError if it does not fit the network."""
        node = nodes.get_node(self.node)
        if self.state is not None:
            return np.asarray(np.arange(len(node.states)) == node.index(self.state))
        if not can_fail(node):
            raise ModelError(
                f"{node.name} needs a failure state and another one, or else name a state, as in "
                f"{node.name}={node.states[-1]}."
            )
        return np.array(node.failing)

    def among(self, nodes: Nodes, beliefs: Mapping[str, Mapping[str, float]]) -> float:
        return float(np.array(list(beliefs[self.node].values()))[self.states(nodes)].sum())


def plain(target: Target, nodes: Nodes) -> Target:
    """“Alarm fails” would be misread where the failure state is called Ringing."""
    node = nodes[target.node]
    if len(node.states) != 2 or not can_fail(node):
        return target
    failure = node.states[node.failing.index(True)]
    if target.state not in (None, failure):
        return target
    return Target(node.name, None if "fail" in failure.casefold() else failure)


def targets_of(node: Node) -> list[Target]:
    """Its failure, and then the states for which that does not say it all."""
    if can_fail(node) and len(node.states) == 2:
        return [Target(node.name)]
    return [Target(node.name)] * can_fail(node) + [Target(node.name, s) for s in node.states]


def usual_target(nodes: Nodes) -> Target:
    if any(map(can_fail, nodes.values())):
        return plain(Target(usual_top(nodes)[0]), nodes)
    if not nodes:
        raise ModelError("The model has no nodes.")
    return targets_of(nodes[(nodes.tops or list(nodes))[0]])[0]


def target_named(nodes: Nodes, text: str | None) -> Target:
    """From NODE or NODE=STATE, split at the first = that leaves a node's name on its left."""
    if text is None:
        return usual_target(nodes)
    cuts = [at for at, letter in enumerate(text) if letter == "=" and text[:at] in nodes]
    target = (
        Target(text) if text in nodes or not cuts else Target(text[: cuts[0]], text[cuts[0] + 1 :])
    )
    target.states(nodes)
    return target if target.state else plain(target, nodes)
