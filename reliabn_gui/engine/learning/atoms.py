"""Numbering the uncertain numbers.

An unknown is one prior, or one row with a sample size. Each of its components is an atom, and
every uncertain entry of every table is one of the atoms. After those come the reals: rates, lives,
shapes, weights and the arguments of their priors, each an unknown with a single atom.
"""

import copy
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple, Protocol

import numpy as np

from reliabn_gui.engine.learning.arrays import components
from reliabn_gui.engine.learning.experts import weights_of
from reliabn_gui.engine.network import Network
from reliabn_gui.model.data.base import DataSet
from reliabn_gui.model.definitions.gridded import Numeric
from reliabn_gui.model.life.forms import Dimension
from reliabn_gui.model.life.parameter import Parameter
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.priors.base import Distribution, Scalar
from reliabn_gui.model.priors.prior import Prior
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.rows import Rows
from reliabn_gui.model.values import IntArray


class Unknown(NamedTuple):
    node: str
    row: int
    """Where it is first used. A node's reals count down from -1."""
    prior: Prior | None
    atoms: range


class Real(NamedTuple):
    parameter: Parameter
    meaning: str
    """As in 'Pump.shape'."""
    dimension: Dimension | None
    """None for the argument of a prior."""
    parents: dict[str, int]
    """The atom of each uncertain argument of its prior."""


def rows_of(nodes: Nodes, name: str) -> Rows:
    definition = nodes[name].definition
    assert isinstance(definition, Numeric)
    return definition.rows


class Entries(Protocol):
    def in_table(self, network: Network, variable: int) -> IntArray | None: ...


class Atoms:
    def __init__(self, nodes: Nodes, data: Iterable[DataSet] = ()) -> None:
        nodes = self.nodes = nodes.expanded
        self.count = 0
        self.unknowns: list[Unknown] = []
        self.of_rows: dict[str, IntArray] = {}
        """For each uncertain node, the atom in each row and column; NONE for a constant."""
        self.of_priors: dict[str, list[int]] = {}
        """For each uncertain node, the unknown that each of its priors is."""
        shared: dict[str, int] = {}
        for name in nodes.uncertain:
            self._number(name, shared)
        self.reals: dict[int, Real] = {}
        self.of_parts: dict[str, dict[str, int]] = {}
        """For each timed part with uncertain numbers, their atoms by slot."""
        self.of_experts: dict[str, int] = {}
        self._named: dict[str, int] = {}
        for name, part in nodes.timed.items():
            for slot in part.form.slots:
                if isinstance(value := part.values[slot.key], Parameter):
                    meaning = f"{nodes[name].hidden_in or name}.{slot.key}"
                    atom = self._add_real(name, value, meaning, slot.dimension)
                    self.of_parts.setdefault(name, {})[slot.key] = atom
        for expert, weight in weights_of(data).items():
            if isinstance(weight, Parameter):
                self.of_experts[expert] = self._add_real(expert, weight, f"{expert}.weight", "none")
        sizes = [len(unknown.atoms) for unknown in self.unknowns]
        self.unknown_of: IntArray = np.repeat(np.arange(len(sizes)), sizes)

    def distribution(self, unknown: int) -> Distribution:
        node, row, prior, _ = self.unknowns[unknown]
        rows = rows_of(self.nodes, node)
        return prior.distribution if prior else rows.doubts.implied_dirichlet(rows.values, row)

    def marginal(self, atom: int) -> Scalar | None:
        unknown = int(self.unknown_of[atom])
        return self.distribution(unknown).marginal(atom - self.unknowns[unknown].atoms.start)

    @cached_property
    def clusters(self) -> list[list[int]]:
        """The reals, in sets that a common part or a common prior ties together."""
        first = self.count - len(self.reals)
        ties = [[atom, *real.parents.values()] for atom, real in self.reals.items()]
        ties += [list(own.values()) for own in self.of_parts.values()]
        labels = components(len(self.reals), ([atom - first for atom in tie] for tie in ties))
        found: dict[int, list[int]] = {}
        for atom, label in enumerate(labels, first):
            found.setdefault(label, []).append(atom)
        return list(found.values())

    def with_fixed(self, nodes: Nodes, real: int | None) -> "Atoms":
        """The same numbering for parts with other fixed numbers, of which this real may be one."""
        result = copy.copy(self)
        slots = (
            (n, {k: a for k, a in own.items() if a != real}) for n, own in self.of_parts.items()
        )
        clusters = ([atom for atom in cluster if atom != real] for cluster in self.clusters)
        result.nodes, result.of_parts = nodes, {name: own for name, own in slots if own}
        result.clusters = list(filter(None, clusters))
        return result

    def behind(self, name: str) -> IntArray:
        """The atoms in a node's own definition, and those of their priors."""
        if (table := self.of_rows.get(name)) is not None:
            return np.asarray(table[table != NONE])
        return np.array(self.with_parents(self.of_parts.get(name, {}).values()), np.intp)

    def with_parents(self, reals: Iterable[int]) -> list[int]:
        found = set(reals)
        return sorted(
            found.union(*(self.with_parents(self.reals[a].parents.values()) for a in found))
        )

    def in_table(self, network: Network, variable: int) -> IntArray | None:
        """The atom of each entry, as (distribution, state). None if all are constants."""
        node, sources = network.sources.get(variable, ("", None))
        if sources is None or node not in self.of_rows:
            return None
        return np.where(sources[:, None] >= 0, self.of_rows[node][sources], NONE)

    def _number(self, name: str, shared: dict[str, int]) -> None:
        rows = rows_of(self.nodes, name)
        doubts, atoms = rows.doubts, np.full(rows.values.shape, NONE)
        self.of_priors[name] = []
        for number, prior in enumerate(doubts.priors):
            used = doubts.rows_of(number)
            if (unknown := shared.get(prior.name)) is None:
                unknown = self._add(name, int(used[0]), prior, len(prior.distribution.means))
            if prior.name:
                shared[prior.name] = unknown
            self.of_priors[name].append(unknown)
            atoms[used] = self.unknowns[unknown].atoms.start + doubts.components[used]
        for row in np.flatnonzero(doubts.sample_sizes != np.inf).tolist():
            atoms[row] = self.unknowns[self._add(name, row, None, len(atoms[row]))].atoms
        possible = rows.values > 0
        self.of_rows[name] = np.where(possible & (possible.sum(axis=1) > 1)[:, None], atoms, NONE)

    def _add(self, node: str, row: int, prior: Prior | None, size: int) -> int:
        self.unknowns.append(Unknown(node, row, prior, range(self.count, self.count + size)))
        self.count += size
        return len(self.unknowns) - 1

    def _add_real(
        self, owner: str, parameter: Parameter, meaning: str, dimension: Dimension | None
    ) -> int:
        if parameter.name in self._named:
            return self._named[parameter.name]
        parents = {
            key: self._add_real(owner, parent, f"{parameter.name or meaning}.{key}", None)
            for key, parent in parameter.parents.items()
        }
        last = self.unknowns[-1] if self.unknowns else None
        row = min(last.row, 0) - 1 if last and last.node == owner else -1
        atom = self.unknowns[self._add(owner, row, None, 1)].atoms.start
        self.reals[atom] = Real(parameter, meaning, dimension, parents)
        if parameter.name:
            self._named[parameter.name] = atom
        return atom
