"""Bayesian melding (Poole and Raftery, 2000), on the scale of the log-odds.

The priors imply a density q for a system's probability, and an expert states a density d. The
factor d / q, to the power of the expert's weight, gives that probability their logarithmic pool as
its prior. q has no closed form, and is estimated from weighted draws.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.learning.atoms import Atoms
from reliabn_gui.engine.learning.groups import Group
from reliabn_gui.engine.learning.shaping import density_of
from reliabn_gui.engine.uncertainty.spread import weighted_quantiles
from reliabn_gui.model import special
from reliabn_gui.model.data.judgements import Claim
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.values import FloatArray

_MOST_DRAWS, _FEWEST_DRAWS, _MOST_WORK = 2**17, 2**15, 3e6
_LEAST_EFFECTIVE = 50
_SHIFTS = (-5.0, -2.5, 2.5, 5.0)
_DIFFERENCE = 1e-5
_MOST_OUTSIDE, _MOST_ERROR = 0.02, 0.1
_BEND = 4.0


@dataclass(frozen=True, eq=False)
class Estimated:
    """A log density that is straight between points, and goes on straight beyond them."""

    points: FloatArray
    logs: FloatArray
    errors: FloatArray
    """Relative, from the draws and from the curvature between the points."""
    draws: int

    @classmethod
    def of(cls, values: FloatArray, weights: FloatArray) -> "Estimated":
        """By a histogram whose bins are even in the normal score, so that they reach far out."""
        kept = np.isfinite(values) & (weights > 0)
        values, weights = values[kept], weights[kept] / weights[kept].sum()
        levels = special.ndtr(np.arange(-7, 7.1, 0.25)).tolist()
        edges = np.unique(weighted_quantiles(values[None], weights, levels))
        bins = np.searchsorted(edges, values)
        masses, squares = (
            np.bincount(bins, w, len(edges) + 1)[1:-1] for w in (weights, weights**2)
        )
        sound = np.flatnonzero((masses > 0) & (masses**2 >= _LEAST_EFFECTIVE * squares))
        if len(sound) < 4:
            raise ModelError("The priors leave too little doubt about it to estimate its density.")
        middles, masses = (edges[sound] + edges[sound + 1]) / 2, masses[sound]
        logs = np.log(masses / np.diff(edges)[sound])
        between = logs[:-2] + np.diff(middles)[:-1] * (logs[2:] - logs[:-2]) / (
            middles[2:] - middles[:-2]
        )
        errors = np.hypot(
            np.sqrt(squares[sound]) / masses, np.pad(logs[1:-1] - between, 1, "edge") / 4
        )
        return cls(middles, logs, errors, len(values))

    def log_density(self, x: FloatArray) -> FloatArray:
        points, logs = self.points, self.logs
        rise = max((logs[2] - logs[0]) / (points[2] - points[0]), 0)
        fall = min((logs[-1] - logs[-3]) / (points[-1] - points[-3]), 0)
        beyond = rise * np.minimum(x - points[0], 0) + fall * np.maximum(x - points[-1], 0)
        return np.asarray(np.interp(x, points, logs) + beyond)


class Implied:
    """The density of the log-odds, estimated on a scale that turns logarithmic far out.

    There the log-odds of a failure grow like rate × time, and so have a tail that is heavier than
    any exponential. An estimate with a lighter one would make d / q grow without bound.
    """

    def __init__(self, logits: FloatArray, weights: FloatArray) -> None:
        own = self._estimated = Estimated.of(np.arcsinh(logits / _BEND), weights)
        self.points: FloatArray = _BEND * np.sinh(own.points)
        self.errors, self.draws = own.errors, own.draws

    def log_density(self, logits: FloatArray) -> FloatArray:
        bent = self._estimated.log_density(np.arcsinh(logits / _BEND))
        return np.asarray(bent - np.log(np.hypot(logits, _BEND)))


def implied_prior(
    atoms: Atoms, groups: Sequence[Group], rng: np.random.Generator, poll: Poll
) -> Implied:
    """Of the sum of the groups' terms. Half the draws are moved towards its two tails."""
    nothing = np.zeros(atoms.count)
    priors = [density_of(atoms, Group(g.unknowns, g.atoms), nothing, nothing) for g in groups]
    cost = sum(each.cost for each in priors) + sum(t.cost for g in groups for t in g.terms)
    count = int(np.clip(_MOST_WORK / cost, _FEWEST_DRAWS, _MOST_DRAWS))
    ends = np.cumsum([0, *(each.size for each in priors)])

    def measured(z: FloatArray) -> tuple[FloatArray, FloatArray]:
        values, log_priors = np.zeros((2, z.shape[1]))
        for prior, group, own in zip(priors, groups, np.split(z, ends[1:-1]), strict=True):
            logs = prior.logs(own, poll)
            with np.errstate(all="ignore"):
                values += sum(term.value(logs) for term in group.terms)
            log_priors += prior(own, poll)
        return values, log_priors

    chunk = 2**12
    z = rng.standard_normal((ends[-1], chunk))
    direction = z @ special.ndtri((measured(z)[0].argsort().argsort() + 0.5) / chunk)
    direction /= np.linalg.norm(direction)
    shifts = np.array([0.0] * len(_SHIFTS) + [*_SHIFTS])[:, None]
    values, log_weights = [], []
    for _ in range(count // chunk):
        z = rng.standard_normal((ends[-1], chunk))
        # Stratified along the direction that matters, which takes most of the noise away.
        scores = special.ndtri(
            (np.arange(chunk // len(shifts)) + rng.random()) / (chunk // len(shifts))
        )
        along = (shifts + scores).ravel()
        z += direction[:, None] * (along - direction @ z)
        own, log_priors = measured(z)
        proposal = np.logaddexp.reduce(shifts * along - shifts**2 / 2) - (z**2).sum(axis=0) / 2
        values.append(own)
        log_weights.append(log_priors - proposal)
    logs = np.concatenate(log_weights)
    return Implied(np.concatenate(values), np.exp(logs - logs.max()))


@dataclass(frozen=True, eq=False)
class Melded:
    claim: Claim
    implied_weight: float
    implied: Implied
    unknowns: set[int]
    steps: int = 10
    layers: int = 3

    def log_factor(self, logits: FloatArray) -> FloatArray:
        if self.implied_weight == 1:
            return np.zeros(logits.shape)
        stated = self.claim.distribution.log_density(logits.ravel()).reshape(logits.shape)
        return (1 - self.implied_weight) * (stated - self.implied.log_density(logits))

    def log_density(self, logits: FloatArray) -> FloatArray:
        """Of the melded prior, up to a constant."""
        return self.log_factor(logits) + self.implied.log_density(logits)

    def evaluate(self, log_p: FloatArray, with_gradient: bool) -> tuple[FloatArray, FloatArray]:
        logits = log_p[0] - log_p[1]
        if not with_gradient:
            return self.log_factor(logits), log_p
        below, value, above = self.log_factor(logits + _DIFFERENCE * np.array([[-1], [0], [1]]))
        slopes = np.nan_to_num((above - below) / (2 * _DIFFERENCE), posinf=0, neginf=0)
        return value, np.array([slopes, -slopes])

    @cached_property
    def edges(self) -> FloatArray:
        """Of fine cells of the log-odds, which cover both the implied and the stated prior."""
        with np.errstate(all="ignore"):
            own = self.claim.distribution.logits(np.linspace(-6, 6, 49))
        marks = np.union1d(self.implied.points, own[np.isfinite(own)])
        places = np.arange(0, len(marks) - 1, 0.125)
        return np.asarray(np.interp(places, np.arange(len(marks)), marks))

    @cached_property
    def histogram(self) -> tuple[FloatArray, FloatArray]:
        """The melded prior: log-odds, and the probability around each."""
        edges = self.edges
        with np.errstate(all="ignore"):
            logits = (edges[:-1] + edges[1:]) / 2
            logs = self.log_density(logits)
        masses = np.exp(logs - logs.max()) * np.diff(edges)
        return logits, masses / masses.sum()

    @property
    def error(self) -> float:
        """The relative standard error of the melded prior's density, where it has its mass."""
        logits, masses = self.histogram
        errors = np.interp(logits, self.implied.points, self.implied.errors)
        return (1 - self.implied_weight) * math.sqrt(errors**2 @ masses)

    @property
    def is_reliable(self) -> bool:
        (logits, masses), points = self.histogram, self.implied.points
        outside = masses[(logits < points[0]) | (logits > points[-1])].sum()
        return bool(outside <= _MOST_OUTSIDE and self.error <= _MOST_ERROR)
