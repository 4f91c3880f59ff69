"""A spare has one dormancy, however many gates share it."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING

from reliabn_gui.model.definitions.ordered import Spare
from reliabn_gui.model.errors import ModelError

if TYPE_CHECKING:
    from reliabn_gui.model.nodes import Node


def dormancies(nodes: Iterable["Node"]) -> dict[str, float]:
    """Of every spare. It raises if two gates disagree."""
    found: dict[str, tuple[float, str]] = {}
    for node in nodes:
        for spare, value in _own(node).items():
            first, gate = found.setdefault(spare, (value, node.name))
            if first != value:
                raise ModelError(
                    f"The spare {spare} has the dormancy {first:g} in {gate} and {value:g} in "
                    f"{node.name}. A spare that gates share has one dormancy."
                )
    return {spare: value for spare, (value, _) in found.items()}


def agreeing(old: Mapping[str, "Node"], changed: Iterable["Node"]) -> Iterator["Node"]:
    """The spare gates after a change, if it touches any.

    A gate that takes on a shared spare adopts its dormancy; a new dormancy goes to all gates.
    """
    new = {node.name: node for node in changed}
    if not any(isinstance(node.definition, Spare) for node in new.values()):
        return
    agreed = dormancies(node for node in old.values() if node.name not in new)
    for node in new.values():
        before = _own(old[node.name])
        agreed |= {s: value for s, value in _own(node).items() if before.get(s, value) != value}
    for node in {**old, **new}.values():
        if isinstance(gate := node.definition, Spare):
            yield replace(node, definition=gate.with_dormancies(node.parents, agreed))


def _own(node: "Node") -> dict[str, float]:
    gate = node.definition
    return gate.dormancies(node.parents) if isinstance(gate, Spare) else {}
