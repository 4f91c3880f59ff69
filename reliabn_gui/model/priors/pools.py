"""Combining several experts' distributions into one."""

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
from reliabn_gui.model.priors.histogram import NO_COMMON_GROUND, Histogram
from reliabn_gui.model.priors.mixture import LARGEST_LOGIT, Mixture, ScalarMixture
from reliabn_gui.model.priors.tabulated import Tabulated
from reliabn_gui.model.values import FloatArray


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
        return np.interp(special.ndtr(scores), self._cells.levels, self._cells.edges)

    def cdf(self, p: ArrayLike) -> FloatArray:
        return np.asarray(np.interp(special.logit(p), self._cells.edges, self._cells.levels))

    def log_density(self, logits: FloatArray) -> FloatArray:
        return self._log_product(logits) - self._cells.log_integral

    def describe(self) -> str:
        return "Logarithmic pool, computed numerically"

    def _log_product(self, logits: FloatArray) -> FloatArray:
        return np.asarray(np.dot(self.weights, [part.log_density(logits) for part in self.parts]))

    @cached_property
    def _cells(self) -> Histogram:
        own = np.concatenate([part.logits(np.linspace(-8, 8, 161)) for part in self.parts])
        marks = np.clip(own[~np.isnan(own)], -LARGEST_LOGIT, LARGEST_LOGIT)
        return Histogram.of(self._log_product, marks)

    def fine_rule(self) -> Rule:
        return Rule(pair(self._cells.middles), self._cells.masses)
