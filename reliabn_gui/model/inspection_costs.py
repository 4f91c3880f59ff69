"""What it costs to look at a node of the unit under study."""

import math
from collections.abc import Mapping
from numbers import Real

from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.values import FrozenMap

USUAL_COST = 1.0
OUT_OF_REACH = math.inf
_LEAST, _MOST = 1e-12, 1e12


def checked_costs(nodes: Nodes, costs: Mapping[str, float]) -> FrozenMap[float]:
    for name, cost in costs.items():
        nodes.get_node(name)
        if not isinstance(cost, Real) or not (_LEAST <= cost <= _MOST or cost == OUT_OF_REACH):
            raise ModelError(
                f"The cost of inspecting {name} must be a number from 1e-12 to 1e12, not {cost!r}."
            )
    return FrozenMap((name, float(cost)) for name, cost in costs.items() if cost != USUAL_COST)
