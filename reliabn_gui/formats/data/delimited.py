"""CSV, TSV and the clipboard's text."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterator

from reliabn_gui.formats.data.sheets import Poll, Sheet, build_sheet
from reliabn_gui.formats.files import decode
from reliabn_gui.model.errors import FileError
from reliabn_gui.model.nodes import Nodes

SEPARATORS = {"\t": "Tab", ";": "Semicolon", ",": "Comma", "|": "Bar", " ": "Space"}
_DECLARED = re.compile(r'"?sep=(.)"?[ \t,;]*(?=\n)', re.IGNORECASE)
_CODE_PAGES = ("cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp850", "mac-roman")
_WIDE_CODE_PAGES = ("cp932", "gbk", "cp949", "cp950")
_SAMPLE = 100_000
_BLOCK = 1_000_000


class DelimitedText:
    def __init__(self, text: str, notes: list[str] | None = None) -> None:
        text = _plain_line_ends(text.removeprefix("\ufeff"))
        if (zero := text.find("\0")) >= 0:
            raise FileError(
                "There is a zero byte, so this is damaged, or is neither text nor a workbook.",
                line=text.count("\n", 0, zero) + 1,
            )
        declared = _DECLARED.match(text)
        self._text = text[declared.end() :] if declared else text
        self._separator = declared[1] if declared else _likely_separator(text[:_SAMPLE])
        self._notes = notes or []
        self._last: Sheet | None = None

    @classmethod
    def from_bytes(cls, data: bytes, nodes: Nodes) -> "DelimitedText":
        text, notes = decode(data)
        if notes and (page := _code_page_of_names(data, nodes)) != _CODE_PAGES[0]:
            note = f"The file was read in the code page {page}, in which it has the model's names."
            return cls(data.decode(page, errors="replace").rstrip("\x1a"), [note])
        return cls(text, notes)

    def sheets(self, separator: str | None, poll: Poll) -> list[Sheet]:
        separator = separator or self._separator
        if self._last is None or self._last.separator != separator:
            notes = list(self._notes)
            rows = _rows(self._text, separator, notes)
            self._last = build_sheet("", rows, poll, separator, notes)
        return [self._last]


def _plain_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _code_page_of_names(data: bytes, nodes: Nodes) -> str:
    """The model's own words tell code pages apart better than statistics can in a short file."""
    names = {text for node in nodes.values() for text in (node.name, node.label, *node.states)}
    telling = [name.casefold() for name in names if not name.isascii()]

    def found(page: str) -> int:
        text = data[:_SAMPLE].decode(page, errors="replace").casefold()
        return sum(len(name) for name in telling if name in text)

    return max((*_CODE_PAGES, *_WIDE_CODE_PAGES), key=found)


def _likely_separator(sample: str) -> str:
    """The one that gives the most rows of one width. Spaces occur within too many cells."""

    def regularity(separator: str) -> tuple[int, int]:
        rows = csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return max(((count, width) for width, count in widths.items()), default=(0, 0))

    return max(",\t;|", key=regularity)


def _lines(text: str) -> Iterator[str]:
    """A block at a time, because StringIO takes four bytes a letter."""

    def blocks() -> Iterator[io.StringIO]:
        start = 0
        while start < len(text):
            end = text.find("\n", start + _BLOCK) + 1 or len(text)
            yield io.StringIO(text[start:end])
            start = end

    return itertools.chain.from_iterable(blocks())


def _rows(text: str, separator: str, notes: list[str]) -> Iterator[tuple[int, list[str]]]:
    if separator != " ":
        text = re.sub(rf'" +(?=[{re.escape(separator)}\n]|\Z)', '"', text)
    # Unless strict, a stray quotation mark would swallow the rows after it.
    reader = csv.reader(_lines(text), delimiter=separator, skipinitialspace=True, strict=True)
    line, joined = 1, False
    try:
        for row in reader:
            if reader.line_num > line and not joined:
                joined = True
                notes.append(
                    f"Lines {line:,} to {reader.line_num:,} are one row, "
                    "because a cell in quotation marks runs over them."
                )
            yield line, row
            line = reader.line_num + 1
    except csv.Error:
        raise FileError(
            "A cell is overlong, or its opening quotation mark is not closed where the cell ends.",
            line=line,
        ) from None
