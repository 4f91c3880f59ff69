"""The posterior as a few weighted sets of tables, over which a changed network is averaged.

Results come in pairs: the probability of the evidence with the target, and without it. The
target's own is the first over their sum, and loses no digits near 0 or 1.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.back_end import BackEnd, Findings
from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.solver import Solver
from reliabn_gui.engine.uncertainty.joint import CHAINS
from reliabn_gui.engine.uncertainty.predictive import FEWEST_DRAWS, FULL, Predictive
from reliabn_gui.model.values import BoolArray, FloatArray, IntArray

_PLAN_BYTES_OF_ALL_DRAWS, _MOST_DRAWS = 2e8, 256 * CHAINS
_ROUNDING = 1e-13

Sides = tuple[Findings, Findings]
Tables = dict[int, FloatArray]
Change = tuple[int, IntArray, FloatArray]
"""A variable, some distributions of its table, and what they become, as (state, item)."""


class Slopes(NamedTuple):
    """Of one table. A distribution adds `gains` @ its entries, where it now adds `present`."""

    gains: FloatArray
    """As (side, distribution, state)."""
    present: FloatArray
    """As (side, distribution)."""


def sides_of(findings: Findings, variable: int, states: BoolArray) -> Sides:
    given = findings.weights.get(variable, np.ones(len(states)))
    hit, miss = (
        replace(findings, weights={**findings.weights, variable: given * own})
        for own in (states, ~states)
    )
    return hit, miss


def logs_of(back_end: BackEnd, sides: Sides, tables: Tables, poll: Poll) -> FloatArray:
    """As (side, item), for one chunk."""
    poll()
    return np.array([back_end.log_z(tables, findings, poll) for findings in sides])


def chance(pairs: FloatArray) -> FloatArray:
    """NaN where the evidence is impossible."""
    with np.errstate(invalid="ignore"):
        return np.asarray(pairs[0] / (pairs[0] + pairs[1]))


def weighed(logs: FloatArray) -> tuple[FloatArray, FloatArray]:
    """From the logs of pairs: log P(evidence), and the target's probability, or 0 without one."""
    log_z = np.logaddexp(logs[0], logs[1])
    with np.errstate(invalid="ignore"):
        return log_z, np.nan_to_num(np.exp(logs[0] - log_z))


