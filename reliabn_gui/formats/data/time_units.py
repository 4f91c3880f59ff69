"""The unit of time that a heading or a cell names."""

import re
from fractions import Fraction
from typing import NamedTuple

from reliabn_gui.formats.data.words import words_of
from reliabn_gui.model.life.units import LATEST, UNITS

UNIT_WORDS = {
    word: name
    for name, short in {
        "seconds": "s sec secs",
        "minutes": "min mins",
        "hours": "h hr hrs",
        "days": "d",
        "weeks": "wk wks",
        "months": "mo mos",
        "years": "y yr yrs",
        "cycles": "cyc revolutions revs",
        "missions": "",
        "kilometres": "km kms kilometer kilometers",
        "miles": "mi mileage",
    }.items()
    for word in (name, UNITS[name].singular, *short.split())
}
SIZE_WORDS = {"hundred": 1e2, "thousand": 1e3, "k": 1e3, "million": 1e6, "billion": 1e9}
SIZE_WORDS |= {f"{word}s": size for word, size in SIZE_WORDS.items() if word != "k"}
_POWER = re.compile(r"(?:\b1e|(?<!\d)10(?:\^|\*\*)|(?<![a-z\d])e)\+?(-?\d\d?)(?!\d)")
_ROUND = re.compile(r"(?<![\d.,])1(?:[ ,.']?0){2,12}(?![\d.,])")
_RAISED = re.compile("[⁻⁰¹²³⁴⁵⁶⁷⁸⁹]+")
_LOWERED = str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789")


class Measure(NamedTuple):
    """So many of a unit, as in "millions of cycles"."""

    unit: str | None
    size: float = 1.0

    def __str__(self) -> str:
        unit = self.unit or "units"
        return unit if self.size == 1 else f"units of {self.size:,.12g} {self.unit or ''}".strip()


SIZED_WORDS = {
    "ms": Measure("seconds", 1e-3),
    "msec": Measure("seconds", 1e-3),
    "milliseconds": Measure("seconds", 1e-3),
    "kh": Measure("hours", 1e3),
    "khr": Measure("hours", 1e3),
    "khrs": Measure("hours", 1e3),
    "kilohours": Measure("hours", 1e3),
    "kcycles": Measure("cycles", 1e3),
    "kilocycles": Measure("cycles", 1e3),
    "megacycles": Measure("cycles", 1e6),
}
_RATE_WORDS = {
    "fit": Measure("hours", 1e9),
    "fits": Measure("hours", 1e9),
    "fpmh": Measure("hours", 1e6),
    "hourly": Measure("hours"),
    "daily": Measure("days"),
    "annual": Measure("years"),
    "yearly": Measure("years"),
    "annum": Measure("years"),
}


def conversion(source: Measure, target: Measure) -> Fraction | None:
    """What turns times in the one into times in the other, if anything does."""
    sizes = Fraction(repr(source.size)) / Fraction(repr(target.size))
    own, wanted = (UNITS[each.unit].seconds if each.unit else None for each in (source, target))
    if own and wanted:
        return sizes * Fraction(own) / Fraction(wanted)
    return sizes if source.unit == target.unit else None


def scaled(value: float, factor: Fraction) -> float:
    """Rounded once, so that 0.1 days are the same time as 2.4 hours."""
    if factor == 1 or value > LATEST:
        return value
    return float(Fraction(repr(value)) * factor)


def measure_of(text: str) -> Measure:
    """What a heading says that its times are in."""
    said = words_of(re.sub(r"['’]s\b", "", text))
    size = _size(text)
    for word in said:
        if word in SIZED_WORDS:
            return Measure(SIZED_WORDS[word].unit, SIZED_WORDS[word].size * size)
    # A letter alone may be anything, and "min" may be the least.
    found = [
        word
        for place, word in enumerate(said)
        if word in UNIT_WORDS
        and (len(word) > 1 or word == "h" or (place == len(said) - 1 and _ends_in_unit(text)))
        and (word != "min" or place or len(said) == 1)
    ]
    return Measure(UNIT_WORDS[found[-1]] if found else None, size)


def rate_measure_of(text: str) -> Measure:
    """The time that a heading says its rates are per."""
    per_hundred = 100 if "%" in text or "percent" in text.casefold() else 1
    for word in words_of(text):
        if word in _RATE_WORDS:
            return Measure(_RATE_WORDS[word].unit, _RATE_WORDS[word].size * per_hundred)
    unit, size = measure_of(re.sub(r"\^?[-⁻][1¹](?!\d)", "", text))
    # Both "per 1e6 h" and "1e-6/h" count failures in a million hours.
    return Measure(unit, max(size, 1 / size) * per_hundred)


def is_unit(text: str) -> bool:
    """Such as "hours" or "[1/h]", and nothing else."""
    said = [word for word in words_of(text) if word not in ("in", "per", "of")]
    said = said[1:] if re.match(r"[(\[]|1 ?/", text) and said[:1] and said[0].isdigit() else said
    return bool(said) and all(
        word in UNIT_WORDS or word in SIZED_WORDS or word in SIZE_WORDS for word in said
    )


def _ends_in_unit(text: str) -> bool:
    return bool(re.search(r"([(\[/_,]|\b(in|per|time|age|life)) ?[a-z][)\]]?$", text, re.I))


def _size(text: str) -> float:
    typed = _RAISED.sub(lambda found: "^" + found[0].translate(_LOWERED), text).casefold()
    if power := _POWER.search(typed):
        return float(f"1e{power[1]}")
    if digits := _ROUND.search(typed):
        return float(re.sub(r"\D", "", digits[0]))
    return next((SIZE_WORDS[word] for word in words_of(text) if word in SIZE_WORDS), 1.0)
