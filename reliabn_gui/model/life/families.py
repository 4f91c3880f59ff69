"""The families of priors for a number that is not a probability.

A value passes as its coordinate: its logarithm if the family is positive, else itself. Arguments
may be arrays, since they can be uncertain too.
"""

import math
from abc import ABC, abstractmethod
from typing import ClassVar, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reliabn_gui.model import special
from reliabn_gui.model.values import FloatArray

LOG_ROOT_TWO_PI = 0.5 * math.log(2 * math.pi)
Z95 = 1.6448536269514722
# An improper gamma gets this rate, which no exposure in any unit of time can feel.
LEAST_RATE = 1e-30
_POWER_TAIL = -30


class Argument(NamedTuple):
    key: str
    least: float
    """It must lie above this."""
    power: int
    """Multiplying the number by c multiplies the argument by c to this power."""


class Family(ABC):
    title: ClassVar[str]
    arguments: ClassVar[tuple[Argument, ...]]
    signed: ClassVar[bool] = False

    @abstractmethod
    def coordinates(self, scores: FloatArray, *given: ArrayLike) -> FloatArray:
        """Of the quantiles that match these scores of a standard normal."""

    @abstractmethod
    def log_density(self, u: FloatArray, *given: ArrayLike) -> FloatArray:
        """Of the coordinate."""

    @abstractmethod
    def cdf(self, u: FloatArray, *given: ArrayLike) -> FloatArray: ...

    @abstractmethod
    def moments(self, *given: float) -> tuple[float, float]:
        """The mean and the standard deviation of the value."""

    @abstractmethod
    def centre_and_width(self, *given: ArrayLike) -> tuple[FloatArray, FloatArray]:
        """Roughly, those of the coordinate."""


class Gamma(Family):
    title = "Gamma"
    arguments: ClassVar[tuple[Argument, ...]] = (Argument("shape", 0, 0), Argument("rate", 0, -1))

    def coordinates(self, scores: FloatArray, *given: ArrayLike) -> FloatArray:
        scores, shape = np.broadcast_arrays(scores, np.asarray(given[0], float))
        values, low = np.empty(scores.shape), scores < 0
        values[low] = special.gammaincinv(shape[low], special.ndtr(scores[low]))
        values[~low] = special.gammainccinv(shape[~low], special.ndtr(-scores[~low]))
        # A small shape puts quantiles beyond a double, where the tail is a plain power.
        tail = (special.log_ndtr(scores) + special.gammaln(shape + 1)) / shape
        logs = np.where(tail < _POWER_TAIL, tail, np.log(np.maximum(values, 1e-300)))
        return np.asarray(logs - _log_rate(given[1]))

    def log_density(self, u: FloatArray, *given: ArrayLike) -> FloatArray:
        scaled = u + _log_rate(given[1])
        return np.asarray(
            scaled * np.asarray(given[0]) - np.exp(scaled) - special.gammaln(given[0])
        )

    def cdf(self, u: FloatArray, *given: ArrayLike) -> FloatArray:
        scaled, shape = u + _log_rate(given[1]), np.asarray(given[0])
        tail = np.exp(np.minimum(scaled, 0) * shape - special.gammaln(shape + 1))
        return np.where(scaled < _POWER_TAIL, tail, special.gammainc(shape, np.exp(scaled)))

    def moments(self, *given: float) -> tuple[float, float]:
        rate = max(given[1], LEAST_RATE)
        return given[0] / rate, math.sqrt(given[0]) / rate

    def centre_and_width(self, *given: ArrayLike) -> tuple[FloatArray, FloatArray]:
        shape = np.asarray(given[0])
        return special.digamma(shape) - _log_rate(given[1]), np.sqrt(1 + shape) / shape


def _log_rate(rate: ArrayLike) -> FloatArray:
    return np.asarray(np.log(np.where(np.equal(rate, 0), LEAST_RATE, rate)))


class Exponential(Gamma):
    title = "Exponential"
    arguments = (Argument("rate", 0, -1),)

    def coordinates(self, scores: FloatArray, *given: ArrayLike) -> FloatArray:
        return np.asarray(np.log(-special.log_ndtr(-scores)) - np.log(given[0]))

    def log_density(self, u: FloatArray, *given: ArrayLike) -> FloatArray:
        return super().log_density(u, 1.0, *given)

    def cdf(self, u: FloatArray, *given: ArrayLike) -> FloatArray:
        return super().cdf(u, 1.0, *given)

    def moments(self, *given: float) -> tuple[float, float]:
        return super().moments(1.0, *given)

    def centre_and_width(self, *given: ArrayLike) -> tuple[FloatArray, FloatArray]:
        return super().centre_and_width(1.0, *given)


