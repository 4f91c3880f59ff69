"""A logarithmic pool without a closed form, as a fine histogram."""

import math
from collections.abc import Callable
from typing import NamedTuple, Self

import numpy as np

from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.values import FloatArray

NO_COMMON_GROUND = (
    "Every value is ruled out by one expert or another, so there is no logarithmic pool. "
    "Use the linear pool, or have them discuss their bounds."
)
_CELLS = 4000
_NEGLIGIBLE_LOG_DENSITY = 60


class Histogram(NamedTuple):
    edges: FloatArray
    masses: FloatArray
    levels: FloatArray
    """The mass below each edge."""
    log_integral: float

    @classmethod
    def of(cls, log_product: Callable[[FloatArray], FloatArray], marks: FloatArray) -> Self:
        """`marks` are quantiles of the experts' own distributions, far into their tails."""
        low, high = marks.min(), marks.max()
        for _ in range(2):  # the first pass finds where the product has its mass
            inner = marks[(marks > low) & (marks < high)]
            edges = np.union1d(np.linspace(low, high, _CELLS), inner)
            logs = log_product((edges[:-1] + edges[1:]) / 2)
            if logs.max() == -np.inf:
                raise ModelError(NO_COMMON_GROUND)
            matters = np.flatnonzero(logs > logs.max() - _NEGLIGIBLE_LOG_DENSITY)
            low, high = edges[matters[0]], edges[matters[-1] + 1]
        masses = np.exp(logs - logs.max()) * np.diff(edges)
        shares = masses / masses.sum()
        return cls(
            edges, shares, np.append(0, shares.cumsum()), logs.max() + math.log(masses.sum())
        )

    @property
    def middles(self) -> FloatArray:
        return (self.edges[:-1] + self.edges[1:]) / 2
