"""Small pieces, multiplied out into polynomials of the atoms.

All of a group's small pieces then take two matrix products together, where their plans would take
thousands of small steps.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.learning.arrays import Matrix, distinct, log_sums, run_starts
from reliabn_gui.engine.learning.atoms import Entries
from reliabn_gui.engine.learning.pieces import Piece
from reliabn_gui.engine.network import Network
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.values import BoolArray, FloatArray, IntArray

_TERMS_PER_PATTERN_AND_TABLE = 8
_MOST_TERMS_ON_THE_WAY = 2_000_000
_LEAST_PLAIN_SUM = 1e-250


class Terms(NamedTuple):
    """Products of a constant and some atoms, in the order of the patterns that they add up to."""

    patterns: IntArray
    log_constants: FloatArray
    atoms: IntArray
    """As (term, factor), padded with NONE."""

    def of(self, chosen: BoolArray) -> "Terms":
        """Of some patterns, which are numbered anew."""
        kept = chosen[self.patterns]
        numbers = chosen.cumsum() - 1
        return Terms(numbers[self.patterns[kept]], self.log_constants[kept], self.atoms[kept])

    def with_constants_added(self) -> "Terms":
        """A pattern that has no atom in any of its terms gets a single one."""
        varies = np.bincount(self.patterns, (self.atoms != NONE).any(axis=1)) > 0
        return self if varies.all() else _collected(self)


def multiplied_out(piece: Piece, network: Network, atoms: Entries) -> Terms | None:
    """None if a plan would be cheaper. An impossible pattern has no term."""
    count = len(piece.counts)
    most = _TERMS_PER_PATTERN_AND_TABLE * (count + 2) * len(piece.variables)
    patterns, log_constants = np.arange(count), np.zeros(count)
    known = piece.allowed.keys() - set(piece.variables)
    states = {variable: piece.allowed[variable].argmax(axis=1) for variable in known}
    factors: list[IntArray] = []
    for variable in piece.variables:
        table = network.tables[variable]
        rows = np.zeros(len(patterns), np.intp)
        for parent, size in zip(network.structure.scopes[variable][:-1], table.shape, strict=False):
            rows = rows * size + states[parent]
        entries = table.reshape(-1, table.shape[-1])[rows]
        possible = entries > 0
        if variable in piece.allowed:
            possible &= piece.allowed[variable][patterns]
        kept, chosen = np.nonzero(possible)
        if len(kept) > max(min(4 * most, _MOST_TERMS_ON_THE_WAY), count):
            return None
        states = {each: own[kept] for each, own in states.items()} | {variable: chosen}
        patterns, factors = patterns[kept], [factor[kept] for factor in factors]
        logs = np.log(entries[kept, chosen])
        if (own_atoms := atoms.in_table(network, variable)) is not None:
            factors.append(own_atoms[rows[kept], chosen])
            logs[factors[-1] != NONE] = 0
        log_constants = log_constants[kept] + logs
    products = np.sort(np.array(factors, np.intp).reshape(len(factors), len(patterns)).T, axis=1)
    terms = _collected(Terms(patterns, log_constants, products))
    return terms if len(terms.patterns) <= most else None


def _collected(terms: Terms) -> Terms:
    """Like terms added up."""
    if np.diff(terms.patterns).all():
        return terms
    first, kinds = distinct([terms.patterns, *terms.atoms.T], len(terms.patterns))
    log_constants = np.full(len(first), -np.inf)
    np.logaddexp.at(log_constants, kinds, terms.log_constants)
    return Terms(terms.patterns[first], log_constants, terms.atoms[first])


class Polynomials:
    """The log probabilities of patterns, from the logs of a group's atoms."""

    def __init__(self, parts: Sequence[Terms], local: IntArray, atoms: int) -> None:
        """`local` has each atom's number within the group."""
        patterns, rows, columns, terms, count = [], [], [], 0, 0
        for part in parts:
            own_terms, factors = np.nonzero(part.atoms != NONE)
            rows.append(terms + own_terms)
            columns.append(local[part.atoms[own_terms, factors]])
            patterns.append(count + part.patterns)
            terms, count = terms + len(part.patterns), count + int(part.patterns[-1]) + 1
        self._patterns = np.concatenate(patterns)
        self._starts = run_starts(self._patterns)
        self._log_constants = np.concatenate([part.log_constants for part in parts])[:, None]
        self._powers = Matrix(np.concatenate(rows), np.concatenate(columns), 1, (terms, atoms))
        self._adding = Matrix(self._patterns, np.arange(terms), 1, (count, terms))
        self.width = terms
        self.overhead, self.cost = 25.0, 0.012 * terms

    def log_probabilities(self, logs: FloatArray) -> FloatArray:
        return self._forward(logs, False)[0]

    def with_gradient(self, logs: FloatArray, counts: FloatArray) -> tuple[FloatArray, FloatArray]:
        log_p, shares = self._forward(logs, True)
        shares *= counts[self._patterns]
        return log_p, self._powers.transposed_times(shares)

    def _forward(self, logs: FloatArray, as_shares: bool) -> tuple[FloatArray, FloatArray]:
        log_terms = self._powers.times(logs)
        log_terms += self._log_constants
        terms = np.exp(log_terms)
        sums = self._adding.times(terms)
        if not sums.min() > _LEAST_PLAIN_SUM:
            return log_sums(log_terms, self._patterns, self._starts)
        if as_shares:
            terms /= sums[self._patterns]
        return np.log(sums), terms
