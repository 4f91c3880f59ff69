"""A smooth, rising map from the sampler's coordinates to logits, one for each coordinate.

Each follows a distribution's quantiles, and so makes that distribution nearly a standard normal,
however skewed or many-humped it is. Its slope enters the density exactly, so a map that follows
badly costs time and never accuracy.
"""

import functools
import math

import numpy as np

from reliabn_gui.model import special
from reliabn_gui.model.priors.base import Scalar
from reliabn_gui.model.priors.beta import Beta
from reliabn_gui.model.priors.mixture import ScalarMixture
from reliabn_gui.model.values import FloatArray

_REACH, _STEP = 6.0, 0.125
SCORES = np.arange(-_REACH, _REACH + _STEP / 2, _STEP)
_IN_THE_TAIL = 30
_BETWEEN_PARTS, _LEAST_WEIGHT = 0.12, 0.04


@functools.lru_cache(maxsize=4096)
def knots_of(distribution: Scalar) -> FloatArray:
    if isinstance(distribution, ScalarMixture):
        return _knots_of_mixture(distribution)
    with np.errstate(all="ignore"):
        logits = distribution.logits(SCORES)
    if isinstance(distribution, Beta) and distribution.is_conjugate:
        # A tiny shape puts quantiles beyond a double, where the tail is a plain power.
        a, b = distribution.a, distribution.b
        low = (special.log_ndtr(SCORES) + math.log(a) + special.betaln(a, b)) / a
        high = -(special.log_ndtr(-SCORES) + math.log(b) + special.betaln(a, b)) / b
        logits = np.where((low < -_IN_THE_TAIL - math.log1p(b)), low, logits)
        logits = np.where((high > _IN_THE_TAIL + math.log1p(a)), high, logits)
    known = np.isfinite(logits)
    return np.asarray(np.interp(SCORES, SCORES[known], logits[known]))


def _knots_of_mixture(mixture: ScalarMixture) -> FloatArray:
    """Light parts and the gaps between parts get room, for the data may point just there."""
    own = np.array([knots_of(part) for part in mixture.parts])
    medians, weights = own[:, len(SCORES) // 2], np.maximum(mixture.weights, _LEAST_WEIGHT)
    logits = np.union1d(own, np.linspace(medians.min(), medians.max(), len(SCORES)))
    levels = special.ndtr([np.interp(logits, knots, SCORES, -9, 9) for knots in own])
    between = np.interp(logits, [medians.min() - 1e-9, medians.max()], [0, 1])
    share = _BETWEEN_PARTS * min(np.ptp(medians) / (own[:, -1] - own[:, 0]).min() * 3, 1) ** 2
    level = (1 - share) * weights @ levels / weights.sum() + share * between
    return np.asarray(np.interp(SCORES, special.ndtri(np.clip(level, 1e-15, 1 - 1e-15)), logits))


class Warp:
    """Monotone cubic splines through the knots, continued as straight lines."""

    def __init__(self, knots: FloatArray) -> None:
        """As (coordinate, knot)."""
        rises = np.maximum(np.diff(knots), 1e-13 * np.abs(knots[:, 1:]) + 1e-15)
        middle = knots.shape[1] // 2
        knots = knots[:, [middle]] + np.hstack(
            [
                -rises[:, middle - 1 :: -1].cumsum(axis=1)[:, ::-1],
                np.zeros((len(knots), 1)),
                rises[:, middle:].cumsum(axis=1),
            ]
        )
        inner = 2 / (1 / rises[:, 1:] + 1 / rises[:, :-1])
        slopes = np.hstack([rises[:, :1], inner, rises[:, -1:]])
        left, right, ends = slopes[:, :-1], slopes[:, 1:], ((0, 0), (1, 1))
        coefficients = (
            np.hstack([knots[:, :1] - slopes[:, :1], knots]),
            np.hstack([slopes[:, :1], slopes]),
            np.pad(3 * rises - 2 * left - right, ends),
            np.pad(left + right - 2 * rises, ends),
        )
        self._coefficients = [each.ravel() for each in coefficients]
        self._last = len(SCORES)
        self._offsets = (self._last + 1) * np.arange(len(knots))[:, None]

    def __call__(self, z: FloatArray, curved: bool) -> tuple[FloatArray, FloatArray, FloatArray]:
        """The logits, their slopes and, if `curved`, the slopes of the slopes' logarithms."""
        within = z / _STEP + (_REACH / _STEP + 1)
        segments = np.minimum(np.maximum(within, 0), self._last).astype(np.intp)
        within -= segments
        segments += self._offsets
        constant, linear, square, cube = (each.take(segments) for each in self._coefficients)
        cube *= within
        square += cube
        bend = square + cube
        linear += square * within
        slopes = linear + bend * within
        constant += linear * within
        slopes /= _STEP
        if curved:
            bend = (bend + cube) * (2 / _STEP**2) / slopes
        return constant, slopes, bend
