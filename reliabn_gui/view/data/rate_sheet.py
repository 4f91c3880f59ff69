"""Experts' failure rates as a spreadsheet."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from reliabn_gui.model.data.judgements import StatedRate, StatedRates
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.parameter import Parameter, describe
from reliabn_gui.model.life.units import unit_of
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.numbers import format_unambiguously, parse_number
from reliabn_gui.view.data.sheets import DataSheet, Entries, by_row, kept, meant

_COLUMNS = _EXPERT, _NODE, _RATE = range(3)
WEIGHT = 3
"""The column that shows the prior of each expert's weight."""


class RateSheet(DataSheet):
    """A new row is held back until it is whole, as no rate may be made up for it."""

    hint = (
        "A row counts once it has an expert, a node and a rate such as 0.002 or 1/500. "
        "A rate is worth as many lifetimes as its expert’s weight."
    )

    def __init__(self, data: StatedRates, nodes: Nodes, unit: str) -> None:
        super().__init__(data, nodes)
        self._data = data
        self.headings = ["Expert", "Node", f"Rate ({unit_of('rate', unit)})", "Prior weight"]

    def text(self, row: int, column: int) -> str:
        if row >= self.rows:
            return self.draft.get(column, "")
        line = self._data.lines[row]
        if column == WEIGHT:
            weight = self._data.weights[line.expert]
            return weight.describe() if isinstance(weight, Parameter) else describe(weight)
        return (line.expert, line.node, format_unambiguously(float(f"{line.rate:.15g}")))[column]

    def choices(self, row: int, column: int) -> Sequence[str]:
        if column == _NODE:
            return self.nodes.with_descendants(self.nodes.timed) or list(self.nodes)
        return self._data.experts if column == _EXPERT else ()

    def letters(self, column: int) -> int:
        return max(super().letters(column), {_EXPERT: 10, WEIGHT: 13}.get(column, 6))

    def is_editable(self, row: int, column: int) -> bool:
        return column != WEIGHT

    def is_failure(self, row: int, column: int) -> bool:
        return False

    def entered(self, entries: Entries) -> StatedRates:
        entries = {cell: text for cell, text in entries.items() if self.is_editable(*cell)}
        lines, rows = list(self._data.lines), by_row(entries, _COLUMNS)
        draft, weights = self.draft, dict(self._data.weights)
        for row, typed in rows:
            cells = {c: self.text(row, c) if row <= self.rows else "" for c in _COLUMNS} | typed
            cells[_NODE] = cells[_NODE] and meant(cells[_NODE], self.nodes, "node")
            rate = parse_number(cells[_RATE]) if cells[_RATE] else 1.0
            line = StatedRate(cells[_EXPERT] or "?", cells[_NODE], rate)
            if not all(cells.values()):
                if row < self.rows or (any(cells.values()) and rows[1:]):
                    raise ModelError(f"Row {row + 1:,} needs an expert, a node and a rate.")
                draft = cells
            elif row < self.rows:
                # An expert who gets a new name keeps the weight.
                weights.setdefault(line.expert, weights[lines[row].expert])
                lines[row] = line
            else:
                lines.append(line)
        self.draft = draft if len(lines) == self.rows else self.draft
        return replace(self._data, lines=tuple(lines), weights=weights)

    def without(self, rows: Collection[int]) -> StatedRates:
        if self.rows in rows:
            self.draft = {}
        return replace(self._data, lines=kept(self._data.lines, rows))
