"""What one node's numbers do to the system's result."""

from typing import NamedTuple

from reliabn_gui.engine.beliefs import Interval, Whiskers
from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.learning.fitting import Fitter
from reliabn_gui.engine.relevance import without_evidence
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.model import Model
from reliabn_gui.model.nodes import Node, Nodes


class Effect(NamedTuple):
    belief: float
    interval: Interval | None


def final_effects(nodes: Nodes, name: str) -> list[str]:
    """The nodes without children that a node leads to, those with failure states first.

    A node that follows itself and can fail counts too, as its children tend to be inspections.
    """
    ends = [
        each
        for each in nodes.with_descendants([name])
        if not nodes.children[each] or (each in nodes[each].previous and nodes[each].failure_states)
    ]
    ends.sort(key=lambda each: bool(nodes.children[each]))
    return sorted(ends, key=lambda each: not nodes[each].failure_states)


def state_of_interest(node: Node) -> str:
    return next(
        (state for state in reversed(node.states) if state in node.failure_states), node.states[0]
    )


def effect_on(model: Model, target: str, memory_limit: int, poll: Poll) -> Effect:
    """The probability of the target's state of interest, after the data and without evidence."""
    posterior = Fitter().fit_model(model, memory_limit, poll)
    if not posterior.converged or posterior.unsettled:
        raise ModelError(posterior.warning)
    state = state_of_interest(model.nodes[target])
    solution = without_evidence(posterior, [target], model.settings, memory_limit, poll)
    interval = None
    if solution.solver.is_uncertain:
        interval = Whiskers.of(solution, model.settings, poll).interval(target, state)
    return Effect(solution.beliefs[target][state], interval)
