"""One probability after k events in n trials, by quadrature, for priors that are not conjugate."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from reliabn_gui.model import special
from reliabn_gui.model.priors.base import Rule, Scalar, pair
from reliabn_gui.model.priors.beta import Beta
from reliabn_gui.model.priors.tabulated import Tabulated
from reliabn_gui.model.values import FloatArray

_PANELS = 300
_NEGLIGIBLE_LOG_DENSITY = 60
_OFFSETS, _WEIGHTS = np.polynomial.legendre.leggauss(5)
_FAR = np.geomspace(40, 1e7, 60)
_EVERYWHERE = np.concatenate([-_FAR, np.linspace(-40, 40, 81), _FAR])
_SCORES = np.linspace(-8, 8, 65)


class _Grid(NamedTuple):
    edges: FloatArray
    masses: FloatArray
    """As (panel, point); they sum to 1."""
    points: FloatArray
    log_evidence: float


@dataclass(frozen=True)
class Updated(Tabulated):
    """It integrates over a logit: of p or, for a Beta, of p's place between the bounds."""

    prior: Scalar
    events: float
    others: float

    @property
    def log_evidence(self) -> float:
        """Of the trials in the order in which they came."""
        return self._grid.log_evidence

    def logits(self, scores: FloatArray) -> FloatArray:
        log_rest, log_p = self._logs(np.interp(scores, *self._scores))
        return np.asarray(log_p - log_rest)

    def cdf(self, p: ArrayLike) -> FloatArray:
        share = np.clip(np.subtract(p, self._low) / (self._high - self._low), 0, 1)
        scores, places = self._scores
        return special.ndtr(np.interp(special.logit(share), places, scores, -np.inf, np.inf))

    def log_density(self, logits: FloatArray) -> FloatArray:
        log_likelihood = self._log_likelihood(special.log_expit([-logits, logits]))
        return self.prior.log_density(logits) + log_likelihood - self.log_evidence

    def describe(self) -> str:
        return f"{self.prior.describe()}, updated by quadrature"

    @property
    def _low(self) -> float:
        return self.prior.low if isinstance(self.prior, Beta) else 0.0

    @property
    def _high(self) -> float:
        return self.prior.high if isinstance(self.prior, Beta) else 1.0

    @property
    def _unbounded(self) -> Scalar:
        return Beta(self.prior.a, self.prior.b) if isinstance(self.prior, Beta) else self.prior

    def _logs(self, places: FloatArray) -> FloatArray:
        """Of 1 - p and p."""
        logs = special.log_expit([-places, places])
        if not isinstance(self.prior, Beta):
            return logs
        offsets, width = self.prior.stretch
        with np.errstate(divide="ignore"):
            return np.asarray(np.logaddexp(np.log(offsets)[:, None], math.log(width) + logs))

    def _log_likelihood(self, logs: FloatArray) -> FloatArray:
        return np.asarray(self.others * logs[0] + self.events * logs[1])

    def _log_product(self, places: FloatArray) -> FloatArray:
        return self._unbounded.log_density(places) + self._log_likelihood(self._logs(places))

    @cached_property
    def _grid(self) -> _Grid:
        landmarks = np.concatenate([self._unbounded.logits(_SCORES), _EVERYWHERE])
        edges = landmarks = np.unique(landmarks[np.isfinite(landmarks)])
        for _ in range(6):  # each pass closes in on where the product has its mass
            logs = self._log_product(edges)
            matters = np.flatnonzero(logs >= logs.max() - _NEGLIGIBLE_LOG_DENSITY)
            low, high = edges[max(matters[0] - 1, 0)], edges[min(matters[-1] + 1, len(edges) - 1)]
            inside = landmarks[(landmarks > low) & (landmarks < high)]
            edges = np.union1d(np.linspace(low, high, _PANELS), inside)
        halves = np.diff(edges)[:, None] / 2
        points = edges[:-1, None] + halves * (_OFFSETS + 1)
        logs = self._log_product(points.ravel()).reshape(points.shape)
        masses = np.exp(logs - logs.max()) * halves * _WEIGHTS
        return _Grid(edges, masses / masses.sum(), points, logs.max() + math.log(masses.sum()))

    def fine_rule(self) -> Rule:
        points = self._grid.points.ravel()
        values = np.exp(self._logs(points)) if isinstance(self.prior, Beta) else pair(points)
        return Rule(values, self._grid.masses.ravel())

    @cached_property
    def _scores(self) -> tuple[FloatArray, FloatArray]:
        """The panels' edges as normal scores, against which they are nearly a straight line."""
        masses = self._grid.masses.sum(axis=1)
        below, above = masses.cumsum()[:-1], masses[::-1].cumsum()[-2::-1]
        scores = np.where(below < 0.5, special.ndtri(below), -special.ndtri(above))
        return np.maximum.accumulate(np.clip(scores, -38, 38)), self._grid.edges[1:-1]
