"""How the probability that a part has failed depends on time, for given values of its numbers.

Times and values broadcast. All results are logs, and neither state is ever 1 minus the other.
"""

from abc import ABC, abstractmethod

import numpy as np

from reliabn_gui.model import special
from reliabn_gui.model.life.families import LOG_ROOT_TWO_PI
from reliabn_gui.model.values import FloatArray

_TINY_LOG, _LARGEST_LOG = -30, 600


def log_complement(logs: FloatArray) -> FloatArray:
    """log(1 - p) from log p."""
    return np.where(logs > -0.7, np.log(-np.expm1(logs)), np.log1p(-np.exp(logs)))


class Curve(ABC):
    """Call its methods where NumPy's warnings are off: a log of 0 is an ordinary result."""

    @abstractmethod
    def log_working(self, t: FloatArray) -> FloatArray: ...

    def log_failed(self, t: FloatArray) -> FloatArray:
        return log_complement(self.log_working(t))


class Life(Curve):
    """Of a part that is never repaired."""

    @abstractmethod
    def log_density(self, t: FloatArray) -> FloatArray: ...

    @abstractmethod
    def time_at(self, share: FloatArray) -> FloatArray:
        """When this share has failed."""

    @abstractmethod
    def mean(self) -> FloatArray:
        """Infinite where it is beyond a double."""

    @property
    def log_odds_of_lasting(self) -> FloatArray:
        """For ever."""
        return np.array(-np.inf)

    def log_between(self, start: FloatArray, end: FloatArray) -> FloatArray:
        """From the side on which the difference does not cancel."""
        by_end, at_start = self.log_failed(end), self.log_working(start)
        is_early = by_end < at_start
        whole = np.where(is_early, by_end, at_start)
        part = np.where(is_early, self.log_failed(start), self.log_working(end))
        return np.where(whole > -np.inf, whole + np.log(-np.expm1(part - whole)), -np.inf)


class Exponential(Life):
    def __init__(self, rate: FloatArray) -> None:
        self.rate = rate

    def log_working(self, t: FloatArray) -> FloatArray:
        return -self.rate * t

    def log_failed(self, t: FloatArray) -> FloatArray:
        return np.asarray(np.log(-np.expm1(-self.rate * t)))

    def log_density(self, t: FloatArray) -> FloatArray:
        return np.asarray(np.log(self.rate) - self.rate * t)

    def log_between(self, start: FloatArray, end: FloatArray) -> FloatArray:
        return self.log_working(start) + self.log_failed(end - start)

    def time_at(self, share: FloatArray) -> FloatArray:
        return np.asarray(-np.log1p(-share) / self.rate)

    def mean(self) -> FloatArray:
        return 1 / self.rate


class Weibull(Life):
    def __init__(self, shape: FloatArray, log_scale: FloatArray) -> None:
        self.shape, self.log_scale = shape, log_scale

    def _log_hazard_sum(self, t: FloatArray) -> FloatArray:
        return np.asarray(np.minimum(self.shape * (np.log(t) - self.log_scale), _LARGEST_LOG))

    def log_working(self, t: FloatArray) -> FloatArray:
        return np.asarray(-np.exp(self._log_hazard_sum(t)))

    def log_failed(self, t: FloatArray) -> FloatArray:
        logs = self._log_hazard_sum(t)
        return np.where(logs < _TINY_LOG, logs, np.log(-np.expm1(-np.exp(logs))))

    def log_density(self, t: FloatArray) -> FloatArray:
        logs = self._log_hazard_sum(t)
        return np.asarray(logs - np.exp(logs) + np.log(self.shape) - np.log(t))

    def time_at(self, share: FloatArray) -> FloatArray:
        return np.asarray(np.exp(self.log_scale + np.log(-np.log1p(-share)) / self.shape))

    def mean(self) -> FloatArray:
        return np.asarray(np.exp(self.log_scale + special.gammaln(1 + 1 / self.shape)))


