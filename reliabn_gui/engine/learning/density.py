"""A group's log posterior density, for a batch of points at once."""

import hashlib
from collections.abc import Callable, Sequence

import numpy as np

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.learning.real_priors import Coordinate
from reliabn_gui.engine.learning.real_space import RealSpace
from reliabn_gui.engine.learning.space import Point, Space
from reliabn_gui.engine.learning.terms import Term
from reliabn_gui.model.life.marginals import LARGEST_LOG
from reliabn_gui.model.priors.base import Distribution
from reliabn_gui.model.values import FloatArray

_CACHED_NUMBERS = 40_000
_LEAST_CHUNK = 128
_PROBES = 4
_HARD_PULL = 3


class _Both:
    """Probabilities, and then reals."""

    def __init__(self, first: Space, second: RealSpace) -> None:
        self._first, self._second, count = first, second, len(first.signed)
        self.size = first.size + second.size
        self.atoms = first.atoms + [slice(count + s.start, count + s.stop) for s in second.atoms]
        self.towards_rare = np.append(first.towards_rare, second.towards_rare)
        self.signed = np.append(first.signed, second.signed)
        self.overhead, self.cost = first.overhead + second.overhead, first.cost + second.cost

    def logs(self, z: FloatArray) -> FloatArray:
        cut = self._first.size
        return np.vstack([self._first.logs(z[:cut]), self._second.logs(z[cut:])])

    def at(self, z: FloatArray, with_gradient: bool = False) -> Point:
        cut = self._first.size
        one, other = self._first.at(z[:cut], with_gradient), self._second.at(z[cut:], with_gradient)

        def gradient(by_logs: FloatArray) -> FloatArray:
            count = len(one.logs)
            return np.vstack([one.gradient(by_logs[:count]), other.gradient(by_logs[count:])])

        return Point(np.vstack([one.logs, other.logs]), one.log_prior + other.log_prior, gradient)


class Density:
    """Points are columns. The log density lacks its constant, and is -inf where the prior ends."""

    def __init__(
        self,
        priors: Sequence[Distribution],
        counts: FloatArray,
        terms: Sequence[Term],
        reals: Sequence[Coordinate] = (),
    ) -> None:
        real_space = RealSpace(reals) if reals else None

        def space(shaping: FloatArray) -> Space | RealSpace | _Both:
            if real_space is None:
                return Space(priors, shaping)
            return _Both(Space(priors, shaping), real_space) if priors else real_space

        self._space, self._counts, self._terms = space(counts), counts, terms
        self.size = self._space.size
        # Counts can be one side of the story: an OR's successes count for each part, and its
        # failures do not. Where other data pull hard against them, the prior is a better guide.
        pulls, shaping = self.with_gradient(np.zeros((self.size, 1)))[1], counts.copy()
        for coordinate in np.flatnonzero(np.abs(pulls) > _HARD_PULL):
            shaping[self._space.atoms[coordinate]] = 0
        if not np.array_equal(shaping, counts):
            self._space = space(shaping)
        self.signed = self._space.signed
        self.atoms, self.towards_rare = self._space.atoms, self._space.towards_rare
        self.overhead = self._space.overhead + sum(term.overhead for term in terms)
        self.cost = self._space.cost + sum(term.cost for term in terms)
        """As for a term: rough microseconds."""
        width = max([2 * self.size, *(term.width for term in terms)])
        least = _LEAST_CHUNK if width > 20_000 else int(self.overhead / self.cost * 4)
        self._chunk = max(_CACHED_NUMBERS // width, least, _LEAST_CHUNK)

    def __call__(self, z: FloatArray, poll: Poll = keep_going) -> FloatArray:
        return self._in_chunks(self._value, z, poll)

    def with_gradient(self, z: FloatArray) -> tuple[FloatArray, FloatArray]:
        with np.errstate(all="ignore"):
            logs, value, gradient_of = self._space.at(z, with_gradient=True)
            value += self._counts @ logs
            by_logs = np.repeat(self._counts[:, None], z.shape[1], axis=1)
            for term in self._terms:
                own, by_own = term.with_gradient(logs)
                value += own
                by_logs += by_own
            gradient = gradient_of(by_logs)
            if not (valid := np.isfinite(value + gradient.sum(axis=0))).all():
                value[~valid], gradient[:, ~valid] = -np.inf, 0
        return value, gradient

    def logs(self, z: FloatArray, poll: Poll = keep_going) -> FloatArray:
        """Of the atoms, but that a signed one stands for itself."""
        return self._in_chunks(self._space.logs, z, poll)

    def values(self, z: FloatArray) -> FloatArray:
        """Of the atoms."""
        logs = self.logs(z)
        return np.exp(np.minimum(logs, LARGEST_LOG), out=logs, where=~self.signed[:, None])

    def log_likelihood(self, logs: FloatArray) -> FloatArray:
        """But for the exposures, which count as part of the prior here."""
        return np.asarray(sum((term.value(logs) for term in self._terms), self._counts @ logs))

    def fingerprint(self) -> bytes:
        """The same for the same density: its atoms, value and gradient at some fixed points."""
        z = np.random.default_rng(0).normal(0, 0.5, (self.size, _PROBES))
        return hashlib.sha256(np.vstack([self.logs(z), *self.with_gradient(z)]).tobytes()).digest()

    def _value(self, z: FloatArray) -> FloatArray:
        logs, value, _ = self._space.at(z)
        value += self._counts @ logs
        for term in self._terms:
            value += term.value(logs)
        return np.where(np.isfinite(value), value, -np.inf)

    def _in_chunks(
        self, function: Callable[[FloatArray], FloatArray], z: FloatArray, poll: Poll
    ) -> FloatArray:
        parts = []
        with np.errstate(all="ignore"):
            for start in range(0, z.shape[1], self._chunk):
                poll()
                parts.append(function(z[:, start : start + self._chunk]))
        return np.concatenate(parts, axis=-1)
