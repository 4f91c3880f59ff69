"""The predictive probabilities of some targets, for a batch of units.

Where `Solver.query` is one run of the plan, the units are the plan's batch axis. Where it averages
over draws or estimates an error, it is asked itself, once for each distinct unit.
"""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine import large_q
from reliabn_gui.engine.back_end import BackEnd, Findings, Varying
from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.decide.target import Target
from reliabn_gui.engine.exact.contraction import Contraction
from reliabn_gui.engine.exact.plan import Plan
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.life.snapshot import filled
from reliabn_gui.engine.relevance import part_at
from reliabn_gui.engine.solver import Focus, Solver
from reliabn_gui.engine.uncertainty.spread import weighted_quantiles
from reliabn_gui.model.data.records import MISSING
from reliabn_gui.model.errors import ImpossibleEvidenceError, TooLargeError
from reliabn_gui.model.findings import Observed
from reliabn_gui.model.fleet import Codes, Seen
from reliabn_gui.model.model import Settings
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.values import FloatArray, IntArray

QUICK_BATCH, _MIDDLING_BATCH, _SLOW_BATCH = 8192, 512, 64
_MOST_KEPT_AGES = 64
_CACHE_BYTES, _LEAST_ITEMS, _DIAGRAMS_AT_ONCE = 16_000_000, 32, 64
_MOST_REMEMBERED_NUMBERS = 1_000_000
_CLASHES_NAMED = 20
_IMPOSSIBLE = "The findings are impossible: the model gives them probability zero."
_LOG_P, _ERROR, _TIME_ERROR, _IS_ROUGH, _FIRST_TARGET = range(5)


class Question(NamedTuple):
    targets: tuple[Target, ...]
    observed: tuple[str, ...]
    """The node of each column of findings."""
    settings: Settings
    intervals: bool
    memory_limit: int


class Scores(NamedTuple):
    """Each array ends with an axis over the units, and has NaN for those with a problem."""

    table: FloatArray
    problems: dict[int, str]
    notes: frozenset[str]

    @property
    def log_p(self) -> FloatArray:
        return np.asarray(self.table[_LOG_P])

    @property
    def errors(self) -> FloatArray:
        """The relative Monte Carlo error, and that from cutting time into steps."""
        return self.table[[_ERROR, _TIME_ERROR]]

    @property
    def rough(self) -> int:
        """How many units have intervals that rest on few draws."""
        return int(np.count_nonzero(self.table[_IS_ROUGH] == 1))

    @property
    def values(self) -> FloatArray:
        """As (target, kind, unit): the probability, and with intervals their two ends."""
        return self.table[_FIRST_TARGET:].reshape(-1, 3, self.table.shape[1])


