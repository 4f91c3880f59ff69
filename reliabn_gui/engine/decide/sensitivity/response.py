"""The target's probability as a function of any one parameter, by the cheapest of three routes.

A parameter that stands in one table gives a ratio of two lines, and one backward pass has them
all. One that fills several tables takes a batch. Any other is set in the network, which is then
queried.
"""

from collections.abc import Callable, Mapping
from functools import cached_property, partial

import numpy as np

from reliabn_gui.engine.cancel import Poll, polling
from reliabn_gui.engine.decide.sensitivity.knobs import Fill, Knob, Knobs, RowKnob, SlotKnob
from reliabn_gui.engine.decide.sensitivity.mixture import Change, Mixture, chance, sides_of
from reliabn_gui.engine.decide.sensitivity.pinned import pinned
from reliabn_gui.engine.decide.target import Target
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.life.failure_at import FailureAt, Filled
from reliabn_gui.engine.life.snapshot import parts_of
from reliabn_gui.engine.relevance import part_at, solver_for
from reliabn_gui.engine.solver import Focus, Solver
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.findings import Finding
from reliabn_gui.model.model import Settings
from reliabn_gui.model.values import FloatArray, IntArray

Place = tuple[int, IntArray]
"""A variable, and some distributions of its table."""
Rowed = Callable[[FloatArray, IntArray, FloatArray], list[FloatArray]]
"""From values, and for each place in a batch its value's number and its draw, the rows."""


