"""A data set seen as a spreadsheet, free of Qt. Each operation gives a new data set."""

import re
from abc import ABC, abstractmethod
from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np

from reliabn_gui.formats.data.forcing import forced_part
from reliabn_gui.formats.data.time_units import Measure, conversion, scaled
from reliabn_gui.formats.data.times import TimeReader
from reliabn_gui.model.data.base import DataSet, whole_number
from reliabn_gui.model.data.records import MISSING, Column, Records, check_size
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.findings import Forced
from reliabn_gui.model.life.units import checked_time
from reliabn_gui.model.nodes import Nodes
from reliabn_gui.model.numbers import parse_number
from reliabn_gui.model.variable import Variable
from reliabn_gui.model.wording import listed

C = TypeVar("C")
_ROWS_MEASURED, _MOST_LETTERS = 100, 48
Entries = Mapping[tuple[int, int], str]
"""Text for some cells, by row and column. Rows past the end are added."""


def meant(text: str, names: Collection[str], what: str) -> str:
    """The one name that the text is, or starts, in any letter case."""
    folded = text.casefold()
    for matches in (
        [name for name in names if name == text],
        [name for name in names if name.casefold() == folded],
        [name for name in names if name.casefold().startswith(folded)],
    ):
        if len(matches) == 1:
            return matches[0]
    raise ModelError(f"{text!r} does not name one {what}; there are {listed(names)}.")


def seen_or_forced(text: str, node: Variable) -> str | Forced:
    """A state's own name wins over the words for forcing."""
    is_state = any(state.casefold().startswith(text.casefold()) for state in node.states)
    if not is_state and (part := forced_part(text)):
        return Forced(meant(part, node.states, f"state of {node.name}"))
    return meant(text, node.states, f"state of {node.name}")


def parse_count(text: str) -> int:
    is_grouped = re.fullmatch(r"[1-9][0-9]{0,2}(,[0-9]{3})+", text)
    number = parse_number(text.replace(",", "") if is_grouped else text)
    return whole_number(int(number) if number.is_integer() else number, "A count")


def parse_span(text: str, unit: str, reader: TimeReader | None = None) -> tuple[float, float]:
    """The bounds of a time such as 120, >120 or 50-100 days, in the model's unit."""
    try:
        lower, upper, measure = (reader or TimeReader()).span(text)
    except ModelError as error:
        raise ModelError(str(error)[0].upper() + str(error)[1:]) from None
    if measure is None:
        return lower, upper
    if (factor := conversion(measure, Measure(unit))) is None:
        raise ModelError(f"{text!r} does not convert to the model's {unit}.")
    return scaled(lower, factor), scaled(upper, factor)


def parse_time(text: str, unit: str) -> float:
    lower, upper = parse_span(text, unit)
    if lower != upper:
        raise ModelError(f"{text!r} is not a single time.")
    return checked_time(lower, "A time")


def by_row(entries: Entries, columns: Sequence[C]) -> list[tuple[int, dict[C, str]]]:
    rows: dict[int, dict[C, str]] = {}
    for (row, column), text in entries.items():
        rows.setdefault(row, {})[columns[column]] = text
    return sorted(rows.items(), key=lambda each: each[0])


def kept(lines: Sequence[C], removed: Collection[int]) -> tuple[C, ...]:
    return tuple(line for row, line in enumerate(lines) if row not in removed)


class DataSheet(ABC):
    """It has one row more than its data set: a blank one, in which to type the next."""

    headings: list[str]
    hint: str

    def __init__(self, data: DataSet, nodes: Nodes) -> None:
        self.rows, self.nodes = len(data), nodes
        self.draft: Mapping[int, str] = {}
        """What has been typed in the last row, if it does not yet make a row of data."""

    @abstractmethod
    def text(self, row: int, column: int) -> str: ...

    @abstractmethod
    def choices(self, row: int, column: int) -> Sequence[str]:
        """What a cell can name; nothing if it holds a number."""

    @abstractmethod
    def is_failure(self, row: int, column: int) -> bool: ...

    @abstractmethod
    def entered(self, entries: Entries) -> DataSet:
        """Raises if any of the text does not fit, so that a paste is all or nothing."""

    @abstractmethod
    def without(self, rows: Collection[int]) -> DataSet: ...

    def is_editable(self, row: int, column: int) -> bool:
        return True

    def letters(self, column: int) -> int:
        """How many a cell needs room for."""
        return max(map(len, self.choices(0, column)), default=0) or max(self.longest(column), 7)

    def longest(self, column: int) -> int:
        texts = (self.text(row, column) for row in range(min(self.rows, _ROWS_MEASURED)))
        return min(max(map(len, texts), default=0), _MOST_LETTERS)


class RecordsSheet(DataSheet):
    hint = "One row a unit. Type the start of a state’s name; leave blank what was not observed."

    def __init__(self, data: Records, nodes: Nodes) -> None:
        super().__init__(data, nodes)
        self._data = data
        self.headings = [*data.observed, "Units"]

    def text(self, row: int, column: int) -> str:
        if row >= self.rows:
            return ""
        if column == len(self._data.columns):
            return str(self._data.counts[row])
        return self._data.state(row, column) or ""

    def choices(self, row: int, column: int) -> Sequence[str]:
        is_node = column < len(self._data.columns)
        return self.nodes[self.headings[column]].states if is_node else ()

    def is_failure(self, row: int, column: int) -> bool:
        if not self.choices(row, column):
            return False
        return self.text(row, column) in self.nodes[self.headings[column]].failure_states

    def entered(self, entries: Entries) -> Records:
        data, filled = self._data, [row + 1 for (row, _), text in entries.items() if text]
        rows = max([self.rows, *filled])
        check_size(rows, len(data.columns))
        codes = np.pad(data.codes, ((0, rows - self.rows), (0, 0)), constant_values=MISSING)
        counts = np.pad(data.counts, (0, rows - self.rows), constant_values=1)
        states = [list(column.states) for column in data.columns]
        for (row, column), text in entries.items():
            if row >= rows:
                continue
            if column == len(states):
                counts[row] = parse_count(text) if text else 1
            elif text:
                state = meant(text, self.choices(row, column), f"state of {self.headings[column]}")
                states[column] += [state] * (state not in states[column])
                codes[row, column] = states[column].index(state)
            else:
                codes[row, column] = MISSING
        columns = tuple(map(Column, data.observed, map(tuple, states)))
        return replace(data, columns=columns, codes=codes, counts=counts)

    def without(self, rows: Collection[int]) -> Records:
        return self._data.taken(~np.isin(np.arange(self.rows), list(rows)))
