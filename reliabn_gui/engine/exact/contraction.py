"""The contraction back end: tables and findings in; P(evidence), beliefs and gradients out."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.exact.arithmetic import BATCH, LOGARITHMS, SINGLE
from reliabn_gui.engine.exact.passes import Passes
from reliabn_gui.engine.exact.plan import Plan
from reliabn_gui.model.values import FloatArray, IntArray

# No tensor exceeds 1, so underflow changes Z by less than 1e-300. Above this that cannot show in
# any belief over 1e-180; below it the plan is run again in logarithms.
_TRUSTED_Z = 1e-100
_CHUNK_BYTES = 256_000_000


@dataclass(frozen=True)
class Findings:
    """Findings by variable. In a batch, weights may have a last axis with an entry an item."""

    weights: Mapping[int, FloatArray] = field(default_factory=dict)
    """A weight from 0 to 1 for each state."""
    forced: frozenset[int] = frozenset()
    """The variables whose weights replace their table, and do not multiply it."""


class Evaluation(NamedTuple):
    """Each array ends with the batch axis."""

    log_z: FloatArray
    beliefs: FloatArray
    """All nodes' states along the first axis; NaN for an item whose evidence is impossible."""
    log_gradients: list[FloatArray]
    """For each table, log ∂Z/∂entry. No derivative is negative, and many are beyond a double."""


