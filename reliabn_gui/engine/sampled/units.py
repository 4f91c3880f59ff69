"""A batch of simulated units, and what the tables say of each variable in them."""

import graphlib
import math
from collections.abc import Sequence

import numpy as np

from reliabn_gui.engine.back_end import Findings, Varying
from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.network import Structure
from reliabn_gui.model.values import FloatArray, IntArray


class Graph:
    """A network's structure, as seen under some findings."""

    def __init__(self, structure: Structure, findings: Findings) -> None:
        self.sizes, self.nodes, self.findings = structure.sizes, structure.nodes, findings
        self.parents = [
            () if v in findings.forced else scope[:-1] for v, scope in enumerate(structure.scopes)
        ]
        self.order = list(graphlib.TopologicalSorter(dict(enumerate(self.parents))).static_order())
        self.telling = set(findings.weights) - findings.forced
        """The variables with an observation at or below them."""
        self.children: list[list[tuple[int, int]]] = [[] for _ in self.sizes]
        """The telling ones, each with the step between its rows for this parent's states."""
        for child in reversed(self.order):
            parents = self.parents[child] if child in self.telling else ()
            self.telling.update(parents)
            for place, parent in enumerate(parents):
                stride = math.prod(self.sizes[later] for later in parents[place + 1 :])
                self.children[parent].append((child, stride))

    def logs(self, tables: Sequence[FloatArray], varying: Varying) -> list[FloatArray]:
        """Of each table with its finding, as (row, state, unit); that last axis may be 1."""
        found = []
        for variable, size in enumerate(self.sizes):
            table = varying.get(variable, tables[variable][..., np.newaxis])
            table = table.reshape(-1, size, table.shape[-1])
            if (weights := self.findings.weights.get(variable)) is not None:
                is_forced = variable in self.findings.forced
                table = (np.ones((1, size, 1)) if is_forced else table) * weights[:, None]
            with np.errstate(divide="ignore"):
                found.append(np.log(table))
        return found


class Units:
    def __init__(
        self, graph: Graph, logs: list[FloatArray], count: int, rng: np.random.Generator, poll: Poll
    ) -> None:
        """Each variable is drawn given its parents and its own finding."""
        self._graph, self._logs, self._rng, self._poll = graph, logs, rng, poll
        self._everyone = np.arange(count)
        self._states = np.zeros((len(graph.sizes), count), np.int32)
        self._rows = np.zeros_like(self._states)
        self.log_weights = np.zeros(count)
        """How probable each makes the findings."""
        for variable in graph.order:
            chances, log_total = _normalised(self._own(variable, is_new=True))
            if variable in graph.findings.weights:
                self.log_weights += log_total
            self._states[variable] = self._drawn(chances)

    def chances(self, variable: int) -> FloatArray:
        """As (state, unit), given all of the unit that bears on it. Their mean is steadier than
        that of the drawn states, and reaches states that are too rare to be drawn.
        """
        logs, own = self._own(variable), self._states[variable]
        shifts = np.arange(len(logs))[:, None] - own
        for child, stride in self._graph.children[variable]:
            logs += self._entries(child, self._rows[child] + shifts * stride, self._states[child])
        return _normalised(logs)[0]

    def scatter(self) -> None:
        """Put every other unit in any possible states, however rare, so that chains start apart."""
        for variable in self._graph.order:
            possible = self._own(variable, is_new=True) > -np.inf
            self._states[variable, ::2] = self._drawn(possible.astype(float))[::2]

    def sweep(self) -> list[FloatArray]:
        """Draw each variable anew given the others. Gives their chances as they were then."""
        found = [np.empty(0)] * len(self._states)
        for variable in self._graph.order:
            self._own(variable, is_new=True)
            found[variable] = self.chances(variable)
            drawn = self._drawn(found[variable])
            for child, stride in self._graph.children[variable]:
                self._rows[child] += (drawn - self._states[variable]) * stride
            self._states[variable] = drawn
        return found

    def _own(self, variable: int, is_new: bool = False) -> FloatArray:
        self._poll()
        if is_new:
            self._rows[variable] = 0
            for parent in self._graph.parents[variable]:
                self._rows[variable] *= self._graph.sizes[parent]
                self._rows[variable] += self._states[parent]
        states = np.arange(self._graph.sizes[variable])[:, None]
        return self._entries(variable, self._rows[variable], states)

    def _entries(self, variable: int, rows: IntArray, states: IntArray) -> FloatArray:
        logs = self._logs[variable]
        places = rows * logs.shape[1] + states
        places = places if logs.shape[2] == 1 else places * logs.shape[2] + self._everyone
        return np.asarray(logs.take(places))

    def _drawn(self, chances: FloatArray) -> IntArray:
        ends = chances.cumsum(axis=0)
        levels = self._rng.random(len(self._everyone)) * ends[-1]
        return np.asarray((ends[:-1] <= levels).sum(axis=0))


def _normalised(logs: FloatArray) -> tuple[FloatArray, FloatArray]:
    """With the log of each total. A unit that is impossible gets zeros."""
    peaks = np.maximum(logs.max(axis=0), -1e300)
    chances = np.exp(logs - peaks)
    totals = chances.sum(axis=0)
    with np.errstate(divide="ignore"):
        return chances / np.maximum(totals, 1), peaks + np.log(totals)
