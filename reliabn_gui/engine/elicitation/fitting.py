"""Distributions that match stated quantiles."""

import math
from collections.abc import Callable, Sequence

import numpy as np

from reliabn_gui.model import special
from reliabn_gui.model.errors import ModelError
from reliabn_gui.model.numbers import remainder
from reliabn_gui.model.priors.base import Scalar
from reliabn_gui.model.priors.beta import Beta
from reliabn_gui.model.priors.lognormal import Lognormal
from reliabn_gui.model.values import FloatArray

Quantile = tuple[float, float]
"""A level, and the value that is not exceeded with that probability."""

_LOG_TOTALS = (math.log(1e-6), math.log(1e26))
_LARGEST_LOGIT = 200.0
_MATCH_TOLERANCE = 1e-6


def beta_through(lower: Quantile, upper: Quantile) -> Beta:
    """The Beta with exactly these two quantiles.

    For a given a + b, one mean fits the lower quantile; the upper one then depends monotonically
    on a + b. Two nested searches in one dimension cannot fail where one in two dimensions can.
    """
    from scipy.optimize import brentq

    (low_level, low), (high_level, high) = lower, upper
    if not 0 < low < high < 1:
        raise ModelError("The values must increase, and lie strictly between 0 and 1.")
    if low + high > 1:
        mirrored = beta_through(
            (1 - high_level, remainder([high])), (1 - low_level, remainder([low]))
        )
        return Beta(mirrored.b, mirrored.a)

    def shapes(log_total: float, logit: float) -> tuple[float, float]:
        total = math.exp(log_total)
        return total / (1 + math.exp(-logit)), total / (1 + math.exp(logit))

    def fitting_lower(log_total: float) -> tuple[float, float]:
        def gap(logit: float) -> float:
            return float(special.betainc(*shapes(log_total, logit), low)) - low_level

        return shapes(
            log_total, brentq(gap, -_LARGEST_LOGIT, _LARGEST_LOGIT, xtol=1e-15, maxiter=500)
        )

    def upper_gap(log_total: float) -> float:
        return float(special.betainc(*fitting_lower(log_total), high)) - high_level

    # Huge shapes are slow to evaluate, so the search climbs to them only if it must.
    least, most = _LOG_TOTALS
    step = math.log(100)
    try:
        while least + step < most and upper_gap(least + step) < 0:
            least += step
        beta = Beta(*fitting_lower(brentq(upper_gap, least, least + step, xtol=1e-14)))
        if np.allclose(
            beta.cdf([low, high]), [low_level, high_level], rtol=0, atol=_MATCH_TOLERANCE
        ):
            return beta
    except (ValueError, RuntimeError):
        pass
    raise ModelError(
        "No Beta distribution can be computed for these values: "
        "they are too close together, or too extreme."
    )


def beta_by_moments(mean: float, sd: float) -> Beta:
    total = mean * (1 - mean) / sd**2 - 1
    if total <= 0:
        raise ModelError(
            "The moment method finds no Beta this wide with this mean. "
            "Match the quantiles exactly instead, or state a higher confidence."
        )
    return Beta(mean * total, (1 - mean) * total)


def nearest_beta(quantiles: Sequence[Quantile]) -> Scalar:
    start = beta_through(quantiles[0], quantiles[-1])
    if len(quantiles) == 2:
        return start
    return _nearest(
        quantiles, lambda x: Beta(*np.exp(x).tolist()), np.log([start.a, start.b]), (-100, 65)
    )


def nearest_lognormal(quantiles: Sequence[Quantile]) -> Scalar:
    levels, values = np.transpose(quantiles)
    sigma, mu = np.polyfit(special.ndtri(levels), np.log(values), 1)
    bounds = (np.array([-200, 0.001]), np.array([0, 13.8]))
    start = np.clip([mu, 1.645 * sigma], *bounds)
    return _nearest(quantiles, lambda x: Lognormal(*np.exp(x).tolist()), start, bounds)


def _nearest(
    quantiles: Sequence[Quantile],
    family: Callable[[FloatArray], Scalar],
    start: FloatArray,
    bounds: object,
) -> Scalar:
    """Least squares on the cumulative probabilities."""
    from scipy.optimize import least_squares

    levels, values = np.transpose(quantiles)
    found = least_squares(
        lambda x: family(x).cdf(values) - levels,
        start,
        bounds=bounds,
        xtol=1e-12,
        ftol=1e-12,
        gtol=1e-12,
    )
    return family(found.x)
