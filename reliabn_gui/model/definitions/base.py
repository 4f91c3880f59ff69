"""What every kind of definition must be able to say and do."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np

from reliabn_gui.model.limits import check_table_size
from reliabn_gui.model.priors.uncertainty import Uncertainty
from reliabn_gui.model.values import FloatArray, IntArray
from reliabn_gui.model.variable import Family, Rewiring, StateChange


@dataclass(frozen=True, eq=False)
class Factor:
    """P(last variable of the scope | the others), with one axis a variable.

    Variables are numbered within the family: 0 to n - 1 are the parents, n is the node, and
    higher numbers are helpers that the definition makes up.
    """

    scope: tuple[int, ...]
    values: FloatArray
    rows: IntArray | None = None
    """For each distribution in `values`, the row of the definition that it is; negative if none."""


class Definition(ABC):
    """An immutable rule for a node's state, given its parents' states."""

    @property
    @abstractmethod
    def kind(self) -> str:
        """The key of this definition in the catalogue of kinds."""

    @abstractmethod
    def caption(self, family: Family) -> str:
        """A word or two for the corner of the node."""

    @abstractmethod
    def explanation(self, family: Family) -> str:
        """What the definition means, in a sentence or two."""

    @abstractmethod
    def check(self, family: Family) -> None:
        """Raise unless the definition fits the family."""

    @abstractmethod
    def factors(self, family: Family) -> list[Factor]:
        """A small Bayesian network that ends in the node's own factor.

        It is a tree: each helper has one factor, listed before the one factor that uses it, and
        the parents enter once each, in their order.
        """

    @abstractmethod
    def rewired(self, change: Rewiring) -> "Definition":
        """The same meaning, as far as possible, after a change to the parents."""

    @abstractmethod
    def restated(self, family: Family, change: StateChange) -> "Definition":
        """The same meaning, as far as possible, after a change to the node's own states."""

    def warnings(self, family: Family) -> list[str]:
        """What is legal but probably unfinished, each as the rest of 'Pump …'."""
        return []

    @property
    def uncertainty(self) -> Uncertainty | None:
        return None

    def needs_averaging(self, family: Family, position: int) -> bool:
        """Whether removing this parent means choosing among, or averaging, different rows."""
        return False

    def averaged(self, family: Family, position: int, weights: FloatArray) -> "Definition":
        """A definition that is, for every state of the parent, the weighted mean of its states."""
        return self

    def gathered(self, family: Family, position: int) -> "Definition":
        """Before losing a parent that changes no row: each row takes its copies' tests."""
        return self

    def expanded(self, family: Family) -> FloatArray:
        """The whole table, a row for each combination of parent states, last parent fastest."""
        states = len(family.child.states)
        check_table_size(family.child.name, family.combinations * states)
        node = len(family.parents)
        # For each helper: its distribution, a row for each combination of the parents it sums up.
        tables = {p: np.eye(size) for p, size in enumerate(family.parent_sizes)}
        for factor in self.factors(family):
            table = factor.values[np.newaxis]
            for variable in factor.scope[:-1]:
                table = np.einsum("rv...,sv->rs...", table, tables.pop(variable), optimize=True)
                table = table.reshape(-1, *table.shape[2:])
            tables[factor.scope[-1]] = table
        return np.minimum(tables[node], 1)
