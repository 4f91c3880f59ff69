"""Averaging beliefs over a sampled posterior, with their Monte Carlo error.

Plain draws underestimate rare events, which come from the tails. So where a few draws carry most of
a belief, further ones are moved in their direction. Moved draws follow the moved density, whose
ratio to the posterior is known exactly, and all are weighted as draws of one mixture.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.back_end import BackEnd, Findings
from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.uncertainty.joint import CHAINS, Joint, JointTables
from reliabn_gui.engine.uncertainty.sharing import WANTED_ERROR, Average
from reliabn_gui.engine.uncertainty.spread import effective_draws
from reliabn_gui.model.values import FloatArray

_PLAN_BYTES_OF_ALL_DRAWS = 4e9
FEWEST_DRAWS, _MOST_MOVED = 8 * CHAINS, 256 * CHAINS
_MOST_SHIFTS = 10
_LOPSIDED = 0.2

Shift = dict[int, FloatArray]
"""By block."""


class Effort(NamedTuple):
    """What averaging over draws may spend."""

    draws: int = 1024 * CHAINS
    work: float = 1.5e6
    """On moved draws, in the rough microseconds of a density's cost."""
    wanted: tuple[int, ...] | None = None
    """The beliefs whose errors count, by default all."""


FULL, QUICK = Effort(), Effort(128 * CHAINS, 0)


Evaluate = Callable[[FloatArray], tuple[FloatArray, FloatArray]]
"""From a joint's values, log P(evidence) and the beliefs for each draw."""


def predictive(
    back_end: BackEnd, tables: JointTables, findings: Findings, poll: Poll, effort: Effort = FULL
) -> Average:
    def evaluate(values: FloatArray) -> tuple[FloatArray, FloatArray]:
        chunk, batches = back_end.items_within(back_end.memory_limit), []
        for start in range(0, values.shape[1], chunk):
            own = tables.filled({}, back_end.tables, values[:, start : start + chunk])
            batches.append(back_end.evaluate(findings, own, poll=poll))
        beliefs = np.hstack([batch.beliefs for batch in batches])
        log_z = np.concatenate([batch.log_z for batch in batches])
        return log_z, np.nan_to_num(beliefs, copy=False) if log_z.min() == -np.inf else beliefs

    affordable = int(_PLAN_BYTES_OF_ALL_DRAWS / back_end.memory) // CHAINS * CHAINS
    draws = min(max(affordable, FEWEST_DRAWS), tables.joint.count, effort.draws)
    return Predictive(tables.joint, evaluate, poll, effort._replace(draws=draws)).average()


