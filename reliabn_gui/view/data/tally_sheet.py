"""Tests and sensor totals as a spreadsheet: a node, the parents that were set, counts, trials."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from reliabn_gui.model.data.tallies import Tallies, Tally, Totals
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.nodes import Node, Nodes
from reliabn_gui.view.data.sheets import DataSheet, Entries, meant, parse_count

_MOST_OFFERED_PARENTS = 8


def blank_tally(node: Node, trials: int = 0) -> Tally:
    counts = dict.fromkeys(node.states, 0) | {_usual(node, node.states): trials}
    return Tally(node.name, counts, trials)


def _usual(node: Node, states: Sequence[str]) -> str:
    """The state that takes up the trials which the others leave."""
    return next((state for state in states if state not in node.failure_states), states[-1])


class TallySheet(DataSheet):
    def __init__(self, data: Tallies, nodes: Nodes) -> None:
        super().__init__(data, nodes)
        self._data, self._is_totals = data, isinstance(data, Totals)
        tested = [nodes[name] for name in data.observed]
        parents = dict.fromkeys(parent for node in tested for parent in node.parents)
        offered = [] if self._is_totals or len(parents) > _MOST_OFFERED_PARENTS else parents
        self._set = list(dict.fromkeys([*offered, *(n for line in data.lines for n in line.given)]))
        self._states = list(dict.fromkeys(state for node in tested for state in node.states))
        self._first_count = 1 + len(self._set)
        self.headings = ["Node", *(f"{n} set to" for n in self._set), *self._states, "Trials"]
        self.hint = (
            "All sensors watched the same trials; which failures coincided is unknown."
            if self._is_totals
            else "Each test took a fresh unit and observed one node."
        ) + " Type a node’s name in the last row to add one."

    def text(self, row: int, column: int) -> str:
        if row >= self.rows:
            return ""
        line = self._data.lines[row]
        if column < self._first_count:
            return line.given.get(self._set[column - 1], "") if column else line.node
        state = self._state(column)
        return str(line.trials if state is None else line.counts.get(state, ""))

    def choices(self, row: int, column: int) -> Sequence[str]:
        if column >= self._first_count:
            return ()
        return self.nodes[self._set[column - 1]].states if column else list(self.nodes)

    def is_failure(self, row: int, column: int) -> bool:
        if row >= self.rows or not column:
            return False
        if column < self._first_count:
            return self.text(row, column) in self.nodes[self._set[column - 1]].failure_states
        return self._state(column) in self.nodes[self._data.lines[row].node].failure_states

    def is_editable(self, row: int, column: int) -> bool:
        if row >= self.rows or not column:
            return not column
        line = self._data.lines[row]
        node = self.nodes[line.node]
        if column < self._first_count:
            return self._set[column - 1] in (*node.parents, *line.given)
        return self._state(column) in (None, *node.states)

    def entered(self, entries: Entries) -> Tallies:
        by_row: dict[int, dict[int, str]] = {}
        for (row, column), text in entries.items():
            by_row.setdefault(row, {})[column] = text
        lines, last = list(self._data.lines), len(self.headings) - 1
        for row, cells in sorted(by_row.items()):
            if row < self.rows:
                lines[row] = self._changed(lines[row], cells)
            elif any(cells.values()):
                if not cells.get(0):
                    raise ModelError("A new row needs a node.")
                node = self.nodes[meant(cells[0], self.nodes, "node")]
                trials = self._data.units if self._is_totals else 0
                lines.append(self._changed(blank_tally(node, trials), cells))
        typed = [cells[last] for cells in by_row.values() if cells.get(last)]
        if self._is_totals and typed:
            lines = [
                line if by_row.get(row, {}).get(last) else self._changed(line, {last: typed[0]})
                for row, line in enumerate(lines)
            ]
        return replace(self._data, lines=tuple(lines))

    def without(self, rows: Collection[int]) -> Tallies:
        kept = (line for row, line in enumerate(self._data.lines) if row not in rows)
        return replace(self._data, lines=tuple(kept))

    def _state(self, column: int) -> str | None:
        """None for the trials."""
        return (*self._states, None)[column - self._first_count]

    def _changed(self, line: Tally, cells: dict[int, str]) -> Tally:
        """What was not typed gives way: the trials of tests, or else the usual state's count."""
        node = self.nodes[meant(cells[0], self.nodes, "node") if cells.get(0) else line.node]
        given, typed, trials = dict(line.given), {}, None
        for column, text in cells.items():
            if 0 < column < self._first_count:
                name = self._set[column - 1]
                given[name] = text and meant(text, self.nodes[name].states, f"state of {name}")
            elif column and (state := self._state(column)) is not None:
                typed[state] = parse_count(text) if text else None
            elif column and text:
                trials = parse_count(text)
        merged = {**line.counts, **typed}.items()
        counts = {s: n for s, n in merged if n or (n is not None and s in node.states)}
        if trials is None and not self._is_totals:
            is_complete = counts.keys() >= set(node.states)
            trials = max(sum(counts.values()), 0 if is_complete else line.trials)
        trials = line.trials if trials is None else trials
        untyped = [state for state in node.states if state not in typed]
        if counts.keys() == set(node.states) and untyped:
            usual = _usual(node, untyped)
            counts[usual] = max(trials - sum(counts.values()) + counts[usual], 0)
        changed = Tally(
            node.name, counts, trials, {n: state for n, state in given.items() if state}
        )
        changed.check(self.nodes)
        return changed.completed(node)
