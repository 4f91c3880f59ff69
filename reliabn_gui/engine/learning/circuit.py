"""Plans of many small steps, run once on symbols to record an arithmetic circuit.

Zeros and constants fall away, and what patterns have in common is worked out once. All gates of one
depth then take a single NumPy call, where the plans would take one for each step.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.exact.arithmetic import BATCH
from reliabn_gui.engine.exact.passes import Passes
from reliabn_gui.engine.learning.arrays import Matrix
from reliabn_gui.engine.learning.planned import Planned
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.values import FloatArray, IntArray

_ZERO, _ONE = 0, 1
_MOST_A_STEP, _MOST_A_PIECE = 100, 500_000
_LEAST_TRUSTED = 1e-200

Products = tuple[tuple[int, int], ...]


def suits_a_circuit(piece: Planned) -> bool:
    is_small = piece.multiplications <= _MOST_A_STEP * len(piece.back_end.plan.steps)
    return is_small and piece.multiplications * piece.patterns <= _MOST_A_PIECE


class _Recorder:
    """A symbol is a constant, an atom, or a gate: a sum of products of two earlier symbols."""

    def __init__(self, atoms: int) -> None:
        self.depths = [0] * (2 + atoms)
        self.constants = {_ZERO: 0.0, _ONE: 1.0}
        self.gates: dict[int, Products] = {}
        self._known: dict[Products | float, int] = {0.0: _ZERO, 1.0: _ONE}

    def record(self, piece: Planned, local: IntArray, poll: Poll) -> list[int]:
        """The symbol of each pattern's probability."""
        tables = []
        for number, table in enumerate(piece.back_end.tables):
            atoms = piece.entries.get(number, np.full(table.size, NONE)).tolist()
            symbols = [
                self._constant(value) if atom == NONE else 2 + local[atom]
                for value, atom in zip(table.ravel().tolist(), atoms, strict=True)
            ]
            tables.append(np.reshape(symbols, (*table.shape, 1)) * piece.allowed.get(number, 1.0))
        passes = Passes(piece.back_end.plan, BATCH._replace(product=self._product))
        last = passes.forward(map(passes.fold, range(len(tables)), tables), poll)[-1]
        return list(map(int, np.broadcast_to(last.ravel(), piece.patterns)))

    def _product(self, left: FloatArray, right: FloatArray) -> FloatArray:
        both = np.broadcast_arrays(left[:, :, None], right.swapaxes(1, 2)[:, None])
        pairs = np.sort(np.stack(both, axis=-1), axis=-1).swapaxes(3, 4).astype(np.intp)
        symbols = list(map(self._gate, pairs.reshape(-1, *pairs.shape[-2:]).tolist()))
        return np.reshape(symbols, pairs.shape[:4]).astype(float)

    def _gate(self, pairs: list[list[int]]) -> int:
        products = tuple(sorted((a, b) for a, b in pairs if a != _ZERO))
        if (symbol := self._known.get(products)) is not None:
            return symbol
        if len(products) == 1 and products[0][0] == _ONE:
            return products[0][1]
        constants = self.constants
        if all(a in constants and b in constants for a, b in products):
            return self._constant(sum(constants[a] * constants[b] for a, b in products))
        symbol = self._known[products] = len(self.depths)
        self.gates[symbol] = products
        self.depths.append(1 + max(self.depths[each] for pair in products for each in pair))
        return symbol

    def _constant(self, value: float) -> int:
        if value not in self._known:
            self._known[value] = len(self.depths)
            self.constants[len(self.depths)] = value
            self.depths.append(0)
        return self._known[value]


class _Level(NamedTuple):
    gates: slice
    slots: slice
    """Its products' operands, first all left and then all right ones, among all operands."""
    operands: IntArray
    adding: Matrix
    gathering: Matrix
    """The derivative for each gate, from those for the operands that it is."""


