"""An axis: its ends, its ticks, and where a value stands on it from 0 to 1."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reliabn_gui.model.numbers import format_rounded
from reliabn_gui.model.values import FloatArray

_MOST_DECADES = 30
_DECADES_OF_A_CURVE = 9
_RARE = 0.02
_MOST_TICKS = 8
_LEAST_SPAN = 1e-4
_LONGEST_LABEL = 6


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    log: bool = False
    labels: tuple[tuple[float, str], ...] = ()
    """Values and their texts, in place of the usual ticks."""

    @classmethod
    def for_values(cls, low: float, high: float, log: bool = False) -> "Scale":
        """Room for any numbers. A log axis becomes linear if they are close, or one is negative."""
        low, high = (float(np.clip(np.nan_to_num(end), -1e300, 1e300)) for end in (low, high))
        low, high = min(low, high), max(low, high)
        if log and low >= 0 and high > 1e-250 and high > 2.5 * low:
            least = high / 10.0**_DECADES_OF_A_CURVE if low == 0 else low
            ends, values = _log_ticks(max(least, high / 10.0**_MOST_DECADES), high)
            return cls(*ends, True, _labelled(values))
        size = max(abs(low), abs(high))
        if size < 1e-250:
            low, high = 0, 1
        elif high - low < _LEAST_SPAN * size:  # ticks any closer would need too many digits
            margin = size * (0.1 if high - low < 1e-12 * size else _LEAST_SPAN / 2)
            low, high = low - margin, high + margin
        step = _step(high - low)
        first, last = math.floor(low / step + 1e-9), math.ceil(high / step - 1e-9)
        values = [float(f"{step * count:.12g}") for count in range(first, last + 1)]
        return cls(values[0], values[-1], False, _labelled(values))

    @classmethod
    def for_bars(cls, values: list[float], log: bool) -> "Scale":
        values = [value for value in values if value] or [1]
        if log:
            return cls(
                10.0 ** -min(1 - math.floor(math.log10(min(values))), _MOST_DECADES), 1, True
            )
        return cls._rounded_out(0, max(*values, 1e-300))

    @classmethod
    def for_curves(cls, low: float, middle: float, high: float, log: bool = False) -> "Scale":
        """Room for low to high. Rare events that span more than a decade get a log axis unasked."""
        if math.isnan(low + middle + high) or high < 1e-280:
            return cls(0, 1)
        if log or (middle < _RARE and high > 12 * low):
            top = min(math.ceil(math.log10(high) + 0.1), 0)
            bottom = math.floor(math.log10(max(low, 1e-300)) - 0.1)
            return cls(
                10.0
                ** max(
                    bottom,
                    min(top - _DECADES_OF_A_CURVE, math.floor(math.log10(max(middle, 1e-40))) - 1),
                ),
                10.0**top,
                True,
            )
        margin = max(0.12 * (high - low), 1e-12 * high)
        return cls._rounded_out(0 if low < 0.3 * high else low - margin, min(high + margin, 1))

    @classmethod
    def _rounded_out(cls, low: float, high: float) -> "Scale":
        step = _step(high - low)
        return cls(step * math.floor(low / step), min(step * math.ceil(high / step - 1e-9), 1))

    def position(self, values: ArrayLike) -> FloatArray:
        inside = np.clip(np.asarray(values, float), self.low, self.high)
        if self.log:
            return np.asarray(np.log(inside / self.low) / math.log(self.high / self.low))
        return np.asarray((inside - self.low) / (self.high - self.low))

    def place(self, values: ArrayLike) -> FloatArray:
        """As `position`, but beyond 0 to 1 past the ends, and NaN where a value has no place."""
        given = np.asarray(values, float)
        with np.errstate(all="ignore"):
            if self.log:
                found = (np.log(given) - math.log(self.low)) / math.log(self.high / self.low)
            else:
                found = (given - self.low) / (self.high - self.low)
        return np.where(np.isfinite(found), found, np.nan)

    def value(self, positions: ArrayLike) -> FloatArray:
        share = np.clip(np.asarray(positions, float), 0, 1)
        if self.log:
            return np.asarray(self.low * (self.high / self.low) ** share)
        return np.asarray(self.low + (self.high - self.low) * share)

    def ticks(self) -> list[tuple[float, str]]:
        if self.labels:
            return [(float(self.position(value)), text) for value, text in self.labels]
        if self.log:
            top, bottom = round(math.log10(self.high)), round(math.log10(self.low))
            values = [
                10.0**power for power in range(top, bottom - 1, -math.ceil((top - bottom) / 7))
            ]
        else:
            step = _step(self.high - self.low)
            first, last = math.ceil(self.low / step - 1e-3), math.floor(self.high / step + 1e-3)
            values = [step * count for count in range(first, last + 1)]
        return [(float(self.position(value)), format_rounded(value, 14)) for value in values]


def _step(span: float) -> float:
    unit = 10.0 ** math.floor(math.log10(span / 2))
    return next(unit * factor for factor in (0.5, 1, 2, 5) if span <= 6.001 * unit * factor)


def _log_ticks(low: float, high: float) -> tuple[tuple[float, float], list[float]]:
    """The ends, rounded outwards, and the finest round values of which few enough lie between."""
    powers = range(math.floor(math.log10(low)) - 1, math.ceil(math.log10(high)) + 2)

    def round_values(*factors: int) -> list[float]:
        return [float(f"{factor}e{power}") for power in powers for factor in factors]

    def ends_among(values: list[float]) -> tuple[float, float]:
        return (
            max(value for value in values if value <= low * (1 + 1e-9)),
            min(value for value in values if value >= high * (1 - 1e-9)),
        )

    for factors in ((1, 2, 3, 5, 7), (1, 2, 5), (1, 3), (1,)):
        ends = ends_among(round_values(*factors))
        values = [value for value in round_values(*factors) if ends[0] <= value <= ends[1]]
        if len(values) <= _MOST_TICKS:
            return ends, values
    stride = math.ceil(len(values) / _MOST_TICKS)
    return ends, [value for value in values if round(math.log10(value)) % stride == 0]


def _labelled(values: list[float]) -> tuple[tuple[float, str], ...]:
    """All in one notation: plain if that is short enough, or the shorter."""
    plain = [np.format_float_positional(value + 0.0, trim="-") for value in values]
    powers = [
        np.format_float_scientific(value, trim="-", exp_digits=1).replace("+", "").replace("e0", "")
        for value in np.add(values, 0.0)
    ]
    longest = max(len(text.lstrip("-")) for text in plain)
    texts = plain if longest <= max(_LONGEST_LABEL, *map(len, powers)) else powers
    return tuple(zip(values, ("−" + t[1:] if t[0] == "-" else t for t in texts), strict=True))
