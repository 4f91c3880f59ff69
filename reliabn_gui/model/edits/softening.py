"""Turning a gate into something with numbers, which says the same until one is changed."""

from reliabn_gui.model.definitions.gate import Gate
from reliabn_gui.model.definitions.noisy import NoisyAnd, NoisyOr
from reliabn_gui.model.definitions.table import Table, check_fits_table
from reliabn_gui.model.edits.nodes import set_definition
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.model import Model


def convert_to_table(model: Model, name: str) -> Model:
    """Replace a gate by its truth table."""
    gate, family = _gate(model, name), model.nodes.family(name)
    check_fits_table(family)
    return set_definition(model, name, Table(gate.expanded(family)))


def make_noisy(model: Model, name: str) -> Model:
    """Replace a gate by a noisy-OR or noisy-AND whose inputs always act, and that has no leak."""
    gate, family = _gate(model, name), model.nodes.family(name)
    inputs = len(family.parents)
    if gate.logic == "or" or gate.k == 1:
        return set_definition(model, name, NoisyOr([1.0] * inputs))
    if gate.logic == "and" or gate.k == inputs:
        return set_definition(model, name, NoisyAnd([1.0] * inputs))
    raise ModelError(
        f"The {gate.caption(family)} gate {name} has no noisy form: a noisy-OR fails with any one "
        "input and a noisy-AND with all, so either would change its probabilities. "
        "As a table it keeps them, and any row can be changed."
    )


def _gate(model: Model, name: str) -> Gate:
    node = model.nodes.get_node(name)
    if not isinstance(node.definition, Gate):
        raise ModelError(f"{name} is not a logic gate.")
    if not node.parents:
        raise ModelError(f"Give the gate {name} its inputs first.")
    return node.definition
