"""Whether failures, once they have happened, stay: only then do nodes have lifetimes.

It goes by the moves that each variable can make as time passes. So a table need be monotone only in
the parents that change, and the helpers of a wide gate are judged like any table.
"""

import graphlib
import itertools
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.network import Network
from reliabn_gui.engine.ordered.lowering import Lowering
from reliabn_gui.model.life.forms import AGEING, REPAIRABLE
from reliabn_gui.model.life.parameter import Parameter, Value
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.values import BoolArray, FloatArray, IntArray

_MOST_STATES_TO_ORDER = 5
ROUNDING = 1e-12


class Drift(NamedTuple):
    """How a table with chance in it moves: each row `after` lies further along than `before`."""

    order: tuple[int, ...]
    before: IntArray
    after: IntArray

    def is_kept(self, table: FloatArray) -> BoolArray:
        """For a table as (row, state, draw)."""
        further = table[:, self.order[:0:-1]].cumsum(axis=1)
        kept = further[self.after] >= further[self.before] * (1 - ROUNDING)
        return np.asarray(kept.all(axis=(0, 1)))


class Motion:
    def __init__(self, nodes: Nodes, network: Network, lowering: Lowering | None = None) -> None:
        """The network has plain tables in the places of the timed parts."""
        modules, holders = (lowering.courses, lowering.holders) if lowering else ({}, {})
        self._members = {name for hidden in modules for name in nodes.children[hidden]}
        self._dependents = {holder: name for name, holder in holders.items()}
        self._nodes, self._network = nodes, network
        self.moves: dict[int, BoolArray] = {}
        """For each variable that changes with time, whether one state can follow another."""
        self.drifts: dict[int, Drift] = {}
        self._obstacles: dict[str, str] = {}
        moving = set(nodes.with_descendants([*nodes.timed, *self._members])).difference(modules)
        order = graphlib.TopologicalSorter({n: nodes[n].parents for n in moving}).static_order()
        for name in filter(moving.__contains__, order):
            inherited = (self._obstacles[p] for p in nodes[name].parents if p in self._obstacles)
            if obstacle := next(inherited, "") or self._follow(name):
                self._obstacles[name] = obstacle

    def obstacle(self, names: Iterable[str]) -> str:
        """Why one of these nodes has no lifetime, as a clause; empty if all have."""
        return next((self._obstacles[name] for name in names if name in self._obstacles), "")

    def _follow(self, name: str) -> str:
        failing, variable = np.array(self._nodes[name].failing), self._network.variables[name]
        if name in self._members:  # of a module, in which no failure mends
            self.moves[variable] = np.outer(~failing, failing)
            return ""
        if part := self._nodes.timed.get(name):
            self.moves[variable] = np.outer(~failing, failing)
            if name in self._dependents:
                name = self._dependents[name]
            elif group := self._nodes[name].hidden_in:
                name = f"each member of {group}"
            if part.kind == AGEING and _is_surely_positive(part.values["beta"]):
                return f"{name} improves with age"
            return f"{name} is repairable" if part.kind == REPAIRABLE else ""
        for member in self._network.members[name]:
            if not self._move(member, failing if member == variable else None):
                return f"the table of {name} is not monotone: a failure of an input can mend it"
        return ""

    def _move(self, variable: int, failing: BoolArray | None) -> bool:
        table = self._network.tables[variable]
        size = table.shape[-1]
        numbers, rows = (
            np.arange(table.size // size).reshape(table.shape[:-1]),
            table.reshape(-1, size),
        )
        pairs = [
            numbers.take(move, axis).swapaxes(0, axis).reshape(2, -1)
            for axis, parent in enumerate(self._network.structure.scopes[variable][:-1])
            if parent in self.moves
            for move in np.argwhere(self.moves[parent])
        ]
        if not pairs:
            return True
        before, after = np.hstack(pairs)
        mends = np.zeros((size, size), bool) if failing is None else np.outer(failing, ~failing)
        if (np.count_nonzero(rows, axis=1) == 1).all():
            moves = np.eye(size, dtype=bool)
            moves[rows[before].argmax(axis=1), rows[after].argmax(axis=1)] = True
            for _ in range(size.bit_length()):
                moves = moves @ moves
            moves &= ~np.eye(size, dtype=bool)
            self.moves[variable] = moves
            return not (moves & (moves.T | mends)).any()
        for order in _orders(size):
            drift, ranks = Drift(order, before, after), np.argsort(order)
            moves = ranks[:, None] < ranks
            if not (moves & mends).any() and drift.is_kept(rows[..., None]).all():
                self.moves[variable], self.drifts[variable] = moves, drift
                return True
        return False


def _orders(size: int) -> list[tuple[int, ...]]:
    natural = tuple(range(size))
    others = itertools.permutations(natural) if size <= _MOST_STATES_TO_ORDER else ()
    return [natural, natural[::-1], *others]


def _is_surely_positive(value: Value) -> bool:
    return (value.typical.quantile(0.001) if isinstance(value, Parameter) else value) > 0
