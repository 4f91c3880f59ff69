"""Whole numbers and `11/14`, as they come out of spreadsheets."""

import re
from collections.abc import Iterable
from decimal import Decimal

from reliabn_gui.formats.data.words import plain
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.limits import MAX_COUNT

_NUMBER = re.compile(r"\+?[0-9]{1,30}([.,][0-9]{0,30})?(e[+-]?[0-9]{1,2})?")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([ '’.,])[0-9]{3}(\1[0-9]{3})*")
_FRACTION = re.compile(r"([0-9][0-9 '’.,]*?) ?(?:[/\u2044]|of|out of) ?([0-9][0-9 '’.,]*)")
_DATE = re.compile(
    r"\d{4}-\d\d-\d\d.*|\d{1,4}([./-])\d\d?\1(\d\d|\d{4})"
    r"|\d\d?[-. /]+[^\W\d]{3}\.?([- ]\d+)?|[^\W\d]{3}[-. /]+\d{2,4}"
)


def is_fraction(text: str) -> bool:
    return bool(_FRACTION.fullmatch(plain(text)))


def is_date(text: str) -> bool:
    return bool(_DATE.fullmatch(plain(text)))


def is_number(text: str) -> bool:
    typed = plain(text)
    return bool(_NUMBER.fullmatch(typed) or _GROUPED.fullmatch(typed))


def is_numeric(text: str) -> bool:
    """A count, `11/14`, or the date that a spreadsheet made of it."""
    return is_number(text) or is_fraction(text) or is_date(text)


class CountReader:
    """Reads the counts of one table, whose cells together show what `1,000` means."""

    def __init__(self, texts: Iterable[str], separator: str | None) -> None:
        self._thousands = {" ", "'", "’"}
        self.notes: list[str] = []
        for text in texts:
            grouped = _GROUPED.fullmatch(plain(text))
            if not grouped or (mark := grouped[1]) in self._thousands:
                continue
            # With that mark for decimals, 3,090 would be no whole number; 3,000 could be.
            local = "." if separator == ";" else ","
            if grouped[2] or (mark == local and not text.endswith("000")):
                self._thousands.add(mark)
                self.notes.append(f"In counts such as {text!r}, {mark!r} separates thousands.")

    def count_and_trials(self, text: str) -> tuple[int, int | None]:
        if fraction := _FRACTION.fullmatch(plain(text)):
            return self.count(fraction[1]), self.count(fraction[2])
        return self.count(text), None

    def count(self, text: str) -> int:
        typed = plain(text)
        if grouped := _GROUPED.fullmatch(typed):
            if grouped[1] not in self._thousands:
                raise ModelError(
                    f"in {text!r} the mark could separate thousands or decimals. "
                    "Write the count without it."
                )
            typed = typed.replace(grouped[1], "")
        if _NUMBER.fullmatch(typed):
            value = Decimal(typed.replace(",", "."))
            if value > MAX_COUNT:
                raise ModelError(f"{text!r} exceeds the limit of {MAX_COUNT:,} for a count.")
            if value == int(value):
                return int(value)
        if is_date(text):
            raise ModelError(
                f"{text!r} is a date. Spreadsheets turn entries such as 11/14 into dates: "
                "format the column as text and type them again, or use two columns."
            )
        if not text:
            raise ModelError("the count is missing. Write 0 if there were none.")
        raise ModelError(f"{text!r} is not a count, which is a whole number from 0 up.")
