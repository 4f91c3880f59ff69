"""The uncertain numbers as points, and the nodes' probabilities at such points."""

from collections.abc import Collection, Iterable, Iterator

import numpy as np

from reliabn_gui.engine.back_end import Findings
from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.decide.next_test.scores import (
    FARTHEST_SCORE,
    dimensions_of,
    dirichlet_rows,
    pair_at,
    spans_of,
)
from reliabn_gui.engine.decide.target import Target
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.life.failure_at import FailureAt
from reliabn_gui.engine.relevance import part_at
from reliabn_gui.engine.solver import Focus, Solver
from reliabn_gui.engine.uncertainty.parameters import Parameters
from reliabn_gui.engine.uncertainty.streams import stream
from reliabn_gui.model.model import Settings
from reliabn_gui.model.priors.base import Scalar, Scored, stratified_scores
from reliabn_gui.model.priors.dirichlet import Dirichlet, DirichletRows
from reliabn_gui.model.values import BoolArray, FloatArray

_MOST_DIRICHLET_SCORES = 150


class Space:
    """A point has the normal scores of the priors, and then the coordinates of a fit's sampler.

    The largest Dirichlet tables have no coordinates, and are drawn afresh for each point. The same
    point stands for the same numbers at every time.
    """

    def __init__(
        self,
        posterior: Posterior,
        target: Target,
        names: Collection[str],
        times: Iterable[float],
        settings: Settings,
        memory_limit: int,
        poll: Poll,
        spare: float = 0.0,
    ) -> None:
        """With some `spare` allowance, those of the named gates that cost more are `skipped`."""
        self.settings, self.memory_limit, self.poll = settings, memory_limit, poll
        wanted = (target.node, *names)
        focus = Focus((target.node,), spare) if spare else Focus(wanted)
        self._solvers: dict[float, Solver] = {}
        earlier = None
        for time in dict.fromkeys([settings.time, *times]):
            nodes, joint = posterior.at(time)
            part = part_at(posterior, nodes, wanted)
            earlier = self._solvers[time] = Solver(part, memory_limit, earlier, poll, joint, focus)
        solver = self.solver = self._solvers[settings.time]
        self._findings = {t: s.focused(Findings(), None, poll) for t, s in self._solvers.items()}
        self._parameters = {t: Parameters(s.network) for t, s in self._solvers.items()}
        skipped = frozenset[int]().union(*(each.skipped for each in self._findings.values()))
        self.skipped = [name for name in names if solver.network.variables[name] in skipped]
        self.target, self._is_in_target = target.node, target.states(solver.nodes)

        self._rows: dict[str | int, slice] = {}
        """The scores of an unknown, or of the rows with a sample size in a variable's table."""
        self.scores = 0
        for key, unknown in solver.parameters.unknowns.items():
            if isinstance(own := unknown.distribution, Scored):
                self._rows[key] = slice(self.scores, self.scores + own.dimensions)
                self.scores += own.dimensions
        self._give_scores_to_dirichlets(solver.parameters)
        sampled = solver.parameters.sampled
        self.blocks, self.size = [], self.scores
        for block in sampled.joint.blocks if sampled else ():
            self.blocks.append((block, slice(self.size, self.size + len(block.z))))
            self.size += len(block.z)

    def _give_scores_to_dirichlets(self, parameters: Parameters) -> None:
        sizes: dict[str | int, int] = {
            variable: dimensions_of(table.counts()) for variable, table in parameters.tables.items()
        }
        for key, unknown in parameters.unknowns.items():
            if isinstance(unknown.distribution, Dirichlet):
                sizes[key] = dimensions_of(np.array([unknown.distribution.counts]))
        end = self.scores + _MOST_DIRICHLET_SCORES
        for owner, size in sorted(sizes.items(), key=lambda each: each[1]):
            if size and self.scores + size <= end:
                self._rows[owner] = slice(self.scores, self.scores + size)
                self.scores += size

    def points(self, first: int, count: int) -> FloatArray:
        """Plain draws, as (coordinate, draw). Draw n belongs to chain n % CHAINS."""
        rng = stream(self.settings.seed, "next test", first)
        scores = np.empty((self.scores, count))
        middles = stratified_scores(rng, count) if self.scores else np.empty(0)
        for row in scores:
            row[:] = rng.permutation(middles)
        sampled = self.solver.parameters.sampled
        return np.vstack(
            [scores, *(sampled.joint.coordinates(first + np.arange(count)) if sampled else ())]
        )

    def is_beyond(self, z: FloatArray) -> BoolArray:
        """For each point, whether it lies further in a tail than its numbers can follow."""
        spans = np.tile([-FARTHEST_SCORE, FARTHEST_SCORE], (self.scores, 1))
        for key, unknown in self.solver.parameters.unknowns.items():
            if isinstance(own := unknown.distribution, Scalar | FailureAt):
                spans[self._rows[key]] = spans_of(own)
        scores = z[: self.scores]
        return np.asarray(((scores < spans[:, :1]) | (scores > spans[:, 1:])).any(axis=0))

    def sides(self, of_target: FloatArray) -> FloatArray:
        """From the target node's beliefs, the probabilities that it happens and that it doesn't."""
        inside = self._is_in_target
        return np.array([of_target[inside].sum(axis=0), of_target[~inside].sum(axis=0)])

    def side(self, side: int, z: FloatArray) -> FloatArray:
        """One of the `sides`, by a pass forwards alone. What has no coordinates is at its mean."""
        weights = (self._is_in_target != bool(side)).astype(float)
        findings = Findings({self.solver.network.variables[self.target]: weights})
        found = np.empty(z.shape[1])
        for items, tables in self._tables(self.settings.time, z, None):
            found[items] = np.exp(self.solver.back_end.log_z(tables, findings, self.poll))
        return found

    def beliefs(
        self, time: float, names: Collection[str], z: FloatArray, first: int
    ) -> dict[str, FloatArray]:
        """As (state, draw), for the draws from number `first` on."""
        solver = self._solvers[time]
        found = {name: np.empty((len(solver.nodes[name].states), z.shape[1])) for name in names}
        for items, tables in self._tables(time, z, first):
            beliefs = solver.back_end.evaluate(self._findings[time], tables, poll=self.poll).beliefs
            for name, rows in found.items():
                place = solver.back_end.offsets[solver.network.variables[name]]
                rows[:, items] = np.nan_to_num(beliefs[place : place + len(rows)])
        return found

    def _tables(
        self, time: float, z: FloatArray, first: int | None
    ) -> Iterator[tuple[slice, dict[int, FloatArray]]]:
        """In chunks that fit the memory limit."""
        solver, parameters, count = self._solvers[time], self._parameters[time], z.shape[1]
        back_end, values, seed = solver.back_end, {}, self.settings.seed
        for key, unknown in parameters.unknowns.items():
            self.poll()
            if isinstance(own := unknown.distribution, Scalar):
                values[key] = pair_at(own, z[self._rows[key]][0])
            elif isinstance(own, Scored):
                values[key] = own.from_scores(z[self._rows[key]])
            elif isinstance(own, Dirichlet) and key in self._rows:
                values[key] = dirichlet_rows(np.array([own.counts]), z[self._rows[key]])[0]
            elif first is not None:
                values[key] = own.draws(stream(seed, "next test", key, first), count)
        sized = {
            variable: DirichletRows(table.counts(), stream(seed, "next test", variable, first))
            for variable, table in parameters.tables.items()
            if len(table.sized) and first is not None and variable not in self._rows
        }
        chunk = back_end.items_within(self.memory_limit // 4)
        for start in range(0, count, chunk):
            self.poll()
            items, size = slice(start, start + chunk), min(chunk, count - start)
            tables = parameters.filled(
                size,
                {key: each[:, items] for key, each in values.items()},
                {variable: rows.next(size) for variable, rows in sized.items()}
                | {
                    variable: dirichlet_rows(table.counts(), z[self._rows[variable], items])
                    for variable, table in parameters.tables.items()
                    if variable in self._rows
                },
                0,
            )
            if sampled := solver.parameters.sampled:
                drawn = np.vstack([b.density.values(z[rows, items]) for b, rows in self.blocks])
                drawn = np.nan_to_num(sampled.joint.completed(drawn), nan=0.5)
                tables = sampled.filled(tables, back_end.tables, drawn)
            yield items, tables
