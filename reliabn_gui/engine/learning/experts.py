"""Experts' failure rates as pseudo-data.

One over a stated rate counts as the mean of N exponential lifetimes, where N is the expert's
weight. The density keeps its factors in N, without which the weights would depend on the time unit.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from reliabn_gui.model import special
from reliabn_gui.model.data.base import DataSet
from reliabn_gui.model.data.judgements import StatedRates
from reliabn_gui.model.definitions.gate import Gate
from reliabn_gui.model.definitions.table import Deterministic, Table
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.parameter import Value
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.values import FloatArray, IntArray


def weights_of(data: Iterable[DataSet]) -> dict[str, Value]:
    found: dict[str, Value] = {}
    for each in data:
        for expert, weight in each.weights.items() if isinstance(each, StatedRates) else ():
            if found.setdefault(expert, weight) != weight:
                raise ModelError(
                    f"{expert} has one weight for all statements, but two data sets give it "
                    "different priors."
                )
    return found


def series_parts(nodes: Nodes, name: str) -> list[str]:
    """The parts whose rates add up to the node's. Raises if that is not constant."""
    behind = nodes.with_ancestors([name])
    for each in behind:
        if group := nodes[each].hidden_in:
            raise ModelError(
                f"A stated rate needs independent parts, but {name} depends on the common-cause "
                f"group {group}. Give the members’ rate a prior instead."
            )
        part = nodes.timed.get(each)
        if not (part.form.law == "exponential" if part else _is_or(nodes, each)):
            cause = (
                "is not exponential" if part else "is neither an exponential part nor an OR gate"
            )
            raise ModelError(
                f"A stated rate needs an exponential part or a series of them, but {each} {cause}, "
                f"so {name} has no constant rate."
            )
    return [each for each in behind if each in nodes.timed]


def _is_or(nodes: Nodes, name: str) -> bool:
    node, family = nodes[name], nodes.family(name)
    if not node.parents:
        return False
    if isinstance(gate := node.definition, Gate):
        return gate.logic == "or" or gate.k == 1 or (gate.logic, len(node.parents)) == ("and", 1)
    if not isinstance(gate, Table | Deterministic):
        return False
    is_gate = sorted(node.failing) == [False, True] and all(
        parent.failure_states for parent in family.parents
    )
    return is_gate and np.array_equal(gate.expanded(family), Gate("or").expanded(family))


class Statement(NamedTuple):
    rate: float
    weight: int
    """An atom, or NONE for `fixed_weight`."""
    fixed_weight: float
    powers: dict[str, tuple[int, int]]
    """For each uncertain part an atom, and the power of it that is the part's rate."""
    fixed_rate: float

    @property
    def atoms(self) -> list[int]:
        return [atom for atom, _ in self.powers.values()] + [self.weight] * (self.weight != NONE)


class PseudoData:
    """A term of a group's log-likelihood."""

    def __init__(self, statements: Sequence[Statement], local: IntArray) -> None:
        factors = sorted({each for s in statements for each in s.powers.values()})
        self._atoms = local[np.array([atom for atom, _ in factors], np.intp)]
        self._powers = np.array([power for _, power in factors], float)[:, None]
        self._adding = np.array(
            [[list(s.powers.values()).count(each) / s.rate for each in factors] for s in statements]
        )
        self._fixed = np.array([[s.fixed_rate / s.rate] for s in statements])
        self._log_rates = np.log([[s.rate] for s in statements])
        self._weights = np.array(
            [s.weight if s.weight == NONE else local[s.weight] for s in statements]
        )
        self._log_fixed_weights = np.log([[s.fixed_weight] for s in statements])
        self.width, self.overhead, self.cost = len(statements), 40.0, 0.06 * len(statements)

    def value(self, logs: FloatArray) -> FloatArray:
        return self._forward(logs)[0]

    def with_gradient(self, logs: FloatArray) -> tuple[FloatArray, FloatArray]:
        value, rates, ratios, weights, fit = self._forward(logs)
        gradient, is_uncertain = np.zeros(logs.shape), self._weights != NONE
        by_rates = self._adding.T @ (weights * (1 / ratios - 1))
        np.add.at(gradient, self._atoms, by_rates * rates * self._powers)
        by_weights = weights * (fit + 1 - special.digamma(weights))
        np.add.at(gradient, self._weights[is_uncertain], by_weights[is_uncertain])
        return value, gradient

    def _forward(self, logs: FloatArray) -> tuple[FloatArray, ...]:
        rates = np.exp(self._powers * logs[self._atoms])
        ratios = self._adding @ rates + self._fixed
        own = self._weights[:, None]
        log_weights = np.where(own == NONE, self._log_fixed_weights, logs[self._weights])
        weights, fit = np.exp(log_weights), log_weights + np.log(ratios) - ratios
        value = weights * fit - special.gammaln(weights) - self._log_rates
        return value.sum(axis=0), rates, ratios, weights, fit
