"""Plans of many small steps, run once on symbols to record an arithmetic circuit.

The circuit takes one NumPy call for each depth, where the plans would take one for each step.
"""

from collections.abc import Sequence
from functools import partial

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.exact.arithmetic import BATCH
from reliabn_gui.engine.exact.contraction import Contraction
from reliabn_gui.engine.exact.passes import Passes
from reliabn_gui.engine.learning.gates import FIRST_INPUT, Levels, Recorder
from reliabn_gui.engine.learning.planned import Planned
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.values import FloatArray, IntArray

_MOST_A_STEP, _MOST_A_PIECE = 100, 500_000
LEAST_TRUSTED = 1e-200


def suits_a_circuit(piece: Planned) -> bool:
    if not isinstance(back_end := piece.back_end, Contraction):
        return False
    is_small = back_end.multiplications <= _MOST_A_STEP * len(back_end.plan.steps)
    return is_small and back_end.multiplications * piece.patterns <= _MOST_A_PIECE


def _record(recorder: Recorder, piece: Planned, local: IntArray, poll: Poll) -> list[int]:
    """The symbol of each pattern's probability."""
    assert isinstance(piece.back_end, Contraction)
    tables = []
    for number, table in enumerate(piece.back_end.tables):
        atoms = piece.entries.get(number, np.full(table.size, NONE)).tolist()
        symbols = [
            recorder.constant(value) if atom == NONE else FIRST_INPUT + local[atom]
            for value, atom in zip(table.ravel().tolist(), atoms, strict=True)
        ]
        tables.append(np.reshape(symbols, (*table.shape, 1)) * piece.allowed.get(number, 1.0))
    passes = Passes(piece.back_end.plan, BATCH._replace(product=partial(_product, recorder)))
    last = passes.forward(map(passes.fold, range(len(tables)), tables), poll)[-1]
    return list(map(int, np.broadcast_to(last.ravel(), piece.patterns)))


def _product(recorder: Recorder, left: FloatArray, right: FloatArray) -> FloatArray:
    both = np.broadcast_arrays(left[:, :, None], right.swapaxes(1, 2)[:, None])
    pairs = np.sort(np.stack(both, axis=-1), axis=-1).swapaxes(3, 4).astype(np.intp)
    symbols = list(map(recorder.gate, pairs.reshape(-1, *pairs.shape[-2:]).tolist()))
    return np.reshape(symbols, pairs.shape[:4]).astype(float)


class Circuit:
    """The log probabilities of the pieces' patterns, from the logs of a group's atoms."""

    def __init__(self, pieces: Sequence[Planned], local: IntArray, atoms: int, poll: Poll) -> None:
        recorder = Recorder(atoms)
        outputs = [symbol for piece in pieces for symbol in _record(recorder, piece, local, poll)]
        levels = self._levels = Levels(recorder, outputs)
        self._pieces = pieces
        self.width, self.overhead, self.cost = levels.width, levels.overhead, levels.cost

    def log_probabilities(self, logs: FloatArray) -> FloatArray:
        found = self._levels.forward(logs)[self._levels.outputs]
        if np.any(found < LEAST_TRUSTED):
            return np.vstack([piece.log_probabilities(logs) for piece in self._pieces])
        return np.log(found)

    def with_gradient(self, logs: FloatArray, counts: FloatArray) -> tuple[FloatArray, FloatArray]:
        values = self._levels.forward(logs)
        if np.any((found := values[self._levels.outputs]) < LEAST_TRUSTED):
            own = np.split(counts, np.cumsum([piece.patterns for piece in self._pieces])[:-1])
            parts = [p.with_gradient(logs, n) for p, n in zip(self._pieces, own, strict=True)]
            return np.vstack([part[0] for part in parts]), np.sum([p[1] for p in parts], axis=0)
        return np.log(found), self._levels.backward(values, counts)
