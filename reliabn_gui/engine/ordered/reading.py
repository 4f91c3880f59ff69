"""From a module's nodes to its rules."""

from reliabn_gui.engine.ordered.rules import Part, Rule, Rules
from reliabn_gui.model.definitions.gate import Gate
from reliabn_gui.model.definitions.ordered import InSequence, PriorityAnd, Spare
from reliabn_gui.model.nodes import Node, Nodes
from reliabn_gui.model.ordering import Module, is_constant


def rules_of(nodes: Nodes, module: Module) -> tuple[list[str], Rules]:
    """With the members' names, in the order of the rules."""
    parts = [n for n in module.members if n in nodes.timed or is_constant(nodes[n])]
    names = [*parts, *(name for name in module.members if name not in parts)]
    places = {name: place for place, name in enumerate(names)}
    after, primaries = dict.fromkeys(parts, 0), set[str]()
    for gate in map(nodes.__getitem__, module.gates):
        if isinstance(gate.definition, InSequence):
            for earlier, later in zip(gate.parents, gate.parents[1:], strict=False):
                after[later] |= 1 << places[earlier]
        elif isinstance(gate.definition, Spare):
            primaries.update(gate.parents[:1])

    def part(name: str) -> Part:
        form = nodes.timed[name].form if name in nodes.timed else None
        return Part(
            is_constant=is_constant(nodes[name]),
            may_start_failed=form is not None and form.law == "normal",
            is_memoryless=form is not None and form.is_memoryless,
            dormancy=1.0 if name in primaries else nodes.dormancies.get(name, 1.0),
            after=after[name],
        )

    shown = (n for n in names if n in nodes.ordering.acting_on or not is_constant(nodes[n]))
    return names, Rules(
        tuple(map(part, parts)),
        tuple(_rule(nodes[name], places) for name in names[len(parts) :]),
        tuple(
            tuple(places[each] for each in nodes[name].parents if each in places)
            for name in module.dependencies
        ),
        sum(1 << places[name] for name in shown),
    )


def _rule(node: Node, places: dict[str, int]) -> Rule:
    gate, inputs = node.definition, tuple(places[parent] for parent in node.parents)
    if inputs and isinstance(gate, Spare | PriorityAnd):
        return Rule("spare" if isinstance(gate, Spare) else "priority", inputs)
    if isinstance(gate, Gate) and gate.logic != "and":
        return Rule("count", inputs, gate.k or 1)
    return Rule("count", inputs, len(inputs))
