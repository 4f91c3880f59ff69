"""What every question gets: a sentence, a plot and a table. Free of Qt."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from reliabn_gui.formats.spreadsheet import Cell
from reliabn_gui.view.plots.description import Plot

EXPORTED_BARS = 15


class Column(NamedTuple):
    title: str
    meaning: str
    texts: Sequence[str]
    """For each row, rounded for reading."""
    is_wide: bool = False
    """It has names, and gives or takes room so that the numbers fit."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Answer:
    sentence: str
    notes: Sequence[str] = ()
    """Whatever was skipped or approximated."""
    plot: Callable[[int], Plot]
    """With room for so many bars."""
    columns: Sequence[Column]
    numbers: Sequence[Sequence[Cell]]
    """The same rows at full precision, headings first."""
    nodes: Sequence[Sequence[str]] = ()
    """For each row, the nodes that it is about."""

    @property
    def rows(self) -> int:
        return len(self.numbers) - 1

    def exported(self, rows: Sequence[int] = ()) -> list[list[Cell]]:
        """These rows, or else all with the sentence and the notes underneath."""
        table = [
            list(self.numbers[0]),
            *(list(self.numbers[1 + r]) for r in rows or range(self.rows)),
        ]
        said: list[list[Cell]] = [[text] for text in (self.sentence, *self.notes)]
        return table if rows else [*table, [], *said]
