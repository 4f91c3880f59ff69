"""The data as plain counts, k of n, each with draws of the probability that it should follow."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.learning.patterns import LOGGED, with_selection
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.relevance import relevant_part
from reliabn_gui.engine.solver import Focus, Solver
from reliabn_gui.model.data.base import DataSet
from reliabn_gui.model.data.records import MISSING, Records
from reliabn_gui.model.data.tallies import Tallies
from reliabn_gui.model.definitions.layouts import Combinations
from reliabn_gui.model.findings import Finding, Forced, Observed
from reliabn_gui.model.life.units import format_amount
from reliabn_gui.model.model import Settings
from reliabn_gui.model.nodes import Node, Nodes
from reliabn_gui.model.unrolling import in_first_slice
from reliabn_gui.model.values import BoolArray, FloatArray

_MOST_ROWS_A_NODE, _MOST_ROWS = 8, 120


class Count(NamedTuple):
    data_set: str
    node: str
    state: str
    events: int
    trials: int
    given: tuple[tuple[str, str], ...] = ()
    """States that were set, or in records seen."""
    logged_if: tuple[tuple[str, frozenset[str]], ...] = ()
    age: float | None = None

    @property
    def title(self) -> str:
        condition = ", ".join(f"{node}={state}" for node, state in self.given)
        age = "" if self.age is None else f" at {format_amount(self.age)}"
        return f"{self.node}={self.state}{age}{condition and ' | '}{condition}"


def counts_of(nodes: Nodes, data: Mapping[str, DataSet]) -> list[Count]:
    found: list[Count] = []
    for name, each in data.items():
        if isinstance(each, Records):
            found += _of_columns(nodes, name, each)
            rows = [] if each.logged_if else _of_rows(nodes, name, each)
            kept = set(sorted(rows, key=lambda count: -count.trials)[:_MOST_ROWS])
            found += [count for count in rows if count in kept]
        elif isinstance(each, Tallies):
            for line in each.lines:
                given = tuple(line.given.items())
                found += [
                    Count(
                        name, line.node, state, line.counts[state], line.trials, given, age=line.age
                    )
                    for state in _telling(nodes[line.node], list(line.counts))
                ]
    return [count for count in found if count.trials]


def without_node(data: Mapping[str, DataSet], count: Count) -> dict[str, DataSet]:
    """All data but what the count's own data set says of its node."""
    own = data[count.data_set]
    if isinstance(own, Records):
        own = own.with_columns([column for column in own.columns if column.node != count.node])
    elif isinstance(own, Tallies):
        own = replace(own, lines=tuple(line for line in own.lines if line.node != count.node))
    return {**data, count.data_set: own}


def _telling(node: Node, states: list[str]) -> list[str]:
    """Of two states one says it all."""
    if len(node.states) > 2:
        return [state for state in node.states if state in states]
    return sorted(states, key=lambda s: (s not in node.failure_states, node.index(s)))[:1]


def _of_cells(node: Node, records: Records, chosen: BoolArray) -> Iterator[tuple[str, int, int]]:
    place = records.observed.index(node.name)
    codes, states = records.codes[:, place], records.columns[place].states
    seen = chosen & (codes != MISSING)
    totals = np.bincount(codes[seen], records.counts[seen], len(states))
    by_state = dict(zip(states, totals.tolist(), strict=True))
    for state in _telling(node, list(node.states)):
        yield state, int(by_state.get(state, 0)), int(totals.sum())


def _of_columns(nodes: Nodes, name: str, records: Records) -> list[Count]:
    everyone, logged_if = np.ones(len(records), bool), tuple(records.logged_if.items())
    return [
        Count(name, node, *cell, logged_if=logged_if, age=records.age)
        for node in records.observed
        for cell in _of_cells(nodes[node], records, everyone)
    ]


def _of_rows(nodes: Nodes, name: str, records: Records) -> list[Count]:
    """Each node in the commonest combinations of its parents' states."""
    found = []
    for node in map(nodes.get_node, records.observed):
        layout = Combinations(nodes.family(node.name))
        if not node.parents or len(node.parents) > 6 or set(node.parents) - set(records.observed):
            continue
        rows, known = np.zeros(len(records), np.intp), np.ones(len(records), bool)
        for parent in layout.family.parents:
            place = records.observed.index(parent.name)
            indices = np.array([*map(parent.index, records.columns[place].states), 0])
            rows = rows * len(parent.states) + indices[records.codes[:, place]]
            known &= records.codes[:, place] != MISSING
        present, totals = np.unique(rows[known], return_counts=True)
        for row in np.sort(present[np.argsort(-totals)[:_MOST_ROWS_A_NODE]]).tolist():
            given = tuple(
                zip(node.parents, (each.text for each in layout.labels(row)), strict=True)
            )
            cells = _of_cells(node, records, known & (rows == row))
            found += [Count(name, node.name, *cell, given=given, age=records.age) for cell in cells]
    return found


def probabilities(
    counts: list[Count], posterior: Posterior, settings: Settings, memory_limit: int, poll: Poll
) -> list[FloatArray]:
    """Draws for each count. With all parents fixed, setting them and seeing them is the same."""
    alike: dict[object, list[int]] = {}
    for number, count in enumerate(counts):
        alike.setdefault((count.given, count.logged_if, count.age), []).append(number)
    found: dict[int, FloatArray] = {}
    for numbers in alike.values():
        first = counts[numbers[0]]
        nodes, joint = posterior.at(first.age or 0)  # with no age, no timed part plays a role
        nodes = in_first_slice(nodes)  # and no arc between slices does either
        findings: dict[str, Finding] = {node: Forced(state) for node, state in first.given}
        if first.logged_if:
            nodes, logged = with_selection(nodes, dict(first.logged_if))
            findings[logged] = Observed(LOGGED[1])
        asked = {counts[number].node for number in numbers}
        part = relevant_part(nodes, [*asked, *findings])
        solver = Solver(part, memory_limit, poll=poll, joint=joint, focus=Focus(tuple(asked)))
        draws = solver.drawn(findings, settings, poll)
        for number in numbers:
            own = draws[counts[number].node][counts[number].state]
            found[number] = np.minimum(own[~np.isnan(own)], 1)
    return [found[number] for number in range(len(counts))]
