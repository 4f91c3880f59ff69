"""Which states a shared parameter is about. Only the rows that use it can tell."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from reliabn_gui.model.definitions.gridded import Numeric
from reliabn_gui.model.model import Model
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.values import IntArray


class Use(NamedTuple):
    """The rows of one node that use a shared parameter alike."""

    node: str
    rows: list[int]
    components: IntArray
    states: tuple[str, ...]
    """The state that each component stands for."""


def uses(model: Model, parameter: str) -> Iterator[Use]:
    for name, prior in model.nodes.priors():
        if not parameter or prior.name != parameter:
            continue
        node, definition = model.nodes[name], model.nodes[name].definition
        if node.group and prior in node.group.priors:
            # A factor of its group fills no row, and pairs up with others like a failure.
            states = tuple(sorted(node.states, key=node.failure_states.__contains__))
            yield Use(name, [], np.array(node.failing, np.intp), states)
        if isinstance(definition, Numeric) and prior in definition.rows.doubts.priors:
            doubts, columns = definition.rows.doubts, definition.columns(model.nodes.family(name))
            rows = doubts.rows_of(doubts.priors.index(prior))
            for layout in np.unique(doubts.components[rows], axis=0):
                alike = rows[(doubts.components[rows] == layout).all(axis=1)]
                states = tuple(columns[c] for c in layout.argsort() if layout[c] != NONE)
                yield Use(name, alike.tolist(), layout, states)


def nearest_use(model: Model, parameter: str, name: str, row: int) -> Use:
    """The use that a row should follow: its own, its node's, or one with the same states."""
    states = set(model.nodes[name].states)
    return max(
        uses(model, parameter),
        key=lambda use: (
            use.node == name and row in use.rows,
            use.node == name,
            len(states.intersection(use.states)),
        ),
    )


def components_like(model: Model, use: Use, name: str) -> IntArray:
    """The components that give a parameter the meaning that it has in `use`, for another node.

    States pair up by name, then by failure mark, then in order. Of two states the mark comes
    first, because "yes" can be the failure of one node and "no" that of another.
    """
    definition = model.nodes[name].definition
    if use.node == name or not isinstance(definition, Numeric):
        return use.components
    columns = definition.columns(model.nodes.family(name))
    theirs, ours = _failures(model, use.node), _failures(model, name)
    tests: list[Callable[[str, str], bool]] = [
        lambda own, other: own == other,
        lambda own, other: (own in ours) == (other in theirs),
        lambda _own, _other: True,
    ]
    if len(columns) == 2 and all(len(model.nodes[n].failure_states) == 1 for n in (name, use.node)):
        del tests[0]
    components, free = np.full(len(columns), NONE), dict(enumerate(use.states))
    for test in tests:
        for column in np.flatnonzero(components == NONE).tolist():
            found = next((c for c, state in free.items() if test(columns[column], state)), None)
            if found is not None:
                components[column] = found
                del free[found]
    return components


def _failures(model: Model, name: str) -> frozenset[str]:
    """Of two unmarked states, the first is the one that is asked about."""
    node = model.nodes[name]
    return node.failure_states or frozenset(node.states[: len(node.states) == 2])
