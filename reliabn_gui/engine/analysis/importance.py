"""How much each node matters to a top event, with credible intervals."""

import math
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.analysis.cut_sets import CutSetFinder
from reliabn_gui.engine.analysis.fussell_vesely import FussellVesely
from reliabn_gui.engine.analysis.measures import MEASURES, OWN, Passes, measures
from reliabn_gui.engine.analysis.tops import check_top, is_basic, is_switch
from reliabn_gui.engine.back_end import BackEnd, Findings, Varying
from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.relevance import solver_for
from reliabn_gui.engine.solver import Focus, Solver
from reliabn_gui.engine.uncertainty.sampler import Progress
from reliabn_gui.engine.uncertainty.spread import Spread, weighted_quantiles
from reliabn_gui.model.errors import ModelError, TooLargeError
from reliabn_gui.model.findings import Finding
from reliabn_gui.model.model import Settings
from reliabn_gui.model.nodes import Node
from reliabn_gui.model.values import FloatArray
from reliabn_gui.model.wording import counted, listed

FUSSELL_VESELY = "fussell_vesely"
_MULTIPLICATIONS_OF_ALL_DRAWS, _FEWEST_DRAWS = 2e8, 500
_STANDS_FOR_INFINITY = 1e300
_CHEAP_CUT_SETS = 60_000


class Question(NamedTuple):
    top: str
    evidence: Mapping[str, Finding]
    settings: Settings
    asked: Collection[str] = ()
    """The nodes whose measures are wanted whatever they cost."""
    spare: float = 1.0
    """How much of the usual allowance may go on the costly measures of the others."""
    with_fussell_vesely: bool = True


@dataclass(frozen=True)
class Importance:
    top: str
    probability: float
    """Of the top event, given the evidence."""
    events: dict[str, dict[str, float | None]]
    """By node and measure. None where a measure does not apply, or was too costly."""
    gates: dict[str, dict[str, float | None]]
    """The same for all nodes that have inputs."""
    notes: list[str]
    intervals: dict[str, dict[str, tuple[float, float] | None]] = field(default_factory=dict)
    on_demand: frozenset[str] = frozenset()
    """The nodes with measures that are computed only when they are asked for."""

    @property
    def nodes(self) -> dict[str, dict[str, float | None]]:
        return self.events | self.gates


class ImportanceFinder:
    """Keeps what it compiled while only numbers change. Use it from one thread at a time."""

    def __init__(self, cut_sets: CutSetFinder | None = None, earlier: Solver | None = None) -> None:
        self._cut_sets = cut_sets or CutSetFinder()
        self._solver = earlier
        self._unions: FussellVesely | None = None

    def study(
        self, posterior: Posterior, question: Question, memory_limit: int, poll: Poll = keep_going
    ) -> "Study":
        top, notes = question.top, []
        check_top(posterior.priors, top)
        for name in question.asked:
            posterior.priors.get_node(name)
        evidence = {name: finding for name, finding in question.evidence.items() if name != top}
        if top in question.evidence:
            notes.append(f"The finding on {top} is set aside, since it is the top event.")
        names, time = [top, *evidence], question.settings.time
        solver = self._solver = solver_for(posterior, names, time, memory_limit, poll, self._solver)
        unions = None
        is_cheap = question.spare and solver.back_end.multiplications <= _CHEAP_CUT_SETS
        if not question.with_fussell_vesely:
            return Study(solver, question._replace(evidence=evidence), None, False, notes, poll)
        if evidence:
            notes.append("Fussell–Vesely importance needs cut sets, which take no evidence.")
        elif question.asked or is_cheap:
            try:
                tree = self._cut_sets.tree(posterior, top, memory_limit, poll)
            except (ModelError, TooLargeError) as error:
                notes.append(f"There is no Fussell–Vesely importance. {error}")
            else:
                if self._unions is None or self._unions.tree is not tree:
                    self._unions = FussellVesely(tree)
                unions = self._unions
        is_open = not (evidence or question.asked or is_cheap)
        return Study(solver, question._replace(evidence=evidence), unions, is_open, notes, poll)


class _Batch(NamedTuple):
    passes: Passes
    through: dict[str, FloatArray]
    """The probability of the top event through each node's cut sets."""


