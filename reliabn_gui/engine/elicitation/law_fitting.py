"""Priors for rates, lives and shapes that match stated quantiles, in any unit."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from reliabn_gui.engine.elicitation.fitting import Quantile
from reliabn_gui.model import special
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.life.families import FAMILIES, Z95
from reliabn_gui.model.life.parameter import Law
from reliabn_gui.model.values import FloatArray

_GAMMA = FAMILIES["gamma"]
_LOG_SHAPES = (math.log(1e-3), math.log(1e12))
_LARGEST_LOG = 230


def nearest_law(family: str, quantiles: Sequence[Quantile]) -> Law:
    """A gamma, lognormal or normal: exact for two quantiles, else least squares on the levels."""
    levels, values = np.transpose(sorted(quantiles))
    u, scores = values if family == "normal" else np.log(values), special.ndtri(levels)
    # In these coordinates the outer values lie at 0 and 1, whatever the unit.
    origin, span = float(u[0]), float(u[-1] - u[0])
    try:
        if not span > 0:
            raise ValueError
        if family == "gamma":
            shape, log_rate = _gamma(u - origin, levels)
            return Law(family, (shape, _exp(log_rate - origin)))
        width = 1 / (scores[-1] - scores[0])
        x = np.array([-scores[0] * width, math.log(width)])
        if len(u) > 2:
            steps = (u - origin) / span
            x = _least_squares(lambda x: special.ndtr((steps - x[0]) / np.exp(x[1])) - levels, x)
        centre, sd = origin + span * x[0], span * _exp(x[1])
        return Law(family, (centre, sd) if family == "normal" else (_exp(centre), _exp(Z95 * sd)))
    except ValueError:
        raise ModelError(
            f"No {family} distribution can be computed for these values: "
            "they are too close together, or too extreme."
        ) from None


def _exp(log: float) -> float:
    if not abs(log) < _LARGEST_LOG:
        raise ValueError
    return math.exp(log)


def _gamma(u: FloatArray, levels: FloatArray) -> tuple[float, float]:
    """The shape and the log of the rate. The ratio of two quantiles depends on the shape alone."""
    from scipy.optimize import brentq

    scores, span = special.ndtri(levels[[0, -1]]), float(u[-1])

    def ends(log_shape: float) -> FloatArray:
        return _GAMMA.coordinates(scores, math.exp(log_shape), 1.0)

    def log_rate(x: FloatArray) -> float:
        """x holds the lower quantile, as a share of the span, and the log of the shape."""
        return float(ends(x[1])[0] - x[0] * span)

    def misses(x: FloatArray) -> FloatArray:
        return _GAMMA.cdf(u + log_rate(x), math.exp(x[1]), 1.0) - levels

    x = np.array([0, brentq(lambda s: float(np.ptp(ends(s))) - span, *_LOG_SHAPES, xtol=1e-13)])
    if len(u) > 2:
        x = _least_squares(misses, x)
    return math.exp(x[1]), log_rate(x)


def _least_squares(misses: Callable[[FloatArray], FloatArray], start: FloatArray) -> FloatArray:
    from scipy.optimize import least_squares

    with np.errstate(over="ignore"):
        found = least_squares(misses, start, bounds=(start - 6, start + 6), xtol=1e-12, gtol=1e-12)
    return np.asarray(found.x)