class Contraction:
    """A plan with its tables. It keeps nothing between calls, so threads may share it."""

    def __init__(self, plan: Plan, tables: Sequence[FloatArray], memory_limit: int) -> None:
        self.plan = plan
        self.tables = tables
        self.memory_limit = memory_limit
        self._single = Passes(plan, SINGLE)
        self._folded = [self._single.fold(number, table) for number, table in enumerate(tables)]
        self._starts = np.array(plan.offsets[:-1], np.intp)
        self._node_of_state = np.repeat(np.arange(plan.structure.nodes), np.diff(plan.offsets))

    def query(self, findings: Findings, poll: Poll = keep_going) -> tuple[float, FloatArray]:
        """log P(evidence) and all beliefs, for one set of findings."""
        tensors = self._forward(findings, poll)
        z = tensors[-1].item()
        if z >= _TRUSTED_Z:
            return math.log(z), self._normalised(self._single.backward(tensors, False, poll)[0])
        del tensors
        careful = self._in_logarithms(self._batch_tables({}), findings, False, poll)
        return careful.log_z.item(), careful.beliefs[:, 0]

    def items_within(self, memory: int) -> int:
        """How many items of a batch to take at once."""
        return max(1, min(memory, _CHUNK_BYTES) // self.plan.memory)

    def is_possible(self, findings: Findings, poll: Poll = keep_going) -> bool:
        if self._forward(findings, poll)[-1].item() > 0:
            return True
        return bool(
            self._log_forward(self._batch_tables({}), findings, poll)[-1].item() > -math.inf
        )

    def evaluate(
        self,
        findings: Findings,
        varying: Mapping[int, FloatArray] | None = None,
        *,
        gradients: bool = False,
        poll: Poll = keep_going,
    ) -> Evaluation:
        """Evaluate a batch, in chunks that fit the memory limit.

        `varying` replaces some tables by ones with a last axis over the items.
        """
        tables = self._batch_tables(varying or {})
        weights = {v: given.reshape(len(given), -1) for v, given in findings.weights.items()}
        items = max((array.shape[-1] for array in (*tables, *weights.values())), default=1)
        chunk = self.items_within(self.memory_limit)
        parts = [
            self._evaluate_chunk(
                *_selected(tables, Findings(weights, findings.forced), slice(start, start + chunk)),
                min(chunk, items - start),
                gradients,
                poll,
            )
            for start in range(0, items, chunk)
        ]
        if len(parts) == 1:
            return parts[0]
        log_z, beliefs, log_gradients = zip(*parts, strict=True)
        return Evaluation(
            np.concatenate(log_z),
            np.concatenate(beliefs, axis=-1),
            [np.concatenate(each, axis=-1) for each in zip(*log_gradients, strict=True)],
        )

    def log_z(self, varying: Mapping[int, FloatArray]) -> FloatArray:
        """For one chunk of tables that hold their findings already."""
        tables = self._batch_tables(varying)
        z = self._batch_forward(tables)[-1].ravel()
        if z.min() >= _TRUSTED_Z:
            return np.log(z)
        return self._log_forward(tables, Findings(), keep_going)[-1].ravel()

    def shares(
        self, varying: Mapping[int, FloatArray], wanted: Iterable[int]
    ) -> tuple[FloatArray, list[FloatArray]]:
        """`log_z`, and the share of Z that passes through each entry of the wanted tables.

        That is the derivative of log Z for the entry's logarithm.
        """
        tables = self._batch_tables(varying)
        tensors = self._batch_forward(tables)
        z = tensors[-1].ravel()
        if z.min() >= _TRUSTED_Z:
            found = self._batch.backward(tensors, True, keep_going)[1]
            return np.log(z), [tables[v] * found[v].reshape(tables[v].shape) / z for v in wanted]
        log_z, _, logs = self._in_logarithms(tables, Findings(), True, keep_going)
        with np.errstate(divide="ignore", invalid="ignore"):
            return log_z, [np.exp(np.log(tables[v]) + logs[v] - log_z) for v in wanted]

    def shares_of_logs(
        self, varying: Mapping[int, FloatArray], wanted: Iterable[int]
    ) -> tuple[FloatArray, list[FloatArray]]:
        """As `shares`, from the logs of tables whose entries may be beyond a double."""
        passes = self._logarithms
        with np.errstate(all="ignore"):
            tables = enumerate(self._batch_tables({}))
            logs = [varying[v] if v in varying else np.log(table) for v, table in tables]
            tensors = passes.forward(map(passes.fold, range(len(logs)), logs), keep_going)
            log_z, found = tensors[-1].ravel(), passes.backward(tensors, True, keep_going)[1]
            own = (logs[v] + found[v].reshape(*logs[v].shape[:-1], -1) for v in wanted)
            return log_z, [np.exp(each - log_z) for each in own]

    def _batch_forward(self, tables: list[FloatArray], poll: Poll = keep_going) -> list[FloatArray]:
        return self._batch.forward(map(self._batch.fold, range(len(tables)), tables), poll)

    @cached_property
    def _batch(self) -> Passes:
        return Passes(self.plan, BATCH)

    @cached_property
    def _logarithms(self) -> Passes:
        return Passes(self.plan, LOGARITHMS)

    def _batch_tables(self, varying: Mapping[int, FloatArray]) -> list[FloatArray]:
        return [varying.get(v, table[..., np.newaxis]) for v, table in enumerate(self.tables)]

    def _forward(self, findings: Findings, poll: Poll) -> list[FloatArray]:
        folded = self._folded.copy()
        for variable, weights in findings.weights.items():
            table = self.tables[variable]
            if variable in findings.forced:
                table = np.ones_like(table)
            folded[variable] = self._single.fold(variable, table * weights)
        return self._single.forward(folded, poll)

    def _evaluate_chunk(
        self, tables: list[FloatArray], findings: Findings, items: int, gradients: bool, poll: Poll
    ) -> Evaluation:
        entered = list(tables)
        for variable, weights in findings.weights.items():
            forced = variable in findings.forced
            entered[variable] = weights * (
                np.ones_like(tables[variable]) if forced else tables[variable]
            )
        tensors = self._batch_forward(entered, poll)
        z = tensors[-1].reshape(items)
        joint, derivatives = self._batch.backward(tensors, gradients, poll)
        with np.errstate(divide="ignore", invalid="ignore"):
            log_derivatives = self._for_tables([np.log(each) for each in derivatives], findings)
            result = Evaluation(np.log(z), self._normalised(joint), log_derivatives)
        doubtful = np.flatnonzero(z < _TRUSTED_Z)
        if len(doubtful):
            careful = self._in_logarithms(*_selected(tables, findings, doubtful), gradients, poll)
            result.log_z[doubtful] = careful.log_z
            result.beliefs[:, doubtful] = careful.beliefs
            for plain, exact in zip(result.log_gradients, careful.log_gradients, strict=True):
                plain[..., doubtful] = exact
        return result

    def _log_forward(
        self, tables: list[FloatArray], findings: Findings, poll: Poll
    ) -> list[FloatArray]:
        with np.errstate(divide="ignore"):
            logs = [np.log(table) for table in tables]
            for variable, weights in findings.weights.items():
                table = (
                    np.zeros_like(logs[variable]) if variable in findings.forced else logs[variable]
                )
                logs[variable] = table + np.log(weights.reshape(len(weights), -1))
            return self._logarithms.forward(
                map(self._logarithms.fold, range(len(logs)), logs), poll
            )

    def _in_logarithms(
        self, tables: list[FloatArray], findings: Findings, gradients: bool, poll: Poll
    ) -> Evaluation:
        tensors = self._log_forward(tables, findings, poll)
        log_z = tensors[-1].ravel()
        if not gradients and np.isneginf(log_z).all():
            return Evaluation(log_z, np.full((self.plan.offsets[-1], len(log_z)), np.nan), [])
        with np.errstate(divide="ignore", invalid="ignore"):
            joint, derivatives = self._logarithms.backward(tensors, gradients, poll)
            beliefs = self._normalised(np.exp(joint - log_z))
            return Evaluation(log_z, beliefs, self._for_tables(derivatives, findings))

    def _for_tables(
        self, log_derivatives: list[FloatArray], findings: Findings
    ) -> list[FloatArray]:
        """From derivatives for the tables with findings entered, those for the tables alone."""
        result = []
        for variable, logs in enumerate(log_derivatives):
            logs = logs.reshape(*self.tables[variable].shape, -1)
            if variable in findings.forced:
                logs = np.full_like(logs, -np.inf)
            elif variable in findings.weights:
                logs = logs + np.log(findings.weights[variable])
            result.append(logs)
        return result

    def _normalised(self, joint: FloatArray) -> FloatArray:
        """Divide each node by its own sum, which makes a certain state exactly 1."""
        joint /= np.add.reduceat(joint, self._starts)[self._node_of_state]
        return joint


def _selected(
    tables: list[FloatArray], findings: Findings, items: slice | IntArray
) -> tuple[list[FloatArray], Findings]:
    def select(array: FloatArray) -> FloatArray:
        return array if array.shape[-1] == 1 else array[..., items]

    weights = {variable: select(given) for variable, given in findings.weights.items()}
    return list(map(select, tables)), Findings(weights, findings.forced)
