"""Working out derived atoms from a group's own, and the terms that use them."""

import itertools
from collections.abc import Callable, Sequence

import numpy as np

from reliabn_gui.engine.learning.arrays import Matrix
from reliabn_gui.engine.learning.atoms import Atoms
from reliabn_gui.engine.learning.derived import Cell, Entry, Jump, log_weights
from reliabn_gui.engine.learning.terms import Term, counted_sum
from reliabn_gui.model.life.marginals import value_at
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.values import FloatArray, IntArray

# A log that stands for 0. Unlike -inf it can be multiplied by 0, and subtracted from itself.
_NOTHING = -1e100
_STEP = 1e-7
_CACHED_NUMBERS = 100_000
_WALL_HEIGHT, _WALL_SLOPE = 700, 1e6

PullBack = Callable[[FloatArray, FloatArray], None]
"""Adds to the gradient for the group's atoms, from that for the derived ones."""


class _Cells:
    """Of one part, sorted by kind."""

    def __init__(self, cells: Sequence[Cell], atoms: Atoms, local: IntArray) -> None:
        self._part, own = atoms.nodes.timed[cells[0].node], atoms.of_parts[cells[0].node]
        self._slots = {
            key: (int(local[a]), atoms.reals[a].parameter.signed) for key, a in own.items()
        }
        self._widths = {
            key: float(np.ptp(atoms.reals[atom].parameter.typical.interval(0.5)))
            for key, atom in own.items()
        }
        self._kinds = [
            (kind, *np.array([cell[2:] for cell in alike]).T.copy()[:, :, None])
            for kind, alike in itertools.groupby(cells, lambda cell: cell.kind)
        ]
        self.size, self.overhead = len(cells), 15.0 + 15 * len(self._kinds)
        self.cost = (0.4 if self._part.form.law == "gamma" else 0.02) * len(cells)

    def logs(self, logs: FloatArray) -> FloatArray:
        return self._at(
            {key: logs[None, atom] for key, (atom, _) in self._slots.items()}, logs.shape[1]
        )

    def with_pull_back(self, logs: FloatArray) -> tuple[FloatArray, PullBack]:
        """By differences, which serve every law alike. The sampler needs no exact gradient."""
        moved, steps = {}, []
        for place, (key, (atom, signed)) in enumerate(self._slots.items(), 1):
            steps.append(_STEP * (np.abs(logs[atom]) + 1e-4 * self._widths[key] if signed else 1))
            moved[key] = np.tile(logs[atom], (1 + len(self._slots), 1, 1))
            moved[key][place] += steps[-1]
        found = self._at(moved, logs.shape[1])

        def pull_back(by_own: FloatArray, gradient: FloatArray) -> None:
            rises = np.einsum("pcb,cb->pb", found[1:] - found[0], by_own)
            for (atom, _), rise, step in zip(self._slots.values(), rises, steps, strict=True):
                gradient[atom] += rise / step

        return found[0], pull_back

    def _at(self, coordinates: dict[str, FloatArray], draws: int) -> FloatArray:
        """From coordinates as (…, 1, draw) to logs as (…, cell, draw)."""
        is_turned = self.size > 8 * draws  # NumPy is fast along the last axis only if it is long

        def laid_out(array: FloatArray) -> FloatArray:
            return array.swapaxes(-1, -2) if is_turned else array

        curve = self._part.curve(
            value
            if isinstance(value, float)
            else value_at(laid_out(coordinates[key]), self._slots[key][1])
            for key, value in self._part.values.items()
        )
        parts = [log_weights(curve, kind, laid_out(a), laid_out(b)) for kind, a, b in self._kinds]
        found = np.concatenate(parts, axis=-1 if is_turned else -2)
        return laid_out(np.fmax(found, _NOTHING, out=found))


class _Differences:
    def __init__(self, jumps: Sequence[Jump], local: IntArray) -> None:
        signed = [
            (n, e, s) for n, jump in enumerate(jumps) for e, s in zip(jump, (1, -1), strict=True)
        ]
        uncertain = [(n, local[e.atom], sign) for n, e, sign in signed if e.atom != NONE]
        rows, atoms, signs = np.transpose(uncertain)
        self._atoms, columns = np.unique(atoms, return_inverse=True)
        self._matrix = Matrix(rows, columns, signs, (len(jumps), len(self._atoms)))
        self._constants = np.array([[_constant(high) - _constant(low)] for high, low in jumps])
        self.size, self.overhead, self.cost = len(jumps), 15.0, 0.02 * len(jumps)

    def values(self, logs: FloatArray) -> FloatArray:
        return np.asarray(self._matrix.times(np.exp(logs[self._atoms])) + self._constants)

    def pull_back(self, logs: FloatArray, by_values: FloatArray, gradient: FloatArray) -> None:
        gradient[self._atoms] += self._matrix.transposed_times(by_values) * np.exp(
            logs[self._atoms]
        )


def _constant(entry: Entry) -> float:
    return entry.value if entry.atom == NONE else 0.0


