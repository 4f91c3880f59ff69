"""Joint draws of all uncertain numbers: one draw of a table serves every slice."""

import math
from collections.abc import Callable

import numpy as np

from reliabn_gui.engine.cancel import Poll, keep_going
from reliabn_gui.engine.learning.posterior import Posterior
from reliabn_gui.engine.learning.warp import Warp, knots_of
from reliabn_gui.engine.uncertainty.joint import CHAINS, Block, Joint
from reliabn_gui.engine.uncertainty.streams import stream
from reliabn_gui.model import special
from reliabn_gui.model.priors.base import Distribution, Scored, pair, stratified_scores
from reliabn_gui.model.priors.beta import Beta
from reliabn_gui.model.priors.dirichlet import Dirichlet
from reliabn_gui.model.priors.uncertainty import NONE
from reliabn_gui.model.values import FloatArray

ROUNDS = 4
_POOL = 2**14

Quantiles = tuple[int, Callable[[FloatArray], FloatArray]]
"""A number of standard normal scores, and the map from those to a distribution's components."""


class _Scores:
    """The density of independent normal scores, which can be moved into a tail."""

    def __init__(self, parts: list[Quantiles]) -> None:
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
    used = {atom for table in atoms.of_rows.values() for atom in table.ravel().tolist()}
    for number, unknown in enumerate(atoms.unknowns):
        if unknown.atoms.start not in sampled and not used.isdisjoint(unknown.atoms):
            poll()
            rng = stream(posterior.seed, "slices", unknown.node, unknown.row)
            parts.append(_quantiles(posterior.distribution(number), rng))
            scores += [stratified_scores(rng, count) for _ in range(ROUNDS * parts[-1][0])]
            order += unknown.atoms
    if parts:
        blocks.append(_in_rounds(_Scores(parts), np.reshape(scores, (-1, ROUNDS * count))))
    places = np.full(atoms.count + 1, NONE)
    places[order] = np.arange(len(order))
    return Joint(blocks, {n: places[own] for n, own in atoms.of_rows.items()}) if blocks else None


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
    if isinstance(distribution, Scored):
        return distribution.dimensions, distribution.from_scores
    if isinstance(distribution, Dirichlet):
        return _sticks(np.array(distribution.counts))
    pool = distribution.draws(rng, _POOL)
    return 1, lambda z: pool[:, (special.ndtr(z[0]) * _POOL).astype(np.intp) % _POOL]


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
