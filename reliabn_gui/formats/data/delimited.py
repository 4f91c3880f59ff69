"""CSV, TSV and the clipboard's text."""

import csv
import io
import itertools
import re
from collections import Counter
from collections.abc import Iterable, Iterator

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
        check_is_text(text)
        self._text, self._separator = with_separator(text)
        self._notes = notes or []
        self._last: Sheet | None = None

    @classmethod
    def from_bytes(cls, data: bytes, nodes: Nodes) -> "DelimitedText":
        text, notes = decode(data)
        if notes and (found := code_page_of_names(data, nodes)):
            return cls(data.decode(found[0], errors="replace").rstrip("\x1a"), [found[1]])
        return cls(text, notes)

    def sheets(self, separator: str | None, poll: Poll) -> list[Sheet]:
        separator = separator or self._separator
        if self._last is None or self._last.separator != separator:
            notes = list(self._notes)
            rows = rows_of(_blocks(self._text), separator, notes)
            self._last = build_sheet("", rows, poll, separator, notes)
        return [self._last]


def check_is_text(text: str, first_line: int = 1) -> None:
    if (zero := text.find("\0")) >= 0:
        raise FileError(
            "There is a zero byte, so this is damaged, or is neither text nor a workbook.",
            line=text.count("\n", 0, zero) + first_line,
        )


def with_separator(text: str) -> tuple[str, str]:
    """The text without any declaration of its separator, and that separator."""
    if declared := _DECLARED.match(text):
        return text[declared.end() :], declared[1]
    return text, _likely_separator(text[:_SAMPLE])


def _plain_line_ends(text: str) -> str:
    return text.replace("\r\n", "\n").replace("\r", "\n")


def code_page_of_names(data: bytes, nodes: Nodes) -> tuple[str, str] | None:
    """With a note; None if it is the Western one.

    The model's own words tell code pages apart better than statistics can in a short file.
    """
    names = {text for node in nodes.values() for text in (node.name, node.label, *node.states)}
    telling = [name.casefold() for name in names if not name.isascii()]

    def found(page: str) -> int:
        text = data[:_SAMPLE].decode(page, errors="replace").casefold()
        return sum(len(name) for name in telling if name in text)

    if (page := max((*_CODE_PAGES, *_WIDE_CODE_PAGES), key=found)) == _CODE_PAGES[0]:
        return None
    return page, f"The file was read in the code page {page}, in which it has the model's names."


def _likely_separator(sample: str) -> str:
    """The one that gives the most rows of one width. Spaces occur within too many cells."""

    def regularity(separator: str) -> tuple[int, int]:
        rows = csv.reader(io.StringIO(sample), delimiter=separator, skipinitialspace=True)
        widths = Counter(len(row) for row in rows if len(row) > 1)
        return max(((count, width) for width, count in widths.items()), default=(0, 0))

    return max(",\t;|", key=regularity)


def _blocks(text: str) -> Iterator[str]:
    """A block at a time, because StringIO takes four bytes a letter."""
    start = 0
    while start < len(text):
        end = text.find("\n", start + _BLOCK) + 1 or len(text)
        yield text[start:end]
        start = end


def rows_of(
    blocks: Iterable[str], separator: str, notes: list[str]
) -> Iterator[tuple[int, list[str]]]:
    """With their line numbers, from blocks of whole lines."""
    if separator != " ":
        padding = re.compile(rf'" +(?=[{re.escape(separator)}\n]|\Z)')
        blocks = (padding.sub('"', block) for block in blocks)
    lines = itertools.chain.from_iterable(map(io.StringIO, blocks))
    # Unless strict, a stray quotation mark would swallow the rows after it.
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=True)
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
