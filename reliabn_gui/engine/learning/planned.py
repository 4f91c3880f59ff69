"""Large pieces, evaluated by a plan with a batch axis over patterns and draws."""

from collections.abc import Iterator, Sequence

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.exact.contraction import Contraction
from reliabn_gui.engine.exact.plan import compile_plan
from reliabn_gui.engine.learning.arrays import Matrix
from reliabn_gui.engine.learning.atoms import Atoms
from reliabn_gui.engine.learning.pieces import Piece
from reliabn_gui.engine.network import Network, Structure
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.values import FloatArray, IntArray

OVERHEAD_PER_TABLE, COST_PER_TABLE = 30.0, 0.06
_ITEMS_AT_ONCE = 2048


def variables_of(pieces: Sequence[Piece]) -> list[int]:
    return sorted({v for piece in pieces for v in (*piece.variables, *piece.allowed)})


class Planned:
    """The log probabilities of the pieces' patterns, from the logs of the atoms.

    One plan serves all the pieces. For a pattern, a table outside its piece is replaced by a 1 for
    one state: the known one, or any.
    """

    def __init__(
        self, pieces: Sequence[Piece], network: Network, atoms: Atoms, memory_limit: int, poll: Poll
    ) -> None:
        variables = variables_of(pieces)
        numbers = {variable: number for number, variable in enumerate(variables)}
        multiplied = {variable for piece in pieces for variable in piece.variables}
        self._count = sum(len(piece.counts) for piece in pieces)
        self._tables: list[FloatArray] = []
        self._entered: dict[int, tuple[FloatArray, FloatArray | None]] = {}
        """For tables that differ between patterns: the factor on each state, and an addend."""
        self._atoms: dict[int, IntArray] = {}
        scopes = []
        for number, variable in enumerate(variables):
            table, scope = network.tables[variable], network.structure.scopes[variable]
            if variable not in multiplied:
                table, scope = np.ones(table.shape[-1]), scope[-1:]
            elif (own := atoms.in_table(network, variable)) is not None and own.max() != NONE:
                self._atoms[number] = own.ravel()
            self._tables.append(table)
            scopes.append(tuple(numbers[each] for each in scope))
            self._enter(number, variable, pieces, variable in multiplied)
        sizes = tuple(table.shape[-1] for table in self._tables)
        plan = compile_plan(Structure(sizes, tuple(scopes), 1), memory_limit, poll)
        self._plan = Contraction(plan, self._tables, memory_limit)
        self._items = min(self._plan.items_within(memory_limit), _ITEMS_AT_ONCE)
        self.width = self._count
        self.overhead = OVERHEAD_PER_TABLE * len(variables)
        self.cost = self._count * max(COST_PER_TABLE * len(variables), plan.memory * 2e-5)
        self.localise(np.arange(atoms.count), atoms.count)

    @property
    def atoms(self) -> IntArray:
        return np.unique(self._entries[self._entries != NONE])

    def localise(self, local: IntArray, atoms: int) -> None:
        """From now on the atoms have these numbers."""
        self._entries = np.concatenate([np.zeros(0, np.intp), *self._atoms.values()])
        places = np.flatnonzero(self._entries != NONE)
        shape = (len(self._entries), atoms)
        self._placing = Matrix(places, local[self._entries[places]], 1, shape)
        means = np.concatenate([np.zeros(0), *(self._tables[n].ravel() for n in self._atoms)])
        self._constants = np.where(self._entries == NONE, means, 0)[:, None]

    def at_means(self) -> FloatArray:
        tables = {number: self._tables[number].reshape(-1, 1) for number in self._atoms}
        return np.concatenate(
            [self._plan.log_z(self._batch(tables, part, 1)[0]) for part in self._parts(1)]
        )

    def log_probabilities(self, logs: FloatArray) -> FloatArray:
        parts = []
        for start in range(0, logs.shape[1], self._items):
            chunk = logs[:, start : start + self._items]
            tables, draws = self._drawn(chunk), chunk.shape[1]
            own = [self._plan.log_z(self._batch(tables, p, draws)[0]) for p in self._parts(draws)]
            parts.append(np.concatenate(own).reshape(-1, draws))
        return np.hstack(parts)

    def with_gradient(self, logs: FloatArray, counts: FloatArray) -> tuple[FloatArray, FloatArray]:
        tables, draws = self._drawn(logs), logs.shape[1]
        log_p, gradient = [], np.zeros((len(self._entries), draws))
        for part in self._parts(draws):
            batch, own = self._batch(tables, part, draws)
            log_z, shares = self._plan.shares(batch, own)
            log_p.append(log_z.reshape(-1, draws))
            by_entry = np.concatenate([each.reshape(-1, len(log_z)) for each in shares])
            gradient += (by_entry.reshape(len(by_entry), -1, draws) * counts[part]).sum(axis=1)
        return np.vstack(log_p), self._placing.transposed_times(gradient)

    def _enter(self, number: int, variable: int, pieces: Sequence[Piece], is_table: bool) -> None:
        size, inside, weights = self._tables[number].shape[-1], [], []
        for piece in pieces:
            count, is_own = len(piece.counts), variable in piece.variables
            unknown = np.ones(size, bool) if is_own else np.arange(size) == 0
            weights.append(piece.allowed.get(variable, np.broadcast_to(unknown, (count, size))))
            inside.append(np.full(count, is_own or not is_table))
        allowed, is_inside = np.vstack(weights).T, np.concatenate(inside)
        if not (allowed.all() and is_inside.all()):
            outside = None if is_inside.all() else 1.0 * (allowed & ~is_inside)
            self._entered[number] = (1.0 * (allowed & is_inside), outside)

    def _parts(self, draws: int) -> Iterator[slice]:
        step = max(self._items // draws, 1)
        return (slice(at, min(at + step, self._count)) for at in range(0, self._count, step))

    def _drawn(self, logs: FloatArray) -> dict[int, FloatArray]:
        """The uncertain tables, as (entry, draw)."""
        entries = self._placing.times(np.exp(logs)) + self._constants
        ends = np.cumsum([len(own) for own in self._atoms.values()])
        return dict(zip(self._atoms, np.split(entries, ends[:-1]), strict=False))

    def _batch(
        self, drawn: dict[int, FloatArray], part: slice, draws: int
    ) -> tuple[dict[int, FloatArray], dict[int, FloatArray]]:
        """The tables for each pattern and draw, and the parts of them that are atoms."""
        patterns, batch, own = part.stop - part.start, {}, {}
        for number in dict.fromkeys([*drawn, *self._entered]):
            shape = self._tables[number].shape
            table = drawn.get(number, self._tables[number]).reshape(*shape, 1, -1)
            factor, addend = self._entered.get(number, (None, None))
            entered = np.empty((*shape, patterns, draws))
            entered[...] = table if factor is None else table * factor[:, part, None]
            batch[number] = entered.reshape(*shape, -1)
            if number in drawn:
                own[number] = batch[number]
            if addend is not None:
                batch[number] = (entered + addend[:, part, None]).reshape(*shape, -1)
        return batch, own
