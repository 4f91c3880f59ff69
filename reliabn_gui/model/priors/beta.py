"""The Beta distribution, on 0..1 or on a part of it."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from reliabn_gui.model import special
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.numbers import format_probability, format_rounded, remainder
from reliabn_gui.model.priors.base import Rule, Scalar, check_number
from reliabn_gui.model.priors.quadrature import gauss_rule, points_for
from reliabn_gui.model.values import FloatArray

LEAST_SHAPE, MOST_SHAPE = 1e-100, 1e30
_MOST_POINTS = 1000


@dataclass(frozen=True)
class Beta(Scalar):
    """Density proportional to (p - low)^(a - 1) × (high - p)^(b - 1), between low and high.

    Beta(1, 1, low, high) is uniform, and Beta(0.5, 0.5) is Jeffreys' prior.
    """

    a: float
    b: float
    low: float = 0.0
    high: float = 1.0

    def __post_init__(self) -> None:
        for shape in (self.a, self.b):
            check_number(shape, "Each shape of a Beta", LEAST_SHAPE, MOST_SHAPE)
        for bound in (self.low, self.high):
            check_number(bound, "Each bound of a Beta", 0, 1)
        if self.low >= self.high:
            raise ModelError("The lower bound must be below the upper bound.")

    @property
    def is_conjugate(self) -> bool:
        return (self.low, self.high) == (0, 1)

    @property
    def means(self) -> FloatArray:
        return self._stretched(np.array([self.b, self.a]) / (self.a + self.b))

    @property
    def variance(self) -> float:
        total = self.a + self.b
        return (self.high - self.low) ** 2 * (self.a / total) * (self.b / total) / (total + 1)

    def logits(self, scores: FloatArray) -> FloatArray:
        # Solve for whichever of x and 1 - x is the smaller, and from the nearer tail.
        upper_half = special.ndtr(scores) > special.betainc(self.a, self.b, 0.5)
        a, b = np.where(upper_half, self.b, self.a), np.where(upper_half, self.a, self.b)
        from_below, tail = (scores <= 0) != upper_half, special.ndtr(-np.abs(scores))
        small = np.empty(len(scores))
        for chosen, inverse in (
            (from_below, special.betaincinv),
            (~from_below, special.betainccinv),
        ):
            small[chosen] = inverse(a[chosen], b[chosen], tail[chosen])
        rest, p = self._stretched(np.where(upper_half, [small, 1 - small], [1 - small, small]))
        with np.errstate(divide="ignore"):
            return np.asarray(np.log(p) - np.log(rest))

    def cdf(self, p: ArrayLike) -> FloatArray:
        share = np.subtract(p, self.low) / (self.high - self.low)
        return special.betainc(self.a, self.b, np.clip(share, 0, 1))

    def log_density(self, logits: FloatArray) -> FloatArray:
        log_p, log_rest = special.log_expit([logits, -logits])
        with np.errstate(divide="ignore", invalid="ignore"):
            above = np.log(np.exp(log_p) - self.low) if self.low else log_p
            below = np.log(np.exp(log_rest) - remainder([self.high])) if self.high < 1 else log_rest
            logs = (self.a - 1) * above + (self.b - 1) * below + log_p + log_rest
        scale = special.betaln(self.a, self.b) + (self.a + self.b - 1) * math.log(
            self.high - self.low
        )
        return np.where(np.isfinite(logs), logs - scale, -np.inf)

    def rule(self, degree: int) -> Rule | None:
        """Gauss-Jacobi, worked out for the rarer of p and 1 - p."""
        if points_for(degree) > _MOST_POINTS:
            return None
        a, b = sorted((self.a, self.b))
        total, k = a + b, np.arange(1.0, points_for(degree))
        # The chain sequence of the Beta's moments: all terms are positive, so nothing cancels.
        odd = np.append(
            a / total, (k + a) * (k - 1 + total) / ((2 * k - 1 + total) * (2 * k + total))
        )
        even = np.append(0, k * (k - 1 + b) / ((2 * k - 2 + total) * (2 * k - 1 + total)))
        points, weights = gauss_rule(odd + even, np.sqrt(odd[:-1] * even[1:]))
        return Rule(self._stretched(points if self.a <= self.b else points[::-1]), weights)

    def describe(self) -> str:
        bounds = f"{format_probability(self.low)} to {format_probability(self.high)}"
        if self.a == self.b == 1:
            return f"Uniform from {bounds}"
        name = f"Beta({format_rounded(self.a)}, {format_rounded(self.b)})"
        return name if self.is_conjugate else f"{name} on {bounds}"

    @property
    def stretch(self) -> tuple[tuple[float, float], float]:
        """What lies beyond the bounds for 1 - p and for p, and the width between them."""
        beyond = remainder([self.high])
        width = remainder([self.low, beyond]) if self.low > 0.5 else self.high - self.low
        return (beyond, self.low), width

    def _stretched(self, components: FloatArray) -> FloatArray:
        if self.is_conjugate:
            return components
        (beyond, low), width = self.stretch
        return np.array([beyond + width * components[0], low + width * components[1]])
