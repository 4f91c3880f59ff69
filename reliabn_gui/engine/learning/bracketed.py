"""Lifetimes of one node of a large tree, from its probability of having failed by a time.

Following every part's trajectory is beyond reach there. A failure between two times is the
difference of two probabilities, and one at an exact time is taken within a narrow bracket round it.
"""

from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.back_end import BackEnd, Findings
from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.learning.arrays import Matrix
from reliabn_gui.engine.learning.derived import Derived
from reliabn_gui.engine.learning.lives import NEVER, Seen, Shape
from reliabn_gui.engine.network import Network
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.values import FloatArray, IntArray

# As a share of the time. The density is then right to about its square.
_HALF_BRACKET = 1e-4
_LEAST_DIFFERENCE = 1e-12
_MOSTLY_FAILED = np.log(0.9)
_LEAST_LOG = -690.0
_ITEMS_AT_ONCE = 1024


def is_of_one_node(shape: Shape) -> bool:
    return not shape.given and all(seen == Seen() for _, _, seen in shape.families[:-1])


class Compiled(NamedTuple):
    network: Network
    """Of the node and its ancestors."""
    back_end: BackEnd


class Bracketed:
    """The log likelihoods of the records, from the logs of a group's atoms."""

    def __init__(
        self, shape: Shape, times: FloatArray, compiled: Compiled, derived: Derived, poll: Poll
    ) -> None:
        """For times as (record, rank)."""
        (name, _, seen), (network, self._back_end), self._poll = shape.families[-1], compiled, poll
        self._node, self._failing = network.variables[name], np.array(network.nodes[name].failing)
        self._has_failed, self.patterns = seen.failed_from != NEVER, len(times)
        self._log_widths = np.log(2 * _HALF_BRACKET * times) if shape.claims else np.zeros((1, 1))
        ends = times * [1 - _HALF_BRACKET, 1 + _HALF_BRACKET] if shape.claims else times
        self._ends, at = ends.shape[1], ends.T.ravel()
        self._shapes: dict[int, tuple[int, ...]] = {}
        entries: list[tuple[IntArray, FloatArray, FloatArray]] = []
        for variable, (node, _) in network.sources.items():
            if node in derived.atoms.nodes.timed:
                # To see what is possible, any chance will do that grows with time. Only the widest
                # step is sure to show in a gate with many inputs.
                growing = np.repeat([0.0, 1.0] if self._ends == 2 else [0.3], self.patterns)
                for fails in network.nodes[node].failing:
                    cells = derived.cells(node, "failed" if fails else "working", at, at)
                    entries.append((*cells, growing if fails else 1 - growing))
            elif (own := derived.atoms.in_table(network, variable)) is not None:
                for atom, mean in zip(own.ravel(), network.tables[variable].ravel(), strict=True):
                    means = np.full(len(at), mean)
                    with np.errstate(divide="ignore"):
                        entries.append((np.full(len(at), atom), np.log(means), means))
            else:
                continue
            self._shapes[variable] = network.tables[variable].shape
        atoms, logs, typical = map(np.array, zip(*entries, strict=True))
        self.atoms: IntArray = atoms.ravel()
        self._log_constants = np.where(atoms == NONE, logs, 0)[..., None]
        self._typical = np.where(atoms == NONE, np.exp(logs), typical)
        self.width, self.overhead = atoms.size, 15.0 * len(network.tables)
        self.cost = len(at) * (0.05 * len(network.tables) + 0.002 * self._back_end.multiplications)

    def localise(self, local: IntArray, atoms: int) -> None:
        places = np.flatnonzero(self.atoms != NONE)
        shape = (len(self.atoms), atoms)
        self._placing = Matrix(places, local[self.atoms[places]], 1, shape, sparse=True)

    def at_means(self) -> FloatArray:
        """It shows what is possible, and is exact if nothing is uncertain."""
        return self._evaluated(self._typical, False)[0][:, 0]

    def log_probabilities(self, logs: FloatArray) -> FloatArray:
        return self._evaluated(self._entries(logs), False)[0]

    def with_gradient(self, logs: FloatArray, counts: FloatArray) -> tuple[FloatArray, FloatArray]:
        log_p, slopes = self._evaluated(self._entries(logs), True)
        counted = slopes.reshape(-1, *log_p.shape) * counts
        return log_p, self._placing.transposed_times(counted.reshape(len(self.atoms), -1))

    def _entries(self, logs: FloatArray) -> FloatArray:
        placed = self._placing.times(logs).reshape(*self._log_constants.shape[:2], -1)
        both = placed + self._log_constants
        return np.where(both > -np.inf, np.exp(np.maximum(both, _LEAST_LOG)), 0)

    def _evaluated(self, entries: FloatArray, with_slopes: bool) -> tuple[FloatArray, FloatArray]:
        """As (record, draw), and the derivatives as (entry, end, record and draw)."""
        entries = entries.reshape(len(entries), self._ends, -1)
        logs, slopes = self._chances(entries, self._has_failed, with_slopes)
        if self._ends == 2:
            # Late in life the reliability keeps its digits, and it falls where the other rises.
            if len(late := np.flatnonzero(logs[1] > _MOSTLY_FAILED)):
                logs[::-1, late], own = self._chances(entries[..., late], False, with_slopes)
                slopes[..., late] = own
            with np.errstate(all="ignore"):
                rest = -np.expm1(logs[0] - logs[1])
                rest = np.where(rest > _LEAST_DIFFERENCE, rest, 0)
                factors = np.where(rest > 0, np.array([rest - 1, np.ones_like(rest)]) / rest, 0)
                factors[:, late] = factors[::-1, late]
                logs[1] += np.log(rest)
            slopes *= factors
        return logs[-1].reshape(self.patterns, -1) - self._log_widths, slopes

    def _chances(
        self, entries: FloatArray, has_failed: bool, with_slopes: bool
    ) -> tuple[FloatArray, FloatArray]:
        flat, back_end = entries.reshape(len(entries), -1), self._back_end
        findings = Findings({self._node: (self._failing == has_failed).astype(float)})
        logs, slopes = np.empty(flat.shape[1]), np.empty((with_slopes * len(flat), flat.shape[1]))
        cuts = np.cumsum([np.prod(shape) for shape in self._shapes.values()])[:-1]
        step = min(back_end.items_within(back_end.memory_limit), _ITEMS_AT_ONCE)
        for part in (slice(start, start + step) for start in range(0, len(logs), step)):
            both = zip(self._shapes.items(), np.split(flat[:, part], cuts), strict=True)
            tables = {variable: own.reshape(*shape, -1) for (variable, shape), own in both}
            if with_slopes:
                logs[part], shares = back_end.shares(tables, findings, tables, poll=self._poll)
                slopes[:, part] = np.vstack([each.reshape(-1, each.shape[-1]) for each in shares])
            else:
                logs[part] = back_end.log_z(tables, findings, self._poll)
        shape = entries.shape[1:]
        return logs.reshape(shape), np.nan_to_num(slopes).reshape(len(slopes), *shape)
