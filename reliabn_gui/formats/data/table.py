"""The table within a sheet: its headings, and the rows below them."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from reliabn_gui.formats.data.sheets import BLANK, Ids, Sheet
from reliabn_gui.model.errors import FileError
from reliabn_gui.model.values import BoolArray, IntArray
from reliabn_gui.model.wording import listed

_SAMPLE_ROWS = 500
_LINES_NAMED = 6


class Distinct(NamedTuple):
    """A column's different texts, in order of appearance."""

    texts: list[str]
    first_rows: list[int]
    of_row: IntArray


@dataclass(frozen=True, eq=False)
class Table:
    sheet: Sheet
    heading_row: int | None
    """An index into the sheet."""
    headings: list[str]
    cells: Ids
    lines: Ids
    widths: Ids
    _distinct: dict[int, Distinct] = field(default_factory=dict)

    @classmethod
    def below(cls, sheet: Sheet, heading_row: int | None) -> "Table":
        if heading_row is None:
            headings, body = [""] * sheet.cells.shape[1], slice(None)
        else:
            headings = [re.sub(r"\s*\n\s*", " ", text) for text in sheet.row(heading_row)]
            body = slice(heading_row + 1, None)
        return cls(
            sheet, heading_row, headings, sheet.cells[body], sheet.lines[body], sheet.widths[body]
        )

    def __len__(self) -> int:
        return len(self.lines)

    @property
    def heading_line(self) -> int | None:
        return None if self.heading_row is None else int(self.sheet.lines[self.heading_row])

    @property
    def titles(self) -> list[str]:
        return [text for row in range(self.heading_row or 0) for text in self.sheet.row(row)]

    def without(self, rows: BoolArray) -> "Table":
        cells, lines, widths = self.cells[~rows], self.lines[~rows], self.widths[~rows]
        return replace(self, cells=cells, lines=lines, widths=widths, _distinct={})

    def text(self, row: int, place: int) -> str:
        return self.sheet.texts[int(self.cells[row, place])]

    def sample(self, place: int) -> list[str]:
        """The first cells that are not blank."""
        column = self.cells[:, place]
        return [self.sheet.texts[each] for each in column[column != BLANK][:_SAMPLE_ROWS].tolist()]

    def is_empty(self, place: int) -> bool:
        return not self.headings[place] and not self.cells[:, place].any()

    def distinct(self, place: int) -> Distinct:
        if place not in self._distinct:
            ids, firsts, inverse = np.unique(self.cells[:, place], True, True)
            order = np.argsort(firsts)
            texts = [self.sheet.texts[each] for each in ids[order].tolist()]
            of_row = np.argsort(order)[inverse]
            self._distinct[place] = Distinct(texts, firsts[order].tolist(), of_row)
        return self._distinct[place]

    def column_name(self, place: int) -> str:
        """As it follows the word "column"."""
        return repr(self.headings[place]) if self.headings[place] else str(place + 1)

    def error(self, row: int, place: int, cause: object) -> FileError:
        return FileError(f"In column {self.column_name(place)}, {cause}", line=int(self.lines[row]))


def named_lines(lines: Sequence[int] | Ids) -> str:
    """'line 4', or 'lines 4, 9 and 12'."""
    shown = [str(line) for line in lines[:_LINES_NAMED]]
    more = [f"{len(lines) - _LINES_NAMED:,} more"] if len(lines) > _LINES_NAMED else []
    return f"line{'s' * (len(lines) > 1)} {listed([*shown, *more])}"
