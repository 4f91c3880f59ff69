"""Blocks of cells on their way between a sheet and a spreadsheet program."""

from collections.abc import Sequence

from reliabn_gui.formats.spreadsheet import Cell
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.wording import counted
from reliabn_gui.view.editors.sheets import Area, Entries, Sheet

Block = list[list[str]]


def with_headings(sheet: Sheet) -> list[list[Cell]]:
    """The whole sheet, in a form that `placed` recognises in any order of rows and columns."""
    layout, columns = sheet.layout, range(len(sheet.columns))
    table: list[list[Cell]] = [[*layout.headings, *(label.text for label in sheet.columns)]]
    for row in range(len(layout)):
        table.append(
            [*(label.text for label in layout.labels(row)), *(sheet.cell(row, c) for c in columns)]
        )
    return table


def placed(
    sheet: Sheet, block: Block, selection: Sequence[Area], onward: Area, transposed: bool
) -> Entries:
    """The cell that each piece of a pasted block goes to. A block that does not fit is refused.

    `onward` holds the cells from the current one to the end of the sheet. Headings and labels in
    the block override it: numbers go by what they are labelled, never by where they stand.
    """
    if not block:
        raise ModelError("There is nothing to paste.")
    if any(len(line) != len(block[0]) for line in block):
        raise ModelError("The lines on the clipboard do not all have the same number of cells.")
    if not all(map(all, block)) and not any(cell[:1].isalpha() for line in block for cell in line):
        raise ModelError("The clipboard holds an empty cell.")
    if len(block) == 1 == len(block[0]):
        return {(r, c): block[0][0] for area in selection for r in area.rows for c in area.columns}
    turned = [list(line) for line in zip(*block, strict=True)]
    for candidate in (block, turned):
        if len(candidate) > 1 and (entries := _by_headings(sheet, candidate, onward.rows)):
            return entries
    lines, other_way = (turned, block) if transposed else (block, turned)
    if len(lines) > len(onward.rows) or len(lines[0]) > len(onward.columns):
        room = (len(onward.rows), len(onward.columns))[:: -1 if transposed else 1]
        fits_turned = len(other_way) <= len(onward.rows) and len(other_way[0]) <= len(
            onward.columns
        )
        fits_turned &= all(cell and not cell[0].isalpha() for line in block for cell in line)
        raise ModelError(
            f"The clipboard holds {len(block):,} × {len(block[0]):,} cells, but there is room for "
            f"{room[0]:,} × {room[1]:,} from the current cell on."
            + (" It would fit after More ▸ Transpose." if fits_turned else "")
        )
    return {
        (row, column): text
        for row, line in zip(onward.rows, lines, strict=False)
        for column, text in zip(onward.columns, line, strict=False)
    }


def _by_headings(sheet: Sheet, block: Block, onward_rows: Sequence[int]) -> Entries | None:
    """None unless the block's first line names some of the sheet's columns, and perhaps labels."""
    head, *lines = block
    headings = sheet.layout.headings
    free_labels, free_columns = (
        dict(enumerate(headings)),
        dict(enumerate(c.text for c in sheet.columns)),
    )
    labels, columns = {}, {}
    for position, text in enumerate(head):
        if (found := _claim(free_labels, text)) is not None:
            labels[found] = position
        elif (found := _claim(free_columns, text)) is not None:
            columns[found] = position
        else:
            return None
    # States called 0 and 1 look just like a row of probabilities, and are taken for one.
    if not columns or set(head) <= {"0", "1"}:
        return None
    if not labels:
        if len(lines) > len(onward_rows):
            raise ModelError(
                f"The clipboard holds {counted(len(lines), 'row')}, but there is room for "
                f"{len(onward_rows):,} from the current cell on."
            )
        rows = list(onward_rows[: len(lines)])
    elif free_labels:
        raise ModelError(f"The clipboard has no column for {next(iter(free_labels.values()))}.")
    else:
        rows = _labelled_rows(
            sheet, [tuple(line[labels[h]] for h in range(len(headings))) for line in lines]
        )
    return {
        (row, c): line[at]
        for row, line in zip(rows, lines, strict=True)
        for c, at in columns.items()
    }


def _claim(free: dict[int, str], text: str) -> int | None:
    matches = [index for index, name in free.items() if name.casefold() == text.casefold()]
    matches.sort(key=lambda index: free[index] != text)
    if not matches:
        return None
    del free[matches[0]]
    return matches[0]


def _labelled_rows(sheet: Sheet, keys: list[tuple[str, ...]]) -> list[int]:
    layout = sheet.layout
    exact = {tuple(label.text for label in layout.labels(row)): row for row in range(len(layout))}
    folded = {tuple(map(str.casefold, key)): row for key, row in exact.items()}
    rows: dict[int, None] = {}
    for key in keys:
        row = exact[key] if key in exact else folded.get(tuple(map(str.casefold, key)))
        if row is None or row in rows:
            problem = "is not in this table" if row is None else "is on the clipboard twice"
            raise ModelError(f"The row ({', '.join(key)}) {problem}.")
        rows[row] = None
    return list(rows)
