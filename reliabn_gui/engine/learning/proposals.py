"""Mixtures of Student distributions fitted to a posterior, from which draws are proposed."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.learning.density import Density
from reliabn_gui.engine.learning.humps import Hump
from reliabn_gui.engine.uncertainty.spread import effective_draws
from reliabn_gui.model.values import FloatArray

_DEFENSIVE_SHARE = 0.04
_SHARE_OF_A_HUMP, _SHARE_OF_HUMPS = 0.05, 0.4
_WIDENING, _EVENING = 1.2, 0.5
_ROUNDS_OF_FITTING = 12
_MOST_ADAPTED_SIZE = 40
_MOST_ATTEMPTS = 10
_MOST_PARTS = 32
_EXCELLENT, _GAIN = 0.7, 1.15
_DRAWS_TO_REFINE = 24_000


class _Student:
    def __init__(self, mean: FloatArray, covariance: FloatArray | None = None) -> None:
        """With no covariance its coordinates have unit scale, and no matrix is kept."""
        self._mean, size = mean[:, None], len(mean)
        self._freedom = 8 + size if covariance is not None else 30 + 8 * size
        self._root = self._inverse = None
        self._constant = (
            math.lgamma((self._freedom + size) / 2)
            - math.lgamma(self._freedom / 2)
            - size / 2 * math.log(self._freedom)
        )
        if covariance is not None:
            jitter = np.diag(1e-9 * covariance.diagonal() + 1e-24)
            self._root = np.linalg.cholesky(covariance + jitter)
            self._inverse = np.linalg.inv(self._root)
            self._constant -= float(np.log(self._root.diagonal()).sum())

    def draws(self, rng: np.random.Generator, count: int) -> FloatArray:
        z = rng.standard_normal((len(self._mean), count))
        z *= np.sqrt(self._freedom / rng.chisquare(self._freedom, count))
        return np.asarray((z if self._root is None else self._root @ z) + self._mean)

    def log_density(self, z: FloatArray) -> FloatArray:
        white = z - self._mean if self._inverse is None else self._inverse @ (z - self._mean)
        distances = np.einsum("ib,ib->b", white, white) / self._freedom
        return np.asarray(self._constant - (self._freedom + len(z)) / 2 * np.log1p(distances))


class Proposal:
    """Some of its parts are never fitted away: one over the whole prior, and one on each hump."""

    def __init__(self, parts: Sequence[_Student], shares: Sequence[float], fixed: int) -> None:
        self._parts, self._shares, self._fixed = parts, np.divide(shares, sum(shares)), fixed

    @classmethod
    def standard(cls, size: int) -> "Proposal":
        return cls([_Student(np.zeros(size))], [1], 1)

    @classmethod
    def over(cls, size: int, humps: Sequence[Hump]) -> "Proposal":
        shaped = [(each, each.covariance) for each in humps if each.covariance is not None]
        parts = [_Student(each.peak, _WIDENING * covariance) for each, covariance in shaped]
        shares = [each.share**_EVENING for each, _ in shaped]
        rest = _DEFENSIVE_SHARE * sum(shares) or 1
        return cls([*parts, _Student(np.zeros(size))], [*shares, rest], len(parts) + 1)

    def fitted(
        self, z: FloatArray, weights: FloatArray, parts: int, rng: np.random.Generator
    ) -> "Proposal":
        """By expectation and maximisation, from centres that lie far apart."""
        size = len(z)
        memberships = _seeded(z, weights, parts, rng)
        for _ in range(_ROUNDS_OF_FITTING if parts > 1 else 1):
            own = [m * weights for m in memberships if m @ weights > 0]
            own = [each for each in own if effective_draws(each) > 2 * size + 4] or [weights]
            students = [_Student(*_moments(z, each)) for each in own]
            shares = np.sum(own, axis=1) / np.sum(own)
            if parts > 1:
                logs = np.log(shares)[:, None] + [each.log_density(z) for each in students]
                memberships = np.exp(logs - np.logaddexp.reduce(logs))
        fixed = self._shares[-self._fixed :].copy()
        fixed[:-1] *= (_SHARE_OF_HUMPS if self._fixed > 2 else _SHARE_OF_A_HUMP) / (
            fixed[:-1].sum() or 1
        )
        fixed[-1] = _DEFENSIVE_SHARE
        return Proposal([*students, *self._parts[-self._fixed :]], [*shares, *fixed], self._fixed)

    def draws(self, rng: np.random.Generator, count: int) -> FloatArray:
        counts = rng.multinomial(count, self._shares)
        z = np.hstack([part.draws(rng, n) for part, n in zip(self._parts, counts, strict=True)])
        return z.take(rng.permutation(count), axis=1) if len(self._parts) > 1 else z

    def log_density(self, z: FloatArray) -> FloatArray:
        logs = np.log(self._shares)[:, None] + [part.log_density(z) for part in self._parts]
        peak = logs.max(axis=0)
        return np.asarray(np.log(np.exp(logs - peak).sum(axis=0)) + peak)


class Trial(NamedTuple):
    """Draws of a proposal, weighted towards the posterior."""

    proposal: Proposal
    z: FloatArray
    log_weights: FloatArray

    @classmethod
    def of(
        cls,
        proposal: Proposal,
        density: Density,
        rng: np.random.Generator,
        poll: Poll,
        count: int = 0,
    ) -> "Trial":
        z = proposal.draws(rng, count or (2048 if density.size <= _MOST_ADAPTED_SIZE else 512))
        return cls(proposal, z, density(z, poll) - proposal.log_density(z))

    def weights(self, power: float = 1.0) -> FloatArray:
        weights = np.exp(power * (self.log_weights - self.log_weights.max()))
        return np.asarray(weights / weights.sum())

    def flattening(self, wanted: float) -> float:
        """The power of the weights that leaves this many effective draws."""
        power = 1.0
        while effective_draws(self.weights(power)) < wanted and power > 1e-12:
            power /= 1.6
        return power

    @property
    def efficiency(self) -> float:
        if self.log_weights.max() == -np.inf:
            return 0.0
        return effective_draws(self.weights()) / len(self.log_weights)


def best_trial(trial: Trial, density: Density, rng: np.random.Generator, poll: Poll) -> Trial:
    """Adaptive importance sampling. Flattened weights keep each step small."""
    best = trial
    for _ in range(_MOST_ATTEMPTS if density.size <= _MOST_ADAPTED_SIZE else 0):
        if not 0 < trial.efficiency < _EXCELLENT:
            break
        power = trial.flattening(100 + 12 * density.size)
        proposal = trial.proposal.fitted(trial.z, trial.weights(power), 1, rng)
        earlier, trial = best.efficiency, Trial.of(proposal, density, rng, poll)
        best = max(best, trial, key=lambda each: each.efficiency)
        if power == 1 and trial.efficiency < _GAIN * earlier:
            break
    return best


def refined(trial: Trial, density: Density, rng: np.random.Generator, poll: Poll) -> Trial:
    """Go on with a mixture and many draws, which can follow a curved ridge or several humps."""
    best = trial = Trial.of(trial.proposal, density, rng, poll, _DRAWS_TO_REFINE)
    reached = 0.0
    for _ in range(_MOST_ATTEMPTS):
        if not 0 < trial.efficiency < _EXCELLENT:
            break
        power = trial.flattening(_DRAWS_TO_REFINE / 12)
        if power * trial.efficiency < _GAIN * reached:
            break
        reached = power * trial.efficiency
        kept = rng.choice(_DRAWS_TO_REFINE, _DRAWS_TO_REFINE // 6, p=trial.weights(power))
        chosen, counts = np.unique(kept, return_counts=True)
        parts = parts_for(len(chosen), density.size)
        proposal = trial.proposal.fitted(trial.z[:, chosen], counts.astype(float), parts, rng)
        trial = Trial.of(proposal, density, rng, poll, _DRAWS_TO_REFINE)
        best = max(best, trial, key=lambda each: each.efficiency)
    return best


def parts_for(draws: int, size: int) -> int:
    return max(min(draws // (30 + 8 * size), _MOST_PARTS), 1)


def _moments(z: FloatArray, weights: FloatArray) -> tuple[FloatArray, FloatArray]:
    weights = weights / weights.sum()
    mean = z @ weights
    centred = z - mean[:, None]
    covariance = (centred * weights) @ centred.T
    return mean, covariance


def _seeded(z: FloatArray, weights: FloatArray, parts: int, rng: np.random.Generator) -> FloatArray:
    """Each draw given to the nearest of some centres, chosen as in k-means++."""
    if parts == 1:
        return np.ones((1, len(weights)))
    scaled, distances, odds = z / (z.std(axis=1, keepdims=True) + 1e-300), [], weights
    for _ in range(parts):
        centre = rng.choice(len(odds), p=odds / odds.sum())
        distances.append(((scaled - scaled[:, [centre]]) ** 2).sum(axis=0))
        odds = weights * (np.min(distances, axis=0) + 1e-12)
    return np.asarray(np.eye(parts)[:, np.argmin(distances, axis=0)])
