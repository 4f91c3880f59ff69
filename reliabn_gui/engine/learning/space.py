"""The unbounded coordinates in which a group is sampled, and its prior there.

Every coordinate gives the logit of a stick: a number v between 0 and 1. A single probability is one
stick. A Dirichlet breaks one off for each state but the last, and these are independent Betas.
"""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.learning.arrays import Matrix
from reliabn_gui.engine.learning.exact import log_beta, updated
from reliabn_gui.engine.learning.warp import Warp, knots_of
from reliabn_gui.model import special
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.priors.alpha_factors import AlphaFactors
from reliabn_gui.model.priors.base import Distribution, Scalar
from reliabn_gui.model.priors.beta import Beta
from reliabn_gui.model.priors.cause_shares import CauseShares
from reliabn_gui.model.priors.dirichlet import Dirichlet
from reliabn_gui.model.priors.lognormal import Lognormal
from reliabn_gui.model.priors.mixture import Mixture, ScalarMixture
from reliabn_gui.model.values import BoolArray, FloatArray, IntArray

_DIFFERENCE = 1e-5


class Point(NamedTuple):
    """Arrays end with the batch axis."""

    logs: FloatArray
    """Of the atoms."""
    log_prior: FloatArray
    """Up to a constant."""
    gradient: Callable[[FloatArray], FloatArray]
    """Of log prior + f for the coordinates, from that of f for the logs."""


class _Blend(NamedTuple):
    """A mixture of Dirichlets: the shapes of each part's sticks, as (part, stick)."""

    sticks: slice
    a: FloatArray
    b: FloatArray
    log_weights: FloatArray


class _Ratios(NamedTuple):
    """Atoms that are one weighted sum of a Dirichlet's atoms over another."""

    sources: IntArray
    atoms: IntArray
    log_weights: FloatArray
    """As (sum, source, 1). The last sum is the denominator of all."""


def _stick_shapes(counts: FloatArray) -> tuple[FloatArray, FloatArray]:
    return counts[..., :-1], counts[..., ::-1].cumsum(axis=-1)[..., -2::-1]