class Normal(Family):
    title = "Normal"
    arguments: ClassVar[tuple[Argument, ...]] = (
        Argument("mean", -math.inf, 1),
        Argument("sd", 0, 1),
    )
    signed: ClassVar[bool] = True

    def centre_and_width(self, *given: ArrayLike) -> tuple[FloatArray, FloatArray]:
        return np.asarray(given[0]), np.asarray(given[1])

    def coordinates(self, scores: FloatArray, *given: ArrayLike) -> FloatArray:
        centre, width = self.centre_and_width(*given)
        return centre + width * scores

    def log_density(self, u: FloatArray, *given: ArrayLike) -> FloatArray:
        centre, width = self.centre_and_width(*given)
        return np.asarray(-(((u - centre) / width) ** 2) / 2 - (np.log(width) + LOG_ROOT_TWO_PI))

    def cdf(self, u: FloatArray, *given: ArrayLike) -> FloatArray:
        centre, width = self.centre_and_width(*given)
        return special.ndtr((u - centre) / width)

    def moments(self, *given: float) -> tuple[float, float]:
        return given[0], given[1]


class Lognormal(Normal):
    """The error factor is the 95th percentile over the median."""

    title = "Lognormal"
    arguments = (Argument("median", 0, 1), Argument("error_factor", 1, 0))
    signed = False

    def centre_and_width(self, *given: ArrayLike) -> tuple[FloatArray, FloatArray]:
        return np.log(given[0]), np.log(given[1]) / Z95

    def moments(self, *given: float) -> tuple[float, float]:
        variance = min((math.log(given[1]) / Z95) ** 2, 700)
        mean = given[0] * math.exp(variance / 2)
        return mean, mean * math.sqrt(math.expm1(variance))


class PositiveNormal(Family):
    """A normal that is cut off at 0."""

    title = "Positive normal"
    arguments = Normal.arguments

    def coordinates(self, scores: FloatArray, *given: ArrayLike) -> FloatArray:
        mean, sd = np.asarray(given[0]), np.asarray(given[1])
        kept = special.log_ndtr(mean / sd)
        values = mean - sd * special.ndtri_exp(special.log_ndtr(-scores) + kept)
        # Next to the cut that difference cancels, and the density is level.
        log_edge = np.log(sd) + kept + LOG_ROOT_TWO_PI + (mean / sd) ** 2 / 2
        near = special.log_ndtr(scores) + log_edge
        logs = np.log(np.maximum(values, 1e-300))
        return np.asarray(np.where(near < np.log(sd) - 16, near, logs))

    def log_density(self, u: FloatArray, *given: ArrayLike) -> FloatArray:
        kept = special.log_ndtr(np.divide(given[0], given[1]))
        return Normal().log_density(np.exp(u), *given) + u - kept

    def cdf(self, u: FloatArray, *given: ArrayLike) -> FloatArray:
        above = special.log_ndtr((np.asarray(given[0]) - np.exp(u)) / np.asarray(given[1]))
        return np.asarray(-np.expm1(above - special.log_ndtr(np.divide(given[0], given[1]))))

    def moments(self, *given: float) -> tuple[float, float]:
        mean, sd = given
        score = mean / sd
        ratio = math.exp(-(score**2) / 2 - LOG_ROOT_TWO_PI - float(special.log_ndtr(score)))
        return mean + sd * ratio, sd * math.sqrt(max(1 - ratio * (ratio + score), 0))

    def centre_and_width(self, *given: ArrayLike) -> tuple[FloatArray, FloatArray]:
        size = np.hypot(np.maximum(given[0], 0), given[1])
        return np.log(size), np.divide(given[1], size)


class Uniform(Family):
    """With bounds that are not negative."""

    title = "Uniform"
    arguments = (Argument("low", -math.inf, 1), Argument("high", -math.inf, 1))

    def coordinates(self, scores: FloatArray, *given: ArrayLike) -> FloatArray:
        low, high = np.asarray(given[0]), np.asarray(given[1])
        values = low + (high - low) * special.ndtr(scores)
        return np.asarray(values if self.signed else np.log(np.maximum(values, 1e-300)))

    def log_density(self, u: FloatArray, *given: ArrayLike) -> FloatArray:
        low, high = np.asarray(given[0]), np.asarray(given[1])
        values, slack = u if self.signed else np.exp(u), 1e-14 * np.maximum(abs(low), abs(high))
        inside = (values >= low - slack) & (values <= high + slack)
        return np.where(inside, u * (not self.signed) - np.log(high - low), -np.inf)

    def cdf(self, u: FloatArray, *given: ArrayLike) -> FloatArray:
        low, high = np.asarray(given[0]), np.asarray(given[1])
        return np.asarray(np.clip(((u if self.signed else np.exp(u)) - low) / (high - low), 0, 1))

    def moments(self, *given: float) -> tuple[float, float]:
        return (given[0] + given[1]) / 2, (given[1] - given[0]) / math.sqrt(12)

    def centre_and_width(self, *given: ArrayLike) -> tuple[FloatArray, FloatArray]:
        middle, width = np.add(given[0], given[1]) / 2, np.subtract(given[1], given[0]) / 4
        return (middle, width) if self.signed else (np.log(middle), width / middle)


class SignedUniform(Uniform):
    signed = True


POSITIVE_NORMAL = "positive-normal"
FAMILIES: dict[str, Family] = {
    "gamma": Gamma(),
    "lognormal": Lognormal(),
    "normal": Normal(),
    POSITIVE_NORMAL: PositiveNormal(),
    "uniform": Uniform(),
    "exponential": Exponential(),
}
"""The keys are saved in files."""
SIGNED_UNIFORM = SignedUniform()
