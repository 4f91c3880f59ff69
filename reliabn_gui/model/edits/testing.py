"""The costs of tests."""

from dataclasses import replace

from reliabn_gui.model.model import Model
from reliabn_gui.model.testing import TestCost


def set_test_cost(
    model: Model,
    node: str,
    unit: float = 1.0,
    *,
    time: float = 0.0,
    setup: float = 0.0,
    possible: bool = True,
) -> Model:
    """A test costs `setup`, and for each unit `unit` plus `time` times the age that it runs to."""
    model.nodes.get_node(node)
    costs = {**model.test_costs, node: TestCost(unit, time, setup, possible)}
    return replace(model, test_costs={n: own for n, own in costs.items() if own != TestCost()})