class Space:
    def __init__(self, priors: Sequence[Distribution], counts: FloatArray) -> None:
        """`counts` are the atoms' own. They only help to shape the coordinates."""
        self._shapes: list[tuple[float, float]] = []
        self._knots: list[FloatArray] = []
        self._products: list[tuple[int, int, bool]] = []
        """An atom, a stick, and whether the atom has the factor 1 - v instead of v."""
        self._stretched: dict[int, tuple[float, float]] = {}
        """The atoms that are an offset plus a multiple of their product."""
        self._lognormals: dict[int, tuple[float, float]] = {}
        self._others: dict[int, Scalar] = {}
        self._blends: list[_Blend] = []
        self._ratios: list[_Ratios] = []
        self.atoms: list[slice] = []
        """For each coordinate, those of its unknown."""
        first = 0
        for prior in priors:
            own = slice(first, first + len(prior.means))
            self._add(prior, first, counts[own])
            self.atoms += [own] * (len(self._shapes) - len(self.atoms))
            first = own.stop
        size = self.size = len(self._shapes)
        self.overhead = 90.0 + 300 * len(self._others)
        self.cost = 0.06 * size + 1.0 * len(self._others)
        self._warp = Warp(np.array(self._knots))
        self.towards_rare = np.where([knots[len(knots) // 2] > 0 for knots in self._knots], -1, 1)
        """The direction in which each coordinate makes its rarer outcome likelier."""
        self.signed: BoolArray = np.zeros(first, bool)
        """Whether each atom holds a number that can be negative, in place of a logarithm."""
        self._powers = np.transpose(self._shapes).ravel()
        atoms, sticks, is_rest = np.transpose(self._products)
        self._multiplying = Matrix(atoms, sticks + size * is_rest, 1, (first, 2 * size))
        pure = {atom: scale for atom, (offset, scale) in self._stretched.items() if not offset}
        self._log_scales = np.log([[pure.get(atom, 1.0)] for atom in range(first)])
        self._shifted = np.array([atom for atom in self._stretched if atom not in pure], np.intp)
        self._offsets, self._scales = _columns([self._stretched[a] for a in self._shifted])
        self._lognormal = np.array(list(self._lognormals), np.intp)
        self._mu, self._sigma = _columns(list(self._lognormals.values()))

    def logs(self, z: FloatArray) -> FloatArray:
        return self.at(z).logs

    def at(self, z: FloatArray, with_gradient: bool = False) -> Point:
        size = self.size
        logits, slopes, bends = self._warp(z, with_gradient)
        sticks = np.empty((2 * size, z.shape[1]))
        log_v, log_rest = sticks[:size], sticks[size:]
        np.minimum(logits, 0, out=log_v)
        np.subtract(log_v, logits, out=log_rest)
        excess = np.log1p(np.exp(log_v + log_rest))
        log_v -= excess
        log_rest -= excess
        log_prior = self._powers @ sticks + np.log(slopes).sum(axis=0)
        logs = self._multiplying.times(sticks) + self._log_scales
        if len(self._shifted):
            multiples = self._scales * np.exp(logs[self._shifted])
            values = self._offsets + multiples
            logs[self._shifted] = np.log(values)
        portions = []
        for ratios in self._ratios:
            terms = ratios.log_weights + logs[ratios.sources]
            sums = np.logaddexp.reduce(terms, axis=1)
            logs[ratios.atoms] = sums[:-1] - sums[-1]
            portions.append(np.exp(terms - sums[:, None]))
        if len(self._lognormal):
            scores = (log_v[self._lognormal] - self._mu) / self._sigma
            log_prior -= (scores**2).sum(axis=0) / 2
        for stick, prior in self._others.items():
            log_prior += prior.log_density(logits[stick])
        shares = []
        for own, a, b, log_weights in self._blends:
            parts = a @ log_v[own] + b @ log_rest[own] + log_weights
            total = np.logaddexp.reduce(parts)
            log_prior += total
            shares.append(np.exp(parts - total))

        def gradient(by_logs: FloatArray) -> FloatArray:
            if len(self._shifted):
                by_logs[self._shifted] *= multiples / values
            for ratios, own in zip(self._ratios, portions, strict=True):
                by_ratios = by_logs[ratios.atoms][:, None]
                by_logs[ratios.sources] += (by_ratios * (own[:-1] - own[-1])).sum(axis=0)
            by_sticks = self._multiplying.transposed_times(by_logs) + self._powers[:, None]
            by_v, by_rest = by_sticks[:size], by_sticks[size:]
            if len(self._lognormal):
                by_v[self._lognormal] -= scores / self._sigma
            for blend, share in zip(self._blends, shares, strict=True):
                by_v[blend.sticks] += blend.a.T @ share
                by_rest[blend.sticks] += blend.b.T @ share
            by_logits = by_v * np.exp(log_rest) - by_rest * np.exp(log_v)
            for stick, prior in self._others.items():
                by_logits[stick] += _slope(prior, logits[stick], slopes[stick])
            return np.asarray(by_logits * slopes + bends)

        return Point(logs, log_prior, gradient)

    def _add(self, prior: Distribution, first: int, counts: FloatArray) -> None:
        atoms, stick = np.arange(first, first + len(counts)), len(self._shapes)
        counts = np.maximum(counts, 0)
        if isinstance(prior, Beta):
            shapes = np.array([prior.a, prior.b])
            self._break_off(atoms[::-1].tolist(), shapes, counts[::-1] * prior.is_conjugate)
            if not prior.is_conjugate:
                offsets, width = prior.stretch
                self._stretched |= {first + c: (offsets[c], width) for c in (0, 1)}
        elif isinstance(prior, Lognormal):
            self._products += [(first, stick, True), (first + 1, stick, False)]
            self._add_stick(0, 1, prior)
            self._lognormals[stick] = (prior.mu, prior.sigma)
        elif isinstance(prior, Scalar):
            self._products += [(first, stick, True), (first + 1, stick, False)]
            self._add_stick(0, 0, updated(prior, counts)[0].marginal(1) or prior)
            self._others[stick] = prior
        elif isinstance(prior, Dirichlet):
            possible = np.flatnonzero(prior.counts)
            shapes = np.array(prior.counts)[possible]
            self._break_off(atoms[possible].tolist(), shapes, counts[possible])
        elif isinstance(prior, AlphaFactors):
            self._add(prior.alphas, first, counts[: prior.size])
            sources, ratios = (np.flatnonzero(m) for m in np.split(prior.means, [prior.size]))
            sums = np.vstack([prior.numerators[ratios], prior.weights])[:, sources, None]
            with np.errstate(divide="ignore"):
                self._ratios.append(
                    _Ratios(atoms[sources], atoms[prior.size + ratios], np.log(sums))
                )
        elif isinstance(prior, CauseShares):
            earlier = len(self._products)
            self._break_off(atoms[1::2].tolist(), np.array(prior.counts), 0 * counts[1::2])
            self._products += [(atom - 1, s, rest) for atom, s, rest in self._products[earlier:]]
            for atom, scale in zip(atoms[1::2].tolist(), prior.scales, strict=True):
                self._stretched |= {atom - 1: (1.0, -scale), atom: (0.0, scale)}
        else:
            assert isinstance(prior, Mixture)
            self._add_blend(prior, first, counts)

    def _add_stick(self, a: float, b: float, like: Scalar) -> None:
        self._shapes.append((a, b))
        self._knots.append(knots_of(like))

    def _link(self, atoms: list[int]) -> None:
        """Each atom takes its stick's share of what the earlier ones left."""
        start = len(self._shapes)
        for place, atom in enumerate(atoms):
            self._products += [(atom, start + earlier, True) for earlier in range(place)]
            self._products += [(atom, start + place, False)] * (place < len(atoms) - 1)

    def _break_off(self, atoms: list[int], shapes: FloatArray, counts: FloatArray) -> None:
        self._link(atoms)
        both = np.transpose([*_stick_shapes(shapes), *_stick_shapes(shapes + counts)])
        for a, b, updated_a, updated_b in both.tolist():
            self._add_stick(a, b, Beta(updated_a, updated_b))

    def _add_blend(self, prior: "Mixture[Distribution]", first: int, counts: FloatArray) -> None:
        parts = np.array([part.counts for part in prior.parts if isinstance(part, Dirichlet)])
        if len(parts) < len(prior.parts) or np.ptp(1.0 * (parts > 0), axis=0).any():
            raise ModelError(
                f"The pool {prior.describe()} cannot be learnt from indirect data, because its "
                "experts disagree on which states are possible. Give each such state a small "
                "share, or use the logarithmic pool."
            )
        possible, start = np.flatnonzero(parts[0]), len(self._shapes)
        parts = parts[:, possible]
        self._link((first + possible).tolist())
        log_weights = np.log(prior.weights) - [log_beta(part) for part in parts]
        later = parts + counts[possible]
        weights = special.softmax(log_weights + [log_beta(part) for part in later]) + 1e-12
        for a, b in zip(*map(np.transpose, _stick_shapes(later)), strict=True):
            betas = tuple(map(Beta, a.tolist(), b.tolist()))
            self._add_stick(0, 0, ScalarMixture(betas, tuple(weights / weights.sum())))
        sticks = slice(start, len(self._shapes))
        self._blends.append(_Blend(sticks, *_stick_shapes(parts), log_weights[:, None]))


def _columns(pairs: list[tuple[float, float]]) -> tuple[FloatArray, FloatArray]:
    table = np.reshape(pairs, (-1, 2))
    return table[:, :1], table[:, 1:]


def _slope(prior: Scalar, logits: FloatArray, scales: FloatArray) -> FloatArray:
    """Of the log density, by a central difference, which is 0 across the edge of a range."""
    steps = _DIFFERENCE * np.minimum(scales, 1 + np.abs(logits))
    below, above = np.split(prior.log_density(np.concatenate([logits - steps, logits + steps])), 2)
    return np.asarray(np.nan_to_num((above - below) / (2 * steps), posinf=0, neginf=0))
