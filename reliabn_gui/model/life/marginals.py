"""The distribution of one number whose prior has fixed arguments, and pools of such."""

import math
from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from reliabn_gui.model import special
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.families import FAMILIES, Exponential, Family, Gamma, Uniform
from reliabn_gui.model.priors.histogram import NO_COMMON_GROUND, Histogram
from reliabn_gui.model.values import FloatArray

LARGEST_LOG = 690.0
_TABLE_SCORES = np.linspace(-8, 8, 641)


def value_at(u: ArrayLike, signed: bool) -> FloatArray:
    """From coordinates: a number that can be negative is its own, and any other has its log."""
    return np.asarray(u if signed else np.exp(np.clip(u, -LARGEST_LOG, LARGEST_LOG)))


class Marginal(ABC):
    """Immutable and hashable."""

    @property
    @abstractmethod
    def signed(self) -> bool: ...

    @property
    @abstractmethod
    def bounds(self) -> tuple[float, float]: ...

    @property
    @abstractmethod
    def moments(self) -> tuple[float, float]:
        """The mean and the standard deviation."""

    @abstractmethod
    def coordinates(self, scores: FloatArray) -> FloatArray:
        """Of the quantiles that match these scores of a standard normal."""

    @abstractmethod
    def log_density(self, u: FloatArray) -> FloatArray:
        """Of the coordinate."""

    @abstractmethod
    def cdf(self, u: FloatArray) -> FloatArray: ...

    @property
    def mean(self) -> float:
        return self.moments[0]

    @property
    def sd(self) -> float:
        return self.moments[1]

    def at_scores(self, scores: FloatArray) -> FloatArray:
        return value_at(self.coordinates(scores), self.signed)

    def quantile(self, level: float) -> float:
        return float(self.at_scores(special.ndtri([level]))[0])

    def interval(self, level: float) -> tuple[float, float]:
        return self.quantile((1 - level) / 2), self.quantile((1 + level) / 2)

    def rule(self, scores: FloatArray, weights: FloatArray) -> tuple[FloatArray, FloatArray]:
        """Values and weights, from a quadrature rule for the standard normal."""
        return self.at_scores(scores), weights


@dataclass(frozen=True)
class Plain(Marginal):
    family: Family
    given: tuple[float, ...]

    @property
    def signed(self) -> bool:
        return self.family.signed

    @property
    def bounds(self) -> tuple[float, float]:
        if isinstance(self.family, Uniform):
            return self.given[0], self.given[1]
        return -math.inf if self.signed else 0.0, math.inf

    @property
    def moments(self) -> tuple[float, float]:
        return self.family.moments(*self.given)

    @property
    def as_gamma(self) -> tuple[float, ...] | None:
        """The shape and the rate."""
        if isinstance(self.family, Exponential):
            return (1.0, *self.given)
        return self.given if isinstance(self.family, Gamma) else None

    def coordinates(self, scores: FloatArray) -> FloatArray:
        return self.family.coordinates(scores, *self.given)

    def log_density(self, u: FloatArray) -> FloatArray:
        return self.family.log_density(u, *self.given)

    def cdf(self, u: FloatArray) -> FloatArray:
        return self.family.cdf(u, *self.given)


@dataclass(frozen=True)
class _Pool(Marginal):
    parts: tuple[Plain, ...]
    weights: tuple[float, ...]
    """Positive, and summing to 1."""

    @property
    def signed(self) -> bool:
        return any(part.signed for part in self.parts)

    def _own_coordinates(self, scores: FloatArray) -> FloatArray:
        """As (part, score)."""
        return np.array(
            [p.at_scores(scores) if self.signed else p.coordinates(scores) for p in self.parts]
        )

    def _own_log_densities(self, u: FloatArray) -> FloatArray:
        def own(part: Plain) -> FloatArray:
            if part.signed == self.signed:
                return part.log_density(u)
            logs = np.log(np.maximum(u, 1e-300))
            return np.where(u > 0, part.log_density(logs) - logs, -np.inf)

        with np.errstate(over="ignore"):
            return np.array(list(map(own, self.parts)))