class Predictive:
    def __init__(
        self, joint: Joint, evaluate: Evaluate, poll: Poll, effort: Effort, cost: float = 0.0
    ) -> None:
        """`cost` is that of evaluating one draw, where it should count as work."""
        self._joint, self._evaluated, self._poll = joint, evaluate, poll
        self._effort, self._plain, self._cost = effort, effort.draws, cost
        self.values = [joint.values(np.arange(self._plain))]
        """The plain draws, and then each set of moved ones."""
        self.log_z, self.beliefs = evaluate(self.values[0])
        self._z: list[FloatArray] = []
        self._log_ratios = np.zeros((1, self._plain))
        """Of each moved density to the posterior, the first being the posterior's own."""
        self._shifts: list[Shift] = []
        self._counts = [self._plain]

    @property
    def log_weights(self) -> FloatArray:
        """Of the draws before the evidence, up to a constant."""
        return np.asarray(-np.logaddexp.reduce(self._log_ratios + np.log(self._counts)[:, None]))

    def reach(self, shift: Shift) -> None:
        """Add moved draws where the plain ones may have missed something."""
        self._z = self._z or self._joint.coordinates(np.arange(self._plain))
        self._add(shift)

    def average(self) -> Average:
        work = 0.0
        while True:
            log_weights = self.log_weights
            logs = log_weights + self.log_z
            if (total := float(np.logaddexp.reduce(logs))) == -math.inf:
                return Average(total, self.beliefs[:, 0])
            weights = np.exp(logs - total)
            beliefs, errors = self._estimates(weights, np.exp(log_weights))
            log_z = total - float(np.logaddexp.reduce(log_weights))
            average, self.errors = Average(log_z, beliefs, float(errors.max())), errors
            shift = self._towards_worst(weights, errors) if self._effort.work else {}
            work += 4 * len(weights) * sum(self._joint.blocks[b].density.cost for b in shift)
            work += min(self._plain, _MOST_MOVED) * self._cost
            if not shift or len(self._shifts) == _MOST_SHIFTS or work > self._effort.work:
                return average
            self._add(shift)

    def _estimates(self, weights: FloatArray, before: FloatArray) -> tuple[FloatArray, FloatArray]:
        """The beliefs, and relative errors from the chains' scatter: theirs, then P(evidence)'s."""
        by_chain = weights.reshape(-1, CHAINS)
        masses = by_chain.sum(axis=0)
        sums = np.einsum("sic,ic->sc", self.beliefs.reshape(-1, *by_chain.shape), by_chain)
        beliefs = np.minimum(sums.sum(axis=1) / masses.sum(), 1)
        beliefs[self.beliefs.min(axis=1) == 1] = 1
        residuals = np.vstack(
            [
                sums / np.where(beliefs > 0, beliefs, 1)[:, None] - masses * (beliefs > 0)[:, None],
                masses - before.reshape(-1, CHAINS).sum(axis=0) / before.sum(),
            ]
        )
        errors = np.sqrt((residuals**2).sum(axis=1) * CHAINS / (CHAINS - 1))
        if (wanted := self._effort.wanted) is not None:
            errors[:-1] *= np.isin(np.arange(len(beliefs)), wanted)
        return beliefs, errors

    def _towards_worst(self, weights: FloatArray, errors: FloatArray) -> Shift:
        """Empty if the errors are small, or are not the fault of the tails."""
        for worst in np.argsort(-errors)[:_MOST_SHIFTS]:
            if errors[worst] <= WANTED_ERROR:
                break
            carried = weights * self.beliefs[worst] if worst < len(self.beliefs) else weights
            carried = carried / carried.sum()
            if (effective := effective_draws(carried)) > _LOPSIDED * self._plain:
                continue
            self._z = self._z or self._joint.coordinates(np.arange(self._plain))
            shift = {}
            for number, z in enumerate(self._z):
                plain = z[:, : self._plain]
                wanted = z @ carried - plain.mean(axis=1)
                is_clear = np.abs(wanted) > plain.std(axis=1) * np.clip(
                    3 / effective**0.5, 0.2, 1.2
                )
                if is_clear.any():
                    shift[number] = np.where(is_clear, wanted, 0)[:, None]
            if shift:
                return shift
        return {}

    def _add(self, shift: Shift) -> None:
        count, blocks = min(self._plain, _MOST_MOVED), self._joint.blocks
        moved = self._joint.coordinates(sum(self._counts) + np.arange(count))
        moved = [z + shift.get(number, 0) for number, z in enumerate(moved)]
        values = np.vstack([b.density.values(z) for b, z in zip(blocks, moved, strict=True)])
        self.values.append(np.nan_to_num(self._joint.completed(values), nan=0.5))
        log_z, beliefs = self._evaluated(self.values[-1])
        self._shifts.append(shift)
        self._counts.append(count)
        earlier = np.vstack([self._log_ratios, self._ratios(self._z, [shift])[1:]])
        self._log_ratios = np.hstack([earlier, self._ratios(moved, self._shifts)])
        self._z = [np.hstack(both) for both in zip(self._z, moved, strict=True)]
        self.log_z = np.concatenate([self.log_z, log_z])
        self.beliefs = np.hstack([self.beliefs, beliefs])

    def _ratios(self, z: list[FloatArray], shifts: list[Shift]) -> FloatArray:
        ratios = np.zeros((1 + len(shifts), z[0].shape[1]))
        for number in set().union(*shifts):
            density = self._joint.blocks[number].density
            own = density(z[number], self._poll)
            is_possible = own > -np.inf
            for row, shift in zip(ratios[1:], shifts, strict=True):
                if number in shift:
                    row += density(z[number] - shift[number], self._poll) - np.where(
                        is_possible, own, 0
                    )
            ratios[0, ~is_possible] = np.inf  # which leaves the draw no weight
        return ratios