class Study:
    """`result` has the measures of the predictive probabilities, which the bars show."""

    def __init__(
        self,
        solver: Solver,
        question: Question,
        unions: FussellVesely | None,
        may_have_unions: bool,
        notes: list[str],
        poll: Poll,
    ) -> None:
        self.solver, self._question, self._unions = solver, question, unions
        nodes, top = solver.nodes, solver.nodes[question.top]
        solution = solver.query(question.evidence, poll, question.settings.seed)
        probability = min(math.fsum(solution.beliefs[top.name][s] for s in top.failure_states), 1)
        self._log_z = solution.log_p_evidence - solver.lowered(question.evidence)[1]
        shown = [
            node
            for node in nodes.values()
            if node is not top
            and not is_switch(node)
            and (is_basic(node, nodes) or not node.hidden_in)
        ]
        unmarked = [node.name for node in shown if len(set(node.failing)) < 2]
        shown = [node for node in shown if len(set(node.failing)) == 2]
        events = [
            n.name
            for n in shown
            if is_basic(n, nodes) or any(nodes[p].hidden_in for p in n.parents)
        ]
        focus = Focus((*events, *question.asked), question.spare / 2)
        self._sides = self._findings(top, focus, poll)
        skipped = self._sides[0].skipped
        self._nodes = [node for node in shown if solver.network.variables[node.name] not in skipped]
        names = [node.name for node in self._nodes]
        asked = [name for name in names if name in question.asked]
        self._through = (
            unions.prepare(asked, names if question.spare else (), poll) if unions else []
        )
        self._drawn: _Batch | None = None
        found, remarks = self._predictive(probability, poll) if names else ({}, [])
        rows = {node.name: dict[str, float | None].fromkeys([OWN, *MEASURES]) for node in shown}
        for key, values in found.items():
            for name, value in zip(names, values[:, 0].tolist(), strict=True):
                rows[name][key] = None if math.isnan(value) else value
        lacking = {n for n in rows if may_have_unions or (unions and unions.lacks(n))}
        if unmarked:
            notes.append(
                f"Left out, for want of a failure state and another one: {listed(unmarked, 4)}."
            )
        if not probability:
            notes.append(f"{top.name} cannot occur, so no ratio to its probability exists.")
        self.result = Importance(
            top.name,
            probability,
            {name: rows.pop(name) for name in events},
            rows,
            [*notes, *filter(None, [solution.warning]), *remarks],
            on_demand=frozenset(lacking.difference(self._through) | (rows.keys() - set(names))),
        )

    def with_intervals(
        self, poll: Poll = keep_going, progress: Progress | None = None
    ) -> Importance:
        """Each draw of the uncertain numbers is weighted by how probable it makes the evidence."""
        if not self.solver.is_uncertain or not self._nodes:
            return self.result
        batch, level = self._draws(poll, progress), self._question.settings.level
        logs = np.logaddexp.reduce(_top_logs(batch.passes, self._nodes[0]))
        if (total := np.logaddexp.reduce(logs)) == -np.inf:
            raise TooLargeError("No draw makes the evidence possible, so there are no intervals.")
        weights, kept = np.exp(logs - total), logs > -np.inf
        intervals: dict[str, dict[str, tuple[float, float] | None]] = {
            n.name: {} for n in self._nodes
        }
        for key, values in self._measures(batch).items():
            poll()
            values = np.minimum(values[:, kept], _STANDS_FOR_INFINITY)
            ends = weighted_quantiles(values, weights[kept], [(1 - level) / 2, (1 + level) / 2])
            ends[ends > _STANDS_FOR_INFINITY / 1e20] = np.inf
            ends[np.isnan(values).any(axis=1)] = np.nan
            for own, (low, high) in zip(intervals.values(), ends.tolist(), strict=True):
                own[key] = None if math.isnan(low) else (low, high)
        coverage = math.exp(min(total - math.log(len(logs)) - self._log_z, 700))
        notes = [*self.result.notes, Spread(logs[None], weights, coverage).warning]
        if len(logs) < self._question.settings.draws:
            notes.append(f"In a model this large, the intervals come from {len(logs):,} draws.")
        return replace(self.result, intervals=intervals, notes=list(filter(None, notes)))

    def _findings(self, top: Node, focus: Focus, poll: Poll) -> list[Findings]:
        """With the top event failed, and with it working."""
        solver, failing = self.solver, np.array(top.failing, float)
        given, variable = (
            solver.lowered(self._question.evidence)[0],
            solver.network.variables[top.name],
        )
        sides = [
            replace(given, weights={**given.weights, variable: weights})
            for weights in (failing, 1 - failing)
        ]
        skipped = {variable}.union(
            *(
                solver.focused(s, focus, poll, forcing).skipped
                for s in sides
                for forcing in (False, True)
            )
        )
        return [replace(side, skipped=frozenset(skipped)) for side in sides]

    def _predictive(
        self, probability: float, poll: Poll
    ) -> tuple[dict[str, FloatArray], list[str]]:
        solver, exact = (
            self.solver,
            None if self.solver.parameters.sampled else self.solver.averaging,
        )
        if exact is solver.back_end:
            return self._measures(self._batch(exact, [{}], poll)), []
        if (grid := solver.grid) and (self._through or not exact):
            with np.errstate(divide="ignore"):
                batch = self._batch(solver.back_end, self._on_grid(), poll)
                return self._measures(_averaged(batch, grid.weights)), []
        found = (
            self._measures(_Batch(self._batch(exact, [{}], poll, False).passes, {}))
            if exact
            else {}
        )
        if exact and not self._through:
            return found, []
        count = (drawn := self._draws(poll, None)).passes.joint.shape[-1]
        mean = _averaged(drawn, np.full(count, 1 / count))
        sampled, logs = self._measures(mean), _top_logs(mean.passes, self._nodes[0])[:, 0]
        off = abs(math.exp(logs[0] - np.logaddexp(*logs)) / probability - 1) if probability else 0
        what = "Fussell–Vesely importance is" if exact else "The measures are"
        remark = (
            f"{what} averaged over {counted(count, 'draw')}, which give the top event’s "
            f"probability with an error of {off:.1%}."
        )
        return sampled | found | {FUSSELL_VESELY: sampled[FUSSELL_VESELY]}, [remark]

    def _on_grid(self) -> Iterator[Varying]:
        solver, grid = self.solver, self.solver.grid
        assert grid
        step = solver.back_end.items_within(solver.memory_limit)
        for start in range(0, len(grid.weights), step):
            values = {key: own[:, start : start + step] for key, own in grid.values.items()}
            yield solver.parameters.filled(len(grid.weights[start : start + step]), values, {}, 0)

    def _draws(self, poll: Poll, progress: Progress | None) -> _Batch:
        def reported(chunks: Iterable[Varying]) -> Iterator[Varying]:
            done = 0
            for chunk in chunks:
                yield chunk
                done += max(table.shape[-1] for table in chunk.values())
                if progress:
                    progress(done / count)

        if self._drawn is None:
            back_end, settings = self.solver.back_end, self._question.settings
            affordable = int(_MULTIPLICATIONS_OF_ALL_DRAWS / max(back_end.multiplications, 1))
            count = min(settings.draws, max(affordable // 100 * 100, _FEWEST_DRAWS))
            chunks = self.solver.sampler(replace(settings, draws=count)).first_round(poll)
            self._drawn = self._batch(back_end, reported(chunks), poll)
        return self._drawn

    def _batch(
        self, back_end: BackEnd, chunks: Iterable[Varying], poll: Poll, with_unions: bool = True
    ) -> _Batch:
        variables = self.solver.network.variables
        states = back_end.states_of(variables[node.name] for node in self._nodes)
        joint, forced = [], []
        for chunk in chunks:
            found = [back_end.evaluate(side, chunk, poll=poll) for side in self._sides]
            with np.errstate(divide="ignore"):
                joint.append([np.log(np.nan_to_num(f.beliefs[states])) + f.log_z for f in found])
            forced.append([back_end.forcings(side, chunk, poll)[states] for side in self._sides])
        passes = Passes(np.concatenate(joint, axis=-1), np.concatenate(forced, axis=-1))
        if not (self._unions and self._through and with_unions):
            return _Batch(passes, {})
        beliefs, start, chances = np.exp(passes.joint).sum(axis=0), 0, {}
        for node in self._nodes:
            own, failing = beliefs[start : start + len(node.states)], np.array(node.failing)
            chances[node.name] = own[~failing].sum(axis=0), own[failing].sum(axis=0)
            start += len(own)
        of_events = np.array([chances[name] for name in self._unions.tree.events])
        return _Batch(
            passes, {n: self._unions.probability(n, of_events, poll) for n in self._through}
        )

    def _measures(self, batch: _Batch) -> dict[str, FloatArray]:
        top = np.exp(_top_logs(batch.passes, self._nodes[0])[0])
        through = [batch.through.get(node.name, np.full_like(top, np.nan)) for node in self._nodes]
        with np.errstate(invalid="ignore", divide="ignore"):
            shares = np.minimum(np.array(through) / top, 1)
        return measures(batch.passes, self._nodes) | {FUSSELL_VESELY: shares}


def _top_logs(passes: Passes, first: Node) -> FloatArray:
    """Of the evidence with the top event failed, and with it working."""
    return np.asarray(np.logaddexp.reduce(passes.joint[:, : len(first.states)], axis=1))


def _averaged(batch: _Batch, weights: FloatArray) -> _Batch:
    through = {name: (own @ weights)[None] for name, own in batch.through.items()}
    return _Batch(batch.passes.averaged(np.log(weights)), through)
