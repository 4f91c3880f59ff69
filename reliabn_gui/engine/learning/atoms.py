"""Numbering the uncertain numbers.

An unknown is one prior, or one row with a sample size. Each of its components is an atom, and
every uncertain entry of every table is one of the atoms.
"""

from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.network import Network
from reliabn_gui.model.definitions.gridded import Numeric
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.priors.base import Distribution
from reliabn_gui.model.priors.prior import Prior
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.rows import Rows
from reliabn_gui.model.values import IntArray


class Unknown(NamedTuple):
    node: str
    row: int
    """Where it is first used."""
    prior: Prior | None
    atoms: range


def rows_of(nodes: Nodes, name: str) -> Rows:
    definition = nodes[name].definition
    assert isinstance(definition, Numeric)
    return definition.rows


class Atoms:
    def __init__(self, nodes: Nodes) -> None:
        self.nodes = nodes
        self.count = 0
        self.unknowns: list[Unknown] = []
        self.of_rows: dict[str, IntArray] = {}
        """For each uncertain node, the atom in each row and column; NONE for a constant."""
        self.of_priors: dict[str, list[int]] = {}
        """For each uncertain node, the unknown that each of its priors is."""
        shared: dict[str, int] = {}
        for name in nodes.uncertain:
            self._number(name, shared)
        sizes = [len(unknown.atoms) for unknown in self.unknowns]
        self.unknown_of: IntArray = np.repeat(np.arange(len(sizes)), sizes)

    def distribution(self, unknown: int) -> Distribution:
        node, row, prior, _ = self.unknowns[unknown]
        rows = rows_of(self.nodes, node)
        return prior.distribution if prior else rows.doubts.implied_dirichlet(rows.values, row)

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
