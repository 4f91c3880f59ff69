"""What every distribution must be able to say."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reliabn_gui.model import special
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.values import FloatArray

_SAFE_WORTH = 1e15


class Rule(NamedTuple):
    """A quadrature rule: points as (component, point), and weights that sum to 1."""

    points: FloatArray
    weights: FloatArray


class Distribution(ABC):
    """A joint distribution of some probabilities, its components. Immutable and hashable."""

    @property
    @abstractmethod
    def means(self) -> FloatArray: ...

    @abstractmethod
    def marginal(self, component: int) -> "Scalar | None":
        """None if that component is a constant."""

    @abstractmethod
    def draws(self, rng: np.random.Generator, count: int) -> FloatArray:
        """As (component, draw)."""

    @abstractmethod
    def describe(self) -> str: ...

    def rule(self, degree: int) -> Rule | None:
        """A rule that averages any product of up to `degree` components, if one is small enough."""
        return None

    def fills_a_row(self, components: list[int]) -> bool:
        """Whether these components sum to 1 in every draw."""
        return sorted(components) == list(range(len(self.means)))

    @property
    def is_computable(self) -> bool:
        """SciPy finds no quantiles of an extremely narrow Beta."""
        marginals = (self.marginal(component) for component in range(len(self.means)))
        narrow = (each for each in marginals if each and each.worth > _SAFE_WORTH)
        return not any(math.isnan(each.quantile(0.05)) for each in narrow)

    @property
    def correlations(self) -> FloatArray:
        """Between the components. These are exact for one probability and for a Dirichlet."""
        return share_correlations(self.means)

    @property
    def untruncated_means(self) -> FloatArray:
        """The means that tools which ignore the bound of 1 work with."""
        return self.means


class Scored(Distribution):
    """Each draw follows from some independent scores of a standard normal."""

    @property
    def dimensions(self) -> int:
        return 1

    @abstractmethod
    def from_scores(self, scores: FloatArray) -> FloatArray:
        """From (dimension, draw) to (component, draw)."""

    def draws(self, rng: np.random.Generator, count: int) -> FloatArray:
        scores = [stratified_scores(rng, count) for _ in range(self.dimensions)]
        return self.from_scores(np.array(scores))


class Scalar(Scored):
    """One probability p, with the components (1 - p, p).

    Values pass as logits, from which both p and 1 - p follow with full precision.
    """

    @property
    @abstractmethod
    def variance(self) -> float: ...

    @abstractmethod
    def logits(self, scores: FloatArray) -> FloatArray:
        """The logits of the quantiles that match these scores of a standard normal."""

    @abstractmethod
    def cdf(self, p: ArrayLike) -> FloatArray: ...

    @abstractmethod
    def log_density(self, logits: FloatArray) -> FloatArray:
        """Of the logit, not of p."""

    @property
    def mean(self) -> float:
        return float(self.means[1])

    @property
    def sd(self) -> float:
        return math.sqrt(self.variance)

    @property
    def worth(self) -> float:
        """The number of tests that a Beta of this mean and variance stands for, a + b."""
        variance = self.variance
        return float(self.means.prod()) / variance - 1 if variance > 0 else math.inf

    def quantile(self, level: float) -> float:
        return float(special.expit(self.logits(special.ndtri([level])))[0])

    def interval(self, level: float) -> tuple[float, float]:
        """Equal-tailed."""
        return self.quantile((1 - level) / 2), self.quantile((1 + level) / 2)

    def at_scores(self, scores: FloatArray) -> FloatArray:
        return pair(self.logits(scores))

    def from_scores(self, scores: FloatArray) -> FloatArray:
        return self.at_scores(scores[0])

    def marginal(self, component: int) -> "Scalar":
        return self if component else Complement(self)


@dataclass(frozen=True)
class Complement(Scalar):
    of: Scalar

    @property
    def means(self) -> FloatArray:
        return self.of.means[::-1]

    @property
    def variance(self) -> float:
        return self.of.variance

    def logits(self, scores: FloatArray) -> FloatArray:
        return -self.of.logits(-scores)

    def cdf(self, p: ArrayLike) -> FloatArray:
        return 1 - self.of.cdf(np.subtract(1.0, p))

    def log_density(self, logits: FloatArray) -> FloatArray:
        return self.of.log_density(-logits)

    def describe(self) -> str:
        return f"1 − {self.of.describe()}"


def share_correlations(counts: FloatArray) -> FloatArray:
    """Between the shares of a Dirichlet. They do not depend on the total of the counts."""
    same = np.eye(len(counts), dtype=bool)
    others = ~same @ counts
    roots = np.sqrt(counts) / np.sqrt(np.where(others > 0, others, np.inf))
    return np.where(same, 1, -roots[:, None] * np.where(same, 0, roots))


def pair(logits: FloatArray) -> FloatArray:
    return special.expit([-logits, logits])


def stratified_scores(rng: np.random.Generator, count: int) -> FloatArray:
    """The middles of equally probable slices of a standard normal, shuffled: a Latin hypercube."""
    return special.ndtri((rng.permutation(count) + 0.5) / count)


def check_number(value: object, what: str, low: float, high: float) -> None:
    if not (isinstance(value, int | float | np.integer) and low <= value <= high):
        raise ModelError(f"{what} must be a number from {low:g} to {high:g}, not {value!r}.")
