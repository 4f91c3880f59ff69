"""What one slice hands on to the next, in blocks that are independent of each other."""

from collections.abc import Iterable

from reliabn_gui.engine.learning.arrays import components
from reliabn_gui.model.nodes import Nodes

Blocks = tuple[tuple[str, ...], ...]


def interface_of(nodes: Nodes) -> list[str]:
    """Given their states in one slice, all later slices are independent of the earlier ones."""
    return [
        name
        for name, node in nodes.items()
        if name in nodes.followers
        or (node.is_static and not all(nodes[child].is_static for child in nodes.children[name]))
    ]


def blocks_of(nodes: Nodes, observed: Iterable[str], also: Iterable[str] = ()) -> Blocks:
    """Ten parts that wear by themselves make ten small blocks, until a finding links them.

    `also` are handed on whether or not the next slice needs them.
    """
    handed_on = {*interface_of(nodes), *also}
    linking = nodes.with_ancestors([*handed_on, *observed])
    places = {name: place for place, name in enumerate(linking)}
    families = ([name, *nodes[name].parents, *nodes[name].previous] for name in linking)
    labels = components(len(linking), ([places[name] for name in each] for each in families))
    found: dict[int, list[str]] = {}
    for name, label in zip(linking, labels, strict=True):
        if name in handed_on:
            found.setdefault(label, []).append(name)
    return tuple(map(tuple, found.values()))