class Shifted(Life):
    """A life that starts to run only after a time without failures."""

    def __init__(self, life: Life, shift: FloatArray) -> None:
        self.life, self.shift = life, shift

    def log_working(self, t: FloatArray) -> FloatArray:
        return self.life.log_working(np.maximum(t - self.shift, 0))

    def log_failed(self, t: FloatArray) -> FloatArray:
        return self.life.log_failed(np.maximum(t - self.shift, 0))

    def log_density(self, t: FloatArray) -> FloatArray:
        return np.where(t > self.shift, self.life.log_density(t - self.shift), -np.inf)

    def time_at(self, share: FloatArray) -> FloatArray:
        return self.life.time_at(share) + self.shift

    def mean(self) -> FloatArray:
        return self.life.mean() + self.shift


class Exposed(Life):
    """It has failed from the start, or never does."""

    def __init__(self, rate: FloatArray, exposure: FloatArray) -> None:
        self.rate, self.hazard = rate, rate * exposure

    @property
    def log_odds_of_lasting(self) -> FloatArray:
        return -self.hazard - self.log_failed(np.array(0.0))

    def log_working(self, t: FloatArray) -> FloatArray:
        return np.zeros(np.shape(t)) - self.hazard

    def log_failed(self, t: FloatArray) -> FloatArray:
        return np.asarray(np.log(-np.expm1(self.log_working(t))))

    def log_density(self, t: FloatArray) -> FloatArray:
        return self.log_working(t) - np.inf

    def time_at(self, share: FloatArray) -> FloatArray:
        return np.where(share <= -np.expm1(-self.hazard), 0, np.inf)

    def mean(self) -> FloatArray:
        return self.hazard + np.inf


class Normal(Life):
    """What lies before time 0 has failed from the start."""

    def __init__(self, mean: FloatArray, sd: FloatArray) -> None:
        self.centre, self.width = mean, sd

    def _scores(self, t: FloatArray) -> FloatArray:
        return (t - self.centre) / self.width

    def log_working(self, t: FloatArray) -> FloatArray:
        return special.log_ndtr(-self._scores(t))

    def log_failed(self, t: FloatArray) -> FloatArray:
        return special.log_ndtr(self._scores(t))

    def log_density(self, t: FloatArray) -> FloatArray:
        return np.asarray(self._scores(t) ** 2 / -2 - (np.log(self.width) + LOG_ROOT_TWO_PI))

    def time_at(self, share: FloatArray) -> FloatArray:
        return np.asarray(np.maximum(self.centre + self.width * special.ndtri(share), 0))

    def mean(self) -> FloatArray:
        score = self.centre / self.width
        density = np.exp(-(score**2) / 2 - LOG_ROOT_TWO_PI)
        return np.asarray(self.centre * special.ndtr(score) + self.width * density)


class Lognormal(Normal):
    def _scores(self, t: FloatArray) -> FloatArray:
        return super()._scores(np.log(t))

    def log_density(self, t: FloatArray) -> FloatArray:
        return np.asarray(super().log_density(t) - np.log(t))

    def time_at(self, share: FloatArray) -> FloatArray:
        return np.asarray(np.exp(self.centre + self.width * special.ndtri(share)))

    def mean(self) -> FloatArray:
        return np.asarray(np.exp(self.centre + self.width**2 / 2))


