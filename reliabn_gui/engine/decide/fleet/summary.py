"""What is kept of a fleet's scores. Its size does not depend on the number of units."""

import heapq
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.decide.fleet.scorer import Question, Scores
from reliabn_gui.model.data.records import MISSING
from reliabn_gui.model.fleet import Units
from reliabn_gui.model.nodes import Nodes

MOST_LISTED = 100
EDGES = np.array([float(f"{f}e{power}") for power in range(-30, 0) for f in (1, 2, 5)] + [1.0])


class ScoredUnit(NamedTuple):
    id: str
    line: int
    probabilities: tuple[float, ...]
    """The target's, and then those of the other nodes."""
    interval: tuple[float, float] | None
    """Of the target's, if that was asked for."""
    log_p_findings: float
    findings: dict[str, str]
    age: float | None


class FleetScores:
    """A summary of the scores of a fleet."""

    def __init__(self, question: Question, nodes: Nodes) -> None:
        self._question, self._nodes = question, nodes
        self.titles = [target.title for target in question.targets]
        self.units = self.unscored = 0
        self.expected = 0.0
        """The sum of the target's probabilities: in how many scored units to expect it."""
        self.riskiest: list[ScoredUnit] = []
        self.problems: dict[int, str] = {}
        """By line, the first causes for which a unit was not scored."""
        self.error = self.time_error = 0.0
        """The largest relative errors, from sampling and from cutting time into steps."""
        self.rough = 0
        self.counts = np.zeros(len(EDGES), np.int64)
        """Of the units whose probability is at most each of EDGES, and above the one before."""
        self.notes: list[str] = []
        self.uses_mission_time = False

    def add(self, units: Units, scores: Scores) -> None:
        self.units += len(units.ids)
        self.unscored += len(scores.problems)
        for row in heapq.nsmallest(MOST_LISTED - len(self.problems), scores.problems):
            self.problems[units.lines[row]] = scores.problems[row]
        self.notes += sorted(scores.notes.difference(self.notes))[: MOST_LISTED - len(self.notes)]
        rows = np.delete(np.arange(len(units.ids)), list(scores.problems))
        chances = scores.values[0, 0, rows]
        self.expected += float(chances.sum())
        self.rough += scores.rough
        self.counts += np.bincount(np.searchsorted(EDGES, chances), minlength=len(EDGES))
        error, time_error = scores.errors[:, rows].max(axis=1, initial=0).tolist()
        self.error, self.time_error = max(self.error, error), max(self.time_error, time_error)
        if len(self.riskiest) == MOST_LISTED:
            is_higher = chances > self.riskiest[-1].probabilities[0]
            rows, chances = rows[is_higher], chances[is_higher]
        best = rows[np.argsort(-chances, kind="stable")[:MOST_LISTED]].tolist()
        self.riskiest += [self._unit(units, scores, row) for row in best]
        self.riskiest.sort(key=lambda unit: -unit.probabilities[0])
        del self.riskiest[MOST_LISTED:]

    def _unit(self, units: Units, scores: Scores, row: int) -> ScoredUnit:
        values, (codes, ages) = scores.values[..., row], units.seen
        seen = zip(self._question.observed, codes[row].tolist(), strict=True)
        return ScoredUnit(
            units.ids[row],
            units.lines[row],
            tuple(values[:, 0].tolist()),
            (float(values[0, 1]), float(values[0, 2])) if self._question.intervals else None,
            float(scores.log_p[row]),
            {name: self._nodes[name].states[code] for name, code in seen if code != MISSING},
            None if ages is None else float(ages[row]),
        )
