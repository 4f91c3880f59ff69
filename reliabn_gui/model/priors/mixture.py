"""Mixtures, which keep a disagreement between their parts on view."""

from dataclasses import dataclass
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np
from numpy.typing import ArrayLike

from reliabn_gui.model import special
from reliabn_gui.model.priors.base import Distribution, Rule, Scalar, pair
from reliabn_gui.model.priors.beta import LEAST_SHAPE, Beta
from reliabn_gui.model.values import FloatArray

Part = TypeVar("Part", bound=Distribution)

LARGEST_LOGIT = 700.0
_TABLE_SCORES = np.linspace(-7, 7, 561)


def certain(constant: float) -> Beta:
    """A component that is constant is 0 or 1, and a Beta with a vanishing shape is just that."""
    return Beta(1, LEAST_SHAPE) if constant else Beta(LEAST_SHAPE, 1)


@dataclass(frozen=True)
class Mixture(Distribution, Generic[Part]):
    parts: tuple[Part, ...]
    weights: tuple[float, ...]
    """Positive, and summing to 1."""

    @cached_property
    def means(self) -> FloatArray:
        return np.asarray(np.dot(self.weights, [part.means for part in self.parts]))

    @property
    def untruncated_means(self) -> FloatArray:
        return np.asarray(np.dot(self.weights, [part.untruncated_means for part in self.parts]))

    def marginal(self, component: int) -> Scalar | None:
        marginals = [part.marginal(component) for part in self.parts]
        constants = [float(part.means[component]) for part in self.parts]
        if not any(marginals) and len(set(constants)) == 1:
            return None
        parts = (
            marginal or certain(constant)
            for marginal, constant in zip(marginals, constants, strict=True)
        )
        return ScalarMixture(tuple(parts), self.weights)

    def draws(self, rng: np.random.Generator, count: int) -> FloatArray:
        chosen = np.searchsorted(np.cumsum(self.weights), (rng.permutation(count) + 0.5) / count)
        return np.array([part.draws(rng, count) for part in self.parts])[
            chosen, :, np.arange(count)
        ].T

    def rule(self, degree: int) -> Rule | None:
        rules = [rule for part in self.parts if (rule := part.rule(degree))]
        if len(rules) < len(self.parts):
            return None
        weights = [weight * rule.weights for weight, rule in zip(self.weights, rules, strict=True)]
        return Rule(np.hstack([rule.points for rule in rules]), np.concatenate(weights))

    def describe(self) -> str:
        terms = (
            f"{w:.3g} × {part.describe()}" for w, part in zip(self.weights, self.parts, strict=True)
        )
        return " + ".join(terms)


@dataclass(frozen=True)
class ScalarMixture(Scalar, Mixture[Scalar]):
    @property
    def variance(self) -> float:
        spreads = [part.variance + (part.mean - self.mean) ** 2 for part in self.parts]
        return float(np.dot(self.weights, spreads))

    def cdf(self, p: ArrayLike) -> FloatArray:
        return np.tensordot(self.weights, [part.cdf(p) for part in self.parts], 1)

    def log_density(self, logits: FloatArray) -> FloatArray:
        logs = np.array([part.log_density(logits) for part in self.parts])
        return np.asarray(np.logaddexp.reduce(logs + np.log(self.weights)[:, None]))

    def logits(self, scores: FloatArray) -> FloatArray:
        """By bisection, between the lowest and the highest of the parts' own quantiles."""
        own = np.clip([part.logits(scores) for part in self.parts], -LARGEST_LOGIT, LARGEST_LOGIT)
        low, high, levels = own.min(axis=0), own.max(axis=0), special.ndtr(scores)
        for _ in range(56):
            middle = (low + high) / 2
            is_below = self.cdf(special.expit(middle)) < levels
            low, high = np.where(is_below, middle, low), np.where(is_below, high, middle)
        return np.asarray(high)

    def at_scores(self, scores: FloatArray) -> FloatArray:
        """Interpolated, since draws are many and need no sixteen digits."""
        return pair(np.interp(scores, *self._table))

    @cached_property
    def _table(self) -> tuple[FloatArray, FloatArray]:
        own = np.concatenate([part.logits(_TABLE_SCORES) for part in self.parts])
        logits = np.unique(np.clip(own, -LARGEST_LOGIT, LARGEST_LOGIT))
        levels = np.clip(self.cdf(special.expit(logits)), 1e-300, 1 - 1e-16)
        return np.maximum.accumulate(special.ndtri(levels)), logits