class Mixture:
    """Its pairs are scaled so that the unchanged network gives `present`, the solver's own pair.

    With draws, that takes out the error which they have in common.
    """

    def __init__(
        self, solver: Solver, sides: Sides, present: FloatArray, seed: int, poll: Poll
    ) -> None:
        self._solver, self._sides, self.present = solver, sides, present
        self.back_end = solver.averaging or solver.back_end
        self._chunk = self.back_end.items_within(solver.memory_limit // 2)
        self._shared: Mapping[str, FloatArray] = {}
        self.drawn = np.empty((0, 1))
        """The joint's values, as (place, item)."""
        self.error = 0.0
        """The relative Monte Carlo error of the target."""
        sampled, self._log_weights = solver.parameters.sampled, np.zeros(1)
        affordable = int(_PLAN_BYTES_OF_ALL_DRAWS / self.back_end.memory) // CHAINS * CHAINS
        count = min(max(affordable, FEWEST_DRAWS), solver.modules.most_draws or _MOST_DRAWS)
        count = min(count, _MOST_DRAWS)
        self.is_exact = not sampled and bool(solver.averaging or solver.grid)
        if solver.averaging is None:
            self._shared, weights = solver.grid or solver.sampled_grid(count, seed)
            with np.errstate(divide="ignore"):
                self._log_weights = np.log(weights)
            numbers = np.arange(len(weights))
            self.drawn = sampled.joint.values(numbers) if sampled else np.empty((0, len(weights)))
        elif sampled:
            effort = FULL._replace(draws=min(count, sampled.joint.count), work=FULL.work / 4)
            tails = Predictive(
                sampled.joint, lambda values: self._belief(values, poll), poll, effort
            )
            self.error = tails.average().error
            self.drawn, self._log_weights = np.hstack(tails.values), tails.log_weights
        self.items = len(self._log_weights)
        logs = [logs_of(self.back_end, sides, self._tables(i), poll) for i in self._chunks(1)]
        weighted = np.hstack(logs) + self._log_weights
        totals = np.logaddexp.reduce(weighted, axis=1, keepdims=True)
        # A side whose probability underflows to 0 must not be scaled up to 1.
        is_possible = (totals > -np.inf) & (present > 0)[:, None]
        self._log_totals = np.where(is_possible, totals, totals.max())
        self._scales = np.where(present > 0, present, 1)[:, None]
        if not (self.is_exact or self.error):
            masses = np.exp(weighted[0] - self._log_totals[0])
            self.error = float(masses.std() * self.items**0.5)

    def slopes(self, variables: Sequence[int], poll: Poll) -> dict[int, Slopes]:
        """From one backward pass a side. A gain is NaN where an entry is 0."""
        shapes = {v: self._shape(v) for v in variables}
        found = {v: Slopes(np.zeros((2, *s)), np.zeros((2, s[0]))) for v, s in shapes.items()}
        for items in self._chunks(1):
            tables = self._tables(items)
            for side, findings in enumerate(self._sides):
                poll()
                with np.errstate(all="ignore"):
                    log_z, shares = self.back_end.shares(tables, findings, variables, poll=poll)
                logs = log_z + self._log_weights[items] - self._log_totals[side]
                weights = np.exp(logs) * self._scales[side]
                kept = np.flatnonzero(weights)
                for v, share in zip(variables, shares, strict=True):
                    own = share.reshape(-1, *shapes[v], share.shape[-1])[..., kept]
                    table = tables.get(v, self.back_end.tables[v][..., None])
                    table = np.broadcast_to(table, share.shape).reshape(-1, *shapes[v], len(items))
                    with np.errstate(all="ignore"):
                        found[v].gains[side] += (own / table[..., kept]).sum(axis=0) @ weights[kept]
                    found[v].present[side] += own.sum(axis=(0, 2)) @ weights[kept]
        return found

    def line(self, slopes: Slopes, places: IntArray) -> FloatArray:
        """As (side, state): the pair if these distributions were certain of each state."""
        rest = self.present - slopes.present[:, places].sum(axis=1)
        rest[np.abs(rest) < _ROUNDING * self.present] = 0
        return np.asarray(np.maximum(rest[:, None] + slopes.gains[:, places].sum(axis=1), 0))

    def changed(
        self, changes: Callable[[IntArray, IntArray], list[Change]], count: int, poll: Poll
    ) -> FloatArray:
        """As (side, case). `changes` takes the case and the item for each place in a batch."""
        found = np.zeros((2, count))
        for numbers in self._chunks(count):
            cases, items = np.divmod(numbers, self.items)
            tables = self._tables(items)
            for v, places, rows in changes(cases, items):
                given = tables.get(v, self.back_end.tables[v][..., None])
                tables[v] = np.broadcast_to(given, (*given.shape[:-1], len(items))).copy()
                tables[v].reshape(-1, *self._shape(v), len(items))[:, places] = rows
            logs = logs_of(self.back_end, self._sides, tables, poll) + self._log_weights[items]
            masses = np.exp(np.minimum(logs - self._log_totals, 600)) * self._scales
            found += [np.bincount(cases, own, count) for own in masses]
        return found

    def _shape(self, variable: int) -> tuple[int, int]:
        """Without the axes of the shared parameters."""
        table = self._solver.network.tables[variable]
        return table.size // table.shape[-1], table.shape[-1]

    def _chunks(self, cases: int) -> Iterator[IntArray]:
        count = cases * self.items
        return (np.arange(at, min(at + self._chunk, count)) for at in range(0, count, self._chunk))

    def _tables(self, items: IntArray) -> Tables:
        parameters, shared = self._solver.parameters, self._shared
        own = {key: values[:, items] for key, values in shared.items()}
        tables = parameters.filled(len(items), own, {}, 0) if shared else {}
        if parameters.sampled:
            return parameters.sampled.filled(tables, self.back_end.tables, self.drawn[:, items])
        return tables

    def _belief(self, values: FloatArray, poll: Poll) -> tuple[FloatArray, FloatArray]:
        sampled, logs = self._solver.parameters.sampled, []
        assert sampled
        for at in range(0, values.shape[1], self._chunk):
            tables = sampled.filled({}, self.back_end.tables, values[:, at : at + self._chunk])
            logs.append(logs_of(self.back_end, self._sides, tables, poll))
        log_z, belief = weighed(np.hstack(logs))
        return log_z, belief[None]
