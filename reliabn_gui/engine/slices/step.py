"""One slice as a plan of contractions, with a message from before it and one from after it.

Each message is a table of the plan. So the derivative for the one from after is the message to
hand on forwards, and that for the one from before is the message to hand back.
"""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.back_end import TRUSTED_Z, Findings, Varying
from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.exact.arithmetic import BATCH, LOGARITHMS
from reliabn_gui.engine.exact.contraction import entered
from reliabn_gui.engine.exact.passes import Passes
from reliabn_gui.engine.exact.plan import compile_plan
from reliabn_gui.engine.network import Structure
from reliabn_gui.engine.slices.interface import Blocks
from reliabn_gui.engine.slices.network import sliced_network
from reliabn_gui.model.definitions.table import Table
from reliabn_gui.model.errors import TooLargeError
from reliabn_gui.model.limits import MAX_TABLE_ENTRIES
from reliabn_gui.model.nodes import Node, Nodes
from reliabn_gui.model.slicing import in_slice
from reliabn_gui.model.unrolling import unrolled
from reliabn_gui.model.values import FloatArray
from reliabn_gui.model.wording import listed

_FEW_ENTRIES = 100  # logarithms then cost no more than finding out whether they are needed
_LEAST_PLAIN_LOG, _NO_LOG = -230.0, -1e300
# An entry this small may have come from products that were lost.
_LEAST_SAFE = 1e-280

Message = list[FloatArray]
"""For each block, logs as (joint state, item). Each entry has its own scale, since a state that
is beyond a double now may be certain after a later finding."""


class Outcome(NamedTuple):
    log_z: FloatArray
    beliefs: FloatArray
    """As (state, item), at the step's `offsets`."""
    forwards: Message
    """Its probabilities sum to 1."""
    backwards: Message


class Prepared:
    """A slice's own tables with some findings in them, folded for the plan."""

    def __init__(self, tables: list[FloatArray]) -> None:
        self.tables, self.size = tables, sum(table.size for table in tables)

    @cached_property
    def logs(self) -> list[FloatArray]:
        with np.errstate(divide="ignore"):
            return list(map(np.log, self.tables))