class Scorer:
    def __init__(self, posterior: Posterior, question: Question, poll: Poll) -> None:
        self._posterior, self._question = self.recipe = posterior, question
        self._asked = tuple(dict.fromkeys(target.node for target in question.targets))
        self._states = [target.states(posterior.priors) for target in question.targets]
        self._rows = _FIRST_TARGET + 3 * len(question.targets)
        self._remembered: dict[tuple[float, bytes], tuple[FloatArray, str]] = {}
        self._usual = self._compiled(question.settings.time, None, poll)
        self._at_ages: dict[float, Solver] = {}
        self._parts = {}
        """The timed parts, if their tables for many ages can be one batch."""
        priors = posterior.priors
        if priors.timed and not priors.ordered and self._is_plain(self._usual):
            own = [name for name in priors.timed if name in self._usual.nodes]
            is_fixed = posterior.atoms.of_parts.keys().isdisjoint(own)
            if is_fixed and isinstance(self._usual.averaging, Contraction):
                self._parts = {name: filled(posterior.atoms, name, {}) for name in own}

    @property
    def is_exact(self) -> bool:
        """At the mission time."""
        return self._is_exact(self._usual)

    def batch_size(self, has_ages: bool) -> int:
        """Small enough for progress to move, and for workers to share a small fleet."""
        if not self._is_plain(self._usual):
            return _SLOW_BATCH
        is_quick = isinstance(self._usual.averaging, Contraction) and (self._parts or not has_ages)
        return QUICK_BATCH if is_quick else _MIDDLING_BATCH

    def score(self, seen: Seen, skipped: list[int], poll: Poll) -> Scores:
        table, problems = np.full((self._rows, len(seen.codes)), np.nan), dict[int, str]()
        notes, named = set[str](), 0
        for time, units in self._by_age(seen, np.delete(np.arange(len(seen.codes)), skipped)):
            solver = self._solver_at(time, poll)
            if not self._is_plain(solver):
                for unit in units.tolist():
                    poll()
                    table[:, unit], problem = self._one(solver, time, seen.codes[unit], poll)
                    problems |= {unit: problem} if problem else {}
            else:
                ages = seen.ages[units] if seen.ages is not None and self._parts else None
                table[:, units] = self._together(solver, seen.codes[units], ages, poll)
                for unit in units[table[_LOG_P, units] == -np.inf].tolist():
                    problems[unit], table[:, unit] = _IMPOSSIBLE, np.nan
                    if (named := named + 1) <= _CLASHES_NAMED:
                        age = time if seen.ages is None else float(seen.ages[unit])
                        own = self._solver_at(age, poll)
                        problems[unit] = self._one(own, age, seen.codes[unit], poll)[1]
                if ages is not None:
                    solver = self._solver_at(float(ages.max()), poll)
            if solver.nodes.visible is not solver.nodes:
                notes.add(large_q.in_tables(solver.network))
            notes.update(solver.modules.standing_remarks)
        return Scores(table, problems, frozenset(notes - {""}))

    def _by_age(self, seen: Seen, units: IntArray) -> Iterator[tuple[float, IntArray]]:
        if not len(units):
            return
        if seen.ages is None or self._parts:
            yield self._question.settings.time, units
            return
        units = units[np.argsort(seen.ages[units], kind="stable")]
        ages, starts = np.unique(seen.ages[units], return_index=True)
        yield from zip(ages.tolist(), np.split(units, starts[1:]), strict=True)

    def _solver_at(self, time: float, poll: Poll) -> Solver:
        if time == self._question.settings.time:
            return self._usual
        if time not in self._at_ages:
            poll()
            # Each may keep its draws for intervals.
            if len(self._at_ages) >= (1 if self._question.intervals else _MOST_KEPT_AGES):
                self._at_ages.popitem()
            self._at_ages[time] = self._compiled(time, self._usual, poll)
        return self._at_ages[time]

    def _compiled(self, time: float, earlier: Solver | None, poll: Poll) -> Solver:
        """With the nodes that are asked about in front, so that a plan can read those alone."""
        nodes, joint = self._posterior.at(time, poll)
        part = part_at(self._posterior, nodes, [*self._asked, *self._question.observed])
        ordered = Nodes(part[name] for name in dict.fromkeys([*self._asked, *part]))
        limit = self._question.memory_limit
        return Solver(ordered, limit, earlier, poll, joint, Focus(self._asked))

    def _is_exact(self, solver: Solver) -> bool:
        is_averaged = solver.averaging is not None or solver.grid is not None
        return is_averaged and not solver.parameters.sampled and solver.modules.are_exact

    def _is_plain(self, solver: Solver) -> bool:
        needs_draws = self._question.intervals and solver.is_uncertain
        return solver.averaging is not None and self._is_exact(solver) and not needs_draws

    def _together(
        self, solver: Solver, codes: Codes, ages: FloatArray | None, poll: Poll
    ) -> FloatArray:
        back_end, count = solver.averaging, len(self._asked)
        assert back_end is not None
        step = back_end.items_within(back_end.memory_limit)
        if isinstance(back_end, Contraction):
            back_end = Contraction(
                _reading(back_end, count), back_end.tables, back_end.memory_limit
            )
            entries = sum(int(np.prod(fold.matrices)) for fold in back_end.plan.folds)
            step = min(
                back_end.memory_limit // back_end.memory,
                max(_CACHE_BYTES // (8 * entries), _LEAST_ITEMS),
            )
        else:
            step = min(step, _DIAGRAMS_AT_ONCE)
        skipped = frozenset(range(count, back_end.structure.nodes))
        table = np.zeros((self._rows, len(codes)))
        for start in range(0, len(codes), step):
            part = slice(start, start + step)
            findings = Findings(self._weights(solver, codes[part]), skipped=skipped)
            varying = {} if ages is None else self._tables_at(solver, ages[part])
            found = back_end.evaluate(findings, varying, poll=poll)
            is_seen = (codes[part] != MISSING).any(axis=1)
            table[_LOG_P, part] = np.where(is_seen, np.minimum(found.log_z, 0), 0)
            table[_FIRST_TARGET:, part] = self._chances(solver, back_end, found.beliefs).repeat(
                3, 0
            )
        return table

    def _weights(self, solver: Solver, codes: Codes) -> dict[int, FloatArray]:
        weights = {}
        for name, column in zip(self._question.observed, codes.T.copy(), strict=True):
            states = np.arange(len(solver.nodes[name].states), dtype=codes.dtype)[:, None]
            allowed = (column == states) | (column == MISSING)
            weights[solver.network.variables[name]] = allowed.astype(float)
        return weights

    def _tables_at(self, solver: Solver, ages: FloatArray) -> Varying:
        tables = {}
        for name, part in self._parts.items():
            both = part.probabilities(np.empty(0), ages).reshape(2, -1)
            states = np.array(solver.nodes[name].failing, np.intp)
            own = both[states] / both.sum(axis=0)
            tables[solver.network.variables[name]] = np.broadcast_to(own, (2, len(ages)))
        return tables

    def _chances(self, solver: Solver, back_end: BackEnd, beliefs: FloatArray) -> FloatArray:
        """As (target, item), from (state, item)."""
        found = []
        for target, states in zip(self._question.targets, self._states, strict=True):
            first = back_end.offsets[solver.network.variables[target.node]]
            found.append(beliefs[first + np.flatnonzero(states)].sum(axis=0))
        return np.minimum(found, 1)

    def _one(self, solver: Solver, time: float, codes: Codes, poll: Poll) -> tuple[FloatArray, str]:
        if (key := (time, codes.tobytes())) not in self._remembered:
            if len(self._remembered) * (self._rows + len(codes) + 40) > _MOST_REMEMBERED_NUMBERS:
                self._remembered.clear()
            try:
                self._remembered[key] = (self._queried(solver, codes, poll), "")
            except (ImpossibleEvidenceError, TooLargeError) as error:
                self._remembered[key] = (np.full(self._rows, np.nan), str(error))
        return self._remembered[key]

    def _queried(self, solver: Solver, codes: Codes, poll: Poll) -> FloatArray:
        question, settings = self._question, self._question.settings
        evidence = {
            name: Observed(solver.nodes[name].states[code])
            for name, code in zip(question.observed, codes.tolist(), strict=True)
            if code != MISSING
        }
        solution = solver.query(evidence, poll, settings.seed)
        chances = [min(t.among(solver.nodes, solution.beliefs), 1) for t in question.targets]
        values, is_rough = np.repeat(np.array(chances, float)[:, None], 3, axis=1), False
        if question.intervals and solver.is_uncertain:
            spread, tail = solution.spread(settings, poll), (1 - settings.level) / 2
            draws = self._chances(solver, solver.back_end, spread.values)
            values[:, 1:] = weighted_quantiles(draws, spread.weights, [tail, 1 - tail])
            is_rough = bool(spread.warning)
        about = [solution.log_p_evidence, solution.error, solution.time_error, is_rough]
        return np.append(about, values)


def _reading(back_end: Contraction, count: int) -> Plan:
    """The plan for the first nodes' beliefs alone, whose pass backwards is then short."""
    plan = back_end.plan
    offsets = plan.offsets[: count + 1]
    readouts = tuple(tuple(r for r in own if r.stop <= offsets[-1]) for own in plan.readouts)
    leads = list(map(bool, readouts))
    for result, (left, right) in enumerate(plan.steps, len(leads) - len(plan.steps)):
        leads[result] |= leads[left] or leads[right]
    return replace(
        plan,
        structure=replace(plan.structure, nodes=count),
        readouts=readouts,
        leads_to_readout=tuple(leads),
        offsets=offsets,
    )
