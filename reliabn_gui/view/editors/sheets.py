"""A definition seen as a spreadsheet, free of Qt. Each operation gives a new definition."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.elicitation.feedback import format_count
from reliabn_gui.formats.spreadsheet import Cell
from reliabn_gui.model.definitions.gridded import Chosen, Gridded, Numeric
from reliabn_gui.model.definitions.layouts import Label
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.numbers import (
    format_distribution,
    format_exact,
    format_interval,
    parse_probability,
    remainder,
)
from reliabn_gui.model.rows import SUM_TOLERANCE
from reliabn_gui.model.values import FloatArray
from reliabn_gui.model.variable import Family


class Area(NamedTuple):
    """Selected cells: these columns of these rows of the definition."""

    rows: Sequence[int]
    columns: Sequence[int]


Entries = Mapping[tuple[int, int], str]
"""Text for some cells, by row and column."""


class Sheet(ABC):
    columns: tuple[Label, ...]
    has_sums = False

    def __init__(self, definition: Gridded, family: Family) -> None:
        self.family = family
        self.layout = definition.layout(family)

    @abstractmethod
    def cell(self, row: int, column: int) -> Cell: ...

    @abstractmethod
    def is_unassessed(self, row: int) -> bool: ...

    @abstractmethod
    def describe(self, row: int, column: int) -> str:
        """What a cell means, in words."""

    @abstractmethod
    def entered(self, entries: Entries) -> Gridded:
        """Raises if any of the text does not fit, so that a paste is all or nothing."""

    def text(self, row: int, column: int) -> str:
        cell = self.cell(row, column)
        return cell if isinstance(cell, str) else format_exact(cell)

    def shown(self, row: int, column: int) -> str:
        return self.text(row, column)

    def bad_sum(self, row: int) -> float | None:
        return None

    def is_uncertain(self, row: int) -> bool:
        return False

    def is_fixed(self, row: int, column: int) -> bool:
        """Whether the entry must be 0."""
        return False

    def filled_down(self, areas: Sequence[Area]) -> Gridded:
        """Copy the first selected row over the others."""
        first = min(area.rows[0] for area in areas)
        texts = [self.text(first, column) for column in range(len(self.columns))]
        return self.entered(
            {(r, c): texts[c] for area in areas for r in area.rows for c in area.columns}
        )


class NumberSheet(Sheet):
    has_sums = True

    def __init__(self, definition: Numeric, family: Family) -> None:
        super().__init__(definition, family)
        self.definition = definition
        self._possible = definition.possible(family)
        self._uncertainty_texts: dict[tuple[int, float], str] = {}
        failures = family.child.failure_states
        self.columns = tuple(
            Label(state, state in failures) for state in definition.columns(family)
        )

    @property
    def asked(self) -> int:
        """Of two columns, the one whose probability is spoken of."""
        return next((place for place, label in enumerate(self.columns) if label.is_failure), 0)

    def is_uncertain(self, row: int) -> bool:
        doubts = self.definition.uncertainty
        return bool(doubts and (doubts.prior(row) or doubts.sample_sizes[row] < np.inf))

    def is_fixed(self, row: int, column: int) -> bool:
        return not self._possible[row, column]

    def why_fixed(self, row: int, column: int) -> str:
        return f"{self.describe(row, column)} is always 0: a damage index cannot improve."

    def shown(self, row: int, column: int) -> str:
        """Elicited means and placeholders are rounded: nobody typed their sixteen digits."""
        rows, doubts = self.definition.rows, self.definition.uncertainty
        if self.bad_sum(row) is not None:
            is_left = (
                self.is_unassessed(row) and rows.typed[row, column] == rows.values[row, column]
            )
            if not is_left:
                return self.text(row, column)
        elif not self.is_unassessed(row) and (doubts is None or doubts.prior(row) is None):
            return self.text(row, column)
        return format_distribution(rows.values[row].tolist())[column]

    def uncertainty_text(self, row: int, level: float) -> str:
        if (row, level) not in self._uncertainty_texts:
            rows, text = self.definition.rows, "exact"
            columns = [self.asked] if len(self.columns) == 2 else range(len(self.columns))
            if marginals := [
                m for c in columns if (m := rows.doubts.marginal(rows.values, row, c))
            ]:
                worth = f"as {format_count(min(each.worth for each in marginals))} tests"
                text = (
                    format_interval(*marginals[0].interval(level))
                    if len(self.columns) == 2
                    else worth
                )
            self._uncertainty_texts[row, level] = text
        return self._uncertainty_texts[row, level]

    def made_exact(self, areas: Sequence[Area]) -> Numeric:
        rows = self.definition.rows
        return self.definition.with_rows(
            rows.with_uncertainty(rows.doubts.with_sample_sizes(np.array(_rows_of(areas)), np.inf))
        )

    def cell(self, row: int, column: int) -> float:
        return float(self.definition.rows.typed[row, column])

    def is_unassessed(self, row: int) -> bool:
        return bool(self.definition.rows.unassessed[row])

    def bad_sum(self, row: int) -> float | None:
        rows = self.definition.rows
        return float(rows.typed[row].sum()) if rows.unapplied[row] else None

    def describe(self, row: int, column: int) -> str:
        condition = self.layout.condition(row)
        event = f"{self.family.child.name} = {self.columns[column].text}"
        return f"P({event} | {condition})" if condition else f"P({event})"

    def entered(self, entries: Entries) -> Numeric:
        """With two states, a number alone in its row sets the other as well."""
        rows = {row: index for index, row in enumerate(dict.fromkeys(row for row, _ in entries))}
        numbers = self.definition.rows.typed[list(rows)]
        parsed: dict[str, Decimal] = {}
        for (row, column), text in entries.items():
            if text not in parsed:
                parsed[text] = parse_probability(text)
            numbers[rows[row], column] = parsed[text]
            if len(self.columns) == 2 and (row, 1 - column) not in entries:
                numbers[rows[row], 1 - column] = remainder([parsed[text]])
        return self._with(list(rows), numbers)

    def complemented(self, areas: Sequence[Area]) -> Numeric:
        """Put in each selected cell what its row lacks."""
        cells = {(row, column) for area in areas for row in area.rows for column in area.columns}
        columns = dict(cells)
        if len(columns) < len(cells):
            raise ModelError("Select one cell in each row: the one that takes the remainder.")
        numbers = self.definition.rows.typed[list(columns)]
        for numbers_of_row, (row, column) in zip(numbers, columns.items(), strict=True):
            others = np.delete(numbers_of_row, column).tolist()
            rest = remainder(others)
            if rest < 1e-15 and any(float(f"{each:.15g}") != each for each in others):
                rest = min(rest, 0)  # what 1/3 and 2/3 leave is rounding, not a rare state
            if rest < -SUM_TOLERANCE:
                raise ModelError(
                    f"Nothing remains for {self.describe(row, column)}: the others exceed 1."
                )
            numbers_of_row[column] = max(rest, 0)
        return self._with(list(columns), numbers)

    def normalised(self) -> Numeric:
        """Scale every row that does not sum to 1."""
        rows = np.flatnonzero(self.definition.rows.unapplied).tolist()
        numbers = self.definition.rows.typed[rows]
        sums = numbers.sum(axis=1, keepdims=True)
        if not sums.all():
            where = self.layout.condition(rows[int(sums.argmin())])
            raise ModelError(f"A row of zeros cannot be normalised{where and f': {where}'}.")
        return self._with(rows, numbers / sums)

    def uniform(self, areas: Sequence[Area]) -> Numeric:
        rows = _rows_of(areas)
        possible = self._possible[rows]
        return self._with(rows, possible / possible.sum(axis=1, keepdims=True))

    def accepted(self, areas: Sequence[Area]) -> Numeric:
        rows = _rows_of(areas)
        return self._with(rows, self.definition.rows.typed[rows])

    def reverted(self) -> Numeric:
        return self.definition.with_rows(self.definition.rows.reverted())

    def _with(self, rows: list[int], numbers: FloatArray) -> Numeric:
        for place, column in np.argwhere(numbers * ~self._possible[rows])[:1].tolist():
            raise ModelError(self.why_fixed(rows[place], column))
        return self.definition.with_rows(self.definition.rows.entered(rows, numbers))


class ChoiceSheet(Sheet):
    def __init__(self, definition: Chosen, family: Family) -> None:
        super().__init__(definition, family)
        self.definition = definition
        self.columns = (Label(definition.choice_heading),)

    def cell(self, row: int, column: int) -> str:
        return self.definition.choices[row]

    def is_unassessed(self, row: int) -> bool:
        return row in self.definition.unassessed

    def describe(self, row: int, column: int) -> str:
        condition = self.layout.condition(row)
        event = f"{self.family.child.name} = {self.definition.choices[row]}"
        return f"Given {condition}: {event}" if condition else event

    def entered(self, entries: Entries) -> Chosen:
        node = self.family.child
        spellings = {state.casefold(): state for state in node.states} | {s: s for s in node.states}
        states = {}
        for (row, _), text in entries.items():
            states[row] = spellings.get(text) or spellings.get(text.casefold(), text)
            node.index(states[row])
        return self.definition.entered(states)

    def accepted(self, areas: Sequence[Area]) -> Chosen:
        return self.definition.entered({row: self.cell(row, 0) for row in _rows_of(areas)})


AnySheet = NumberSheet | ChoiceSheet


def sheet_of(definition: object, family: Family) -> AnySheet | None:
    if isinstance(definition, Numeric):
        return NumberSheet(definition, family)
    return ChoiceSheet(definition, family) if isinstance(definition, Chosen) else None


def _rows_of(areas: Sequence[Area]) -> list[int]:
    return sorted({row for area in areas for row in area.rows})