class Blend(_Pool):
    """The weighted sum of the densities."""

    @property
    def bounds(self) -> tuple[float, float]:
        return min(p.bounds[0] for p in self.parts), max(p.bounds[1] for p in self.parts)

    @property
    def moments(self) -> tuple[float, float]:
        means, sds = np.transpose([part.moments for part in self.parts])
        mean = float(means @ self.weights)
        return mean, math.sqrt((sds**2 + (means - mean) ** 2) @ self.weights)

    def log_density(self, u: FloatArray) -> FloatArray:
        logs = np.moveaxis(self._own_log_densities(u), 0, -1) + np.log(self.weights)
        return np.asarray(np.logaddexp.reduce(logs, axis=-1))

    def cdf(self, u: FloatArray) -> FloatArray:
        logs = np.log(np.maximum(u, 1e-300))
        with np.errstate(over="ignore"):
            own = [part.cdf(u if part.signed == self.signed else logs) for part in self.parts]
        return np.tensordot(self.weights, own, 1)

    def coordinates(self, scores: FloatArray) -> FloatArray:
        """Interpolated, since draws are many and need no sixteen digits."""
        return np.interp(scores, *self._table)

    def quantile(self, level: float) -> float:
        own = self._own_coordinates(special.ndtri([level]))
        low, high = own.min(), own.max()
        for _ in range(60):
            middle = (low + high) / 2
            low, high = (middle, high) if self.cdf(np.array(middle)) < level else (low, middle)
        return float(value_at(high, self.signed))

    def rule(self, scores: FloatArray, weights: FloatArray) -> tuple[FloatArray, FloatArray]:
        values = np.concatenate([part.at_scores(scores) for part in self.parts])
        return values, np.outer(self.weights, weights).ravel()

    @cached_property
    def _table(self) -> tuple[FloatArray, FloatArray]:
        u = np.unique(self._own_coordinates(_TABLE_SCORES))
        return np.maximum.accumulate(special.ndtri(np.clip(self.cdf(u), 1e-300, 1 - 1e-16))), u


class Product(_Pool):
    """A logarithmic pool without a closed form, as a fine histogram of the coordinate."""

    @property
    def bounds(self) -> tuple[float, float]:
        return max(p.bounds[0] for p in self.parts), min(p.bounds[1] for p in self.parts)

    @cached_property
    def moments(self) -> tuple[float, float]:
        values, masses = value_at(self._cells.middles, self.signed), self._cells.masses
        mean = float(values @ masses)
        return mean, math.sqrt((values - mean) ** 2 @ masses)

    def coordinates(self, scores: FloatArray) -> FloatArray:
        return np.interp(special.ndtr(scores), self._cells.levels, self._cells.edges)

    def log_density(self, u: FloatArray) -> FloatArray:
        return self._log_product(u) - self._cells.log_integral

    def cdf(self, u: FloatArray) -> FloatArray:
        return np.interp(u, self._cells.edges, self._cells.levels)

    def _log_product(self, u: FloatArray) -> FloatArray:
        return np.tensordot(self.weights, self._own_log_densities(u), 1)

    @cached_property
    def _cells(self) -> Histogram:
        return Histogram.of(self._log_product, self._own_coordinates(_TABLE_SCORES).ravel())


def logarithmic_pool(parts: Sequence[Plain], weights: Sequence[float]) -> Marginal:
    gammas = [found for part in parts if (found := part.as_gamma)]
    if len(gammas) == len(parts):
        return Plain(FAMILIES["gamma"], tuple(np.dot(weights, gammas).tolist()))
    pool = Product(tuple(parts), tuple(weights))
    if pool.bounds[0] >= pool.bounds[1] or not math.isfinite(pool.mean):
        raise ModelError(NO_COMMON_GROUND)
    return pool