class Gamma(Life):
    def __init__(self, shape: FloatArray, scale: FloatArray) -> None:
        self.shape, self.scale = shape, scale

    def log_working(self, t: FloatArray) -> FloatArray:
        x = t / self.scale
        plain = special.gammaincc(self.shape, x)
        return np.where(plain > 1e-290, np.log(plain), self._log_term(x) - np.log(x))

    def log_failed(self, t: FloatArray) -> FloatArray:
        x = t / self.scale
        plain = special.gammainc(self.shape, x)
        return np.where(plain > 1e-290, np.log(plain), self._log_term(x) - np.log(self.shape))

    def log_density(self, t: FloatArray) -> FloatArray:
        return np.asarray(self._log_term(t / self.scale) - np.log(t))

    def time_at(self, share: FloatArray) -> FloatArray:
        return special.gammaincinv(self.shape, share) * self.scale

    def mean(self) -> FloatArray:
        return self.shape * self.scale

    def _log_term(self, x: FloatArray) -> FloatArray:
        """It also leads both tails, where they are beyond a double."""
        return np.asarray(self.shape * np.log(x) - x - special.gammaln(self.shape))


class Logistic(Life):
    """The log-odds of working are alpha + beta × age. It is a life only while beta is negative."""

    def __init__(self, alpha: FloatArray, beta: FloatArray) -> None:
        self.alpha, self.beta = alpha, beta

    @property
    def log_odds_of_lasting(self) -> FloatArray:
        return np.where(self.beta < 0, -np.inf, self.alpha)

    def log_working(self, t: FloatArray) -> FloatArray:
        return _log_expit(self.alpha + self.beta * t)

    def log_failed(self, t: FloatArray) -> FloatArray:
        return _log_expit(-self.alpha - self.beta * t)

    def log_density(self, t: FloatArray) -> FloatArray:
        return np.asarray(np.log(-self.beta) + self.log_working(t) + self.log_failed(t))

    def time_at(self, share: FloatArray) -> FloatArray:
        return np.asarray(np.maximum((-special.logit(share) - self.alpha) / self.beta, 0))

    def mean(self) -> FloatArray:
        return np.where(self.beta < 0, np.logaddexp(0, self.alpha) / -self.beta, np.inf)


def _log_expit(x: FloatArray) -> FloatArray:
    """Three times as fast as SciPy's."""
    return np.asarray(np.minimum(x, 0) - np.log1p(np.exp(-np.abs(x))))


class Repaired(Curve):
    """It starts out working, and fails and is repaired at constant rates."""

    def __init__(self, rate: FloatArray, repair_rate: FloatArray) -> None:
        self.rate, self.repair_rate, self.total = rate, repair_rate, rate + repair_rate

    def log_working(self, t: FloatArray) -> FloatArray:
        up = self.repair_rate + self.rate * np.exp(-self.total * t)
        return np.asarray(np.minimum(np.log(up / self.total), 0))

    def log_failed(self, t: FloatArray) -> FloatArray:
        return np.asarray(np.log(-np.expm1(-self.total * t) * (self.rate / self.total)))


class Demanded(Repaired):
    """It may fail to start, and is then repaired like any other failure."""

    def __init__(self, rate: FloatArray, repair_rate: FloatArray, on_demand: FloatArray) -> None:
        super().__init__(rate, repair_rate)
        self.on_demand = on_demand

    def log_working(self, t: FloatArray) -> FloatArray:
        return self._log_between(1 - self.on_demand, self.repair_rate / self.total, t)

    def log_failed(self, t: FloatArray) -> FloatArray:
        return self._log_between(self.on_demand, self.rate / self.total, t)

    def _log_between(self, start: FloatArray, end: FloatArray, t: FloatArray) -> FloatArray:
        fading = -self.total * t
        logs = np.logaddexp(np.log(start) + fading, np.log(-np.expm1(fading) * end))
        return np.asarray(np.minimum(logs, 0))


class Tested(Curve):
    """A failure stays hidden until the next test, which renews the part at once."""

    def __init__(self, rate: FloatArray, interval: FloatArray, first: FloatArray) -> None:
        self.rate, self.interval, self.first = rate, interval, first

    def log_working(self, t: FloatArray) -> FloatArray:
        # At the time of a test it has not been made yet, so that a round time shows the worst case.
        tests = np.ceil((t - self.first) / self.interval - 1e-12)
        return -self.rate * np.where(tests <= 0, t, t - self.first - (tests - 1) * self.interval)