class Step:
    def __init__(
        self, nodes: Nodes, blocks: Blocks, is_first: bool, memory_limit: int, poll: Poll
    ) -> None:
        def key(name: str, number: int) -> str:
            return name if nodes[name].is_static else in_slice(name, number)

        self.blocks = blocks
        self._sizes = [math.prod(len(nodes[name].states) for name in block) for block in blocks]
        for block, size in zip(blocks, self._sizes, strict=True):
            if size > MAX_TABLE_ENTRIES:
                raise TooLargeError(
                    f"From one slice to the next, {listed(block, 4)} must be followed together. "
                    f"They have {size:,} joint states; the limit is {MAX_TABLE_ENTRIES:,}."
                )
        number = int(not is_first)
        copies = {node.name: node for node in unrolled(nodes, 1 + number)}
        own = [name for name in nodes if is_first or not nodes[name].is_static]
        given = [] if is_first else [[key(name, 0) for name in block] for block in blocks]
        roots = [_unknown(copies[name]) for block in given for name in block]
        self.network = sliced_network(nodes, [*(copies[key(n, number)] for n in own), *roots])
        variables, structure = self.network.variables, self.network.structure
        scopes, self._tables = list(structure.scopes), list(self.network.tables)
        self._before = [variables[block[-1]] for block in given]
        for keys in given:
            for name in keys:
                self._tables[variables[name]] = np.ones(len(copies[name].states))
                del self.network.sources[variables[name]]
            scopes[variables[keys[-1]]] = tuple(variables[name] for name in keys)
        self._after = list(range(len(scopes), len(scopes) + len(blocks)))
        for sink, block in zip(self._after, blocks, strict=True):
            scopes.append((*(variables[key(name, number)] for name in block), sink))
        sizes = (*structure.sizes, *[1] * len(blocks))
        plan = compile_plan(Structure(sizes, tuple(scopes), structure.nodes), memory_limit, poll)
        self.offsets, entries = plan.offsets, sum(math.prod(f.matrices) for f in plan.folds)
        self.item_bytes, self.message_bytes = 32 * entries, 8 * sum(self._sizes)
        self.cost = 0.1 + 0.004 * entries
        """Rough microseconds for each item of a batch."""
        self.variables = {
            n: variables[key(n, number)] for n in nodes if key(n, number) in variables
        }
        self._plain, self._logarithms = Passes(plan, BATCH), Passes(plan, LOGARITHMS)
        self.even: Message = [np.zeros((size, 1)) for size in self._sizes]

    def rows_of(self, name: str) -> slice:
        variable = self.variables[name]
        return slice(self.offsets[variable], self.offsets[variable + 1])

    def prepared(
        self, varying: Varying, weights: Mapping[str, FloatArray], forced: Sequence[str]
    ) -> Prepared:
        findings = Findings(
            {self.variables[name]: given for name, given in weights.items()},
            frozenset(self.variables[name] for name in forced),
        )
        tables = [varying.get(v, table[..., np.newaxis]) for v, table in enumerate(self._tables)]
        return Prepared(
            [
                table if variable in self._before else self._plain.fold(variable, table)
                for variable, table in enumerate(entered(tables, findings))
            ]
        )

    def run(self, own: Prepared, before: Message, after: Message | None, poll: Poll) -> Outcome:
        """Without a message from after, the beliefs rest on this slice and the earlier ones."""
        messages = dict(zip(self._before + self._after, before + (after or self.even), strict=True))
        if own.size > _FEW_ENTRIES and all(
            m.min(where=m > -np.inf, initial=0) > _LEAST_PLAIN_LOG for m in messages.values()
        ):
            linear = {variable: np.exp(logs) for variable, logs in messages.items()}
            z, joint, found = self._passes(self._plain, own.tables, linear, poll)
            is_safe = all(d.min(where=d > 0, initial=1) > _LEAST_SAFE for d in found)
            if is_safe and z.min() >= TRUSTED_Z:
                with np.errstate(divide="ignore"):
                    return self._outcome(np.log(z), joint / z, list(map(np.log, found)))
        with np.errstate(divide="ignore"):
            log_z, joint, found = self._passes(self._logarithms, own.logs, messages, poll)
        # An item whose findings are impossible goes on with no weight.
        return self._outcome(log_z, np.exp(joint - np.maximum(log_z, _NO_LOG)), found)

    def _passes(
        self,
        passes: Passes,
        folded: list[FloatArray],
        messages: Mapping[int, FloatArray],
        poll: Poll,
    ) -> tuple[FloatArray, FloatArray, list[FloatArray]]:
        tables = folded + self.even
        for variable, message in messages.items():
            tables[variable] = passes.fold(variable, message)
        tensors = passes.forward(tables, poll)
        z = tensors[-1].ravel()
        joint, derivatives = passes.backward(tensors, True, poll)
        return z, joint, [derivatives[v].reshape(len(m), -1) for v, m in messages.items()]

    def _outcome(self, log_z: FloatArray, beliefs: FloatArray, logs: list[FloatArray]) -> Outcome:
        scaled = list(map(_normalised, logs))
        return Outcome(log_z, beliefs, scaled[len(self._before) :], scaled[: len(self._before)])


def _unknown(node: Node) -> Node:
    count = len(node.states)
    return replace(node, parents=(), definition=Table(np.full(count, 1 / count)))


def _normalised(logs: FloatArray) -> FloatArray:
    if logs.size <= _FEW_ENTRIES:
        return np.asarray(logs - np.logaddexp.reduce(logs, initial=_NO_LOG))
    shifted = logs - np.maximum(logs.max(axis=0), _NO_LOG)
    return np.asarray(shifted - np.log(np.maximum(np.exp(shifted).sum(axis=0), 1)))
