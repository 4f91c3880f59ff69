"""What each input is to an order-dependent gate, in words. Free of Qt."""

from reliabn_gui.model.definitions.ordered import Dependency, InSequence, OrderDependent, Spare
from reliabn_gui.model.nodes import Node, Nodes
from reliabn_gui.model.numbers import format_rounded


def roles(gate: Node) -> dict[str, str]:
    """By input. Empty where the order does not matter."""
    definition, inputs = gate.definition, gate.parents
    if not isinstance(definition, OrderDependent):
        return {}
    if not isinstance(definition, Spare | Dependency):
        return {name: _ordinal(place) for place, name in enumerate(inputs, 1)}
    first, later = (
        ("primary", "spare") if isinstance(definition, Spare) else ("trigger", "dependent")
    )
    numbered = (f"{later} {place}" if len(inputs) > 2 else later for place in range(1, len(inputs)))
    return dict(zip(inputs, [first, *numbered], strict=False))


def role_marks(gate: Node) -> dict[str, str]:
    """The roles, with a warm spare's dormancy."""
    marks = roles(gate)
    if isinstance(gate.definition, Spare) and gate.definition.kind == "warm-spare":
        for name, dormancy in gate.definition.dormancies(gate.parents).items():
            marks[name] += f" · {format_rounded(dormancy, 3)}"
    return marks


def is_dependent(nodes: Nodes, name: str) -> bool:
    return any(
        isinstance(nodes[gate].definition, Dependency) and nodes[gate].parents[0] != name
        for gate in nodes.children[name]
    )


def ties(nodes: Nodes, name: str) -> list[str]:
    """How gates act on a node, which its own law does not show."""
    found = []
    for gate in (nodes[child] for child in nodes.children[name] if child in nodes.ordered):
        if not (place := gate.parents.index(name)):
            continue
        if isinstance(gate.definition, Spare):
            dormancy = format_rounded(nodes.dormancies[name])
            found.append(f"Waits as a spare of {gate.name}, with dormancy {dormancy}.")
        elif isinstance(gate.definition, Dependency):
            found.append(f"Also fails when {gate.parents[0]} does, through {gate.name}.")
        elif isinstance(gate.definition, InSequence):
            before = gate.parents[place - 1]
            found.append(f"Starts its life when {before} has failed, through {gate.name}.")
    return found


def _ordinal(number: int) -> str:
    is_teen = number % 100 // 10 == 1
    return f"{number}{'th' if is_teen else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"