class Circuit:
    """The log probabilities of the pieces' patterns, from the logs of a group's atoms."""

    def __init__(self, pieces: Sequence[Planned], local: IntArray, atoms: int, poll: Poll) -> None:
        recorder = _Recorder(atoms)
        outputs = [symbol for piece in pieces for symbol in recorder.record(piece, local, poll)]
        needed = set(outputs)
        for symbol in reversed(recorder.gates):
            if symbol in needed:
                needed.update(*recorder.gates[symbol])
        by_depth: dict[int, list[int]] = {}
        for symbol in sorted(needed & recorder.gates.keys(), key=recorder.depths.__getitem__):
            by_depth.setdefault(recorder.depths[symbol], []).append(symbol)
        order = [
            *range(2, 2 + atoms),
            *recorder.constants,
            *(s for d in by_depth.values() for s in d),
        ]
        places = np.empty(len(recorder.depths), np.intp)
        places[order] = np.arange(len(order))
        operands = [
            places[np.array([pair for s in gates for pair in recorder.gates[s]]).T]
            for gates in by_depth.values()
        ]
        self._pieces, self._outputs, self._size = pieces, places[outputs], len(order)
        self._constants = np.array(list(recorder.constants.values()))[:, None]
        uses = np.concatenate([*(each.ravel() for each in operands), self._outputs])

        def gathering(start: int, stop: int) -> Matrix:
            own = np.flatnonzero((uses >= start) & (uses < stop))
            return Matrix(uses[own] - start, own, 1, (stop - start, len(uses)), sparse=True)

        self._levels, self._to_atoms, self._uses = [], gathering(0, atoms), len(uses)
        start, slot = atoms + len(self._constants), 0
        for gates, own in zip(by_depth.values(), operands, strict=True):
            owners = np.repeat(np.arange(len(gates)), [len(recorder.gates[s]) for s in gates])
            adding = Matrix(owners, np.arange(len(owners)), 1, (len(gates), len(owners)))
            stop, slots = start + len(gates), slice(slot, slot + own.size)
            self._levels.append(
                _Level(slice(start, stop), slots, own, adding, gathering(start, stop))
            )
            start, slot = stop, slots.stop
        self.width, self.overhead, self.cost = len(order), 15.0 * len(by_depth), 0.003 * len(uses)

    def log_probabilities(self, logs: FloatArray) -> FloatArray:
        found = self._forward(logs)[self._outputs]
        if np.any(found < _LEAST_TRUSTED):
            return np.vstack([piece.log_probabilities(logs) for piece in self._pieces])
        return np.log(found)

    def with_gradient(self, logs: FloatArray, counts: FloatArray) -> tuple[FloatArray, FloatArray]:
        values = self._forward(logs)
        if np.any((found := values[self._outputs]) < _LEAST_TRUSTED):
            own = np.split(counts, np.cumsum([piece.patterns for piece in self._pieces])[:-1])
            parts = [p.with_gradient(logs, n) for p, n in zip(self._pieces, own, strict=True)]
            return np.vstack([part[0] for part in parts]), np.sum([p[1] for p in parts], axis=0)
        by_use = np.empty((self._uses, logs.shape[1]))
        by_use[-len(found) :] = counts / found
        for _, slots, operands, adding, gathering in reversed(self._levels):
            by_product = adding.transposed_times(gathering.times(by_use))
            by_use[slots] = (values[operands[::-1]] * by_product).reshape(operands.size, -1)
        return np.log(found), self._to_atoms.times(by_use) * values[: len(logs)]

    def _forward(self, logs: FloatArray) -> FloatArray:
        values = np.empty((self._size, logs.shape[1]))
        np.exp(logs, out=values[: len(logs)])
        values[len(logs) : len(logs) + len(self._constants)] = self._constants
        for gates, _, (left, right), adding, _ in self._levels:
            values[gates] = adding.times(values[left] * values[right])
        return values
