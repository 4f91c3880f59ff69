"""Changing how fast a spare ages while it waits."""

from reliabn_gui.model.definitions.ordered import Spare
from reliabn_gui.model.edits.nodes import set_definition
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.model import Model


def set_dormancy(model: Model, spare: str, dormancy: float) -> Model:
    """Set a spare's dormancy, from 0 (cold) to 1 (hot), in every gate that can use it."""
    for name in model.nodes.children[model.nodes.get_node(spare).name]:
        gate, inputs = model.nodes[name].definition, model.nodes[name].parents
        if isinstance(gate, Spare) and spare in inputs[1:]:
            return set_definition(model, name, gate.with_dormancies(inputs, {spare: dormancy}))
    raise ModelError(f"{spare} is not a spare of any gate, so it has no dormancy.")
