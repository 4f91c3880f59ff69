"""One question to a dynamic network: its steps, its findings by slice, and its draws."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.conflicts import impossible
from reliabn_gui.engine.slices.draws import ROUNDS, whole_chains
from reliabn_gui.engine.slices.recursion import NOTHING, Recursion, Seen, Wanted
from reliabn_gui.engine.slices.step import Step
from reliabn_gui.engine.uncertainty.joint import Joint, JointTables
from reliabn_gui.engine.uncertainty.predictive import FEWEST_DRAWS, Effort, Predictive
from reliabn_gui.engine.uncertainty.sharing import WANTED_ERROR
from reliabn_gui.model.errors import TooLargeError
from reliabn_gui.model.findings import Finding, Forced
from reliabn_gui.model.model import Settings, locate
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.numbers import format_bytes
from reliabn_gui.model.values import FloatArray

_WORK = 3e6
"""In rough microseconds, for the plain draws and again for the moved ones."""
_SPARING = 6
"""More draws than the settings ask for are taken only if they cost this much less."""
_CHUNK_BYTES = 100e6
_COPIES_OF_THE_BELIEFS = 4
_ONE_ITEM = np.empty((0, 1))


class Drawn(NamedTuple):
    """Draws that suit a question. With nothing uncertain there is one."""

    values: FloatArray
    """Of the uncertain numbers, as (number, draw)."""
    log_weights: FloatArray
    """Before any finding. The weights sum to 1."""
    log_z: FloatArray
    beliefs: FloatArray
    """Given all findings, as (wanted state, draw)."""
    errors: FloatArray
    """Relative, of the mean of each belief and then of P(evidence)."""


def weights_of(logs: FloatArray) -> FloatArray:
    weights = np.exp(logs - logs.max())
    return np.asarray(weights / weights.sum())


def mean_of(beliefs: FloatArray, weights: FloatArray) -> FloatArray:
    means = np.minimum(beliefs @ weights, 1)
    means[(beliefs[:, weights > 0] == 1).all(axis=1)] = 1
    return np.asarray(means)


class Query:
    def __init__(
        self,
        nodes: Nodes,
        steps: tuple[Step, Step],
        joint: Joint | None,
        evidence: Mapping[str, Finding],
        settings: Settings,
        memory_limit: int,
        poll: Poll,
    ) -> None:
        self._nodes, self._steps, self._evidence, self._settings = nodes, steps, evidence, settings
        self._memory_limit, self._poll = memory_limit, poll
        self._tables = [JointTables(step.network, joint) for step in steps] if joint else []
        self._joint = joint if any(self._tables) else None
        self._seen, self.log_scale = self._by_slice(evidence)

    def drawn(self, wanted: Wanted, slices: int = 0) -> Drawn:
        """`slices` says how far the caller will go, if that is beyond the wanted ones."""
        rows = sum(len(self._nodes[name].states) for own in wanted.values() for name in own)
        self._check_memory(rows, len(wanted), FEWEST_DRAWS if self._joint else 1)

        def evaluate(values: FloatArray) -> tuple[FloatArray, FloatArray]:
            parts = [each.smoothed(wanted) for each in self.recursions(values, len(wanted))]
            return np.concatenate([p[0] for p in parts]), np.hstack([p[1] for p in parts])

        if self._joint is None:
            found = Drawn(_ONE_ITEM, np.zeros(1), *evaluate(_ONE_ITEM), np.zeros(rows + 1))
        else:
            last = max(self._seen, default=0)
            cost = (max([last, slices, *wanted]) + last + 1) * self._steps[1].cost
            room = self._memory_limit / (8 * _COPIES_OF_THE_BELIEFS * (rows + 1))
            most, plain = max(min(_WORK / cost, room), FEWEST_DRAWS), self._settings.draws
            counts = [min(plain, most)] + [ROUNDS * plain] * (ROUNDS * plain <= most / _SPARING)
            for count in map(whole_chains, counts):
                effort = Effort(count, min(_WORK, (room - count) * cost))
                draws = Predictive(self._joint, evaluate, self._poll, effort, cost)
                if (average := draws.average()).error <= WANTED_ERROR:
                    break
            found = Drawn(
                np.hstack(draws.values),
                draws.log_weights - np.logaddexp.reduce(draws.log_weights),
                draws.log_z,
                draws.beliefs,
                draws.errors if average.log_z > -math.inf else np.zeros(rows + 1),
            )
        if found.log_z.max() == -math.inf:
            if self._can_hold(self._evidence):
                raise TooLargeError("The evidence is so improbable that no draw makes it possible.")
            raise impossible(self._evidence, self._can_hold)
        return found

    def recursions(self, values: FloatArray, kept: int = 0) -> Iterator[Recursion]:
        """For chunks of the draws, with room to keep so many messages."""
        each = max(step.item_bytes for step in self._steps) + kept * self._steps[1].message_bytes
        chunk = max(int(min(self._memory_limit / 2, max(_CHUNK_BYTES, 256 * each)) // each), 1)
        for start in range(0, values.shape[1], chunk):
            own = values[:, start : start + chunk]
            tables = [
                places.filled({}, step.network.tables, own)
                for step, places in zip(self._steps, self._tables, strict=False)
            ]
            yield Recursion(self._steps, tables or [{}, {}], own.shape[1], self._seen, self._poll)

    def _check_memory(self, rows: int, kept: int, draws: int) -> None:
        needed = 8 * _COPIES_OF_THE_BELIEFS * rows * draws + kept * self._steps[1].message_bytes
        if needed > self._memory_limit:
            raise TooLargeError(
                f"The beliefs of {kept:,} slices need {format_bytes(needed)} of memory; the limit "
                f"is set to {format_bytes(self._memory_limit)}. Ask for fewer nodes or slices."
            )

    def _can_hold(self, evidence: Mapping[str, Finding]) -> bool:
        at_means = Recursion(self._steps, [{}, {}], 1, self._by_slice(evidence)[0], self._poll)
        return bool(at_means.smoothed({})[0].item() > -math.inf)

    def _by_slice(self, evidence: Mapping[str, Finding]) -> tuple[dict[int, Seen], float]:
        """With each largest weight scaled to 1, and the log of what that took."""
        seen, log_scale = dict[int, Seen](), 0.0
        for key, finding in evidence.items():
            node, number = locate(self._nodes, self._settings.slicing, key)
            given, own = finding.weights(node), seen.get(number or 0, NOTHING)
            log_scale += math.log(peak := max(given))
            seen[number or 0] = Seen(
                (*own.weights, (node.name, tuple(weight / peak for weight in given))),
                own.forced + (node.name,) * isinstance(finding, Forced),
            )
        return seen, log_scale
