"""Units of time."""

from numbers import Real
from typing import NamedTuple

from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.forms import Dimension
from reliabn_gui.model.numbers import format_rounded

LATEST = 1e30


class Unit(NamedTuple):
    symbol: str
    singular: str
    seconds: float | None = None
    """None for a measure of use, which does not convert to time."""


UNITS = {
    "seconds": Unit("s", "second", 1),
    "minutes": Unit("min", "minute", 60),
    "hours": Unit("h", "hour", 3600),
    "days": Unit("days", "day", 86_400),
    "weeks": Unit("weeks", "week", 604_800),
    "months": Unit("months", "month", 2_628_000),
    "years": Unit("years", "year", 31_536_000),
    "cycles": Unit("cycles", "cycle"),
    "missions": Unit("missions", "mission"),
    "kilometres": Unit("km", "kilometre"),
    "miles": Unit("miles", "mile"),
}
"""The keys are saved in files. A year has 8,760 hours, and a month is a twelfth of it."""


def format_amount(value: float, digits: int = 4) -> str:
    """For reading only: thousands are separated, which `parse_number` may refuse."""
    if abs(value) == float("inf"):
        return "∞"
    rounded = float(f"{value:.{digits - 1}e}")
    if 1e3 <= abs(rounded) < 1e7 and rounded.is_integer():
        return f"{rounded:,.0f}".replace("-", "−")
    text = format_rounded(value, digits)
    return f"−{text[1:]}" if text.startswith("-") else text


def format_time(value: float, unit: str, digits: int = 4) -> str:
    return f"{format_amount(value, digits)} {UNITS[unit].symbol}"


def unit_of(dimension: Dimension, unit: str) -> str:
    """What follows a number of that dimension."""
    own = UNITS[unit]
    return {"time": unit, "rate": f"per {own.singular}", "log time": f"ln({own.symbol})"}.get(
        dimension, ""
    )


def checked_time(value: object, what: str) -> float:
    if not isinstance(value, Real) or isinstance(value, bool) or not 0 <= float(value) <= LATEST:
        raise ModelError(f"{what} must be a number from 0 to {LATEST:g}, not {value!r}.")
    return float(value)
