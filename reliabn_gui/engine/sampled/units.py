"""A batch of simulated units, and what the tables say of each variable in them."""

import graphlib
import math
from collections.abc import Sequence

import numpy as np

from reliabn_gui.engine.back_end import Findings, Varying
from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.network import Structure
from reliabn_gui.model.values import BoolArray, FloatArray, IntArray

_BOLD_SHARE, _RARE_STATES_A_UNIT = 0.25, 1.5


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

    def floor(self, logs: Sequence[FloatArray]) -> float:
        """A least chance that gives a unit one or two rare states above the findings."""
        free = sum(((logs[v] > -np.inf).sum(axis=1) > 1).any() for v in self.telling)
        return min(_RARE_STATES_A_UNIT / int(free), 0.5) if free else 0.0


class Units:
    def __init__(
        self,
        graph: Graph,
        logs: list[FloatArray],
        count: int,
        rng: np.random.Generator,
        poll: Poll,
        floor: float = 0.0,
    ) -> None:
        """Each variable is drawn given its parents and its own finding.

        A cause that is too rare to be drawn may still be the best explanation, and its absence
        would show in no error. So some bold units raise small chances to the `floor`, and all are
        weighted for that mixture (defensive importance sampling).
        """
        self._graph, self._logs, self._rng, self._poll = graph, logs, rng, poll
        self._everyone = np.arange(count)
        self._states = np.zeros((len(graph.sizes), count), np.int32)
        self._rows = np.zeros_like(self._states)
        self.log_weights = np.zeros(count)
        """How probable each makes the findings."""
        is_bold, log_boosts = rng.random(count) < _BOLD_SHARE, np.zeros(count)
        for variable in graph.order:
            chances, log_total = _normalised(self._own(variable, is_new=True))
            if variable in graph.findings.weights:
                self.log_weights += log_total
            if floor and variable in graph.telling:
                log_boosts += self._draw_boldly(variable, chances, floor, is_bold)
            else:
                self._states[variable] = self._drawn(chances)
        if floor:
            usual, bold = math.log1p(-_BOLD_SHARE), math.log(_BOLD_SHARE)
            self.log_weights -= np.logaddexp(usual, bold + log_boosts)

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

    def _draw_boldly(
        self, variable: int, chances: FloatArray, floor: float, is_bold: BoolArray
    ) -> FloatArray:
        """Gives the log of how much likelier each unit's state is for a bold one."""
        raised = np.maximum(chances, (chances > 0) * floor / max(len(chances) - 1, 1))
        raised /= np.maximum(raised.sum(axis=0), 1)
        drawn = self._states[variable] = self._drawn(np.where(is_bold, raised, chances))
        own = [np.maximum(each[drawn, self._everyone], 1e-320) for each in (raised, chances)]
        return np.asarray(np.log(own[0]) - np.log(own[1]))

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
