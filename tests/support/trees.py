"""Random fault trees, and what brute force says of them."""

import itertools
import math

import numpy as np

import reliabn_gui as rb
from reliabn_gui.engine import choice, solver
from reliabn_gui.engine.learning import life_data, planned
from reliabn_gui.model.nodes import Node, Nodes


def use_diagrams(monkeypatch):
    """Send even the smallest network to the back end that only large trees take."""
    usual = choice.back_end_for

    def back_end_for(structure, tables, memory_limit, poll, earlier=None):
        if earlier is not None and earlier.structure == structure:
            return usual(structure, tables, memory_limit, poll, earlier)
        return choice.decisions_for(structure, tables, memory_limit, poll)

    for module in (solver, planned, life_data):
        monkeypatch.setattr(module, "back_end_for", back_end_for)


def random_tree(rng, logics=("and", "or", "or", "and", "k-of-n"), events=6, gates=6):
    """Events E0…, gates G0… that share inputs, and a gate Top over the unused ones."""
    model = rb.Model()
    for number in range(events):
        p = float(rng.choice([1e-7, 0.01, 0.1, 0.5, 0.9]) * rng.uniform(0.5, 1))
        model = rb.add_node(model, f"E{number}", rb.Table([1 - p, p]))
    for number in range(gates + 1):
        logic = str(rng.choice(logics))
        inputs = [str(name) for name in rng.permutation(list(model.nodes))[: rng.integers(2, 5)]]
        if number == gates:
            logic, inputs = str(rng.choice(["and", "or"])), model.nodes.tops
        inputs = inputs[:1] if logic == "not" else inputs
        if logic == "noisy-or":
            definition = rb.NoisyOr(rng.uniform(0.2, 1, len(inputs)), 0.01)
        elif logic == "table":
            chances = rng.choice([0, 0.3, 0.999, 1], 2 ** len(inputs))
            definition = rb.Table(np.transpose([1 - chances, chances]))
        else:
            definition = rb.Gate(logic, 2 if logic == "k-of-n" else None)
        model = rb.add_node(
            model, "Top" if number == gates else f"G{number}", definition, parents=inputs
        )
    return model


def states_given(model, failed, forced=()):
    """Of a tree of plain gates: whether each node has failed when just these events have."""
    found, forced = {}, dict(forced)
    for name, node in model.nodes.items():
        count, gate = sum(found[parent] for parent in node.parents), node.definition
        if name in forced or not node.parents:
            found[name] = forced.get(name, name in failed)
        elif gate.logic in ("not", "xor"):
            found[name] = (count + (gate.logic == "not")) % 2 == 1
        else:
            found[name] = count >= {"and": len(node.parents), "or": 1}.get(gate.logic, gate.k)
    return found


def worlds(model):
    """Each set of failed events, with its probability."""
    rows = {
        n: node.definition.rows.values[0] for n, node in model.nodes.items() if not node.parents
    }
    for states in itertools.product((0, 1), repeat=len(rows)):
        chosen = list(zip(rows, states, strict=True))
        yield frozenset(n for n, s in chosen if s), math.prod(rows[n][s] for n, s in chosen)


def minimal(sets):
    sets = set(sets)
    return {one for one in sets if not any(other < one for other in sets)}


def entangled(size, seed=0, definition=lambda number: rb.Table([0.99, 0.01])):
    """Top is an OR of ANDs of three random events each, which defeats every method when large."""
    rng, states = np.random.default_rng(seed), ("Working", "Failed")

    def node(name, definition, parents=()):
        return Node(
            name=name,
            states=states,
            failure_states=frozenset(states[1:]),
            definition=definition,
            parents=tuple(parents),
        )

    events = [node(f"E{number}", definition(number)) for number in range(size)]
    gates = [
        node(f"G{number}", rb.Gate("and"), (f"E{e}" for e in rng.permutation(size)[:3]))
        for number in range(3 * size)
    ]
    top = node("Top", rb.Gate("or"), (gate.name for gate in gates))
    return rb.Model(nodes=Nodes([*events, *gates, top]))
