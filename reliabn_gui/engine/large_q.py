"""Saying so where a common-cause group is used beyond the small Q that its formulas are for."""

import math
from collections.abc import Iterable, Mapping

from reliabn_gui.engine.network import Network
from reliabn_gui.engine.ordered.lowering import Follower
from reliabn_gui.model.definitions.gate import Gate
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.wording import listed

LARGE_Q = 0.1
_BEYOND_ROUNDING = 1 + 1e-12


def in_beliefs(nodes: Nodes, beliefs: Mapping[str, Mapping[str, float]]) -> str:
    """For an expanded network, and its beliefs without evidence."""
    groups = [
        nodes[node.parents[0]].hidden_in
        for name, node in nodes.items()
        if node.parents
        and nodes[node.parents[0]].hidden_in
        and not node.hidden_in
        and isinstance(node.definition, Gate)
        and sum(beliefs[name][state] for state in node.failure_states) > LARGE_Q
    ]
    return _about(groups)


def in_tables(network: Network) -> str:
    """The same without inference, since the probabilities of a member's events sum to its Q."""
    nodes = network.nodes

    def chance(name: str) -> float:
        if parents := nodes[name].parents:
            return math.prod(map(chance, parents))
        return float(network.tables[network.variables[name]] @ nodes[name].failing)

    members = (n for n in nodes.values() if n.parents and not n.hidden_in)
    return _about(
        [
            group
            for node in members
            if (group := nodes[node.parents[0]].hidden_in)
            and not isinstance(node.definition, Follower)
            and math.fsum(map(chance, node.parents)) > LARGE_Q * _BEYOND_ROUNDING
        ]
    )


def _about(groups: list[str]) -> str:
    if not groups:
        return ""
    return (
        f"Common-cause formulas are meant for small probabilities. The members of "
        f"{listed(dict.fromkeys(groups), 4)} pass {LARGE_Q}, and come out below their Q."
    )


def in_time(nodes: Nodes, names: Iterable[str]) -> str:
    """For an expanded network, and what is said of these nodes over a whole life."""
    behind = nodes.with_ancestors(names) if nodes.visible is not nodes else ()
    groups = [group for name in behind if name in nodes.timed and (group := nodes[name].hidden_in)]
    if not groups:
        return ""
    return (
        f"Common-cause formulas understate the failures of {listed(dict.fromkeys(groups), 4)} at "
        "ages where those are no longer rare."
    )