class _Jumps(_Differences):
    """Where one is negative a wall stands, and its own log is then of no account."""

    def logs(self, logs: FloatArray) -> FloatArray:
        return np.asarray(np.log(np.maximum(np.abs(self.values(logs)), 1e-300)))

    def with_pull_back(self, logs: FloatArray) -> tuple[FloatArray, PullBack]:
        values = self.values(logs)
        slopes = np.where(values > 0, 1 / values, 0)
        return self.logs(logs), lambda by_own, into: self.pull_back(logs, by_own * slopes, into)


class Wall:
    """A term that keeps tables monotone, and ageing parts from improving.

    It falls steeply and not to -inf, so that a search that starts outside finds its way in.
    """

    def __init__(self, jumps: Sequence[Jump], slopes: Sequence[int], local: IntArray) -> None:
        self._jumps = _Differences(jumps, local) if jumps else None
        self._slopes = local[np.array(slopes, np.intp)]
        self.width, self.overhead, self.cost = len(jumps), 25.0, 0.02 * (len(jumps) + len(slopes))

    def value(self, logs: FloatArray) -> FloatArray:
        excess = np.maximum(logs[self._slopes], 0).sum(axis=0)
        if self._jumps:
            excess -= np.minimum(self._jumps.values(logs), 0).sum(axis=0)
        return np.asarray(-_WALL_HEIGHT * (excess > 0) - _WALL_SLOPE * excess)

    def with_gradient(self, logs: FloatArray) -> tuple[FloatArray, FloatArray]:
        gradient = np.zeros(logs.shape)
        gradient[self._slopes] = -_WALL_SLOPE * (logs[self._slopes] > 0)
        if self._jumps:
            self._jumps.pull_back(
                logs, np.where(self._jumps.values(logs) < 0, _WALL_SLOPE, 0.0), gradient
            )
        return self.value(logs), gradient


def in_order(derived: dict[Cell | Jump, int]) -> dict[Cell | Jump, int]:
    """As `Deriving` lays them out."""
    return dict(sorted(derived.items(), key=lambda e: e[0][:2] if isinstance(e[0], Cell) else ()))


class Deriving:
    """A term: counts of derived atoms, and terms over a group's own atoms followed by those."""

    def __init__(
        self,
        derived: Sequence[Cell | Jump],
        counts: FloatArray,
        terms: Sequence[Term],
        atoms: Atoms,
        local: IntArray,
    ) -> None:
        jumps = [each for each in derived if isinstance(each, Jump)]
        cells = (each for each in derived if isinstance(each, Cell))
        self._sources: list[_Jumps | _Cells] = [_Jumps(jumps, local)] if jumps else []
        for _, own in itertools.groupby(cells, lambda cell: cell.node):
            self._sources.append(_Cells(list(own), atoms, local))
        self._counts, self._terms = counts, terms
        self._reals = np.array([local[a] for a in atoms.reals if local[a] != NONE], np.intp)
        self.width = max([len(derived), *(term.width for term in terms)])
        self.overhead = sum(s.overhead for s in self._sources) + sum(t.overhead for t in terms)
        self.cost = sum(s.cost for s in self._sources) + sum(t.cost for t in terms) + 0.01
        self._chunk = max(
            _CACHED_NUMBERS // max(self.width, 1), int(8 * self.overhead / self.cost), 4
        )

    def value(self, logs: FloatArray) -> FloatArray:
        return np.concatenate(list(map(self._value, self._chunks(logs))))

    def with_gradient(self, logs: FloatArray) -> tuple[FloatArray, FloatArray]:
        values, gradients = zip(*map(self._with_gradient, self._chunks(logs)), strict=True)
        return np.concatenate(values), np.hstack(gradients)

    def _chunks(self, logs: FloatArray) -> list[FloatArray]:
        return [logs[:, at : at + self._chunk] for at in range(0, logs.shape[1], self._chunk)]

    def _extended(self, logs: FloatArray, derived: Sequence[FloatArray]) -> FloatArray:
        extended = np.empty((len(logs) + len(self._counts), logs.shape[1]))
        np.concatenate([logs, *derived], out=extended)
        extended[self._reals] = 0  # no term uses them, but some take the exponential of all
        return extended

    def _value(self, logs: FloatArray) -> FloatArray:
        extended = self._extended(logs, [source.logs(logs) for source in self._sources])
        value = counted_sum(self._counts, extended[len(logs) :])
        for term in self._terms:
            value += term.value(extended)
        return value

    def _with_gradient(self, logs: FloatArray) -> tuple[FloatArray, FloatArray]:
        found = [source.with_pull_back(logs) for source in self._sources]
        extended, start = self._extended(logs, [each[0] for each in found]), len(logs)
        value, by_all = counted_sum(self._counts, extended[start:]), np.zeros(extended.shape)
        by_all[start:] = self._counts[:, None]
        for term in self._terms:
            own, by_own = term.with_gradient(extended)
            value += own
            by_all += by_own
        for derived, pull_back in found:
            pull_back(by_all[start : start + len(derived)], by_all)
            start += len(derived)
        return value, by_all[: len(logs)]
