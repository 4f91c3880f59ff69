"""The probabilities of a logic's events from tables, and derivatives the other way.

An event takes a row beyond a state with the share that the later states have of what is left.
"""

from collections.abc import Mapping, Sequence

import numpy as np

from reliabn_gui.engine.back_end import Findings, Varying
from reliabn_gui.engine.bdd.logic import SOFT, Event
from reliabn_gui.model.values import FloatArray, IntArray


class Places:
    """The levels at which each table's events stand."""

    def __init__(self, events: Sequence[Event]) -> None:
        self.count = len(events)
        self.soft = {event: level for level, event in enumerate(events) if event.row == SOFT}
        found: dict[int, list[tuple[int, int, int]]] = {}
        for level, (variable, row, state) in enumerate(events):
            if row != SOFT:
                found.setdefault(variable, []).append((level, row, state))
        self.of_tables: dict[int, IntArray] = {v: np.array(own).T for v, own in found.items()}
        """Levels, rows and states."""


class Chances:
    """For one batch. A finding on a root changes only numbers, so it is entered here."""

    def __init__(
        self,
        places: Places,
        tables: Sequence[FloatArray],
        varying: Varying,
        findings: Findings,
        are_logs: bool = False,
    ) -> None:
        self._places, self._tables = places, tables
        weights = {v: given.reshape(len(given), -1) for v, given in findings.weights.items()}
        self.items = max((a.shape[-1] for a in (*varying.values(), *weights.values())), default=1)
        self.log_scales: dict[int, FloatArray] = {}
        """The probability of each finding on a root."""
        self.rows: dict[int, FloatArray] = {}
        """The logs of each table that has events, as (row, state, item), given such findings."""
        self.logs = np.zeros((places.count, 2, self.items))
        """As (level, side, item)."""
        with np.errstate(divide="ignore", invalid="ignore"):
            for variable in places.of_tables.keys() | weights.keys():
                table = varying.get(variable, tables[variable][..., np.newaxis])
                logs = table if are_logs and variable in varying else np.log(table)
                if variable in weights and table.ndim == 2:
                    logs = np.log(weights[variable]) + (0 if variable in findings.forced else logs)
                    scale = self.log_scales[variable] = np.logaddexp.reduce(logs)
                    logs = np.where(scale > -np.inf, logs - scale, -np.log(len(logs)))
                self.rows[variable] = logs.reshape(-1, *logs.shape[-2:])
            for variable, (levels, rows, states) in places.of_tables.items():
                self._place(self.rows[variable], levels, rows, states)
            self._place_soft(weights)

    @property
    def log_scale(self) -> FloatArray:
        return np.asarray(sum(self.log_scales.values(), np.zeros(self.items)))

    def shares(self, variable: int, posteriors: FloatArray) -> FloatArray:
        """The derivative of log Z for a table's logs, from P(side of each event | evidence)."""
        shape = (*self._tables[variable].shape, self.items)
        if variable not in self._places.of_tables:
            return np.zeros(shape)
        (levels, rows, states), logs = self._places.of_tables[variable], self.rows[variable]
        if logs.shape[:2] == (1, 2):
            return np.reshape(posteriors[levels[0]], shape)
        # Each side of an event is a sum of entries over another. A root's scale adds its row.
        numerators, slopes = np.zeros((2, *logs.shape[:2], self.items))
        numerators[rows, states] = posteriors[levels, 0]
        slopes[rows, states + 1] += posteriors[levels, 1]
        slopes[rows, states] -= posteriors[levels].sum(axis=1)
        with np.errstate(invalid="ignore"):
            tails = _tails(logs)
            for state in range(logs.shape[1]):
                within = np.nan_to_num(np.exp(logs[:, state:] - tails[:, state, None]))
                numerators[:, state:] += slopes[:, state, None] * within
        return np.where(logs > -np.inf, numerators + np.exp(logs), 0).reshape(shape)

    def _place(self, logs: FloatArray, levels: IntArray, rows: IntArray, states: IntArray) -> None:
        if logs.shape[1] == 2:
            self.logs[levels] = logs[rows]
            return
        tails = _tails(logs)
        sides = np.stack([logs[rows, states], tails[rows, states + 1]], 1)
        left = tails[rows, states, None]
        self.logs[levels] = np.where(left > -np.inf, sides - left, np.log(0.5))

    def _place_soft(self, weights: Mapping[int, FloatArray]) -> None:
        for (variable, _, state), level in self._places.soft.items():
            weight = weights[variable][state] if variable in weights else np.zeros(1)
            self.logs[level] = np.log1p(-weight), np.log(weight)


def _tails(logs: FloatArray) -> FloatArray:
    """Of each state and all later ones."""
    return np.asarray(np.logaddexp.accumulate(logs[:, ::-1], axis=1)[:, ::-1])
