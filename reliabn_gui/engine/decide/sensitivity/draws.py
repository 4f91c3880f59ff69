"""Joint draws of all uncertain numbers, which reach into the tails that carry the variance.

Priors are drawn through normal scores, and these make one more block beside those of a fit. So
`Predictive` can move them all.
"""

from collections.abc import Callable, Mapping, Sequence
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll, keep_going, polling
from reliabn_gui.engine.decide.sensitivity.mixture import Tables, logs_of, weighed
from reliabn_gui.engine.decide.sensitivity.response import Response
from reliabn_gui.engine.uncertainty.joint import CHAINS, Block, Joint
from reliabn_gui.engine.uncertainty.predictive import FEWEST_DRAWS, Effort, Predictive
from reliabn_gui.engine.uncertainty.streams import stream
from reliabn_gui.model.errors import TooLargeError
from reliabn_gui.model.numbers import format_bytes
from reliabn_gui.model.priors.base import Scored, stratified_scores
from reliabn_gui.model.priors.dirichlet import DirichletRows
from reliabn_gui.model.values import FloatArray

_TIMES_THE_SETTING, _PLAN_BYTES_OF_ALL_DRAWS = 4, 2e10
_MOST_BYTES, _COPIES = 1e9, 12
_WORK, _MICROSECONDS_A_BYTE, _MICROSECONDS_A_SCORE = 3e6, 1e-3, 0.7


class Batch(NamedTuple):
    """Each array ends with the draws."""

    tables: Tables
    drawn: FloatArray
    """The values of a fit's joint."""
    scores: Mapping[str, FloatArray]


Reader = Callable[[Batch], FloatArray]


class Draws(NamedTuple):
    """Draw n is of chain n % CHAINS."""

    weights: FloatArray
    """With the evidence; they sum to 1."""
    target: FloatArray
    read: list[FloatArray]


class _Normal:
    cost = 0.0

    def __call__(self, z: FloatArray, poll: Poll = keep_going) -> FloatArray:
        return np.asarray(-np.einsum("ij,ij->j", z, z) / 2)

    def values(self, z: FloatArray) -> FloatArray:
        return z


def draws_of(response: Response, readers: Sequence[Reader], numbers: int, poll: Poll) -> Draws:
    """The readers keep so many `numbers` of each draw."""
    solver, seed = response.solver, response.settings.seed
    parameters, back_end = solver.parameters, solver.back_end
    laws = {key: each.distribution for key, each in parameters.unknowns.items()}
    sizes = {key: law.dimensions for key, law in laws.items() if isinstance(law, Scored)}
    ends, joint = np.cumsum([0, *sizes.values()]), parameters.sampled and parameters.sampled.joint
    blocks = list(joint.blocks) if joint else []
    fitted = sum(len(block.values) for block in blocks)
    count = _count(response, numbers + int(ends[-1]) + fitted)
    rng, chunk = stream(seed, "variance"), back_end.items_within(solver.memory_limit // 2)
    z = np.array([stratified_scores(rng, count) for _ in range(max(ends[-1], 1))])
    blocks.append(Block(_Normal(), z.reshape(len(z), -1, CHAINS)))
    sized = {
        variable: DirichletRows(table.counts(), stream(seed, "variance", variable))
        for variable, table in parameters.tables.items()
        if len(table.sized)
    }
    kept: list[list[FloatArray]] = []

    def batch_of(values: FloatArray) -> Batch:
        items, given = values.shape[1], {}
        scores = dict(zip(sizes, np.split(values[fitted:], ends[1:]), strict=False))
        for key, law in laws.items():
            poll()
            if isinstance(law, Scored):
                given[key] = law.from_scores(scores[key])
            else:
                given[key] = law.draws(rng, items)
        tables = parameters.filled(items, given, {v: s.next(items) for v, s in sized.items()}, 0)
        drawn = values[:fitted]
        if parameters.sampled:
            drawn = np.nan_to_num(parameters.sampled.joint.completed(drawn), nan=0.5)
            tables = parameters.sampled.filled(tables, back_end.tables, drawn)
        return Batch(tables, drawn, scores)

    def evaluate(values: FloatArray) -> tuple[FloatArray, FloatArray]:
        logs = []
        for start in range(0, values.shape[1], chunk):
            batch = batch_of(values[:, start : start + chunk])
            logs.append(logs_of(back_end, response.sides, batch.tables, poll))
            kept.append([read(batch) for read in readers])
        log_z, target = weighed(np.hstack(logs))
        return log_z, np.array([target, (target - response.probability) ** 2])

    cost = back_end.memory * _MICROSECONDS_A_BYTE + len(z) * _MICROSECONDS_A_SCORE
    with polling(poll):
        tails = Predictive(Joint(blocks, {}), evaluate, poll, Effort(count, _WORK), cost)
        average = tails.average()
    if average.log_z == -np.inf:
        raise TooLargeError("No draw makes the evidence possible, so there is no variance.")
    logs = tails.log_weights + tails.log_z
    read = [np.hstack(own) for own in zip(*kept, strict=True)]
    return Draws(np.exp(logs - np.logaddexp.reduce(logs)), tails.beliefs[0], read)


def _count(response: Response, numbers: int) -> int:
    solver, each = response.solver, 8 * _COPIES * (numbers + 4)
    if each * FEWEST_DRAWS > solver.memory_limit:
        raise TooLargeError(
            f"The shares of the variance need {format_bytes(each * FEWEST_DRAWS)} of memory; the "
            f"limit is set to {format_bytes(solver.memory_limit)}."
        )
    most = min(
        _TIMES_THE_SETTING * response.settings.draws,
        _PLAN_BYTES_OF_ALL_DRAWS / solver.back_end.memory,
        min(_MOST_BYTES, solver.memory_limit) / each,
        solver.modules.most_draws or np.inf,
    )
    return max(int(most) // CHAINS * CHAINS, FEWEST_DRAWS)
