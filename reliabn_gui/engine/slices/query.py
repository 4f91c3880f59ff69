"""One question to a dynamic network: its steps, its findings by slice, and its draws."""

import math
from collections.abc import Iterator, Mapping
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.conflicts import impossible
from reliabn_gui.engine.slices.draws import ROUNDS, light_shifts, whole_chains
from reliabn_gui.engine.slices.recursion import NOTHING, Recursion, Seen, Wanted
from reliabn_gui.engine.slices.step import Step
from reliabn_gui.engine.uncertainty.joint import CHAINS, Joint, JointTables
from reliabn_gui.engine.uncertainty.predictive import FEWEST_DRAWS, Effort, Evaluate, Predictive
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
_MOST_REACHED = 6
"""Light parts of pools. The share of any others counts as error."""
_CHUNK_BYTES = 100e6
_COPIES_OF_THE_BELIEFS = 4
_HEADROOM = 100.0
"""In logs, for moved draws that make the findings likelier than any plain one does."""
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


def errors_of(values: FloatArray, weights: FloatArray) -> FloatArray:
    """Relative, of the weighted mean of each row, from the scatter between the chains."""
    if len(weights) == 1:
        return np.zeros(len(values))
    sums = (values * weights).reshape(len(values), -1, CHAINS).sum(axis=1)
    means, masses = sums.sum(axis=1, keepdims=True), weights.reshape(-1, CHAINS).sum(axis=0)
    residuals = sums / np.where(means > 0, means, 1) - masses * (means > 0)
    return np.asarray(np.sqrt((residuals**2).sum(axis=1) * CHAINS / (CHAINS - 1)))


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

    def drawn(self, wanted: Wanted) -> Drawn:
        def evaluate(values: FloatArray) -> tuple[FloatArray, FloatArray]:
            parts = [each.smoothed(wanted) for each in self.recursions(values, len(wanted))]
            return np.concatenate([p[0] for p in parts]), np.hstack([p[1] for p in parts])

        return self.suited(evaluate, self._rows(wanted), max(wanted, default=0), len(wanted))

    def filtered(self, wanted: Wanted) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The draws' weights in each wanted slice, and beliefs and errors like those of `Drawn`."""
        rows, scales = [self._rows({n: own}) for n, own in wanted.items()], list[FloatArray]()

        def run(values: FloatArray) -> list[FloatArray]:
            parts = [each.filtered(wanted) for each in self.recursions(values)]
            return [np.hstack(each) for each in zip(*parts, strict=True)]

        def evaluate(values: FloatArray) -> tuple[FloatArray, FloatArray]:
            # Each slice has its own findings, so the draws must suit the joint probabilities.
            log_zs, beliefs = run(values)
            if not scales:
                scales.append(np.nan_to_num(log_zs.max(axis=1, keepdims=True), neginf=0))
            beliefs *= np.exp(np.minimum(log_zs - scales[0] - _HEADROOM, 0)).repeat(rows, axis=0)
            return np.zeros(values.shape[1]), beliefs

        drawn = self.suited(evaluate, sum(rows), max(wanted))
        log_zs, beliefs = run(drawn.values)
        self._check_possible(log_zs[-1])
        weights = np.array([weights_of(drawn.log_weights + each) for each in log_zs])
        errors = list(map(errors_of, np.split(beliefs, np.cumsum(rows)[:-1]), weights))
        # Where one draw has all the weight, only P(evidence) shows any scatter.
        last = errors_of(weights_of(log_zs[-1])[None], np.exp(drawn.log_weights))
        return weights, beliefs, np.hstack([*errors, np.maximum(last, drawn.errors[-1])])

    def suited(self, evaluate: Evaluate, rows: int, slices: int, kept: int = 0) -> Drawn:
        """Draws for `rows` probabilities that reach so many slices and keep so many messages."""
        self._check_memory(rows, kept, FEWEST_DRAWS if self._joint else 1)
        if self._joint is None:
            found = Drawn(_ONE_ITEM, np.zeros(1), *evaluate(_ONE_ITEM), np.zeros(rows + 1))
        else:
            last = max(self._seen, default=0)
            cost = (max(last, slices) + last + 1) * self._steps[1].cost
            room = self._memory_limit / (8 * _COPIES_OF_THE_BELIEFS * (rows + 1))
            light = light_shifts(self._joint)
            reached = light[: min(_MOST_REACHED, max(int(room / FEWEST_DRAWS) - 1, 0))]
            missed, sets = sum(share for share, _ in light[len(reached) :]), 1 + len(reached)
            most, plain = max(min(_WORK / cost, room / sets), FEWEST_DRAWS), self._settings.draws
            counts = [min(plain, most)] + [ROUNDS * plain] * (ROUNDS * plain <= most / _SPARING)
            for count in map(whole_chains, counts):
                effort = Effort(count, min(_WORK, (room - sets * count) * cost))
                draws = Predictive(self._joint, evaluate, self._poll, effort, cost)
                for _, shift in reached:
                    draws.reach(shift)
                if (average := draws.average()).error <= WANTED_ERROR:
                    break
            found = Drawn(
                np.hstack(draws.values),
                draws.log_weights - np.logaddexp.reduce(draws.log_weights),
                draws.log_z,
                draws.beliefs,
                np.maximum(draws.errors, min(missed, 1))
                if average.log_z > -math.inf
                else np.zeros(rows + 1),
            )
        self._check_possible(found.log_z)
        return found

    def block_behind(self, name: str) -> int | None:
        """The one that an observed node depends on, if any."""
        behind = set(self._nodes.with_ancestors([name]))
        return next((n for n, own in enumerate(self._steps[1].blocks) if behind & set(own)), None)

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

    def _rows(self, wanted: Wanted) -> int:
        return sum(len(self._nodes[name].states) for own in wanted.values() for name in own)

    def _check_possible(self, log_z: FloatArray) -> None:
        if log_z.max() == -math.inf:
            if self._can_hold(self._evidence):
                raise TooLargeError("The evidence is so improbable that no draw makes it possible.")
            raise impossible(self._evidence, self._can_hold)

    def _check_memory(self, rows: int, kept: int, draws: int) -> None:
        needed = 8 * _COPIES_OF_THE_BELIEFS * rows * draws + kept * self._steps[1].message_bytes
        if needed > self._memory_limit:
            raise TooLargeError(
                f"These {rows:,} beliefs need {format_bytes(needed)} of memory; the limit "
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
