"""Uncertain alpha factors, and the shares of a member's failures that follow from them."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reliabn_gui.model.priors.base import Distribution, Rule, Scalar
from reliabn_gui.model.priors.dirichlet import Dirichlet
from reliabn_gui.model.values import FloatArray

# A ratio is no polynomial, but so smooth that a few more points bring it to about six digits.
_SPARE_DEGREES = 8
_LOG_STEP, _LOG_REACH = 0.1, 40.0


@dataclass(frozen=True)
class AlphaFactors(Distribution):
    """The first n components are the alphas. Then come 1 - share and the share, for each size k.

    The share is αk under staggered testing, and otherwise k αk / Σ j αj.
    """

    alphas: Dirichlet
    staggered: bool

    @property
    def size(self) -> int:
        return len(self.alphas.counts)

    def pair(self, size: int) -> tuple[int, int]:
        return self.size + 2 * size - 2, self.size + 2 * size - 1

    @cached_property
    def weights(self) -> FloatArray:
        return np.ones(self.size) if self.staggered else np.arange(1.0, self.size + 1)

    @cached_property
    def numerators(self) -> FloatArray:
        """As (component of a pair, alpha). The denominator is `weights` times the alphas."""
        own = np.eye(self.size)
        return np.stack([1 - own, own], axis=1).reshape(-1, self.size) * self.weights

    @cached_property
    def means(self) -> FloatArray:
        """With gammas G for the alphas, 1 / Σ w G is the integral of exp(-t Σ w G) over t."""
        counts = np.array(self.alphas.counts)
        if self.staggered:
            return self.untruncated_means
        total = counts.sum()
        logs = np.arange(-_LOG_REACH, _LOG_REACH * max(1, 1 / total), _LOG_STEP) - np.log(total)
        growth = np.logaddexp(0, logs + np.log(self.weights)[:, None])
        ratios = counts * np.exp(logs - growth - counts @ growth).sum(axis=1)
        return np.append(self.alphas.means, self.numerators @ ratios / (self.weights @ ratios))

    @property
    def untruncated_means(self) -> FloatArray:
        """A tool for point values takes the shares of the mean alphas."""
        return self._completed(self.alphas.means[:, None])[:, 0]

    def marginal(self, component: int) -> Scalar | None:
        """Nothing shows a share, so only the alphas have one."""
        return self.alphas.marginal(component) if component < self.size else None

    def draws(self, rng: np.random.Generator, count: int) -> FloatArray:
        return self._completed(self.alphas.draws(rng, count))

    def rule(self, degree: int) -> Rule | None:
        rule = self.alphas.rule(degree + (0 if self.staggered else _SPARE_DEGREES))
        return rule and Rule(self._completed(rule.points), rule.weights)

    def describe(self) -> str:
        return self.alphas.describe()

    def _completed(self, alphas: FloatArray) -> FloatArray:
        return np.vstack([alphas, self.numerators @ alphas / (self.weights @ alphas)])
