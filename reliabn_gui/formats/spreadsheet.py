"""Text for spreadsheets, in which nothing that a user named can become a formula."""

import csv
import io
from collections.abc import Iterable, Mapping

import numpy as np

from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.numbers import format_exact
from reliabn_gui.model.values import FloatArray

_FORMULA_STARTS = ("=", "+", "-", "@")

Cell = str | float


def guarded(text: str) -> str:
    return "'" + text if text.lstrip().startswith(_FORMULA_STARTS) else text


def to_text(rows: Iterable[Iterable[Cell]], delimiter: str, decimal_mark: str = ".") -> str:
    def shown(cell: Cell) -> str:
        if isinstance(cell, str):
            return guarded(cell)
        return format_exact(cell).replace(".", decimal_mark)

    out = io.StringIO()
    csv.writer(out, delimiter=delimiter, lineterminator="\n").writerows(
        map(shown, row) for row in rows
    )
    return out.getvalue()


def to_csv(rows: Iterable[Iterable[Cell]]) -> bytes:
    """With a byte-order mark, without which Excel does not take the file for UTF-8."""
    return to_text(rows, ",").encode("utf-8-sig")


def columns_to_csv(columns: Mapping[str, FloatArray]) -> bytes:
    """Like `to_csv`, and quick for many numbers."""
    rows = np.column_stack(list(columns.values()))
    lines = (",".join(map(repr, row.tolist())).replace(".0,", ",") + "\n" for row in rows)
    return to_csv([columns]) + "".join(lines).encode()


def from_clipboard(text: str) -> list[list[str]]:
    """The cells of tab-separated text, without the blank lines at its end."""

    def plain(cell: str) -> str:
        is_guarded = cell.startswith("'") and cell[1:].lstrip().startswith(_FORMULA_STARTS)
        return (cell[1:] if is_guarded else cell).strip()

    try:
        rows = csv.reader(
            io.StringIO(text.removeprefix("\ufeff").rstrip("\r\n"), newline=None), delimiter="\t"
        )
        return [[plain(cell) for cell in row] or [""] for row in rows]
    except csv.Error as error:
        raise ModelError(f"The clipboard does not hold cells: {error}.") from None
