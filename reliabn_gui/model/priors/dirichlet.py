"""The Dirichlet distribution, for rows of more than two states."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.numbers import format_rounded
from reliabn_gui.model.priors.base import Distribution, Rule, check_number
from reliabn_gui.model.priors.beta import LEAST_SHAPE, MOST_SHAPE, Beta
from reliabn_gui.model.priors.quadrature import points_for
from reliabn_gui.model.values import FloatArray

_MOST_POINTS = 5000
# Gamma variates of smaller shapes can all underflow to 0.
_LEAST_PLAIN_SHAPE = 0.1


@dataclass(frozen=True, init=False)
class Dirichlet(Distribution):
    """One count for each state. A state with count 0 is impossible."""

    counts: tuple[float, ...]

    def __init__(self, counts: Iterable[float]) -> None:
        counts = tuple(counts)
        for count in filter(None, counts):
            check_number(count, "Each count of a Dirichlet that is not 0", LEAST_SHAPE, MOST_SHAPE)
        if not any(counts):
            raise ModelError("At least one state must be possible.")
        object.__setattr__(self, "counts", tuple(map(float, counts)))

    @property
    def means(self) -> FloatArray:
        return np.asarray(np.divide(self.counts, sum(self.counts)))

    def marginal(self, component: int) -> Beta | None:
        own, others = (
            self.counts[component],
            sum(self.counts[:component] + self.counts[component + 1 :]),
        )
        return Beta(own, others) if own and others else None

    def draws(self, rng: np.random.Generator, count: int) -> FloatArray:
        return DirichletRows(np.array([self.counts]), rng).next(count).squeeze(0)

    def rule(self, degree: int) -> Rule | None:
        """Each state takes a share, with an independent Beta, of what the earlier ones left."""
        *possible, last = np.flatnonzero(self.counts).tolist()
        if points_for(degree) ** len(possible) > _MOST_POINTS:
            return None
        points, weights = np.eye(len(self.counts))[:, [last]], np.ones(1)
        for state in possible:
            share = Beta(self.counts[state], sum(self.counts[state + 1 :])).rule(degree)
            if share is None:
                return None
            left = points[last]
            points = np.repeat(points, len(share.weights), axis=1)
            points[last], points[state] = (np.outer(left, part).ravel() for part in share.points)
            weights = np.outer(weights, share.weights).ravel()
        return Rule(points, weights)

    def describe(self) -> str:
        return f"Dirichlet({', '.join(map(format_rounded, self.counts))})"


class DirichletRows:
    """A stream of draws for many rows at once. How it is cut into chunks changes no draw."""

    def __init__(self, counts: FloatArray, rng: np.random.Generator) -> None:
        self._counts, self._rng = counts, rng
        self._is_plain = counts.max(axis=1).min() >= _LEAST_PLAIN_SHAPE
        self._uniforms = rng if self._is_plain else rng.spawn(1)[0]

    def next(self, count: int) -> FloatArray:
        """As (row, state, draw)."""
        counts, shape = self._counts, (count, *self._counts.shape)
        if self._is_plain:
            gammas = self._rng.standard_gamma(counts, shape)
        else:
            with np.errstate(divide="ignore"):
                logs = np.log(self._rng.standard_gamma(counts + 1, shape))
                logs -= self._uniforms.standard_exponential(shape) / counts
            gammas = np.exp(logs - logs.max(axis=2, keepdims=True))
        draws = np.ascontiguousarray(np.moveaxis(gammas, 0, -1))
        draws /= draws.sum(axis=1, keepdims=True)
        return draws
