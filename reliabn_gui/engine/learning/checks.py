"""Observed against predicted: whether each count agrees with the priors and with all other data.

What the rest predict for a count needs no further fit. The draws of its probability are weighted by
one over its own likelihood. If that leaves too few, the posterior is taken as a Beta, and the
count's events and trials are taken out of it again. Both are blind where a count outweighs all
else: the priors alone are then asked or, if its parts have data, a fit without it.
"""

import math
from typing import Literal, NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.learning.events import Count, counts_of, probabilities, without_node
from reliabn_gui.engine.learning.fitting import Fitter
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.uncertainty.spread import effective_draws
from reliabn_gui.model import special
from reliabn_gui.model.data.base import priors_among
from reliabn_gui.model.data.histories import Histories
from reliabn_gui.model.model import Settings
from reliabn_gui.model.numbers import format_probability
from reliabn_gui.model.priors.beta import Beta
from reliabn_gui.model.values import FloatArray
from reliabn_gui.model.wording import listed

_SURPRISING, _FALSE_ALARMS = 0.01, 0.05
_THIN = 0.1
_MOST_REFITS = 3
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
    def of_draws(cls, trials: int, draws: FloatArray) -> "_Prediction":
        """The draws lack the far tails, so a little of their Beta is mixed in."""
        smooth = cls.of_beta(trials, *_moments(draws))
        weights = np.append(np.full(len(draws), 0.8 / len(draws)), 0.2 * smooth.weights)
        return cls(trials, np.append(draws, smooth.chances), weights)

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


def unchecked(posterior: Posterior) -> str:
    names = [repr(name) for name, data in posterior.data.items() if isinstance(data, Histories)]
    return f"Histories are not checked for conflicts: {listed(names, 3)}." if names else ""


def check(posterior: Posterior, level: float, memory_limit: int, poll: Poll) -> list[Check]:
    nodes, data, seed = posterior.priors, posterior.data, posterior.seed
    counts, settings = counts_of(nodes, data), Settings(draws=_DRAWS, seed=seed)
    if not counts:
        return []
    before, after = (
        probabilities(counts, each, settings, memory_limit, poll)
        for each in (Fitter().fit(nodes, priors_among(data), seed, memory_limit, poll), posterior)
    )
    threshold = min(_SURPRISING, _FALSE_ALARMS / max(len(counts), 1))
    # Vague priors on parts imply a claim about their system, which the parts' data then replace.
    seen = {node for each in data.values() if not each.is_prior for node in each.observed}
    below_data = set(nodes.with_descendants(c for node in seen for c in nodes.children[node]))
    checks, refits = [], 0
    for count, prior, fitted in zip(counts, before, after, strict=True):
        poll()
        is_direct = len(count.given) == len(nodes.visible[count.node].parents)
        by_priors, rest = is_direct or count.node not in below_data, _without_own(count, fitted)
        if rest is None and not by_priors and (refits := refits + 1) <= _MOST_REFITS:
            others = Fitter().fit(nodes, without_node(data, count), seed, memory_limit, poll)
            draws = probabilities([count], others, settings, memory_limit, poll)[0]
            rest = _Prediction.of_draws(count.trials, draws)
        checks.append(_checked(count, prior, rest, level, threshold, by_priors))
    return checks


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
    rest: _Prediction | None,
    level: float,
    threshold: float,
    by_priors: bool,
) -> Check:
    events, by_prior = count.events, _Prediction.of_draws(count.trials, prior)
    shown = rest or by_prior
    interval = (shown.quantile((1 - level) / 2), shown.quantile((1 + level) / 2))
    found = Check(
        count, shown.mean, interval, shown.p_value(events), by_prior.mean, by_prior.p_value(events)
    )
    if by_priors and found.prior_p_value < threshold and by_prior.is_thin_at(events):
        return found._replace(conflict="prior")
    if rest and found.p_value < threshold and rest.is_thin_at(events):
        return found._replace(conflict="others")
    return found
