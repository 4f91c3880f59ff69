"""Running the plan for many draws of all uncertain numbers, in chunks that fit the memory limit."""

import functools
import math
from collections.abc import Callable, Iterator, Mapping

import numpy as np

from reliabn_gui.engine.back_end import BackEnd, Findings
from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.uncertainty.parameters import Parameters
from reliabn_gui.engine.uncertainty.spread import Spread, effective_draws
from reliabn_gui.engine.uncertainty.streams import stream
from reliabn_gui.model.errors import TooLargeError
from reliabn_gui.model.numbers import format_bytes
from reliabn_gui.model.priors.base import Distribution, Scored, stratified_scores
from reliabn_gui.model.priors.dirichlet import DirichletRows
from reliabn_gui.model.values import FloatArray

Progress = Callable[[float], None]

_MOST_ROUNDS = 6
_ENOUGH_EFFECTIVE = 0.25
_MOST_KEPT_BYTES = 100e6
_MOST_CACHED_NUMBERS = 50_000
_FARTHEST_SHIFT = 12


class Sampler:
    def __init__(
        self,
        back_end: BackEnd,
        parameters: Parameters,
        count: int,
        seed: int,
        memory_limit: int,
    ) -> None:
        self._back_end, self._parameters = back_end, parameters
        self.count, self.seed = count, seed
        self._first_round: list[dict[int, FloatArray]] | None = None
        # A round keeps its beliefs and its parameters; joining the rounds copies them once.
        components = sum(len(each.distribution.means) + 2 for each in parameters.unknowns.values())
        round_bytes = 8 * count * (2 * back_end.offsets[-1] + components)
        if round_bytes + back_end.memory > memory_limit:
            needed = format_bytes(round_bytes + back_end.memory)
            raise TooLargeError(
                f"Intervals from {count:,} draws need {needed} of "
                f"memory; the limit is set to {format_bytes(memory_limit)}."
            )
        self._rounds = min(_MOST_ROUNDS, max(1, memory_limit // 2 // round_bytes))
        self._chunk = back_end.items_within(memory_limit - self._rounds * round_bytes)
        entries = sum(
            each.sources.size * each.rows.values.shape[1] for each in parameters.tables.values()
        )
        entries += parameters.sampled.entries if parameters.sampled else 0
        self._keeps = 8 * count * entries <= min(_MOST_KEPT_BYTES, memory_limit / 10)

    def spread(
        self,
        findings: Findings,
        log_z: float,
        poll: Poll = keep_going,
        progress: Progress | None = None,
    ) -> Spread:
        """`log_z` is the true log P(evidence), against which the draws are held.

        Unlikely evidence leaves few draws of the prior with any weight. Further rounds then shift
        the priors of single numbers towards it, and all rounds are weighted as one mixture
        (Cornuet and others, 2012, "Adaptive multiple importance sampling").
        """
        sizes = {
            key: each.distribution.dimensions
            for key, each in self._parameters.unknowns.items()
            if isinstance(each.distribution, Scored)
        }
        keys = [(key, axis) for key, size in sizes.items() for axis in range(size)]
        ends = np.cumsum(list(sizes.values()), dtype=int)
        shifts, scores, log_zs, beliefs = [np.zeros(len(keys))], [], [], []
        for number in range(self._rounds):
            own = [_scores(self.seed, *key, number, self.count) for key in keys]
            scores.append(np.reshape(own, (len(keys), self.count)) + shifts[number][:, None])
            done = 0
            by_key = dict(zip(sizes, np.split(scores[-1], ends), strict=False))
            for tables in self._chunks(number, by_key, poll):
                batch = self._back_end.evaluate(findings, tables, poll=poll)
                log_zs.append(batch.log_z)
                beliefs.append(batch.beliefs)
                done += len(batch.log_z)
                if progress:
                    progress(done / self.count)
            all_scores, tried = np.hstack(scores), np.array(shifts)
            log_proposal = np.logaddexp.reduce(
                tried @ all_scores - (tried**2).sum(axis=1)[:, None] / 2
            )
            logs = np.concatenate(log_zs) - log_proposal - math.log(self.count)
            total = float(np.logaddexp.reduce(logs))
            if total == -math.inf:
                raise TooLargeError(
                    "No draw makes the evidence possible, so there are no intervals."
                )
            weights, coverage = np.exp(logs - total), math.exp(min(total - log_z, 700))
            effective = effective_draws(weights)
            if effective >= _ENOUGH_EFFECTIVE * self.count and 0.9 < coverage < 1.1:
                break
            wanted = np.clip(all_scores @ weights, -_FARTHEST_SHIFT, _FARTHEST_SHIFT)
            shifts.append(np.where(np.abs(wanted) > min(2 / math.sqrt(effective), 1), wanted, 0))
        values = beliefs[0] if len(beliefs) == 1 else np.hstack(beliefs)
        if np.isneginf(logs).any():
            values = np.nan_to_num(values, copy=False)
        return Spread(values, weights, coverage)

    def unweighted(self, findings: Findings, poll: Poll = keep_going) -> FloatArray:
        """The beliefs for each draw of the first round."""
        chunks = self.first_round(poll)
        return np.hstack([self._back_end.evaluate(findings, t, poll=poll).beliefs for t in chunks])

    def first_round(self, poll: Poll = keep_going) -> Iterator[dict[int, FloatArray]]:
        """The uncertain tables for plain draws, a chunk at a time."""
        return self._chunks(0, {}, poll)

    def tables(self, poll: Poll = keep_going) -> dict[int, FloatArray]:
        """The uncertain tables for each draw of the first round."""
        chunks = list(self.first_round(poll))
        return {v: np.concatenate([each[v] for each in chunks], axis=-1) for v in chunks[0]}

    def _chunks(
        self, number: int, scores: Mapping[str, FloatArray], poll: Poll
    ) -> Iterator[dict[int, FloatArray]]:
        """The first round is the same for all evidence, and is kept if it is small."""
        if number or not self._keeps:
            return self._drawn(number, scores, poll)
        if self._first_round is None:
            self._first_round = list(self._drawn(number, scores, poll))
        return iter(self._first_round)

    def _drawn(
        self, number: int, scores: Mapping[str, FloatArray], poll: Poll
    ) -> Iterator[dict[int, FloatArray]]:
        parameters, values = self._parameters, {}
        for key, unknown in parameters.unknowns.items():
            poll()
            if number and isinstance(unknown.distribution, Scored):
                values[key] = unknown.distribution.from_scores(scores[key])
            else:
                is_small = self.count * len(unknown.distribution.means) <= _MOST_CACHED_NUMBERS
                draw = _cached_draws if is_small else _draws
                values[key] = draw(unknown.distribution, self.seed, key, number, self.count)
        sized = {
            variable: DirichletRows(
                table.counts(),
                stream(self.seed, "rows", table.node, int(table.sources.max()), number),
            )
            for variable, table in parameters.tables.items()
            if len(table.sized)
        }
        for start in range(0, self.count, self._chunk):
            poll()
            items = min(self._chunk, self.count - start)
            yield parameters.filled(
                items,
                {key: each[:, start : start + items] for key, each in values.items()},
                {variable: rows.next(items) for variable, rows in sized.items()},
                number * self.count + start,
            )


def _scores(seed: int, key: str, axis: int, number: int, count: int) -> FloatArray:
    return stratified_scores(stream(seed, "prior", key + "\t" * axis, number), count)


def _draws(distribution: Distribution, seed: int, key: str, number: int, count: int) -> FloatArray:
    if isinstance(distribution, Scored):
        axes = range(distribution.dimensions)
        return distribution.from_scores(
            np.array([_scores(seed, key, a, number, count) for a in axes])
        )
    return distribution.draws(stream(seed, "prior", key, number), count)


# Inverting a Beta is slow, and an edit changes one prior of many.
_cached_draws = functools.lru_cache(maxsize=512)(_draws)
