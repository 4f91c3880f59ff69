"""An axis of probabilities: its ends, its ticks, and where a value stands on it from 0 to 1."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reliabn_gui.model.numbers import format_rounded
from reliabn_gui.model.values import FloatArray

_MOST_DECADES = 30
_DECADES_OF_A_CURVE = 9
_RARE = 0.02


@dataclass(frozen=True)
class Scale:
    low: float
    high: float
    log: bool = False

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

    def value(self, positions: ArrayLike) -> FloatArray:
        share = np.clip(np.asarray(positions, float), 0, 1)
        if self.log:
            return np.asarray(self.low * (self.high / self.low) ** share)
        return np.asarray(self.low + (self.high - self.low) * share)

    def ticks(self) -> list[tuple[float, str]]:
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