class Response:
    """Raises ModelError if the findings settle the target."""

    def __init__(
        self,
        posterior: Posterior,
        target: Target,
        evidence: Mapping[str, Finding],
        settings: Settings,
        memory_limit: int,
        poll: Poll,
    ) -> None:
        if posterior.source.is_dynamic:
            raise ModelError("Sensitivity needs an ordinary network. Unroll this one first.")
        self.posterior, self.target, self.evidence = posterior, target, evidence
        self.settings, states = settings, target.states(posterior.source)
        self._asked = (target.node, *evidence)
        solver = self.solver = solver_for(posterior, self._asked, settings.time, memory_limit, poll)
        findings = solver.lowered(evidence)[0]
        variable = solver.network.variables[target.node]
        self.sides = sides_of(findings, variable, states)
        if not all(side.weights[variable].any() for side in self.sides):
            why = f"the finding on {target.node}" if target.node in evidence else "its single state"
            raise ModelError(f"No parameter can change {target.title}, because of {why}.")
        solution = solver.query(evidence, poll, settings.seed)
        beliefs = np.array(list(solution.beliefs[target.node].values()))
        self.probability = min(float(beliefs[states].sum()), 1.0)
        present = np.array([self.probability, beliefs[~states].sum()])
        with polling(poll):
            self.mixture = Mixture(solver, self.sides, present, settings.seed, poll)
        self.warnings = list(filter(None, [posterior.warning, solution.warning]))
        relevant = posterior.priors.with_causes(self._asked)
        self.knobs = Knobs(posterior, relevant, settings.level, poll).all()
        self._holding: dict[str, list[tuple[int, IntArray]]] = {}
        for variable, (node, rows) in solver.network.sources.items():
            if variable not in findings.forced:
                self._holding.setdefault(node, []).append((variable, rows))
        variables = [variable for own in self._holding.values() for variable, _ in own]
        self._slopes = self.mixture.slopes(variables, poll)

    def at(self, knob: Knob, values: FloatArray, poll: Poll) -> FloatArray:
        """With the other parameters still uncertain. NaN where the evidence is impossible."""
        if (pairs := self.pairs(knob, values, poll)) is not None:
            return chance(pairs)
        return np.array([self.queried(knob, value, poll) for value in values.tolist()])

    def queried(self, knob: Knob, value: float, poll: Poll) -> float:
        """The number that the canvas would show."""
        with polling(poll):
            nodes, joint = pinned(self.posterior, knob, value, self.settings.time)
        part, focus = part_at(self.posterior, nodes, self._asked), Focus(self._asked)
        solver = Solver(part, self.solver.memory_limit, self.solver, poll, joint, focus)
        beliefs = solver.query(self.evidence, poll, self.settings.seed).beliefs
        return self.target.among(self.posterior.source, beliefs)

    def pairs(self, knob: Knob, values: FloatArray, poll: Poll) -> FloatArray | None:
        """As (side, value); None for a parameter that has to be `queried`."""
        if (line := self.line(knob)) is not None and (fill := self._fill(knob)):
            return line @ fill(values)[0]
        if (rowed := self._rowed(knob)) is None:
            return None
        places, drawn = self.places(knob), self.mixture.drawn

        def changes(cases: IntArray, items: IntArray) -> list[Change]:
            both = zip(places, rowed(values, cases, drawn[:, items]), strict=True)
            return [(*place, rows) for own, rows in both for place in own]

        return self.mixture.changed(changes, len(values), poll)

    def line(self, knob: Knob) -> FloatArray | None:
        """As (side, state), to multiply by its row; None unless it is one row of one table."""
        places = self.places(knob)
        if len(places) != 1 or len(places[0]) > 1 or not self._fill(knob):
            return None
        if not places[0]:  # a forced state has replaced its table
            states = self.solver.nodes[self._holder(self._uses(knob)[0][0])].states
            return np.repeat(self.mixture.present[:, None], len(states), axis=1)
        ((variable, rows),) = places[0]
        table = self.solver.network.tables[variable]
        possible = table.reshape(-1, table.shape[-1])[rows[0]] > 0
        line = np.where(possible, self.mixture.line(self._slopes[variable], rows), 0)
        return line if np.isfinite(line).all() else None

    def places(self, knob: Knob) -> list[list[Place]]:
        """For each of its rows."""
        found = []
        for name, row in self._uses(knob):
            tables = self._holding.get(self._holder(name), ())
            own = ((variable, np.flatnonzero(rows == row)) for variable, rows in tables)
            found.append([place for place in own if len(place[1])])
        return found

    def is_queried(self, knob: Knob) -> bool:
        return self._rowed(knob) is None

    def is_cheap(self, knob: Knob) -> bool:
        """Whether hundreds of values cost little."""
        return self.line(knob) is not None or (self.mixture.items == 1 and bool(self._rowed(knob)))

    @cached_property
    def clusters(self) -> dict[int, tuple[list[int], list[str]]]:
        """For each real, those that are tied to it, and the parts that they stand behind."""
        return {atom: each for each in parts_of(self.posterior.atoms) for atom in each[0]}

    def _holder(self, name: str) -> str:
        is_lowered = bool(self.posterior.priors.ordered)
        return self.posterior.reals.snapshots.lowering.holder(name) if is_lowered else name

    def _uses(self, knob: Knob) -> list[tuple[str, int]]:
        if isinstance(knob, RowKnob):
            return list(knob.uses)
        assert isinstance(knob, SlotKnob)
        return [(name, 0) for name in dict.fromkeys(name for name, _ in knob.uses)]

    def _rowed(self, knob: Knob) -> Rowed | None:
        if fill := self._fill(knob):
            return lambda values, cases, _: [rows[:, cases] for rows in fill(values)]
        assert isinstance(knob, SlotKnob)
        places = self.posterior.reals.places
        if not (self._has_tables(knob) and self._others(knob) <= places.keys()):
            return None
        parts = self._parts(knob, {atom: 1 + place for atom, place in places.items()})
        return lambda values, cases, drawn: self._rows(parts, np.vstack([values[cases], drawn]))

    def _fill(self, knob: Knob) -> Fill | None:
        """None unless its rows, or their means if those will do, follow from its value alone."""
        if isinstance(knob, RowKnob):
            return knob.fill
        assert isinstance(knob, SlotKnob)
        if not self._has_tables(knob):
            return None
        if not (others := sorted(self._others(knob))):
            parts = self._parts(knob, {})
            return lambda values: self._rows(parts, values[None])
        if others[0] in self.posterior.reals.places or len(self.clusters[others[0]][1]) > 1:
            return None
        return partial(self._mean_row, knob, others) if len(knob.uses) == 1 else None

    def _mean_row(self, knob: SlotKnob, others: list[int], values: FloatArray) -> list[FloatArray]:
        ((name, key),) = knob.uses
        part = self._parts(knob, {atom: place for place, atom in enumerate(others)})[name]
        marginals = tuple(filter(None, map(self.posterior.reals.marginal, others)))
        at, means = part.form.keys.index(key), []
        for value in values.tolist():
            own = Filled(part.form, (*part.slots[:at], value, *part.slots[at + 1 :]))
            means.append(FailureAt((own,), marginals, self.settings.time).means)
        return [np.transpose(means)[self._columns(name)]]

    def _has_tables(self, knob: SlotKnob) -> bool:
        """A table that is certain as it stands has no derivative, and no event in a diagram."""
        nodes, inside = self.solver.network, self._inside
        return all(
            name not in inside and nodes.tables[nodes.variables[self._holder(name)]].all()
            for name, _ in knob.uses
        )

    @cached_property
    def _inside(self) -> set[str]:
        return self.posterior.reals.snapshots.lowering.inside

    def _others(self, knob: SlotKnob) -> set[int]:
        of_parts = self.posterior.atoms.of_parts
        own = (atom for name, _ in knob.uses for atom in of_parts.get(name, {}).values())
        return {atom for atom in own if atom != knob.atom}

    def _parts(self, knob: SlotKnob, places: Mapping[int, int]) -> dict[str, Filled]:
        """The knob itself has the place 0."""
        found, uses = {}, set(knob.uses)
        for name, _ in knob.uses:
            part, atoms = self.posterior.nodes.timed[name], self.posterior.atoms.of_parts
            slots = (
                (0,)
                if (name, key) in uses
                else (value if isinstance(value, float) else (places[atoms[name][key]],))
                for key, value in part.values.items()
            )
            found[name] = Filled(part.form, tuple(slots))
        return found

    def _rows(self, parts: Mapping[str, Filled], values: FloatArray) -> list[FloatArray]:
        time = self.settings.time
        return [part.probabilities(values, time)[self._columns(n)] for n, part in parts.items()]

    def _columns(self, name: str) -> IntArray:
        return np.array(self.posterior.nodes[name].failing, np.intp)
