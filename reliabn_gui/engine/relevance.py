"""Answering about a few nodes without paying for the whole network."""

from collections.abc import Iterable

from reliabn_gui.engine.solver import Solver
from reliabn_gui.model.nodes import Nodes


def relevant_part(nodes: Nodes, names: Iterable[str]) -> Nodes:
    """The nodes that matter when `names` are all those that are asked about or observed."""
    return Nodes(nodes[name] for name in nodes.with_ancestors(names))


def prior_of(nodes: Nodes, name: str) -> list[float]:
    """A node's probabilities before any evidence."""
    return list(Solver(relevant_part(nodes, [name])).query({}).beliefs[name].values())
