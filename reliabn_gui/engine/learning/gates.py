"""Arithmetic circuits: recording sums of products on symbols, and running them on numbers.

Zeros and constants fall away, and what has been seen before is worked out once. All gates of one
depth then take a single NumPy call.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.learning.arrays import Matrix
from reliabn_gui.model.values import FloatArray, IntArray

ZERO, ONE, FIRST_INPUT = 0, 1, 2

Products = tuple[tuple[int, int], ...]


class Recorder:
    """A symbol is a constant, an input, or a gate: a sum of products of two earlier symbols."""

    def __init__(self, inputs: int) -> None:
        self.inputs = inputs
        self.depths = [0] * (FIRST_INPUT + inputs)
        self.constants = {ZERO: 0.0, ONE: 1.0}
        self.gates: dict[int, Products] = {}
        self._known: dict[Products | float, int] = {0.0: ZERO, 1.0: ONE}

    def gate(self, pairs: Iterable[Sequence[int]]) -> int:
        """Each pair has its lower symbol first."""
        products = tuple(sorted((a, b) for a, b in pairs if a != ZERO))
        if (symbol := self._known.get(products)) is not None:
            return symbol
        if len(products) == 1 and products[0][0] == ONE:
            return products[0][1]
        constants = self.constants
        if all(a in constants and b in constants for a, b in products):
            return self.constant(sum(constants[a] * constants[b] for a, b in products))
        symbol = self._known[products] = len(self.depths)
        self.gates[symbol] = products
        self.depths.append(1 + max(self.depths[each] for pair in products for each in pair))
        return symbol

    def constant(self, value: float) -> int:
        if value not in self._known:
            self._known[value] = len(self.depths)
            self.constants[len(self.depths)] = value
            self.depths.append(0)
        return self._known[value]

    def needed(self, outputs: Iterable[int]) -> set[int]:
        found = set(outputs)
        for symbol in reversed(self.gates):
            if symbol in found:
                found.update(*self.gates[symbol])
        return found


class _Level(NamedTuple):
    gates: slice
    slots: slice
    """Its products' operands, first all left and then all right ones, among all operands."""
    operands: IntArray
    adding: Matrix
    gathering: Matrix
    """The derivative for each gate, from those for the operands that it is."""


class Levels:
    def __init__(self, recorder: Recorder, outputs: list[int]) -> None:
        atoms, needed = recorder.inputs, recorder.needed(outputs)
        by_depth: dict[int, list[int]] = {}
        for symbol in sorted(needed & recorder.gates.keys(), key=recorder.depths.__getitem__):
            by_depth.setdefault(recorder.depths[symbol], []).append(symbol)
        order = [
            *range(FIRST_INPUT, FIRST_INPUT + atoms),
            *recorder.constants,
            *(s for d in by_depth.values() for s in d),
        ]
        places = np.empty(len(recorder.depths), np.intp)
        places[order] = np.arange(len(order))
        operands = [
            places[np.array([pair for s in gates for pair in recorder.gates[s]]).T]
            for gates in by_depth.values()
        ]
        self.outputs: IntArray = places[outputs]
        self._inputs = atoms
        self._constants = np.array(list(recorder.constants.values()))[:, None]
        uses = np.concatenate([*(each.ravel() for each in operands), self.outputs])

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

    def forward(self, logs: FloatArray) -> FloatArray:
        """The values of all symbols, from the logs of the inputs."""
        values = np.empty((self.width, logs.shape[1]), logs.dtype)
        np.exp(logs, out=values[: len(logs)])
        values[len(logs) : len(logs) + len(self._constants)] = self._constants
        for gates, _, (left, right), adding, _ in self._levels:
            values[gates] = adding.times(values[left] * values[right])
        return values

    def backward(self, values: FloatArray, counts: FloatArray) -> FloatArray:
        """The gradient of Σ count × log output, for the logs of the inputs."""
        by_use = np.empty((self._uses, values.shape[1]), values.dtype)
        by_use[-len(self.outputs) :] = counts / values[self.outputs]
        for _, slots, operands, adding, gathering in reversed(self._levels):
            by_product = adding.transposed_times(gathering.times(by_use))
            by_use[slots] = (values[operands[::-1]] * by_product).reshape(operands.size, -1)
        return self._to_atoms.times(by_use) * values[: self._inputs]
