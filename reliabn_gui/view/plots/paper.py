"""Probability paper: axes on which a life distribution is a straight line."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reliabn_gui.model import special
from reliabn_gui.model.life.curves import log_complement
from reliabn_gui.model.numbers import format_rounded
from reliabn_gui.model.values import FloatArray
from reliabn_gui.view.plots.scale import Scale

_RARE = [10.0**-power for power in range(15, 0, -1)]
# Those that come first get their label where there is not room for all.
_SHARES = (
    0.5,
    *_RARE[::-1],
    0.9,
    0.99,
    0.999,
    0.9999,
    0.3,
    0.7,
    0.03,
    0.003,
    0.2,
    0.05,
    0.02,
    0.005,
)
_LEAST_GAP, _FAR = 0.115, 1e3


@dataclass(frozen=True)
class Paper:
    law: str
    shape: float = 1.0
    """Gamma paper is straight for one shape only."""

    @property
    def has_log_time(self) -> bool:
        return self.law in ("weibull", "lognormal", "gamma")

    def heights(self, log_working: ArrayLike) -> FloatArray:
        """Certainty lies far off the paper, but not at infinity, so that lines lead there."""
        logs = np.asarray(log_working, float)
        with np.errstate(all="ignore"):
            if self.law == "weibull":
                found = np.log(-logs)
            elif self.law == "exponential":
                found = -logs
            elif self.law == "gamma":
                found = np.log(special.gammaincinv(self.shape, -np.expm1(logs)))
            else:
                early = special.ndtri_exp(log_complement(logs))
                found = np.where(logs > -0.7, early, -special.ndtri_exp(logs))
        return np.asarray(np.clip(found, -_FAR, _FAR))

    def scale(self, least: float, most: float) -> Scale:
        """With room for these shares failed, and labelled in per cent."""
        low, high = self.heights(np.log1p([-least, -most])).tolist()
        margin = 0.06 * (high - low)
        low, high = 0 if self.law == "exponential" else low - margin, high + margin
        labels: dict[float, str] = {}
        even = [share for share, _ in Scale.for_values(0, most).labels if share < 1]
        # Among small shares, exponential paper is all but linear.
        is_even = self.law == "exponential" and most < 0.6
        for share in even if is_even else (0.0, *_SHARES, *even):
            at = float(self.heights(np.log1p(-share)))
            if low <= at <= high and all(abs(at - y) > _LEAST_GAP * (high - low) for y in labels):
                labels[at] = f"{format_rounded(100 * share)}%"
        return Scale(low, high, labels=tuple(labels.items()))
