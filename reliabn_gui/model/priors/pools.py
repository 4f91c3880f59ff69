"""Combining several experts' distributions into one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from reliabn_gui.model import special
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.priors.base import Distribution, Rule, Scalar, pair
from reliabn_gui.model.priors.beta import Beta
from reliabn_gui.model.priors.dirichlet import Dirichlet
from reliabn_gui.model.priors.mixture import LARGEST_LOGIT, Mixture, ScalarMixture
from reliabn_gui.model.priors.tabulated import Tabulated
from reliabn_gui.model.values import FloatArray

NO_COMMON_GROUND = (
    "Every value is ruled out by one expert or another, so there is no logarithmic pool. "
    "Use the linear pool, or have them discuss their bounds."
)
_CELLS = 4000
_NEGLIGIBLE_LOG_DENSITY = 60


def linear_pool(parts: Sequence[Distribution], weights: Sequence[float]) -> Distribution:
    """The weighted sum of the densities."""
    scalars = tuple(part for part in parts if isinstance(part, Scalar))
    if len(scalars) == len(parts):
        return ScalarMixture(scalars, tuple(weights))
    return Mixture(tuple(parts), tuple(weights))


def logarithmic_pool(parts: Sequence[Distribution], weights: Sequence[float]) -> Distribution:
    """The product of the densities, each to the power of its weight, normalised."""
    counts = [part.counts for part in parts if isinstance(part, Dirichlet)]
    if len(counts) == len(parts):
        pooled = np.dot(weights, counts) * np.all(counts, axis=0)
        if not pooled.any():
            raise ModelError(NO_COMMON_GROUND)
        return Dirichlet(pooled)
    betas = [part for part in parts if isinstance(part, Beta)]
    if len(betas) == len(parts) and len({(beta.low, beta.high) for beta in betas}) == 1:
        a, b = np.dot(weights, [(beta.a, beta.b) for beta in betas]).tolist()
        return Beta(a, b, betas[0].low, betas[0].high)
    scalars = tuple(part for part in parts if isinstance(part, Scalar))
    if len(scalars) < len(parts):
        raise ModelError("These kinds of distribution have no logarithmic pool.")
    return _TabulatedPool(scalars, tuple(weights))


@dataclass(frozen=True)
class _TabulatedPool(Tabulated):
    """A logarithmic pool without a closed form, as a fine histogram of the logit."""

    parts: tuple[Scalar, ...]
    weights: tuple[float, ...]

    def logits(self, scores: FloatArray) -> FloatArray:
        return np.interp(special.ndtr(scores), self._levels, self._cells[0])

    def cdf(self, p: ArrayLike) -> FloatArray:
        return np.asarray(np.interp(special.logit(p), self._cells[0], self._levels))

    def log_density(self, logits: FloatArray) -> FloatArray:
        return self._log_product(logits) - self._cells[2]

    def describe(self) -> str:
        return "Logarithmic pool, computed numerically"

    def _log_product(self, logits: FloatArray) -> FloatArray:
        return np.asarray(np.dot(self.weights, [part.log_density(logits) for part in self.parts]))

    @cached_property
    def _cells(self) -> tuple[FloatArray, FloatArray, float]:
        """The cells' edges, their masses, and the log of the product's integral."""
        own = np.concatenate([part.logits(np.linspace(-8, 8, 161)) for part in self.parts])
        own = np.clip(own[~np.isnan(own)], -LARGEST_LOGIT, LARGEST_LOGIT)
        low, high = own.min(), own.max()
        for _ in range(2):  # the first pass finds where the product has its mass
            edges = np.union1d(np.linspace(low, high, _CELLS), own[(own > low) & (own < high)])
            logs = self._log_product((edges[:-1] + edges[1:]) / 2)
            if logs.max() == -np.inf:
                raise ModelError(NO_COMMON_GROUND)
            matters = np.flatnonzero(logs > logs.max() - _NEGLIGIBLE_LOG_DENSITY)
            low, high = edges[matters[0]], edges[matters[-1] + 1]
        masses = np.exp(logs - logs.max()) * np.diff(edges)
        return edges, masses / masses.sum(), logs.max() + math.log(masses.sum())

    @cached_property
    def _levels(self) -> FloatArray:
        return np.append(0, np.cumsum(self._cells[1]))

    def fine_rule(self) -> Rule:
        edges, masses, _ = self._cells
        return Rule(pair((edges[:-1] + edges[1:]) / 2), masses)
