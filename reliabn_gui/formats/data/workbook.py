"""Excel workbooks, old and new."""

import datetime
import io
import re
import zipfile
import zlib
from collections.abc import Iterator
from typing import TYPE_CHECKING

from reliabn_gui.formats.data.sheets import Poll, Sheet, build_sheet, check_extent
from reliabn_gui.model.errors import FileError
from reliabn_gui.model.limits import MAX_FILE_BYTES
from reliabn_gui.model.numbers import format_unambiguously

if TYPE_CHECKING:
    from python_calamine import CalamineSheet

_ZIP_MARK, _XLS_MARK = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_ERROR_CELL = re.compile(rb'(<(?:\w+:)?c [^>]*?\bt=")e"')
_FILLED_CELL = rb'c r="([A-Z]{%d,3})(\d+)"[^>]*(?<!/)>'
_ARCHIVE_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
_UNREADABLE = "The workbook cannot be read: it is damaged, has a password, or is not a workbook."


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP_MARK, _XLS_MARK))


class Workbook:
    def __init__(self, data: bytes, poll: Poll) -> None:
        from python_calamine import CalamineError, CalamineWorkbook

        try:
            if data.startswith(_ZIP_MARK):
                data = _vetted(data)
            book = CalamineWorkbook.from_filelike(io.BytesIO(data))
            self._sheets = [
                build_sheet(name, _rows(book.get_sheet_by_name(name)), poll)
                for name in book.sheet_names
            ]
        except (CalamineError, *_ARCHIVE_FAULTS):
            raise FileError(_UNREADABLE) from None
        except BaseException as error:
            if type(error).__name__ == "PanicException":  # Rust's, which cannot be imported
                raise FileError(_UNREADABLE) from None
            raise

    def sheets(self, separator: str | None, poll: Poll) -> list[Sheet]:
        return self._sheets


def _vetted(data: bytes) -> bytes:
    """Within the limits, and with #REF! and its kin as text: calamine would make them blank."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(entry.file_size for entry in archive.infolist()) > MAX_FILE_BYTES:
        raise FileError(
            f"The content exceeds the limit of {MAX_FILE_BYTES // 10**6} MB a file. "
            "As CSV it would be much smaller."
        )
    mended = {}
    for name in archive.namelist():
        if "worksheets/" in name and name.endswith(".xml"):
            xml = archive.read(name)
            _check_span(xml)
            if b't="e"' in xml:
                mended[name] = _ERROR_CELL.sub(rb'\1str"', xml)
    if not mended:
        return data
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            copy.writestr(name, mended.get(name) or archive.read(name))
    return out.getvalue()


def _check_span(xml: bytes) -> None:
    """calamine fills the whole rectangle, so one stray cell far away can exhaust the memory."""
    if wide := {cell[1] for cell in re.finditer(_FILLED_CELL % 2, xml)}:
        last = max(wide, key=lambda letters: (len(letters), letters))
        columns = sum((letter - 64) * 26**power for power, letter in enumerate(reversed(last)))
        check_extent(max(int(cell[2]) for cell in re.finditer(_FILLED_CELL % 1, xml)), columns)


def _rows(sheet: "CalamineSheet") -> Iterator[tuple[int, list[str]]]:
    if sheet.end is None:
        return
    check_extent(sheet.end[0] + 1, sheet.end[1] + 1)
    rows = sheet.to_python(skip_empty_area=False)
    # A cell that is merged downwards holds for each of its rows.
    for (top, left), (bottom, _) in sheet.merged_cell_ranges or ():
        for row in rows[top + 1 : bottom + 1]:
            if left < len(row) and any(cell != "" for cell in row):
                row[left] = rows[top][left]
    for line, row in enumerate(rows, 1):
        yield line, [cell if isinstance(cell, str) else _text(cell) for cell in row]


def _text(cell: object) -> str:
    if isinstance(cell, bool):
        return str(cell).upper()
    if isinstance(cell, float):
        return format_unambiguously(cell)
    if isinstance(cell, datetime.datetime) and cell.time() == datetime.time():
        return str(cell.date())
    return str(cell)
