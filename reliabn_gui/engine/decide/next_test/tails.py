"""Reaching the draws that carry the variance of a rare event."""

from collections.abc import Iterator

import numpy as np

from reliabn_gui.engine.decide.next_test.draws import Draws
from reliabn_gui.engine.uncertainty.spread import effective_draws
from reliabn_gui.engine.uncertainty.streams import stream
from reliabn_gui.model.values import FloatArray

ROUNDS = 3
_LOPSIDED = 0.08
_MOST_STARTS, _STEPS, _FARTHEST, _APART = 64, 4, 8.0, 0.8
_DIFFERENCE, _NEGLIGIBLE = 0.05, 0.1
_WORK_ON_DENSITIES, _MOST_SHIFTS, _FAR = 2e6, 160, 1.5
_PART_OF_THE_WAY = 0.55


def rarer_side(draws: Draws) -> int:
    """The one of the target's two probabilities that keeps its digits."""
    return int((draws.sides @ draws.weights).argmin())


def reach_for_variance(draws: Draws) -> None:
    side = rarer_side(draws)
    for number in range(1, ROUNDS):
        values, weights = draws.sides[side], draws.weights
        carried = weights * (values - weights @ values) ** 2
        if carried.any() and effective_draws(carried / carried.max()) < _LOPSIDED * draws.count:
            draws.add(_peaks(draws, side, carried / carried.sum()))
        elif number == 1:
            draws.add([])


def _peaks(draws: Draws, side: int, carried: FloatArray) -> list[FloatArray]:
    """The shifts to where density × (q − q at the centre)² peaks, and to part of the way there.

    If the density is normal, a peak lies at twice the covariance times the slope of the logarithm
    of that difference. A tree has one for each cut set that matters.
    """
    space, plain = draws.space, draws.z[:, : draws.round]
    if not space.size:
        return []
    centre, spreads = plain.mean(axis=1), np.maximum(plain.std(axis=1), 1e-12)
    correlations = [(rows, np.atleast_2d(np.corrcoef(plain[rows]))) for _, rows in space.blocks]

    def target(moves: FloatArray) -> FloatArray:
        return space.side(side, centre[:, None] + spreads[:, None] * moves)

    count = min(_MOST_STARTS, max(draws.round // (2 * space.size + 2), 2))
    rng = stream(space.settings.seed, "peaks", draws.count)
    starts = np.unique(rng.choice(draws.count, count, p=carried))
    moves = (draws.z[:, starts] - centre[:, None]) / spreads[:, None]
    base = target(np.zeros((space.size, 1))).item()
    nudges = np.hstack([np.zeros((space.size, 1)), _DIFFERENCE * np.eye(space.size)])
    for step in range(_STEPS):
        found = target((moves[:, :, None] + nudges[:, None]).reshape(space.size, -1))
        logs = np.log(np.abs(found - base) + 0.1 * base + 1e-300).reshape(len(starts), -1)
        wanted = 2 * (logs[:, 1:] - logs[:, :1]).T / _DIFFERENCE
        for rows, correlation in correlations:
            wanted[rows] = np.nan_to_num(correlation) @ wanted[rows]
        wanted /= np.maximum(np.linalg.norm(wanted, axis=0) / _FARTHEST, 1)
        moves = (moves + wanted) / 2 if step else wanted
    peaks: list[FloatArray] = []
    for move in np.where(np.abs(moves) > _NEGLIGIBLE, moves, 0).T:
        if all(np.linalg.norm(move - other) > _APART for other in peaks):
            peaks.append(move)
    shifts = [share * peak for peak in peaks for share in (1, _PART_OF_THE_WAY)]
    shifts += [shift for peak in peaks for shift in _for_single_parts(peak)]
    cost = 2 * draws.count * sum(block.density.cost for block, _ in space.blocks)
    most = int(np.clip(_WORK_ON_DENSITIES / max(cost, 1), 2, _MOST_SHIFTS))
    return [spreads * shift for shift in shifts[:most]]


def _for_single_parts(peak: FloatArray) -> Iterator[FloatArray]:
    """A test's rare results come from one part's tail, with the others where the means are made."""
    far = np.flatnonzero(np.abs(peak) > _FAR)
    for coordinate in far if len(far) > 1 else ():
        for share in (0, 0.5):
            yield np.where(np.arange(len(peak)) == coordinate, peak, share * peak)
