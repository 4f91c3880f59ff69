"""Searching a posterior for all of its humps, before it is sampled.

When a system fails more often than its priors allow, each part that could be to blame makes a hump,
far out in that part's tail. Chains that all start in one agree with each other and are wrong, which
no diagnostic can see. So the search climbs from the tail of every coordinate and every subsystem.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from reliabn_gui.engine.cancel import Poll
from reliabn_gui.engine.learning.density import Density
from reliabn_gui.model.values import BoolArray, FloatArray

MOST_HUMPS = 100
_OUTWARDS = np.concatenate([np.arange(0.5, 8.5, 0.5), [9, 10, 12, 15, 20, 30]])
_ALONG = np.concatenate([-_OUTWARDS[::-1], [0], _OUTWARDS])
_RANDOM_STARTS, _MOST_STARTS, _CLIMBS = 12, 600, 40
_NEGLIGIBLE_DENSITY, _NEGLIGIBLE_MASS, _VALLEY = 25, 1e-7, 2
_MOST_SHAPED_SIZE = 400
_LEAST_PRECISION = 0.3
_BEFORE_CLIMBING = 300
_SUSPECTED, _BLAMED, _MOST_CLEARED = 2, 3, 6
_MOST_SHOULDERS, _MOST_SIZE_FOR_SHOULDERS, _LOWEST_SHOULDER, _UNREACHED = 12, 60, 12, 5
_SCATTERED_NUMBERS, _TRIPLES = 400, 8000
_NUMBERS_AT_ONCE = 2_000_000


class Hump(NamedTuple):
    peak: FloatArray
    covariance: FloatArray | None
    """Of the normal distribution that matches it at the peak; None in very many dimensions."""
    share: float
    """Roughly, of the posterior."""
    is_shoulder: bool = False
    """No valley parts it from a higher one, but that one's shape does not reach here."""

    @property
    def is_within_the_prior(self) -> bool:
        """Whether plain draws from the prior come here often."""
        size = len(self.peak)
        return bool(np.abs(self.peak).max() < _BLAMED and self.peak @ self.peak < 6 + 1.5 * size)


class _Top(NamedTuple):
    point: FloatArray
    height: float
    covariance: FloatArray | None
    is_shoulder: bool = False


def are_too_many(humps: Sequence[Hump]) -> bool:
    """Then the search has stopped, and there may be any number more."""
    return sum(not each.is_shoulder for each in humps) > MOST_HUMPS


