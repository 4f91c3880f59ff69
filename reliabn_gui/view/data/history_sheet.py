"""Histories as a spreadsheet: a unit, a slice, and the state of each node."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from reliabn_gui.formats.data.forcing import cell_text, forced_states
from reliabn_gui.model.data.base import whole_number
from reliabn_gui.model.data.histories import Histories, Visit, state_in
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.numbers import parse_number
from reliabn_gui.model.wording import capitalised
from reliabn_gui.view.data.sheets import DataSheet, Entries, by_row, kept, seen_or_forced

_UNIT, _SLICE, _FIRST_NODE = 0, 1, 2


class HistorySheet(DataSheet):
    def __init__(self, data: Histories, nodes: Nodes, slice_name: str) -> None:
        super().__init__(data, nodes)
        self._data, self._word = data, slice_name
        self.headings = ["Unit", capitalised(slice_name), *data.columns]
        self.hint = (
            f"A unit is new in {slice_name} 0. A new row goes on with the unit above. Leave blank "
            "what was not seen, and put “set” before the state that a repair gave."
        )

    def text(self, row: int, column: int) -> str:
        if row >= self.rows:
            return ""
        unit, number, cells = self._data.lines[row]
        if column < _FIRST_NODE:
            return unit if column == _UNIT else str(number)
        return cell_text(cells[column - _FIRST_NODE])

    def choices(self, row: int, column: int) -> Sequence[str]:
        if column < _FIRST_NODE:
            return ()
        node = self.nodes[self.headings[column]]
        return [*node.states, *forced_states(node)]

    def letters(self, column: int) -> int:
        if column < _FIRST_NODE:
            return super().letters(column)
        name = self.headings[column]
        shown = self.choices(0, column) if name in self._data.forced else self.nodes[name].states
        return max(map(len, shown))

    def is_failure(self, row: int, column: int) -> bool:
        if row >= self.rows or column < _FIRST_NODE:
            return False
        state = state_in(self._data.lines[row].cells[column - _FIRST_NODE])
        return state in self.nodes[self.headings[column]].failure_states

    def entered(self, entries: Entries) -> Histories:
        lines, last = list(self._data.lines), dict[str, int]()
        for unit, rows in self._data.by_unit.items():
            last[unit] = lines[rows[-1]].number
        for row, texts in by_row(entries, range(len(self.headings))):
            if row < self.rows:
                lines[row] = line = self._changed(lines[row], texts)
            elif any(texts.values()):
                unit = texts.get(_UNIT) or (lines[-1].unit if lines else "1")
                blank = Visit(unit, last.get(unit, -1) + 1, (None,) * len(self._data.columns))
                lines.append(line := self._changed(blank, texts))
            else:
                continue
            last[line.unit] = max(last.get(line.unit, -1), line.number)
        return replace(self._data, lines=tuple(lines))

    def without(self, rows: Collection[int]) -> Histories:
        return replace(self._data, lines=kept(self._data.lines, rows))

    def _changed(self, line: Visit, texts: dict[int, str]) -> Visit:
        """A row cannot do without its unit and its slice, so clearing leaves those."""
        cells, number = list(line.cells), line.number
        for column, text in texts.items():
            if column >= _FIRST_NODE:
                node = self.nodes[self.headings[column]]
                cells[column - _FIRST_NODE] = seen_or_forced(text, node) if text else None
        if texts.get(_SLICE):
            number = whole_number(parse_number(texts[_SLICE]), f"The {self._word}")
        return Visit(texts.get(_UNIT) or line.unit, number, tuple(cells))
