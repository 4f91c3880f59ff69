"""Fault trees in few words."""

import reliabn_gui as rb
from reliabn_gui.model.nodes import Node, Nodes


def _node(name, definition, parents=()):
    return Node(
        name=name,
        states=("Working", "Failed"),
        failure_states=frozenset(["Failed"]),
        definition=rb.Gate(definition) if isinstance(definition, str) else definition,
        parents=tuple(parents),
    )


def model_of(gates):
    """From {name: (logic or definition, *inputs)}. Other inputs fail with probability 0.1."""
    events = dict.fromkeys(e for _, *inputs in gates.values() for e in inputs if e not in gates)
    nodes = [_node(name, rb.Table([[0.9, 0.1]])) for name in events]
    nodes += [_node(name, definition, inputs) for name, (definition, *inputs) in gates.items()]
    return rb.Model(nodes=Nodes(nodes))


def chain_of_gates(length):
    return model_of({f"g{i + 1}": ("or", f"g{i}", f"e{i}") for i in range(length)})


def ternary_tree(depth):
    """The top is t, its inputs are t0 to t2, and so on. OR and AND take turns."""
    gates, level = {}, ["t"]
    for step in range(depth):
        gates |= {g: (("or", "and")[step % 2], *(g + i for i in "012")) for g in level}
        level = [g + i for g in level for i in "012"]
    return model_of(gates)
