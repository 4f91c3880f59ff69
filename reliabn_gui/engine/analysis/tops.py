"""Which node is the top event, and which are basic events."""

from reliabn_gui.model.definitions.gate import Gate
from reliabn_gui.model.definitions.house import House
from reliabn_gui.model.definitions.ordered import Dependency, InSequence
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.nodes import Node, Nodes


def usual_top(nodes: Nodes) -> tuple[str, list[str]]:
    """The first end of the network that can fail, and the other such ends."""
    can_fail = [name for name, node in nodes.items() if len(set(node.failing)) == 2]
    can_fail = [name for name in can_fail if not isinstance(nodes.ordered.get(name), Dependency)]
    feeding = set(nodes.with_ancestors(p for name in can_fail for p in nodes[name].parents))
    ends = [name for name in can_fail if name not in feeding]
    ends = ends or can_fail  # through the previous slice, a node can feed its own parents
    if not ends:
        raise ModelError("No node can be a top event: none has a failure state and another one.")
    # Triggers and sequence enforcers act on a tree more often than they head one.
    triggers = {each for name in nodes.ordering.acting_on for each in nodes.ordering.triggers(name)}
    ends = [name for name in ends if name not in triggers] or ends
    ends.sort(key=lambda name: isinstance(nodes.ordered.get(name), InSequence))
    first, *others = [name for name in ends if nodes[name].parents] or ends
    return first, others


def is_switch(node: Node) -> bool:
    """A house event, or a gate without inputs."""
    return not node.parents and isinstance(node.definition, House | Gate)


def is_basic(node: Node, nodes: Nodes) -> bool:
    """In an expanded network. A common-cause event is basic, whatever it is made of."""
    if node.hidden_in:
        return not any(nodes[child].hidden_in for child in nodes.children[node.name])
    return not node.parents and not is_switch(node)


def is_member(node: Node, nodes: Nodes) -> bool:
    """Of a common-cause group, in an expanded network."""
    return not node.hidden_in and any(nodes[parent].hidden_in for parent in node.parents)


def check_top(nodes: Nodes, top: str) -> None:
    if nodes.is_dynamic:
        raise ModelError(
            "Cut sets and importance need an ordinary network. Unroll the model first."
        )
    if len(set(nodes.get_node(top).failing)) < 2:
        raise ModelError(f"To be a top event, {top} needs a failure state and another one.")


def check_unordered(nodes: Nodes, top: str) -> None:
    if gate := nodes.ordering.influence_on(top):
        raise ModelError(
            f"{top} has no cut sets, because it depends on the {nodes.ordered[gate].noun} {gate}. "
            "Cut sets need plain logic gates, and parts that fail independently of each other."
        )
