"""Times as people write them: `120`, `1,200 h`, `>20`, `<=80`, `120+` and `50-100`."""

import math
import re
from collections.abc import Iterable
from typing import NamedTuple

from reliabn_gui.formats.data.counts import is_date
from reliabn_gui.formats.data.names import is_unobserved
from reliabn_gui.formats.data.time_units import SIZED_WORDS, UNIT_WORDS, Measure
from reliabn_gui.formats.data.words import plain
from reliabn_gui.model.errors import ModelError

_NUMBER = r"[+-]?(?:[0-9]{1,30}(?:[ '’.,][0-9]{1,30}){0,9}\.?|[.,][0-9]{1,30})(?:e[+-]?[0-9]{1,3})?"
_UNIT = rf"(?: ?({'|'.join([*UNIT_WORDS, *SIZED_WORDS])})\.?)?"
_SINGLE = re.compile(rf"(>=?|≥|<=?|≤)? ?({_NUMBER}){_UNIT} ?(\+)?")
_RANGE = re.compile(rf"({_NUMBER}) ?(?:[-–—…]|\.\.+|to) ?({_NUMBER}){_UNIT}")
_BRACKETED = re.compile(rf"[(\[] ?({_NUMBER}) ?(?:;|, ) ?({_NUMBER}) ?[)\]]{_UNIT}")
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([ '’.,])[0-9]{3}(\1[0-9]{3})*((?!\1)[.,][0-9]+)?")
_ENDLESS = ("inf", "+inf", "infinity", "∞")


class Span(NamedTuple):
    """When a failure came. A plain number is both ends."""

    lower: float
    upper: float
    measure: Measure | None = None
    """If the cell has its own."""


def is_blank(text: str) -> bool:
    return text in ("*", ".") or is_unobserved(text)


def is_endless(text: str) -> bool:
    return plain(text) in _ENDLESS


def is_time(text: str) -> bool:
    return _parts(text) is not None


def _parts(text: str) -> tuple[str, list[str], str | None] | None:
    """The sign of comparison, the numbers and the unit."""
    typed = plain(text)
    if single := _SINGLE.fullmatch(typed):
        if is_date(typed) and not single[3] and not _GROUPED.fullmatch(typed):
            return None
        sign = {"≥": ">", "≤": "<"}.get(single[1], single[1] or "")[:1]
        return None if sign and single[4] else (">" if single[4] else sign, [single[2]], single[3])
    if found := _RANGE.fullmatch(typed) or _BRACKETED.fullmatch(typed):
        return "", [found[1], found[2]], found[3]
    return None


class TimeReader:
    """Reads the times of one table, whose cells together show what `1,200` means."""

    def __init__(self, texts: Iterable[str] = (), separator: str | None = None) -> None:
        numbers = [n for text in texts if (parts := _parts(text)) for n in parts[1]]
        self.notes: list[str] = []
        self._decimal = _decimal_mark(numbers, separator)
        if (doubtful := next(filter(_is_doubtful, numbers), None)) and self._decimal:
            mark = "." if "." in doubtful else ","
            if (mark, self._decimal) != (".", ".") or separator != ",":
                meaning = "decimals" if mark == self._decimal else "thousands"
                self.notes.append(f"In numbers such as {doubtful!r}, {mark!r} separates {meaning}.")

    def span(self, text: str) -> Span:
        if (parts := _parts(text)) is None:
            if is_date(text):
                raise ModelError(
                    f"{text!r} is a date. Give the time since the unit was new. If a spreadsheet "
                    "made the date of an entry such as 5-10, format the column as text."
                )
            if is_blank(text):
                raise ModelError("the time is missing.")
            raise ModelError(f"{text!r} is not a time such as 120, >120, <120 or 50-100.")
        sign, numbers, word = parts
        first, last = self._number(numbers[0]), self._number(numbers[-1])
        if min(first, last) < 0:
            raise ModelError(f"{text!r} is negative. Times count from 0, when the unit was new.")
        if first > last:
            raise ModelError(f"{text!r} ends before it starts.")
        measure = SIZED_WORDS.get(word) or Measure(UNIT_WORDS[word]) if word else None
        return Span(0.0 if sign == "<" else first, math.inf if sign == ">" else last, measure)

    def _number(self, text: str) -> float:
        typed = text
        if _is_doubtful(text) and not self._decimal:
            raise ModelError(
                f"in {text!r} the mark could separate thousands or decimals. "
                "Leave it out, or add a fourth decimal."
            )
        if (grouped := _GROUPED.fullmatch(text)) and not (
            _is_doubtful(text) and grouped[1] == self._decimal
        ):
            typed = text.replace(grouped[1], "")
        try:
            value = float(typed.replace(",", ".")) + 0.0  # which turns -0 into 0
        except ValueError:
            raise ModelError(f"{text!r} is not a number.") from None
        if math.isinf(value):
            raise ModelError(f"{text!r} is too large.")
        return value


def _is_doubtful(number: str) -> bool:
    grouped = _GROUPED.fullmatch(number)
    return bool(grouped and grouped[1] in ".," and not grouped[2] and not grouped[3])


def _decimal_mark(numbers: list[str], separator: str | None) -> str | None:
    other, shown, doubtful = {".": ",", ",": "."}, set(), []
    for number in numbers:
        if _is_doubtful(number):
            doubtful.append(number)
        elif marks := re.findall("[.,]", number):
            shown.add(other[marks[-1]] if marks.count(marks[-1]) > 1 else marks[-1])
    if shown:
        return shown.pop() if len(shown) == 1 else None
    used = {number[-4] for number in doubtful}
    if len(used) != 1:
        return "." if separator == "," else None
    mark, usual = used.pop(), "," if separator == ";" else "."
    # Beside 950, a decimal would be written 1.2, not 1.200.
    is_padded = len(doubtful) < len(numbers) and any(each.endswith("0") for each in doubtful)
    if mark == usual:
        return usual if separator == "," or not is_padded else None
    return usual if is_padded else None
