"""Pass/fail data as patterns: what was seen on one unit, and how many units showed it."""

import itertools
import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from reliabn_gui.engine.learning.arrays import components
from reliabn_gui.model.data.base import DataSet
from reliabn_gui.model.data.judgements import Claim
from reliabn_gui.model.data.records import MISSING, Codes, Records
from reliabn_gui.model.data.tallies import Tallies, Tally, Totals
from reliabn_gui.model.definitions.ranked import WorstOf
from reliabn_gui.model.errors import TooLargeError
from reliabn_gui.model.nodes import Node, Nodes
from reliabn_gui.model.values import BoolArray, FloatArray, IntArray
from reliabn_gui.model.wording import listed, unused_name

MOST_SENSOR_PATTERNS = 1024
NO_ROW = -1
LOGGED = ("no", "yes")


@dataclass(frozen=True, eq=False)
class Patterns:
    """They add Σ count × log P(pattern) to the log-likelihood."""

    columns: Mapping[str, Codes]
    counts: FloatArray
    data_set: str
    rows: IntArray
    """The row of the data set that each comes from, or NO_ROW."""
    forced: frozenset[str] = frozenset()
    age: float | None = None


@dataclass(frozen=True, eq=False)
class Sensors:
    """All that some sensors could show in one trial, and the totals that the trials add up to."""

    patterns: Patterns
    outcomes: IntArray
    """As (pattern, sensor): an index into `totals`."""
    totals: IntArray


def with_selection(nodes: Nodes, logged_if: Mapping[str, frozenset[str]]) -> tuple[Nodes, str]:
    """Add a node that says whether a unit would be logged. Also gives its name."""
    name = unused_name("logged", nodes)
    counts_as = [
        [LOGGED[state in states] for state in nodes[parent].states]
        for parent, states in logged_if.items()
    ]
    definition = WorstOf(LOGGED, counts_as)
    node = Node(name=name, states=LOGGED, parents=tuple(logged_if), definition=definition)
    return nodes.added(node), name


class Observations:
    """A code is a state's index, MISSING, or a higher number that stands for several states."""

    def __init__(self, nodes: Nodes, data: Mapping[str, DataSet]) -> None:
        self.nodes = nodes
        """With a further node for each rule by which records were selected."""
        self.patterns: list[Patterns] = []
        self.sensors: list[Sensors] = []
        self._sets: dict[str, list[tuple[str, ...]]] = {}
        for name, each in data.items():
            if isinstance(each, Records):
                self._add_records(name, each)
            elif isinstance(each, Totals):
                self._add_totals(name, each)
            elif isinstance(each, Tallies):
                for row, line in enumerate(each.lines):
                    self._add_tally(name, row, line)

    def allowed(self, name: str, codes: Codes) -> BoolArray:
        """As (pattern, state)."""
        states = self.nodes[name].states
        several = [[state in each for state in states] for each in self._sets.get(name, ())]
        table = np.vstack([np.eye(len(states), dtype=bool), *several, np.ones(len(states), bool)])
        return table[codes]

    def either_way(self, name: str, claim: Claim) -> Patterns:
        """The state that is claimed, and then all others."""
        others = tuple(state for state in self.nodes[claim.node].states if state != claim.state)
        codes = np.array([self._code(claim.node, s) for s in ((claim.state,), others)], np.int16)
        return Patterns({claim.node: codes}, np.ones(2), name, np.full(2, NO_ROW), age=claim.age)

    def _code(self, name: str, states: tuple[str, ...]) -> int:
        node = self.nodes[name]
        if len(states) == 1:
            return node.index(states[0])
        if len(states) == len(node.states):
            return MISSING
        known = self._sets.setdefault(name, [])
        if states not in known:
            known.append(states)
        return len(node.states) + known.index(states)

    def _outcomes(self, line: Tally) -> list[tuple[int, int]]:
        """The code and count of each outcome that occurred, the commonest last."""
        found = [each for each in line.outcomes(self.nodes[line.node]) if each[1]]
        return sorted(((self._code(line.node, s), n) for s, n in found), key=lambda each: each[1])

    def _add_tally(self, name: str, row: int, line: Tally) -> None:
        if outcomes := self._outcomes(line):
            codes, counts = zip(*outcomes, strict=True)
            columns = {line.node: np.array(codes, np.int16)}
            for node, state in line.given.items():
                columns[node] = np.full(len(codes), self.nodes[node].index(state), np.int16)
            rows = np.full(len(codes), row)
            self.patterns.append(
                Patterns(
                    columns, np.array(counts, float), name, rows, frozenset(line.given), line.age
                )
            )

    def _add_records(self, name: str, records: Records) -> None:
        rows = np.flatnonzero(records.counts)
        codes = records.codes if len(rows) == len(records) else records.codes[rows]
        columns = {}
        for place, (node, states) in enumerate(records.columns):
            recoded = np.array([*map(self.nodes[node].index, states), MISSING], np.int16)
            columns[node] = recoded.take(codes[:, place])
        if records.logged_if and len(rows):
            self.nodes, logged = with_selection(self.nodes, records.logged_if)
            # Where the record itself shows why it was logged, the selection adds nothing to it.
            evident = np.zeros(len(rows), bool)
            for node in columns.keys() & records.logged_if.keys():
                evident |= np.isin(
                    columns[node], list(map(self.nodes[node].index, records.logged_if[node]))
                )
            columns[logged] = np.where(evident, MISSING, 1).astype(np.int16)
            each_logged = {logged: np.ones(1, np.int16)}
            self.patterns.append(
                Patterns(
                    each_logged,
                    np.array([-float(records.units)]),
                    name,
                    np.array([NO_ROW]),
                    age=records.age,
                )
            )
        self.patterns.append(
            Patterns(columns, records.counts[rows].astype(float), name, rows, age=records.age)
        )

    def _add_totals(self, name: str, totals: Totals) -> None:
        for rows in self._dependent([line.node for line in totals.lines]) if totals.units else ():
            lines = [totals.lines[row] for row in rows]
            outcomes = [self._outcomes(line) for line in lines]
            if (count := math.prod(map(len, outcomes))) > MOST_SENSOR_PATTERNS:
                raise TooLargeError(
                    f"In the data set {name!r}, the sensors on {listed(t.node for t in lines)} can "
                    f"show {count:,} combinations; the limit is {MOST_SENSOR_PATTERNS:,}."
                )
            codes, counts = np.array([each for own in outcomes for each in own]).T
            combinations = np.array(list(itertools.product(*_consecutive(map(len, outcomes)))))
            columns = {
                line.node: codes[combinations[:, place]].astype(np.int16)
                for place, line in enumerate(lines)
            }
            origins = np.full(count, rows[0] if len(rows) == 1 else NO_ROW)
            patterns = Patterns(columns, np.ones(count), name, origins, age=lines[0].age)
            self.sensors.append(Sensors(patterns, combinations, counts))

    def _dependent(self, names: Sequence[str]) -> Iterator[list[int]]:
        """Sensors without a common cause coincide by chance alone, and can be taken apart."""
        watchers: dict[str, list[int]] = {}
        for place, name in enumerate(names):
            for ancestor in self.nodes.with_ancestors([name]):
                watchers.setdefault(ancestor, []).append(place)
        labels = components(len(names), watchers.values())
        for label in dict.fromkeys(labels):
            yield [place for place, each in enumerate(labels) if each == label]


def _consecutive(sizes: Iterable[int]) -> list[range]:
    return [range(*ends) for ends in itertools.pairwise([0, *itertools.accumulate(sizes)])]
