"""The posterior of an unknown whose data are plain counts of its own components."""

import math

import numpy as np

from reliabn_gui.engine.learning.updated import Updated
from reliabn_gui.model import special
from reliabn_gui.model.priors.base import Distribution, Scalar
from reliabn_gui.model.priors.beta import Beta
from reliabn_gui.model.priors.dirichlet import Dirichlet
from reliabn_gui.model.priors.mixture import Mixture
from reliabn_gui.model.priors.pools import linear_pool
from reliabn_gui.model.values import FloatArray


def can_update(prior: Distribution) -> bool:
    if isinstance(prior, Mixture):
        return all(map(can_update, prior.parts))
    return isinstance(prior, Scalar | Dirichlet)


def updated(prior: Distribution, counts: FloatArray) -> tuple[Distribution, float]:
    """The posterior, and the log probability of the counts in the order in which they came."""
    if not counts.any():
        return prior, 0.0
    if isinstance(prior, Mixture):
        parts, logs = zip(*(updated(part, counts) for part in prior.parts), strict=True)
        log_weights = np.log(prior.weights) + logs
        total = float(np.logaddexp.reduce(log_weights))
        weights = np.exp(log_weights - total).tolist()
        kept = [(part, weight) for part, weight in zip(parts, weights, strict=True) if weight]
        return linear_pool(*zip(*kept, strict=True)), total
    if isinstance(prior, Dirichlet):
        before = np.array(prior.counts)
        if counts[before == 0].any():
            return prior, -math.inf
        return Dirichlet(before + counts), log_beta(before + counts) - log_beta(before)
    others, events = counts.tolist()
    if isinstance(prior, Beta) and prior.is_conjugate:
        a, b = prior.a + events, prior.b + others
        return Beta(a, b), float(special.betaln(a, b) - special.betaln(prior.a, prior.b))
    assert isinstance(prior, Scalar)
    posterior = Updated(prior, events, others)
    return posterior, posterior.log_evidence


def log_beta(counts: FloatArray) -> float:
    """The log of a Dirichlet's normalising constant, over its possible states."""
    return float(special.gammaln(counts[counts > 0]).sum() - special.gammaln(counts.sum()))
