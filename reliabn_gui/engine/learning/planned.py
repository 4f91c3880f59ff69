"""A large piece, evaluated by a back end with a batch axis over patterns and draws."""

from collections.abc import Iterator

import numpy as np

from reliabn_gui.engine.back_end import Findings
from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.choice import back_end_for
from reliabn_gui.engine.learning.arrays import Matrix
from reliabn_gui.engine.learning.atoms import Entries
from reliabn_gui.engine.learning.pieces import Piece
from reliabn_gui.engine.network import Network, Structure
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.values import BoolArray, FloatArray, IntArray

_ITEMS_AT_ONCE = 2048


class Planned:
    """The log probabilities of the piece's patterns, from the logs of the atoms."""

    def __init__(
        self, piece: Piece, network: Network, atoms: Entries, memory_limit: int, poll: Poll
    ) -> None:
        variables, multiplied = sorted({*piece.variables, *piece.allowed}), set(piece.variables)
        numbers = {variable: number for number, variable in enumerate(variables)}
        self.patterns = len(piece.counts)
        self.allowed: dict[int, BoolArray] = {numbers[v]: a.T for v, a in piece.allowed.items()}
        """As (state, pattern)."""
        self.entries: dict[int, IntArray] = {}
        """The atom of each entry of the uncertain tables."""
        tables, scopes = [], []
        for number, variable in enumerate(variables):
            table, scope = network.tables[variable], network.structure.scopes[variable]
            if variable not in multiplied:
                table, scope = np.ones(table.shape[-1]), scope[-1:]
            elif (own := atoms.in_table(network, variable)) is not None and own.max() != NONE:
                self.entries[number] = own.ravel()
            tables.append(table)
            scopes.append(tuple(numbers[each] for each in scope))
        sizes = tuple(table.shape[-1] for table in tables)
        structure = Structure(sizes, tuple(scopes), 1)
        self.back_end, self._poll = back_end_for(structure, tables, memory_limit, poll), poll
        self._items = min(self.back_end.items_within(memory_limit), _ITEMS_AT_ONCE)
        self.width, self.overhead = self.patterns, 15.0 * len(tables)
        self.cost = self.patterns * (0.05 * len(tables) + 0.002 * self.back_end.multiplications)
        self.atoms: IntArray = np.concatenate([np.zeros(0, np.intp), *self.entries.values()])
        means = np.concatenate([np.zeros(0), *(tables[n].ravel() for n in self.entries)])
        self._constants = np.where(self.atoms == NONE, means, 0)[:, None]

    def localise(self, local: IntArray, atoms: int) -> None:
        """Give the atoms their numbers within the group, before any draw is evaluated."""
        places = np.flatnonzero(self.atoms != NONE)
        self._placing = Matrix(places, local[self.atoms[places]], 1, (len(self.atoms), atoms))

    def at_means(self) -> FloatArray:
        return np.concatenate([self._log_z({}, part, 1) for part in self._parts(1)])

    def log_probabilities(self, logs: FloatArray) -> FloatArray:
        parts = []
        for start in range(0, logs.shape[1], self._items):
            chunk = logs[:, start : start + self._items]
            tables, draws = self._drawn(chunk), chunk.shape[1]
            own = [self._log_z(tables, part, draws) for part in self._parts(draws)]
            parts.append(np.concatenate(own).reshape(-1, draws))
        return np.hstack(parts)

    def with_gradient(self, logs: FloatArray, counts: FloatArray) -> tuple[FloatArray, FloatArray]:
        tables, draws = self._drawn(logs), logs.shape[1]
        log_p, gradient = [], np.zeros((len(self.atoms), draws))
        for part in self._parts(draws):
            log_z, shares = self.back_end.shares(
                *self._batch(tables, part, draws), self.entries, poll=self._poll
            )
            log_p.append(log_z.reshape(-1, draws))
            by_entry = np.concatenate([each.reshape(-1, len(log_z)) for each in shares])
            gradient += (by_entry.reshape(len(by_entry), -1, draws) * counts[part]).sum(axis=1)
        return np.vstack(log_p), self._placing.transposed_times(gradient)

    def _parts(self, draws: int) -> Iterator[slice]:
        step = max(self._items // draws, 1)
        return (slice(at, min(at + step, self.patterns)) for at in range(0, self.patterns, step))

    def _drawn(self, logs: FloatArray) -> dict[int, FloatArray]:
        """The uncertain tables, as (entry, draw)."""
        entries = self._placing.times(np.exp(logs)) + self._constants
        ends = np.cumsum([len(own) for own in self.entries.values()])
        return dict(zip(self.entries, np.split(entries, ends[:-1]), strict=True))

    def _log_z(self, drawn: dict[int, FloatArray], part: slice, draws: int) -> FloatArray:
        return self.back_end.log_z(*self._batch(drawn, part, draws), self._poll)

    def _batch(
        self, drawn: dict[int, FloatArray], part: slice, draws: int
    ) -> tuple[dict[int, FloatArray], Findings]:
        """The tables that vary and the findings, for each pattern and draw."""
        tables, patterns = self.back_end.tables, part.stop - part.start
        varying = {
            n: np.tile(own, patterns).reshape(*tables[n].shape, -1) for n, own in drawn.items()
        }
        weights = {
            n: own[:, part].repeat(draws, 1).astype(float) for n, own in self.allowed.items()
        }
        return varying, Findings(weights)