def find_humps(
    density: Density, suspects: BoolArray, rng: np.random.Generator, poll: Poll
) -> list[Hump]:
    """The heaviest first. `suspects` has a row of coordinates for each subsystem."""
    size = density.size
    at_random = rng.random((_RANDOM_STARTS, size)) < 0.5
    lines = np.unique(np.vstack([np.eye(size, dtype=bool), suspects, at_random]), axis=0)
    scattered = rng.normal(0, 1.5, (size, _RANDOM_STARTS))
    # Several parts may have to go far together, and each by another distance.
    far = rng.uniform(0, 6, (size, max(_SCATTERED_NUMBERS // size, _RANDOM_STARTS)))
    far *= density.towards_rare[:, None] * (rng.random(far.shape) < 0.6)
    starts = [np.zeros((size, 1)), scattered, far]
    seen = [_tops(density, starts[0], lines, poll)]
    z, heights = climbed(density, np.hstack([*starts, *seen]), poll)
    seen.append(z)
    z, heights = _apart(density, z, heights, poll)
    if not len(heights):
        return []
    # Clear each part that takes the blame, leave all else explained, and look for its rivals.
    main = z[:, 0].copy()
    for blamed in np.argsort(-np.abs(main))[:_MOST_CLEARED]:
        if abs(main[blamed]) > _SUSPECTED:
            base = np.where(np.arange(size) == blamed, 0, main)[:, None]
            seen.append(_tops(density, base, lines[~lines[:, blamed]], poll))
            z, heights = _with_further(density, z, heights, seen[-1], poll)
    # Two subsystems with several explanations each have all combinations of them.
    known = 1
    while known < len(heights) <= MOST_HUMPS:
        known = len(heights)
        triples = (
            np.indices([known] * 3).reshape(3, -1)
            if known**3 <= _TRIPLES
            else rng.integers(known, size=(3, _TRIPLES))
        )
        one, other, less = triples[
            :, (triples[0] < triples[1]) & (triples[:2] != triples[2]).all(axis=0)
        ]
        if not len(one):
            break
        mixed = z[:, one] + z[:, other] - z[:, less]
        z, heights = _with_further(density, z, heights, mixed, poll)
    found = [_Top(p, h, _covariance(density, p, poll)) for p, h in zip(z.T, heights, strict=True)]
    if size <= _MOST_SIZE_FOR_SHOULDERS:
        found += _shoulders(density, found, np.hstack(seen), poll)
    return _weighed(found)


def _weighed(tops: list[_Top]) -> list[Hump]:
    volumes = [0 if t.covariance is None else np.linalg.slogdet(t.covariance)[1] / 2 for t in tops]
    logs = np.add(volumes, [top.height for top in tops])
    shares = np.exp(logs - np.logaddexp.reduce(logs)).tolist()
    humps = (
        Hump(top.point, top.covariance, share, top.is_shoulder)
        for top, share in zip(tops, shares, strict=True)
        if share > _NEGLIGIBLE_MASS
    )
    return sorted(humps, key=lambda hump: -hump.share)


def _shoulders(density: Density, peaks: list[_Top], points: FloatArray, poll: Poll) -> list[_Top]:
    """Where the density is far higher than the humps' normal shapes allow, as along a ridge."""
    heights, expected = density(points, poll), np.full(points.shape[1], -np.inf)
    waiting, found = list(peaks), list[_Top]()
    while len(found) < _MOST_SHOULDERS:
        for peak, height, covariance, _ in waiting:
            assert covariance is not None
            offsets = points - peak[:, None]
            distances = (offsets * np.linalg.solve(covariance, offsets)).sum(axis=0)
            expected = np.maximum(expected, height - distances / 2)
        unreached = heights > np.maximum(expected + _UNREACHED, peaks[0].height - _LOWEST_SHOULDER)
        if not unreached.any():
            break
        best = int(np.where(unreached, heights, -np.inf).argmax())
        point = points[:, best]
        waiting = [_Top(point, heights[best], _covariance(density, point, poll), is_shoulder=True)]
        found += waiting
    return found


def _tops(density: Density, base: FloatArray, lines: BoolArray, poll: Poll) -> FloatArray:
    """The highest points along lines from the base, on which some rare events grow likelier."""
    size = density.size
    points, heights = [np.empty((size, 0))], [np.empty(0)]
    step = max(_NUMBERS_AT_ONCE // (size * len(_ALONG)), 1)
    for start in range(0, len(lines), step):
        directions = (lines[start : start + step] * density.towards_rare).T
        z = base[:, :, None] + directions[:, :, None] * _ALONG
        values = density(z.reshape(size, -1), poll).reshape(z.shape[1:])
        around = np.pad(values, ((0, 0), (1, 1)), constant_values=-np.inf)
        is_top = (values > around[:, :-2]) & (values >= around[:, 2:]) & (_ALONG != 0)
        points.append(z[:, is_top])
        heights.append(values[is_top])
    return np.hstack(points)[:, np.argsort(-np.concatenate(heights))[:_MOST_STARTS]]


def _with_further(
    density: Density, z: FloatArray, heights: FloatArray, points: FloatArray, poll: Poll
) -> tuple[FloatArray, FloatArray]:
    """The known peaks, and those above any of these points that belong to none of them."""
    if points.size:
        known = np.append(heights + _VALLEY, density(points, poll))
        starts = _apart(density, np.hstack([z, points]), known, poll, _BEFORE_CLIMBING)[0]
        z, heights = _apart(density, *climbed(density, np.hstack([z, starts]), poll), poll)
    return z, heights


def climbed(density: Density, z: FloatArray, poll: Poll) -> tuple[FloatArray, FloatArray]:
    """By resilient propagation, which needs only the signs of the gradient and so no scale."""
    best, heights = z.copy(), np.full(z.shape[1], -np.inf)
    steps, signs = np.full(z.shape, 0.1), np.zeros(z.shape)
    for _ in range(_CLIMBS):
        poll()
        values, gradient = density.with_gradient(z)
        is_higher = values > heights
        best[:, is_higher], heights[is_higher] = z[:, is_higher], values[is_higher]
        agreement = signs * np.sign(gradient)
        steps = np.minimum(steps * np.where(agreement < 0, 0.5, 1 + 0.3 * agreement), 1)
        signs = np.sign(gradient) * (agreement >= 0)
        z = z + steps * signs
    return best, heights


def _apart(
    density: Density,
    z: FloatArray,
    heights: FloatArray,
    poll: Poll,
    depth: float = _NEGLIGIBLE_DENSITY,
) -> tuple[FloatArray, FloatArray]:
    """The highest of each set of points that no valley divides."""
    left, kept = np.argsort(-heights), list[int]()
    left = left[heights[left] > heights.max() - depth]
    while len(left) and len(kept) <= MOST_HUMPS:
        top, left = left[0], left[1:]
        kept.append(top)
        if len(left):
            way = z[:, left, None] - z[:, [top], None]
            between = (z[:, [top], None] + way * np.linspace(0.1, 0.9, 5)).reshape(len(z), -1)
            lowest = density(between, poll).reshape(len(left), -1).min(axis=1)
            left = left[lowest < heights[left] - _VALLEY]
    return z[:, kept], heights[kept]


def _covariance(density: Density, peak: FloatArray, poll: Poll) -> FloatArray | None:
    """From differences of the gradient, over steps that close in on the hump's own width."""
    if density.size > _MOST_SHAPED_SIZE:
        return None
    steps = np.full(density.size, 0.01)
    for _ in range(2):
        poll()
        moves = np.diag(steps)
        gradients = density.with_gradient(peak[:, None] + np.hstack([-moves, moves]))[1]
        precision = np.subtract(*np.split(gradients, 2, axis=1)) / (2 * steps)
        steps = 0.7 / np.sqrt(np.maximum(np.abs(precision.diagonal()), 1))
    values, vectors = np.linalg.eigh((precision + precision.T) / 2)
    return np.asarray(vectors / np.maximum(np.abs(values), _LEAST_PRECISION) @ vectors.T)
