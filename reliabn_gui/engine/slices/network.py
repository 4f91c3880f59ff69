"""Some slices of a dynamic network, lowered so that all copies of a row stay that one row."""

from collections.abc import Iterable

from reliabn_gui.engine.network import Network
from reliabn_gui.model.nodes import Node, Nodes
from reliabn_gui.model.slicing import split


def sliced_network(template: Nodes, copies: Iterable[Node]) -> Network:
    """For unrolled nodes. Its sources name the template's nodes and rows."""
    network = Network(Nodes(copies))
    for variable, (key, rows) in network.sources.items():
        name, number = (key, None) if key in template else split(key)
        if number and template[name].previous:
            rows = rows + template.family(name).in_first_slice.combinations
        network.sources[variable] = (name, rows)
    return network
