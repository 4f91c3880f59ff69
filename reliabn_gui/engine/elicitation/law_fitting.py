"""Priors for rates, lives and shapes that match stated quantiles, in any unit."""

import math
from collections.abc import Sequence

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
    """A gamma, lognormal or normal, which is exact for two quantiles.

    For more it has the least squared error in their logs, or for a normal in the values. Errors
    in the levels would hardly feel a tail, and give a narrower prior than was stated.
    """
    levels, values = np.transpose(sorted(quantiles))
    u, scores = values if family == "normal" else np.log(values), special.ndtri(levels)
    try:
        if not u[-1] > u[0]:
            raise ValueError
        if family == "gamma":
            return _gamma(u, scores)
        sd, offset = np.polyfit(scores, u - u[0], 1).tolist()
        centre = float(u[0]) + offset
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


def _gamma(u: FloatArray, scores: FloatArray) -> Law:
    """The ratios of its quantiles depend on the shape alone."""
    from scipy.optimize import brentq, minimize_scalar

    def log_rates(log_shape: float) -> FloatArray:
        """The one that each quantile asks for."""
        return _GAMMA.coordinates(scores, math.exp(log_shape), 1.0) - u

    found = brentq(lambda s: log_rates(s)[-1] - log_rates(s)[0], *_LOG_SHAPES, xtol=1e-13)
    if len(u) > 2:
        found = minimize_scalar(
            lambda s: log_rates(s).var(), bounds=(found - 3, found + 3), options={"xatol": 1e-9}
        ).x
    return Law("gamma", (math.exp(found), _exp(float(log_rates(found).mean()))))
