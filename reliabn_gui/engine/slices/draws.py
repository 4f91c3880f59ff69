"""Joint draws of all uncertain numbers: one draw of a table serves every slice."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.learning.warp import Warp, knots_of
from reliabn_gui.engine.uncertainty.joint import CHAINS, Block, Joint
from reliabn_gui.engine.uncertainty.predictive import Shift
from reliabn_gui.engine.uncertainty.streams import stream
from reliabn_gui.model import special
from reliabn_gui.model.priors.base import Distribution, Scored, pair, stratified_scores
from reliabn_gui.model.priors.beta import Beta
from reliabn_gui.model.priors.dirichlet import Dirichlet
from reliabn_gui.model.priors.mixture import Mixture
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.values import FloatArray

ROUNDS = 4
_POOL = 2**14
_LIGHT, _NOTABLE_SHARE, _POWER = 0.02, 0.005, 3
"""A light part of a mixture counts if it has this share in the chance of so many like events."""

Quantiles = tuple[int, Callable[[FloatArray], FloatArray]]
"""A number of standard normal scores, and the map from those to a distribution's components."""


class LightPart(NamedTuple):
    """Of a linear pool. Plain draws may miss it altogether, and then show no sign of it."""

    share: float
    """The largest that it has in the mean of a component."""
    coordinate: int
    score: float


class _Scores:
    """The density of independent normal scores, which can be moved into a tail."""

    def __init__(self, parts: list[Quantiles], light: list[LightPart]) -> None:
        self.light = light
        self._parts, self._ends = parts, np.cumsum([size for size, _ in parts])
        self.cost = 0.01 * float(self._ends[-1])

    def __call__(self, z: FloatArray, poll: Poll = keep_going) -> FloatArray:
        return np.asarray(-(z**2).sum(axis=0) / 2)

    def values(self, z: FloatArray) -> FloatArray:
        scores = np.split(z, self._ends[:-1])
        return np.vstack([at(own) for (_, at), own in zip(self._parts, scores, strict=True)])


def joint_of(posterior: Posterior, draws: int, poll: Poll) -> Joint | None:
    """The fit's own draws, and some rounds of draws of what it did not sample.

    None if all is exact.
    """
    count = whole_chains(draws)
    atoms, blocks = posterior.atoms, [group.block for group in posterior.sampled]
    order = [atom for group in posterior.sampled for atom in group.atoms.tolist()]
    sampled, parts, scores = set(order), list[Quantiles](), list[FloatArray]()
    light: list[LightPart] = []
    used = {atom for table in atoms.of_rows.values() for atom in table.ravel().tolist()}
    for number, unknown in enumerate(atoms.unknowns):
        if unknown.atoms.start not in sampled and not used.isdisjoint(unknown.atoms):
            poll()
            rng = stream(posterior.seed, "slices", unknown.node, unknown.row)
            distribution = posterior.distribution(number)
            light += _light_parts(distribution, sum(size for size, _ in parts))
            parts.append(_quantiles(distribution, rng))
            scores += [stratified_scores(rng, count) for _ in range(ROUNDS * parts[-1][0])]
            order += unknown.atoms
    if parts:
        blocks.append(_in_rounds(_Scores(parts, light), np.reshape(scores, (-1, ROUNDS * count))))
    places = np.full(atoms.count + 1, NONE)
    places[order] = np.arange(len(order))
    return Joint(blocks, {n: places[own] for n, own in atoms.of_rows.items()}) if blocks else None


def light_shifts(joint: Joint) -> list[tuple[float, Shift]]:
    """What moves the draws to each light part, with its share; the largest first."""
    number, block = len(joint.blocks) - 1, joint.blocks[-1]
    parts = block.density.light if isinstance(block.density, _Scores) else []
    places = np.arange(len(block.z))[:, None]
    return [
        (part.share, {number: np.where(places == part.coordinate, part.score, 0)})
        for part in sorted(parts, reverse=True)
    ]


def whole_chains(draws: float) -> int:
    return math.ceil(draws / CHAINS) * CHAINS


def _in_rounds(density: _Scores, scores: FloatArray) -> Block:
    """It hands out the draws in this order, so that each round is stratified by itself."""
    z = np.empty_like(scores)
    block = Block(density, z.reshape(len(z), -1, CHAINS))
    z[:, block.places(np.arange(z.shape[1]))] = scores
    return block


def _quantiles(distribution: Distribution, rng: np.random.Generator) -> Quantiles:
    if isinstance(distribution, Beta):  # a spline is far quicker than inverting it
        warp = Warp(knots_of(distribution)[None])
        return 1, lambda z: pair(warp(z, False)[0][0])
    if isinstance(distribution, Mixture) and (
        not isinstance(distribution, Scored) or _light_parts(distribution, 0)
    ):
        return _chosen(distribution, rng)
    if isinstance(distribution, Scored):
        return distribution.dimensions, distribution.from_scores
    if isinstance(distribution, Dirichlet):
        return _sticks(np.array(distribution.counts))
    pool = distribution.draws(rng, _POOL)
    return 1, lambda z: pool[:, (special.ndtr(z[0]) * _POOL).astype(np.intp) % _POOL]


def _by_weight(mixture: Mixture[Distribution]) -> tuple[list[Distribution], FloatArray, FloatArray]:
    """The heaviest part first, with the weight of each, and of it and all later ones."""
    order = np.argsort(mixture.weights)[::-1]
    weights = np.array(mixture.weights)[order]
    return [mixture.parts[each] for each in order], weights, weights[::-1].cumsum()[::-1]


def _light_parts(distribution: Distribution, coordinate: int) -> list[LightPart]:
    if not isinstance(distribution, Mixture):
        return []
    parts, weights, tails = _by_weight(distribution)
    means = np.array([part.means for part in parts])
    means = means / np.maximum(means.max(axis=0), 1e-300)
    terms = (weights[:, None] * means**power for power in (1, _POWER))
    shares, raised = ((t / np.maximum(t.sum(axis=0), 1e-300)).max(axis=1) for t in terms)
    is_light = (weights < _LIGHT) & (raised > np.maximum(_NOTABLE_SHARE, 2 * weights))
    scores = -special.ndtri(tails - weights / 2)
    return [LightPart(shares[k], coordinate, scores[k]) for k in np.flatnonzero(is_light)]


def _chosen(mixture: Mixture[Distribution], rng: np.random.Generator) -> Quantiles:
    """The first score picks a part, the light ones in its upper tail. The others draw from it."""
    parts, _, tails = _by_weight(mixture)
    own, bounds = [_quantiles(part, rng) for part in parts], -special.ndtri(tails[1:])

    def at(z: FloatArray) -> FloatArray:
        values = np.array([of_part(z[1 : 1 + size]) for size, of_part in own])
        return np.asarray(values[np.searchsorted(bounds, z[0]), :, np.arange(z.shape[1])].T)

    return 1 + max(size for size, _ in own), at


def _sticks(counts: FloatArray) -> Quantiles:
    """Each state takes a share, with an independent Beta, of what the earlier ones left."""
    *states, last = np.flatnonzero(counts).tolist()
    shares = (Beta(float(counts[state]), float(counts[state + 1 :].sum())) for state in states)
    warp = Warp(np.array([knots_of(share) for share in shares]))

    def at(z: FloatArray) -> FloatArray:
        logits, values = warp(z, False)[0], np.zeros((len(counts), z.shape[1]))
        left = np.cumprod(np.vstack([np.ones(z.shape[1]), special.expit(-logits)]), axis=0)
        values[states], values[last] = left[:-1] * special.expit(logits), left[-1]
        return values

    return len(states), at
