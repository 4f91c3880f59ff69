"""The circuit of a shape of lifetimes, for all the records that have that shape."""

from collections import defaultdict
from typing import Any

import numpy as np

from reliabn_gui.engine.learning.arrays import Matrix
from reliabn_gui.engine.learning.circuit import LEAST_TRUSTED
from reliabn_gui.engine.learning.derived import Derived, Jump
from reliabn_gui.engine.learning.gates import FIRST_INPUT, Levels
from reliabn_gui.engine.learning.polynomial import Terms
from reliabn_gui.engine.learning.trajectories import Span, Trace
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.values import FloatArray, IntArray

_MOST_TERMS = 32

Polynomial = dict[tuple[int, ...], float]
"""The coefficient of each product of leaves."""


def for_times(trace: Trace, times: FloatArray, derived: Derived) -> "Terms | Traced":
    """For times as (record, rank). A small circuit is multiplied out."""
    needed = trace.recorder.needed([trace.output])
    atoms = np.full((len(trace.leaves) + 1, len(times)), NONE)
    logs = np.zeros(atoms.shape)
    for number, leaf in enumerate(trace.leaves):
        if FIRST_INPUT + number not in needed:
            continue
        if isinstance(leaf, Span):
            own = (times[:, leaf.rank], times[:, leaf.end])
            atoms[number], logs[number] = derived.cells(leaf.node, leaf.kind, *own)
        else:
            atoms[number] = derived.number(leaf) if isinstance(leaf, Jump) else leaf
    if (polynomial := _multiplied_out(trace, needed)) is None:
        return Traced(Levels(trace.recorder, [trace.output]), atoms[:-1], logs[:-1])
    leaves = np.full((len(polynomial), max(map(len, polynomial), default=0) or 1), -1)
    for row, product in zip(leaves, polynomial, strict=True):
        row[: len(product)] = product
    log_constants = (np.log(list(polynomial.values()))[:, None] + logs[leaves].sum(axis=1)).T
    records, terms = np.nonzero(log_constants > -np.inf)
    return Terms(records, log_constants[records, terms], atoms[leaves[terms], records[:, None]])


def _multiplied_out(trace: Trace, needed: set[int]) -> Polynomial | None:
    recorder = trace.recorder
    found: dict[int, Polynomial] = {s: {(): c} if c else {} for s, c in recorder.constants.items()}
    found |= {FIRST_INPUT + leaf: {(leaf,): 1.0} for leaf in range(recorder.inputs)}
    for symbol in sorted(needed & recorder.gates.keys()):
        total: Polynomial = defaultdict(float)
        for left, right in recorder.gates[symbol]:
            for one, a in found[left].items():
                for other, b in found[right].items():
                    total[tuple(sorted(one + other))] += a * b
            if len(total) > _MOST_TERMS:
                return None
        found[symbol] = total
    return {product: value for product, value in found[trace.output].items() if value}


class Traced:
    """The log likelihoods of the records, from the logs of a group's atoms."""

    def __init__(self, levels: Levels, atoms: IntArray, log_constants: FloatArray) -> None:
        """The arrays are as (leaf, record)."""
        self._levels, self._log_constants = levels, log_constants[:, :, None]
        self.atoms: IntArray = atoms.ravel()
        self.patterns = atoms.shape[1]
        self.width, self.overhead = self.patterns * levels.width, levels.overhead
        self.cost = self.patterns * (levels.cost + 0.01 * len(atoms))

    def localise(self, local: IntArray, atoms: int) -> None:
        places = np.flatnonzero(self.atoms != NONE)
        shape = (len(self.atoms), atoms)
        self._placing = Matrix(places, local[self.atoms[places]], 1, shape, sparse=True)

    def at_means(self) -> FloatArray:
        """With every atom at 1, which shows what is possible."""
        return self._evaluated(self._log_constants[:, :, 0], None)[0]

    def log_probabilities(self, logs: FloatArray) -> FloatArray:
        return self._evaluated(self._inputs(logs), None)[0].reshape(self.patterns, -1)

    def with_gradient(self, logs: FloatArray, counts: FloatArray) -> tuple[FloatArray, FloatArray]:
        each = np.broadcast_to(counts, (self.patterns, logs.shape[1])).ravel()
        log_p, by_inputs = self._evaluated(self._inputs(logs), each)
        gradient = self._placing.transposed_times(by_inputs.reshape(len(self.atoms), -1))
        return log_p.reshape(self.patterns, -1), gradient

    def _inputs(self, logs: FloatArray) -> FloatArray:
        leaves = len(self._log_constants)
        inputs = self._placing.times(logs).reshape(leaves, self.patterns, -1) + self._log_constants
        return inputs.reshape(leaves, -1)

    def _evaluated(
        self, inputs: FloatArray, counts: FloatArray | None
    ) -> tuple[FloatArray, FloatArray]:
        """Where a double underflows, the widest type that the machine has takes over."""
        with np.errstate(all="ignore"):
            values = self._levels.forward(inputs)
            found = values[self._levels.outputs[0]]
            log_p = np.log(found)
            gradient = inputs if counts is None else self._levels.backward(values, counts)
        small = np.flatnonzero(found < LEAST_TRUSTED)
        if len(small) and inputs.dtype != np.longdouble:
            wide: Any = inputs[:, small].astype(np.longdouble)
            log_p[small], own = self._evaluated(wide, None if counts is None else counts[small])
            if counts is not None:
                gradient[:, small] = own
        return log_p, gradient
