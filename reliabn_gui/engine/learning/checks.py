"""Observed against predicted: whether each count agrees with the priors and with all other data.

What the rest predict for a count needs no further fit. The draws of its probability are weighted by
one over its own likelihood. If that leaves too few, the posterior is taken as a Beta, and the
count's events and trials are taken out of it again. Both are blind where a count outweighs all
else, so the priors alone are asked as well.
"""

import math
from typing import Literal, NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.learning.atoms import rows_of
from reliabn_gui.engine.learning.events import Count, counts_of, probabilities
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.uncertainty.spread import effective_draws
from reliabn_gui.model import special
from reliabn_gui.model.model import Settings
from reliabn_gui.model.numbers import format_probability
from reliabn_gui.model.priors.beta import Beta
from reliabn_gui.model.priors.dirichlet import Dirichlet
from reliabn_gui.model.rows import Rows
from reliabn_gui.model.values import FloatArray

_SURPRISING, _FALSE_ALARMS = 0.01, 0.05
_THIN = 0.1
_DRAWS = 2000
# A sampled variance is good to a few per cent, and a remainder below this share is mostly noise.
_LEAST_REMAINDER = 0.1
_SCORES = np.linspace(-7, 7, 141)
_WEIGHTS = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()


class _Prediction(NamedTuple):
    """A mixture of binomials."""

    trials: int
    chances: FloatArray
    weights: FloatArray

    @classmethod
    def of_beta(cls, trials: int, mean: float, size: float) -> "_Prediction":
        if not 0 < mean < 1 or size > 1e4 * trials:
            return cls(trials, np.array([mean]), np.ones(1))
        shapes = (max(size * share, 1e-30) for share in (mean, 1 - mean))
        with np.errstate(all="ignore"):
            chances = np.nan_to_num(Beta(*shapes).at_scores(_SCORES)[1])
        return cls(trials, chances, _WEIGHTS)

    @property
    def mean(self) -> float:
        return float(self.chances @ self.weights)

    def at_most(self, events: int) -> float:
        if events >= self.trials:
            return 1.0
        return float(
            special.betainc(self.trials - events, events + 1, 1 - self.chances) @ self.weights
        )

    def p_value(self, events: int) -> float:
        """Twice the chance of a count at least this far out on its side."""
        at_least = special.betainc(events, self.trials - events + 1, self.chances) @ self.weights
        return min(2 * self.at_most(events), 2 * float(at_least) if events else 1, 1)

    def is_thin_at(self, events: int) -> bool:
        """A flat prediction has small tails too, and yet nothing can conflict with it."""
        typical = 0.5 / (self.quantile(0.75) - self.quantile(0.25) + 1)
        width = events + 1 if self.at_most(events) < 0.5 else self.trials - events + 1
        return self.p_value(events) / 2 / width < _THIN * typical

    def quantile(self, level: float) -> int:
        low, high = 0, self.trials
        while low < high:
            middle = (low + high) // 2
            low, high = (low, middle) if self.at_most(middle) >= level else (middle + 1, high)
        return low


class Check(NamedTuple):
    counted: Count
    expected: float
    """The share of events that the priors and all other data predict."""
    interval: tuple[int, int]
    """Of the number of events that they predict."""
    p_value: float
    prior_expected: float
    prior_p_value: float
    conflict: Literal["", "prior", "others"] = ""

    @property
    def warning(self) -> str:
        count = self.counted
        if not self.conflict:
            return ""
        rivals, share = ("the priors", self.prior_expected)
        if self.conflict == "others":
            rivals, share = ("the other data and the priors", self.expected)
        return (
            f"The data set {count.data_set!r} conflicts with {rivals}: it has {count.title} in "
            f"{count.events:,} of {count.trials:,}, where they predict a share of "
            f"{format_probability(share, 2)}."
        )


def check(posterior: Posterior, level: float, memory_limit: int, poll: Poll) -> list[Check]:
    counts = counts_of(posterior.priors, posterior.data)
    settings = Settings(draws=_DRAWS, seed=posterior.seed)
    before, after = (
        probabilities(counts, each, settings, memory_limit, poll)
        for each in (Posterior(posterior.priors, {}, posterior.seed), posterior)
    )
    threshold = min(_SURPRISING, _FALSE_ALARMS / max(len(counts), 1))
    nodes, checks = posterior.priors, []
    claiming = set(nodes.with_descendants(n for n in nodes.uncertain if _claims(rows_of(nodes, n))))
    for count, prior, fitted in zip(counts, before, after, strict=True):
        poll()
        checks.append(_checked(count, prior, fitted, level, threshold, count.node not in claiming))
    return checks


def _claims(rows: Rows) -> bool:
    """Whether any prior says more than a uniform one."""
    sized = rows.doubts.sample_sizes != np.inf
    flat = (Beta(1, 1), Beta(0.5, 0.5))
    return bool((rows.values[sized] * rows.doubts.sample_sizes[sized, None] > 1.001).any()) or any(
        each not in flat and not (isinstance(each, Dirichlet) and max(each.counts) <= 1)
        for each in (prior.distribution for prior in rows.doubts.priors)
    )


def _moments(draws: FloatArray) -> tuple[float, float]:
    """The mean, and the a + b of the Beta that has it and the variance."""
    mean, variance = float(np.clip(draws.mean(), 0, 1)), float(draws.var())
    return mean, max(mean * (1 - mean) / variance - 1, 1e-3) if variance else math.inf


def _without_own(count: Count, fitted: FloatArray) -> _Prediction | None:
    """None if all else says next to nothing, beside the count itself."""
    events, others = count.events, count.trials - count.events
    logs = -special.xlogy(events, fitted) - special.xlog1py(others, -fitted)
    if np.isfinite(logs).all():
        weights = np.exp(logs - logs.max())
        if effective_draws(weights) > _LEAST_REMAINDER * len(weights):
            return _Prediction(count.trials, fitted, weights / weights.sum())
    mean, size = _moments(fitted)
    a, b = mean * size - events, (1 - mean) * size - others
    if min(a, b) > 0 and math.inf > a + b > _LEAST_REMAINDER * size:
        return _Prediction.of_beta(count.trials, a / (a + b), a + b)
    return None


def _checked(
    count: Count,
    prior: FloatArray,
    fitted: FloatArray,
    level: float,
    threshold: float,
    is_vague: bool,
) -> Check:
    by_prior = _Prediction(count.trials, prior, np.full(len(prior), 1 / len(prior)))
    # The draws lack the far tails, and a Beta has the wrong shape: a conflict must show in both.
    smooth = _Prediction.of_beta(count.trials, *_moments(prior))
    prior_p_value = max(each.p_value(count.events) for each in (by_prior, smooth))
    rest = _without_own(count, fitted)
    p_value = prior_p_value if rest is None else rest.p_value(count.events)
    shown = rest or by_prior
    interval = (shown.quantile((1 - level) / 2), shown.quantile((1 + level) / 2))
    found = Check(count, shown.mean, interval, p_value, by_prior.mean, prior_p_value)
    # Priors that claim nothing can imply a claim about a system, which other data then put right.
    prior_matters = rest is None or not is_vague
    if prior_matters and prior_p_value < threshold and smooth.is_thin_at(count.events):
        return found._replace(conflict="prior")
    if rest and p_value < threshold and rest.is_thin_at(count.events):
        return found._replace(conflict="others")
    return found
